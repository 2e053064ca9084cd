"""Giving a solver its LP in the form that it reads, and in the order asked for. This is off the clock."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from isal import igzip

from sparktope.benchmarking.directory.instance_files import checked_path, models_of
from sparktope.benchmarking.directory.manifest import File, Instance
from sparktope.files import require_space
from sparktope.models.model import Numbers
from sparktope.solvers.plugin import ARRAYS


class ModelChoice(NamedTuple):
    file: File  # in the directory
    format: str  # in which the solver gets it


def choose_model(instance: Instance, formats: Sequence[str]) -> ModelChoice | None:
    """The first of these formats that the instance has; or else the first that unzipping gives."""
    models = models_of(instance) | {ARRAYS: instance.models()[0]}
    choices = (
        ModelChoice(models[wanted + suffix], wanted)
        for suffix in ("", ".gz")
        for wanted in formats
        if wanted + suffix in models
    )
    return next(choices, None)


def hand_over(
    directory: Path, instance: Instance, model: ModelChoice, permutation: int, scratch: Path
) -> tuple[Path, Numbers | None]:
    """The file to solve, and if it is shuffled, the number of the column at each position."""
    stored, order = checked_path(directory, model.file), None
    if not permutation and stored.name.endswith(f".{model.format}"):
        return stored, None
    path = scratch / f"{instance.name}.{'npz' if model.format == ARRAYS else model.format}"
    require_space(scratch, model.file.content_bytes)
    if not permutation and model.format != ARRAYS:
        with igzip.open(stored) as content, path.open("wb") as plain:
            shutil.copyfileobj(content, plain, 2**20)
        return path, None

    from sparktope.models.built import read_arrays  # slow to import
    from sparktope.models.shuffle import shuffled
    from sparktope.models.writing import write_model

    arrays = read_arrays(stored, instance.columns)
    if permutation:
        arrays, _, order = shuffled(arrays if model.format == ARRAYS else arrays.named(), seed=permutation)
    write_model(path, arrays, instance.name)
    return path, order
