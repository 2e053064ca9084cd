"""From a compiled size to LPs whose references have passed every check."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

from sparktope.benchmarking.building.compiled_size import CompiledSize
from sparktope.benchmarking.suite.size_plan import InstancePlan, NamedText
from sparktope.compiler.formulations.objectives import Goal, agreement, graded, planted
from sparktope.compiler.lang.values import to_bits
from sparktope.errors import CheckError, CompilerBugError, InputError
from sparktope.staircase.proof import Proof, prove


@dataclass(frozen=True)
class ProvenLp:
    plan: InstancePlan
    proof: Proof
    goal: Goal


def prove_instances(size: CompiledSize, instances: Iterable[InstancePlan], jobs: int) -> Iterator[ProvenLp]:
    for given, same_input in groupby(instances, lambda instance: instance.input):
        proof = _proof(size, given, jobs)
        yield from (ProvenLp(instance, proof, _goal(size, proof, instance)) for instance in same_input)


def _proof(size: CompiledSize, given: NamedText, jobs: int) -> Proof:
    """The reference holds the interpreter's inputs and outputs, satisfies the rows, and is pinned by them."""
    program, inputs, formulation = size.assembly.program, size.inputs[given.name], size.formulation
    first, last = to_bits(program.inputs, inputs), to_bits(program.outputs, size.runs[given.name].outputs)
    try:
        point = formulation.reference(inputs)
        if point[: len(first)].tolist() != first or point[-len(last) :].tolist() != last:
            raise CheckError("the reference's inputs or outputs differ from the interpreter's")
        return prove(formulation.matrix, point, jobs)
    except (CheckError, InputError) as error:  # an input that has been run fits its bounds
        hint = "this is a bug in Sparktope; please report it, with the program and the input"
        raise CompilerBugError(f"{size.plan.run_name(given)}: {error.message}", hint=hint) from error


def _goal(size: CompiledSize, proof: Proof, instance: InstancePlan) -> Goal:
    matrix, assembly, weight = size.formulation.matrix, size.assembly, instance.weight
    if instance.objective == "planted":
        return planted(matrix, proof, instance.seed)
    if instance.grade:
        return graded(matrix, proof, instance.grade)
    # The outputs end the memory, just as they end the columns.
    weighted = matrix.columns - assembly.bits + assembly.offsets[size.decision()] if weight else -1
    return agreement(matrix, proof, instance.objective == "fixed", weighted, weight)
