"""The instances of one size are proven, written to their files, and described for the manifest."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from sparktope.benchmarking.building.compiled_size import CompiledSize
from sparktope.benchmarking.directory.manifest import File, Instance, Output, Role
from sparktope.benchmarking.suite.size_plan import InstancePlan, NamedText
from sparktope.compiler.formulations.objectives import Goal, agreement, graded, planted
from sparktope.compiler.lang.values import to_bits
from sparktope.errors import CheckError, CompilerBugError, InputError
from sparktope.files import write_text
from sparktope.staircase.parallel import thread_count
from sparktope.staircase.proof import Proof, prove
from sparktope.staircase.writing.dialects import NamedObjective
from sparktope.staircase.writing.sink import is_gzipped
from sparktope.staircase.writing.write import write_dual, write_models, write_reference
from sparktope.version import __version__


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
    """Prove that the reference has the interpreter's inputs and outputs, and that the rows pin it."""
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


# LPs written in one pass share the printing of their rows, but each holds a file and a cost vector.
MOST_FILES_AT_ONCE = 24
MOST_COLUMNS_AT_ONCE = 2**26

Progress = Callable[[int], object]  # told of each amount of text written


def prove_and_write(
    size: CompiledSize,
    directory: Path,
    jobs: int | None = None,
    progress: Progress = lambda _: None,
    generator: str = __version__,
) -> list[Instance]:
    jobs, planned, instances = thread_count(jobs), size.plan.instances, []
    at_once = max(1, min(MOST_FILES_AT_ONCE, MOST_COLUMNS_AT_ONCE // size.formulation.matrix.columns))
    for start in range(0, len(planned), at_once):
        proven = prove_instances(size, planned[start : start + at_once], jobs)
        instances += _write(size, proven, directory, jobs, progress, generator)
    return instances


def _write(
    size: CompiledSize,
    proven: Iterable[ProvenLp],
    directory: Path,
    jobs: int,
    progress: Progress,
    generator: str,
) -> list[Instance]:
    """Each proof is let go as soon as its reference and dual solution are written."""
    entries: list[dict[str, Any]] = []
    by_format: dict[tuple[Role, bool], list[tuple[str, NamedObjective, dict[Role, File]]]] = defaultdict(list)
    for lp in proven:
        goal, point, files = lp.goal, lp.proof.point, dict(lp.plan.kept)
        # Only `solve` comes here without an optimum, and it wants the run's own value.
        optimum = goal.objective.value(point) if goal.optimum is None else goal.optimum
        for role, path in lp.plan.to_write.items():
            if role == "solution":
                files[role] = File(
                    path=path, **asdict(write_reference(directory / path, point, optimum, jobs))
                )
            elif role != "dual":
                by_format[role, is_gzipped(Path(path))].append(
                    (path, NamedObjective(lp.plan.name, goal.objective, generator), files)
                )
            elif goal.dual:
                files[role] = File(path=path, **asdict(write_dual(directory / path, goal.dual, jobs)))
        entries.append(entry := {**_fields(size, lp), "optimum": optimum, "files": files})
        write_text(directory / entry["program"].path, size.plan.program.text)
        write_text(directory / entry["input"].path, lp.plan.input.text)
    for (role, _), alike in by_format.items():
        models = {directory / path: model for path, model, _ in alike}
        results = write_models(size.formulation.matrix, models, jobs, progress)
        for (path, _, files), written in zip(alike, results, strict=True):
            files[role] = File(path=path, **asdict(written))
    return [
        Instance.model_validate(entry | {"files": dict(sorted(entry["files"].items()))}) for entry in entries
    ]


def _fields(size: CompiledSize, lp: ProvenLp) -> dict[str, Any]:
    plan, matrix, run = size.plan, size.formulation.matrix, size.runs[lp.plan.input.name]
    outputs = size.assembly.program.outputs
    return size.defining_fields(lp.plan) | {
        "name": lp.plan.name,
        "family": plan.family,
        "problem": plan.problem,
        "size": plan.size or "single",
        "case": lp.plan.input.name,
        "max_gates": plan.max_gates,
        "rows": matrix.rows,
        "columns": matrix.columns,
        "nonzeros": matrix.nonzeros,
        "input_columns": matrix.inputs,
        "output_columns": [Output(name=each.name, kind=each.kind, shape=each.shape) for each in outputs],
        "fingerprint": lp.proof.fingerprint,
        "amplification_bits": lp.goal.amplification_bits,
        "outputs": run.outputs,
        "steps": run.steps,
    }
