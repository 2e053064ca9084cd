"""A size's program is compiled and run on its inputs first, so that mistakes show before any row is made."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sparktope.benchmarking.directory.manifest import Bound, text_file
from sparktope.benchmarking.suite.size_plan import InstancePlan, SizePlan
from sparktope.compiler.asm.bounds import EVERY_INPUT, StepBound, check_run, step_bound
from sparktope.compiler.asm.instructions import Assembly, Return
from sparktope.compiler.asm.interpreter import Run, execute
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.formulations.circuit.formulation import Circuit
from sparktope.compiler.formulations.formulate import Formulation, formulate
from sparktope.compiler.formulations.objectives import check_weight
from sparktope.compiler.lang.inputs import parse_inputs
from sparktope.compiler.lang.load import parse_program
from sparktope.compiler.lang.tree import For, Variable, moves_its_counter, walk
from sparktope.compiler.lang.values import Values
from sparktope.errors import CheckError, InputError, Place
from sparktope.problems.registry import find_problem
from sparktope.staircase.writing.dialects import dialect_of, estimated_bytes
from sparktope.staircase.writing.sink import is_gzipped


@dataclass
class CompiledSize:
    """This holds a size's program and its runs. A cluster's worker gets one, and makes the rows."""

    plan: SizePlan
    assembly: Assembly
    inputs: Mapping[str, Values]  # by name
    runs: Mapping[str, Run]
    bound: StepBound | None  # a circuit needs none
    _rows: Formulation | None = None

    @property
    def formulation(self) -> Formulation:
        """Make the rows once. A `cached_property` would, in Python 3.11, let only one thread do so."""
        self._rows = self._rows or self._formulate()
        return self._rows

    def _formulate(self) -> Formulation:
        """Make the rows. An input that outlasts a circuit's loops shows only now, and is refused."""
        formulation = formulate(self.assembly, self.bound, self.plan.max_gates, list(self.runs.values()))
        if isinstance(formulation, Circuit) and self._has_capped_loop():
            for given in self.plan.inputs:
                try:
                    formulation.reference(self.inputs[given.name])
                except InputError as error:
                    message = f"{self.plan.run_name(given)}: {error.message}"
                    raise InputError(message, error.place, error.hint) from error
        return formulation

    def defining_fields(self, instance: InstancePlan) -> dict[str, Any]:
        """Return the fields of a manifest's instance that decide what its files hold."""
        program, given = self.plan.program, instance.input
        return {
            "program": text_file(f"programs/{program.name}", ".spk", program.text),
            "input": text_file(f"inputs/{given.name}", ".in", given.text),
            "params": dict(self.plan.params),
            "formulation": self.plan.formulation,
            "bound": self._stored_bound(),
            "objective": instance.objective,
            "grade": instance.grade,
            "weight": instance.weight,
            "seed": instance.seed,
        }

    def decision(self) -> Variable:
        """Return the bit that the program returns, which the weight rewards."""
        lines = self.assembly.lines
        returned = {line.instruction.target for line in lines if isinstance(line.instruction, Return)}
        if len(returned) > 1:
            raise InputError(
                "a weight needs one returned bit, but this program returns several",
                Place(self.assembly.program.name),
                "return the same output everywhere, or drop the weight",
            )
        return returned.pop()

    def lacks_optimum(self, instance: InstancePlan) -> bool:
        """With free inputs and a weight, a "no" has an optimum somewhere in [m, m + d)."""
        weighted = instance.objective == "free" and instance.weight > 0 and bool(self.assembly.program.inputs)
        return weighted and not self.runs[instance.input.name].outputs[self.decision().name]

    def require_optima(self) -> None:
        for instance in filter(self.lacks_optimum, self.plan.instances):
            name, hint = self.plan.run_name(instance.input), "drop the weight, or use the fixed objective"
            message = f"{name} answers no: with free inputs and a weight, no optimum is known"
            raise InputError(message, self.plan.place, hint)

    def _stored_bound(self) -> Bound:
        if bound := self.bound:
            phases = dict(bound.phases)
            return Bound(kind=bound.kind, valid_for=bound.valid_for, steps=bound.steps, phases=phases)
        cap = f", and no for loop makes more than {2**self.assembly.program.word} rounds"
        return Bound(kind="unrolled", valid_for=EVERY_INPUT + (cap if self._has_capped_loop() else ""))

    def _has_capped_loop(self) -> bool:
        """A `for` that moves its own counter may never end, so a circuit stops it at 2**word rounds."""
        statements = walk(self.assembly.program.body)
        return any(isinstance(each, For) and moves_its_counter(each) for each in statements)


def compile_and_run(plan: SizePlan) -> CompiledSize:
    weight = max(instance.weight for instance in plan.instances)
    check_weight(weight)
    assembly = lower(parse_program(plan.program.text, plan.program.origin, plan.params))
    inputs = {given.name: parse_inputs(given.text, given.origin, assembly.program) for given in plan.inputs}
    problem = find_problem(plan.problem, plan.place) if plan.problem else None
    runs = {}
    for given in plan.inputs:
        values, place = inputs[given.name], Place(given.origin)
        runs[given.name] = run = execute(assembly, values, name=plan.run_name(given))
        if problem and (complaint := problem.judge(plan.params, values, run.outputs, place=place)):
            raise CheckError(
                f"the oracle of '{problem.name}' disagrees with {plan.program.origin}: {complaint}",
                place,
                "correct the program, or give it a wider word if a number wraps round",
            )
    bound = None
    if plan.formulation == "stepwise":
        bound = step_bound(assembly, plan.steps, plan.phases, list(runs.values()), plan.place)
        for given in plan.inputs:
            check_run(assembly, bound, runs[given.name], plan.run_name(given), plan.place)
    size = CompiledSize(plan, assembly, inputs, runs, bound)
    if weight:
        size.decision()
    return size


LIST_BYTES_FOR_A_COLUMN = {"solution": 3, "dual": 10}


@dataclass(frozen=True)
class Estimate:
    """This gives an instance's exact size, and a little more than the disk space that it needs."""

    name: str
    family: str
    params: Mapping[str, int]
    formulation: str
    objective: str
    rows: int
    columns: int
    nonzeros: int
    outputs: Values
    steps: int
    disk_bytes: int
    grade: int | None


def make_rows(size: CompiledSize) -> list[Estimate]:
    """Make a size's rows, which stay with it for writing, and return its instances' estimates."""
    matrix, plan, estimates = size.formulation.matrix, size.plan, []
    for instance in plan.instances:
        disk = sum(
            LIST_BYTES_FOR_A_COLUMN[role] * matrix.columns
            if role in LIST_BYTES_FOR_A_COLUMN
            else estimated_bytes(matrix, dialect_of(Path(path)), is_gzipped(Path(path)))
            for role, path in instance.to_write.items()
        )
        run, counts = size.runs[instance.input.name], (matrix.rows, matrix.columns, matrix.nonzeros)
        kind = instance.name, plan.family, dict(plan.params), plan.formulation, instance.objective
        estimates.append(Estimate(*kind, *counts, run.outputs, run.steps, disk, instance.grade))
    return estimates
