"""Running a group's program on its inputs: all that can be known, and refused, before any row exists."""

from collections.abc import Mapping
from dataclasses import dataclass

from sparktope.asm.bounds import StepBound, check_run, step_bound
from sparktope.asm.instructions import Assembly, Return
from sparktope.asm.interpreter import Run, execute
from sparktope.asm.lower import lower
from sparktope.errors import CheckError, InputError, Place
from sparktope.formulations.formulate import Formulation, formulate
from sparktope.formulations.objectives import check_weight
from sparktope.lang.inputs import parse_inputs
from sparktope.lang.program import parse_program
from sparktope.lang.tree import Variable
from sparktope.lang.values import Values
from sparktope.problems.registry import find_problem
from sparktope.suite.group import Group, Source
from sparktope.suite.manifest import Bound


@dataclass(frozen=True)
class Study:
    group: Group
    assembly: Assembly
    inputs: Mapping[str, Values]  # by case
    runs: Mapping[str, Run]
    bound: StepBound | None  # a circuit needs none

    def stored_bound(self) -> Bound:
        if (bound := self.bound) is None:
            return Bound(kind="unrolled", valid_for="every input of this size on which each atmost holds")
        return Bound(kind=bound.kind, valid_for=bound.valid_for, steps=bound.steps, phases=dict(bound.phases))

    def formulate(self) -> Formulation:
        return formulate(self.assembly, self.bound, self.group.max_gates, list(self.runs.values()))

    def decision(self) -> Variable:
        """The bit that the program returns, which the weight rewards."""
        lines = self.assembly.lines
        returned = {line.instruction.target for line in lines if isinstance(line.instruction, Return)}
        if len(returned) > 1:
            raise InputError(
                "a weight needs one returned bit, but this program returns several",
                Place(self.assembly.program.name),
                "return the same output everywhere, or drop the weight",
            )
        return returned.pop()

    def lacks_optimum(self, case: Source, objective: str) -> bool:
        """With free inputs and a weight, a "no" has an optimum somewhere in [m, m + d)."""
        weighted = objective == "free" and self.group.weight > 0
        return weighted and not self.runs[case.name].outputs[self.decision().name]


def study(group: Group) -> Study:
    check_weight(group.weight)
    assembly = lower(parse_program(group.program.text, group.program.origin, group.params))
    inputs = {case.name: parse_inputs(case.text, case.origin, assembly.program) for case in group.cases}
    problem = find_problem(group.problem, group.place) if group.problem else None
    runs = {}
    for case in group.cases:
        runs[case.name] = run = execute(assembly, inputs[case.name], name=group.case_name(case))
        place = Place(case.origin)
        if problem and (
            complaint := problem.judge(group.params, inputs[case.name], run.outputs, place=place)
        ):
            raise CheckError(
                f"the oracle of '{problem.name}' disagrees with {group.program.origin}: {complaint}",
                place,
                "correct the program, or give it a wider word if a number wraps round",
            )
    bound = None
    if group.formulation == "stepwise":
        bound = step_bound(assembly, group.steps, group.phases, list(runs.values()), group.place)
        for case in group.cases:
            check_run(assembly, bound, runs[case.name], group.case_name(case), group.place)
    result = Study(group, assembly, inputs, runs, bound)
    if group.weight:
        result.decision()
    return result


def require_optimum(study: Study, case: Source, objective: str) -> None:
    if study.lacks_optimum(case, objective):
        raise InputError(
            f"{study.group.case_name(case)} answers no: with free inputs and a weight, no optimum is known",
            study.group.place,
            "drop the weight, or use the fixed objective",
        )
