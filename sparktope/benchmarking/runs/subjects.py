"""A built instance is the subject of a trial. An LP may be huge, so it stays in its file wherever it can."""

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

from sparktope.benchmarking.directory.instance_files import (
    checked_path,
    models_of,
    read_model,
    read_reference,
)
from sparktope.benchmarking.directory.manifest import File, Instance
from sparktope.errors import CheckError, CompilerBugError
from sparktope.files import require_space
from sparktope.judging.handover import Handover
from sparktope.judging.measure import Facts, PointMeasure, measure_in_file
from sparktope.judging.subject import ModelInMemory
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
    """Choose the first of these formats that the instance has, or else the first that unzipping gives."""
    models = models_of(instance) | {ARRAYS: instance.models()[0]}
    choices = (
        ModelChoice(models[wanted + suffix], wanted)
        for suffix in ("", ".gz")
        for wanted in formats
        if wanted + suffix in models
    )
    return next(choices, None)


@dataclass(frozen=True, eq=False)
class _Built:
    directory: Path
    instance: Instance
    file: File  # The solver's file is made from this one, and points are measured in it.
    format: str = ""  # The solver gets it in this format, which `choose_model` has picked.
    permutation: int = 0

    @cached_property
    def model(self) -> Model:
        return read_model(checked_path(self.directory, self.file), self.instance)

    @cached_property
    def reference(self) -> NDArray[Any]:
        return read_reference(self.directory, self.instance)

    def hand_over(self, folder: Path, format: str, reads_sense: bool) -> Handover:
        instance, stored, format = self.instance, checked_path(self.directory, self.file), self.format
        size, has_integers = (
            Size(instance.rows, instance.columns, instance.nonzeros),
            instance.integer_columns > 0,
        )
        if not instance.rows:  # The file has an empty row, which some solvers count.
            size = Size(columns=instance.columns)
        if not self.permutation and stored.name.endswith(f".{format}"):
            return Handover(stored, size, has_integers)
        path, order = folder / f"{instance.name}.{format.replace(ARRAYS, 'npz')}", None
        require_space(folder, self.file.content_bytes)
        if not self.permutation and format != ARRAYS:
            with igzip.open(stored) as content, path.open("wb") as plain:
                shutil.copyfileobj(content, plain, 2**20)
            return Handover(path, size, has_integers)

        model = replace(self).model  # A copy loads it, so that the arrays are let go before the solve.
        if self.permutation:
            model, _, order = shuffled(model if format == ARRAYS else model.named(), seed=self.permutation)
        write_model(path, model, instance.name)
        return Handover(path, size, has_integers, order)


class BuiltMIP(_Built):
    """A MIP is small enough to load, so it is judged like any other model in memory."""

    @cached_property
    def evidence(self) -> Evidence:
        witness = [exact(value) for value in self.reference.tolist()]
        return Evidence("optimal", witness, exact(self.instance.optimum))

    def facts(self, result: Result) -> Facts:
        try:
            return ModelInMemory(self.model, self.evidence).facts(result)
        except CompilerBugError as error:
            hint = "please report this, with the instance's program and input from the directory"
            raise CompilerBugError(f"{self.instance.name}: {error.message}", hint=hint) from error


class BuiltLP(_Built):
    @property
    def evidence(self) -> Evidence:
        return Evidence("optimal", optimum=exact(self.instance.optimum))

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


def subject_of(
    directory: Path, instance: Instance, model: ModelChoice | None = None, permutation: int = 0
) -> BuiltLP | BuiltMIP:
    """Without a `model`, the subject serves only to judge an answer that was made elsewhere."""
    file, format = model or (instance.models()[0], "")
    return (BuiltMIP if instance.is_mip else BuiltLP)(directory, instance, file, format, permutation)
