"""One program and input are compiled and solved, and the outputs are read from the solver's point."""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pydantic import JsonValue

from sparktope.benchmarking.building.compile_program import ModelOptions, compile_files
from sparktope.benchmarking.building.compiled_size import make_rows
from sparktope.benchmarking.building.mips import run_at
from sparktope.benchmarking.building.writing import prove_and_write
from sparktope.benchmarking.directory.manifest import Instance
from sparktope.benchmarking.directory.settings import Limits
from sparktope.benchmarking.runs.record import Record
from sparktope.benchmarking.runs.solve import solve_instance
from sparktope.files import refuse_foreign, require_space
from sparktope.models.model import Floats
from sparktope.staircase.writing.dialects import NAME_LENGTH
from sparktope.staircase.writing.sink import GZIP_HEADER


@dataclass(frozen=True)
class SolvedProgram:
    """This is what a solver made of one program and input.

    `vector` is None unless the solver called a point optimal. `outputs` is None too if that point does not
    hold the program's answer; `record.decoded_outputs` then has what it rounds to.
    """

    outputs: Mapping[str, JsonValue] | None
    record: Record
    vector: Floats | None
    instance: Instance
    by_value: bool  # no optimum is known, so the returned bit was decided by the objective value
    word_matrices: frozenset[str] = frozenset()  # as in a `Run`


def solve_program(
    program: str | Path,
    inputs: str | Path,
    params: Mapping[str, int | str],
    options: ModelOptions | None = None,
    *,
    solver: str | None = None,
    exact: bool = False,
    time_limit: float | None = None,
    keep: str | Path | None = None,
    progress: bool = False,
) -> SolvedProgram:
    """Solve with HiGHS, unless told otherwise. The LP and the log stay in the folder `keep`, if given."""
    options = options or ModelOptions()
    size = compile_files(Path(program), Path(inputs), params, options, progress)
    with nullcontext(keep) if keep else TemporaryDirectory(prefix="sparktope-") as folder:
        paths = (Path(folder, path) for path in size.plan.instances[0].to_write.values())
        refuse_foreign(filter(_is_foreign, paths), "keep the files elsewhere")
        require_space(Path(folder), make_rows(size)[0].disk_bytes)
        (instance,) = prove_and_write(size, Path(folder))
        solved = solve_instance(
            Path(folder), instance, solver, limits=Limits(time_limit) if time_limit else None, exact=exact
        )
    record, by_value = solved.record, size.lacks_optimum(size.plan.instances[0])
    outputs: Mapping[str, Any] | None = (
        record.decoded_outputs if record.claim and record.answer_right else None
    )
    if instance.is_mip and record.solved and solved.values is not None:
        run = run_at(size, size.plan.inputs[0], solved.values)  # optima need not be unique
        outputs = run.outputs if run and (run.cost or 0) == round(record.objective_value or 0) else None
    if by_value and record.claim and record.objective_value is not None:
        # The paper's rule: the answer is yes just when the value reaches m + d.
        shortfall = record.objective_value - (instance.optimum - options.weight)
        decision = {size.decision().name: int(shortfall <= min(1e-9, options.weight / 2))}
        decided = {**(record.decoded_outputs or {}), **decision}
        outputs = next(
            (each for each in (decided, decision) if each.items() <= instance.outputs.items()), None
        )
    word_matrices = size.runs[instance.case].word_matrices
    return SolvedProgram(outputs, record, solved.values, instance, by_value, word_matrices)


def _is_foreign(path: Path) -> bool:
    """There is no manifest to go by, but our files begin with their name, or with our gzip header."""
    if not path.is_file():
        return path.exists()
    name = path.stem[:NAME_LENGTH]
    with path.open("rb") as file:
        return not file.read(200).startswith(
            (f"\\ {name}\n".encode(), f"NAME {name} FREE\n".encode(), GZIP_HEADER)
        )
