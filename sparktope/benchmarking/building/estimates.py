"""The exact sizes of LPs, and the disk space that writing them would take."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from sparktope.benchmarking.building.compiled_size import CompiledSize
from sparktope.compiler.lang.values import Values
from sparktope.staircase.writing.dialects import dialect_of, estimated_bytes
from sparktope.staircase.writing.sink import is_gzipped

LIST_BYTES_FOR_A_COLUMN = {"solution": 3, "dual": 10}


@dataclass(frozen=True)
class Estimate:
    """An LP's exact size, and a little more than the disk space that building it would take."""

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
    """The rows stay with `size`, for writing."""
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
