"""The instances of one size are proven, written to their files, and described for the manifest."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from sparktope.benchmarking.building.compiled_size import CompiledSize, compiler_bug
from sparktope.benchmarking.building.mips import proven_point, write_mip, write_point
from sparktope.benchmarking.directory.instance_files import fingerprint_of
from sparktope.benchmarking.directory.manifest import File, Instance, Output, Role
from sparktope.benchmarking.suite.size_plan import InstancePlan, NamedText
from sparktope.compiler.formulations.objectives import Goal, agreement, graded, planted
from sparktope.compiler.lang.values import to_bits
from sparktope.errors import CheckError, InputError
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
        raise compiler_bug(size, given, error) from error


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
    if size.plan.formulation == "mip":
        return [_prove_and_write_mip(size, planned, directory, progress) for planned in size.plan.instances]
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
        shared = _write_texts(size, lp.plan, directory)
        entries.append(shared | _lp_fields(size, lp) | {"optimum": optimum, "files": files})
    for (role, _), alike in by_format.items():
        models = {directory / path: model for path, model, _ in alike}
        results = write_models(size.formulation.matrix, models, jobs, progress)
        for (path, _, files), written in zip(alike, results, strict=True):
            files[role] = File(path=path, **asdict(written))
    return [
        Instance.model_validate(entry | {"files": dict(sorted(entry["files"].items()))}) for entry in entries
    ]


def _lp_fields(size: CompiledSize, lp: ProvenLp) -> dict[str, Any]:
    matrix, outputs = size.formulation.matrix, size.assembly.program.outputs
    return {
        "max_gates": size.plan.max_gates,
        "rows": matrix.rows,
        "columns": matrix.columns,
        "nonzeros": matrix.nonzeros,
        "input_columns": matrix.inputs,
        "output_columns": [Output(name=each.name, kind=each.kind, shape=each.shape) for each in outputs],
        "fingerprint": lp.proof.fingerprint,
        "amplification_bits": lp.goal.amplification_bits,
    }


def _prove_and_write_mip(
    size: CompiledSize, planned: InstancePlan, directory: Path, progress: Progress
) -> Instance:
    model, files = size.mip(planned.input).model, dict(planned.kept)
    point, optimum = proven_point(size, planned.input)
    for role, path in planned.to_write.items():
        if role == "solution":
            written = write_point(directory / path, point, optimum)
        else:
            written = write_mip(directory / path, model, planned.name)
        files[role] = File(path=path, **asdict(written))
        progress(written.content_bytes)
    return Instance(
        **_write_texts(size, planned, directory),
        max_states=size.plan.max_states,
        rows=model.rows,
        columns=model.columns,
        nonzeros=model.nonzeros,
        integer_columns=int(model.integer.sum()),
        input_columns=0,
        output_columns=(),
        fingerprint=fingerprint_of(model),
        optimum=optimum,
        files=dict(sorted(files.items())),
    )


def _write_texts(size: CompiledSize, planned: InstancePlan, directory: Path) -> dict[str, Any]:
    """Write an instance's program and input, and return the manifest's fields that LPs and MIPs share."""
    plan, run, fields = size.plan, size.runs[planned.input.name], size.defining_fields(planned)
    write_text(directory / fields["program"].path, plan.program.text)
    write_text(directory / fields["input"].path, planned.input.text)
    return fields | {
        "name": planned.name,
        "family": plan.family,
        "problem": plan.problem,
        "size": plan.size or "single",
        "case": planned.input.name,
        "outputs": run.outputs,
        "steps": run.steps,
    }
