"""`check` judges an answer that was made elsewhere: a solution file, or a vector in memory."""

import os
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from sparktope.benchmarking.directory.manifest import MANIFEST, read_manifest
from sparktope.benchmarking.directory.settings import read_settings
from sparktope.benchmarking.runs.record import Judgement
from sparktope.benchmarking.runs.subjects import subject_of
from sparktope.benchmarking.runs.verdicts import verdict_on
from sparktope.errors import InputError, Place
from sparktope.judging.handover import Handover
from sparktope.judging.judge import assess
from sparktope.judging.known_model import SAMPLE_ANSWERS, known_subject, read_sampled
from sparktope.judging.subject import Subject
from sparktope.models.model import Floats
from sparktope.models.result import Result
from sparktope.models.solutions.solution import NO_VALUES, read_solution
from sparktope.models.writing import written_rows
from sparktope.solvers.job import stated_promise
from sparktope.solvers.plugin import Promise, Size


def check(
    directory: str | Path,
    instance: str,
    solution: str | Path | ArrayLike,
    *,
    tolerance: float | None = None,
    promise: float | Promise | None = None,
    gap: float | None = None,
) -> Judgement:
    """Judge a solution of an instance in a built directory, or of a model in a folder from `sample`.

    The solution is a file, or one value for each column.
    `promise` is the primal and dual tolerance of the solver that made it; by default 1e-6.
    `gap` is the relative gap at which that solver ends a MIP; by default 1e-4.
    """
    directory = Path(directory)
    promised = stated_promise(Promise(), promise, gap)
    subject: Subject
    if (directory / SAMPLE_ANSWERS).is_file() and not (directory / MANIFEST).is_file():
        model = read_sampled(directory, instance)
        subject, columns, rows = known_subject(model), model.columns, written_rows(model, "mps")
    else:
        chosen = read_manifest(directory).instance(instance)
        subject, columns, rows = subject_of(directory, chosen), chosen.columns, None
    tolerance = read_settings(directory).tolerance if tolerance is None else tolerance
    if isinstance(solution, str | os.PathLike):
        said = read_solution(Path(solution), columns, rows=rows.names if rows else None)
        given = Handover(Path(), Size(), rows=rows).in_the_model(said)
    else:
        given = Result(values=_vector(solution, columns))
    judgement = verdict_on(subject, assess(given, subject, promised), tolerance)
    if judgement.message == NO_VALUES:
        raise InputError(NO_VALUES, Place(str(solution)))
    return judgement


def _vector(given: ArrayLike | None, columns: int) -> Floats:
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
