"""Running a group's program on its inputs: all that can be known, and refused, before any row exists."""

from collections.abc import Mapping
from dataclasses import dataclass

from sparktope.asm.bounds import EVERY_INPUT, StepBound, check_run, step_bound
from sparktope.asm.instructions import Assembly, Return
from sparktope.asm.interpreter import Run, execute
from sparktope.asm.lower import lower
from sparktope.errors import CheckError, InputError, Place
from sparktope.formulations.circuit.formulation import Circuit
from sparktope.formulations.formulate import Formulation, formulate
from sparktope.formulations.objectives import check_weight
from sparktope.lang.inputs import parse_inputs
from sparktope.lang.program import parse_program
from sparktope.lang.tree import For, Variable, moves_its_counter, walk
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
        if bound := self.bound:
            phases = dict(bound.phases)
            return Bound(kind=bound.kind, valid_for=bound.valid_for, steps=bound.steps, phases=phases)
        cap = f", and no for loop makes more than {2**self.assembly.program.word} rounds"
        return Bound(kind="unrolled", valid_for=EVERY_INPUT + (cap if self._has_capped_loop() else ""))

    def formulate(self) -> Formulation:
        """The rows. An input that outlasts a circuit's loops shows only now, and is refused."""
        formulation = formulate(self.assembly, self.bound, self.group.max_gates, list(self.runs.values()))
        if isinstance(formulation, Circuit) and self._has_capped_loop():
            for case in self.group.cases:
                try:
                    formulation.reference(self.inputs[case.name])
                except InputError as error:
                    message = f"{self.group.case_name(case)}: {error.message}"
                    raise InputError(message, error.place, error.hint) from error
        return formulation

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
        weighted = objective == "free" and self.group.weight > 0 and bool(self.assembly.program.inputs)
        return weighted and not self.runs[case.name].outputs[self.decision().name]

    def _has_capped_loop(self) -> bool:
        """A `for` that moves its own counter may never end, so a circuit stops it at 2**word rounds."""
        statements = walk(self.assembly.program.body)
        return any(isinstance(each, For) and moves_its_counter(each) for each in statements)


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
