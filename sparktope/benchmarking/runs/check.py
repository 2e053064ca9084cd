"""`check` judges an answer that was made elsewhere: a solution file, or a vector in memory."""

import os
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from sparktope.benchmarking.directory.manifest import read_manifest
from sparktope.benchmarking.directory.quantities import require_tolerance
from sparktope.benchmarking.directory.settings import read_settings
from sparktope.benchmarking.runs.record import Judgement
from sparktope.benchmarking.runs.subjects import subject_of
from sparktope.benchmarking.runs.verdicts import verdict_on
from sparktope.errors import InputError, Place
from sparktope.judging.judge import assess
from sparktope.models.result import Result
from sparktope.models.solutions.solution import NO_VALUES, Vector, read_solution
from sparktope.solvers.plugin import Promise


def check(
    directory: str | Path,
    instance: str,
    solution: str | Path | ArrayLike,
    *,
    tolerance: float | None = None,
    promise: float | Promise | None = None,
) -> Judgement:
    """Judge a solution of one of a directory's instances: a file, or one value for each column.

    `promise` is the primal and dual tolerance of the solver that made it; by default 1e-6.
    """
    directory = Path(directory)
    chosen = read_manifest(directory).instance(instance)
    tolerance = read_settings(directory).tolerance if tolerance is None else tolerance
    if not isinstance(promise, Promise):
        require_tolerance("promise", promise)
        promise = Promise() if promise is None else Promise(promise, promise)
    if isinstance(solution, str | os.PathLike):
        given = read_solution(Path(solution), chosen.columns)
    else:
        given = Result(values=_vector(solution, chosen.columns))
    subject = subject_of(directory, chosen)
    judgement = verdict_on(subject, assess(given, subject, promise), tolerance)
    if judgement.message == NO_VALUES:
        raise InputError(NO_VALUES, Place(str(solution)))
    return judgement


def _vector(given: ArrayLike | None, columns: int) -> Vector:
    hint = f"give a file's path, or {columns} numbers in the order of the columns"
    try:
        if given is None or np.iscomplexobj(given):
            raise TypeError(f"it is {given!r:.40}")
        values = np.asarray(given, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"this solution is not a vector of real numbers: {error}", hint=hint) from error
    if values.shape not in ((columns,), (columns, 1), (1, columns)):
        raise InputError(
            f"this vector has the shape {values.shape}, and the model has {columns} columns", hint=hint
        )
    for column in np.flatnonzero(~np.isfinite(values))[:1]:
        raise InputError(
            f"x{column} is {values.flat[column]}, not a finite number", hint="see the solver's status"
        )
    return values.ravel()
