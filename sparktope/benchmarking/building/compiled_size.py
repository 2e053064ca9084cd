"""A size's program is compiled and run on its inputs first, so that mistakes show before any row is made."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sparktope.benchmarking.directory.manifest import Bound, text_file
from sparktope.benchmarking.suite.size_plan import InstancePlan, NamedText, SizePlan
from sparktope.compiler.asm.bounds import EVERY_INPUT, StepBound, check_run, step_bound
from sparktope.compiler.asm.instructions import Assembly, Return
from sparktope.compiler.asm.interpreter import Run, execute
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.formulations.circuit.formulation import Circuit
from sparktope.compiler.formulations.formulate import LpFormulation, formulate
from sparktope.compiler.formulations.mip.formulation import Mip, formulate_mip
from sparktope.compiler.formulations.objectives import check_weight
from sparktope.compiler.lang.inputs import parse_inputs
from sparktope.compiler.lang.load import parse_program
from sparktope.compiler.lang.tree import For, Variable, moves_its_counter, walk
from sparktope.compiler.lang.values import Values
from sparktope.errors import CheckError, CompilerBugError, InputError, Place, SparktopeError
from sparktope.models.model import Model
from sparktope.problems.registry import find_problem
from sparktope.staircase.matrix import Matrix
from sparktope.staircase.writing.dialects import dialect_of, estimated_bytes
from sparktope.staircase.writing.sink import is_gzipped


@dataclass
class CompiledSize:
    """This holds a size's program and its runs. A cluster's worker gets one, and makes the rows."""

    plan: SizePlan
    assembly: Assembly
    inputs: Mapping[str, Values]  # by name
    runs: Mapping[str, Run]  # for MIPs, empty until they have been `searched`
    bound: StepBound | None  # only the stepwise formulation has one
    _rows: LpFormulation | None = None
    _mips: dict[str, Mip] = field(default_factory=dict)

    def mip(self, given: NamedText) -> Mip:
        """Make an input's MIP once. The inputs are its constants, so no two share their rows."""
        if given.name not in self._mips:
            mip = self._mips[given.name] = formulate_mip(self.assembly.program, self.inputs[given.name])
            for warning in mip.warnings:
                logging.getLogger(__name__).warning("%s: %s", self.plan.run_name(given), warning)
        return self._mips[given.name]

    @property
    def formulation(self) -> LpFormulation:
        """Make the rows once. A `cached_property` would, in Python 3.11, let only one thread do so."""
        self._rows = self._rows or self._formulate()
        return self._rows

    def _formulate(self) -> LpFormulation:
        """Make the rows. An input that outlasts a circuit's loops shows only now, and is refused."""
        # A formulation that is not listed here must not be built as a circuit without a word.
        bound = {"stepwise": self.bound, "circuit": None}[self.plan.formulation]
        formulation = formulate(self.assembly, bound, self.plan.max_gates, list(self.runs.values()))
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
        if self.plan.formulation == "mip":
            return Bound(kind="unrolled", valid_for="this input")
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
    runs = {}
    # A search can take minutes, so it waits until a MIP is known to be wanted and out of date.
    for given in () if plan.formulation == "mip" else plan.inputs:
        runs[given.name] = execute(assembly, inputs[given.name], name=plan.run_name(given))
        require_oracles_assent(plan, given, inputs[given.name], runs[given.name])
    bound = None
    if plan.formulation == "stepwise":
        bound = step_bound(assembly, plan.steps, plan.phases, list(runs.values()), plan.place)
        for given in plan.inputs:
            check_run(assembly, bound, runs[given.name], plan.run_name(given), plan.place)
    size = CompiledSize(plan, assembly, inputs, runs, bound)
    if weight:
        size.decision()
    return size


def require_oracles_assent(plan: SizePlan, given: NamedText, inputs: Values, run: Run) -> None:
    if not plan.problem:
        return
    problem, place = find_problem(plan.problem, plan.place), Place(given.origin)
    outputs = run.outputs if run.cost is None else {**run.outputs, "cost": run.cost}
    if complaint := problem.judge(plan.params, inputs, outputs, place=place):
        raise CheckError(
            f"the oracle of '{problem.name}' disagrees with {plan.program.origin}: {complaint}",
            place,
            "correct the program, or give it a wider word if a number wraps round",
        )


def compiler_bug(size: CompiledSize, given: NamedText, error: SparktopeError) -> CompilerBugError:
    hint = "this is a bug in Sparktope; please report it, with the program and the input"
    return CompilerBugError(f"{size.plan.run_name(given)}: {error.message}", hint=hint)


LIST_BYTES_FOR_A_COLUMN = {"solution": 3, "dual": 10}
MIP_BYTES_FOR_AN_ENTRY = 40  # a row, a term, or a third of a column, uncompressed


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
    outputs: Values | None  # this and the steps are None for a MIP that has not been searched
    steps: int | None
    disk_bytes: int
    grade: int | None


def make_rows(size: CompiledSize) -> list[Estimate]:
    """Make a size's rows, which stay with it for writing, and return its instances' estimates."""
    plan, estimates = size.plan, []
    for instance in plan.instances:
        matrix: Matrix | Model
        if plan.formulation == "mip":
            matrix = size.mip(instance.input).model
            disk = len(instance.to_write) * mip_bytes(matrix)
        else:
            matrix = size.formulation.matrix
            disk = sum(
                LIST_BYTES_FOR_A_COLUMN[role] * matrix.columns
                if role in LIST_BYTES_FOR_A_COLUMN
                else estimated_bytes(matrix, dialect_of(Path(path)), is_gzipped(Path(path)))
                for role, path in instance.to_write.items()
            )
        run, counts = size.runs.get(instance.input.name), (matrix.rows, matrix.columns, matrix.nonzeros)
        outputs, steps = (run.outputs, run.steps) if run else (None, None)
        kind = instance.name, plan.family, dict(plan.params), plan.formulation, instance.objective
        estimates.append(Estimate(*kind, *counts, outputs, steps, disk, instance.grade))
    return estimates


def mip_bytes(mip: Model) -> int:
    """Return more than a MIP's file takes in any format."""
    return MIP_BYTES_FOR_AN_ENTRY * (10 + mip.rows + 3 * mip.columns + mip.nonzeros)
