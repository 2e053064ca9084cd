"""A built LP as the subject of a trial. It stays in its file wherever it can, since it may be huge."""

import logging
import math
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from isal import igzip
from numpy.typing import NDArray

from sparktope.benchmarking.directory.instance_files import checked_path, models_of, read_reference
from sparktope.benchmarking.directory.manifest import File, Instance
from sparktope.errors import CheckError
from sparktope.files import require_space
from sparktope.judging.handover import Handover
from sparktope.judging.measure import Facts, PointMeasure, measure_in_file
from sparktope.models.evidence import Evidence, exact
from sparktope.models.model import Model
from sparktope.models.result import Result
from sparktope.models.shuffle import shuffled
from sparktope.models.writing import write_model
from sparktope.solvers.plugin import ARRAYS, Size

_log = logging.getLogger(__name__)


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


@dataclass(frozen=True, eq=False)
class BuiltLP:
    directory: Path
    instance: Instance
    file: File  # The solver's file is made from this one, and points are measured in it.
    format: str = ""  # The solver gets it in this format, which `choose_model` has picked.
    permutation: int = 0

    @cached_property
    def model(self) -> Model:
        from sparktope.models.built import read_arrays  # slow to import

        return read_arrays(checked_path(self.directory, self.file), self.instance.columns)

    @property
    def evidence(self) -> Evidence:
        return Evidence("optimal", optimum=exact(self.instance.optimum))

    @cached_property
    def reference(self) -> NDArray[Any]:
        return read_reference(self.directory, self.instance)

    def hand_over(self, folder: Path, format: str, reads_sense: bool) -> Handover:
        instance, stored, format = self.instance, checked_path(self.directory, self.file), self.format
        size = Size(instance.rows, instance.columns, instance.nonzeros)
        if not self.permutation and stored.name.endswith(f".{format}"):
            return Handover(stored, size)
        path, order = folder / f"{instance.name}.{format.replace(ARRAYS, 'npz')}", None
        require_space(folder, self.file.content_bytes)
        if not self.permutation and format != ARRAYS:
            with igzip.open(stored) as content, path.open("wb") as plain:
                shutil.copyfileobj(content, plain, 2**20)
            return Handover(path, size)

        model = replace(self).model  # A copy loads it, so that the arrays are let go before the solve.
        if self.permutation:
            model, _, order = shuffled(model if format == ARRAYS else model.named(), seed=self.permutation)
        write_model(path, model, instance.name)
        return Handover(path, size, order=order)

    def facts(self, result: Result) -> Facts:
        measure = self.measure(result) if result.status == "optimal" else None
        return Facts("optimal", self.instance.optimum, measure)

    def is_reference(self, result: Result) -> bool:
        """The reference is known to fit, so most solves need not read the LP again."""
        optimum = self.instance.optimum
        stated = optimum if result.objective is None else result.objective
        is_stated_right = math.isclose(stated, optimum, rel_tol=1e-7, abs_tol=1e-7)
        return is_stated_right and np.array_equal(result.values, self.reference)

    def measure(self, result: Result) -> PointMeasure | None:
        """A verdict can do without the measure, and then nobody is blamed."""
        if self.is_reference(result):
            return None
        path, distance = checked_path(self.directory, self.file), np.abs(result.values - self.reference).max()
        try:
            return measure_in_file(path, result.values, float(distance), result.value_slack)
        except CheckError as error:
            _log.warning("violations are not measured: %s", str(error).splitlines()[0])
            return None
