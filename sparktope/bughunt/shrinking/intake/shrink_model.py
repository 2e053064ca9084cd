"""From a user's model file to a folder with a small model on which the solver fails in the same way."""

import logging
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from sparktope.bughunt.shrinking.folder import (
    DEFAULT_BUDGET,
    Shrunk,
    require_empty,
    require_seconds,
    require_writable,
    write_case,
)
from sparktope.bughunt.shrinking.intake.accusation import Accuser
from sparktope.bughunt.shrinking.intake.inquiry import seconds_for_exactness
from sparktope.bughunt.shrinking.intake.witness import UnfitError, given_point, witness_from
from sparktope.bughunt.shrinking.readme import code
from sparktope.bughunt.shrinking.reduce import reduce
from sparktope.errors import CheckError, InputError, Place
from sparktope.judging.trials import OFTEN_DROPPED, Trial, Trials
from sparktope.models.evidence import Evidence, Exacts
from sparktope.models.model import Model
from sparktope.models.names import respellings, with_legal_names
from sparktope.models.reading import ModelFile, open_model_file
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.plugin import Options
from sparktope.solvers.probe import Solver
from sparktope.solvers.usable import usable_solver

SHARE_FOR_ONE_SOLVE = 0.2  # of the budget, if no time limit is given
LIMIT_FOR_A_HANG = 1  # seconds: every trial of a hang takes the whole limit
MOST_NAMES_TO_LIST = 12

_log = logging.getLogger(__name__)


def shrink_model(
    model: str | Path,
    solver: str | SolverConfig,
    out: str | Path,
    *,
    solution: str | Path | None = None,
    options: Options | None = None,
    time_limit: float | None = None,
    budget: float = DEFAULT_BUDGET,
    progress: bool = False,
) -> Shrunk:
    """Shrink an MPS or LP file on which a solver fails, into a new or empty folder.

    `solution` is a file with a point that refutes the answer; without it, other solvers are asked for one.
    `options` are the solver's. A time-out counts as a failure only under a given `time_limit`.
    After `budget` seconds, or a `KeyboardInterrupt`, the smallest so far is written.
    If nothing can be held against the solver, it raises `CheckError` and writes nothing.
    """
    require_seconds("budget", budget)
    limit = SHARE_FOR_ONE_SOLVE * budget if time_limit is None else time_limit
    require_seconds("time limit", limit)
    began, out = time.monotonic(), Path(out)
    deadline = began + budget
    require_empty(out)
    require_writable(out)
    accused = usable_solver(solver, options)
    file = _opened(Path(model), accused)
    with Trials(accused, file.format) as trials:
        whole = with_legal_names(file.model, trials.format)
        given = None if solution is None else _given(Path(solution), file, whole, accused, deadline)
        first = trials.solve(whole, Evidence(), limit)
        if time_limit is None:
            first, limit = _without_a_limit(trials, first, limit)
        inquiry = Accuser(trials, file, given, limit, deadline).accuse(first)
        first = inquiry.trial
        reduced = reduce(
            trials, first, first.failures[0], time_limit=limit, deadline=deadline, progress=progress
        )
        size = f"{whole.rows:,} \N{MULTIPLICATION SIGN} {whole.columns:,}"
        notes = list(_notes(file.model, whole, reduced.trial.model))
        small = write_case(out, trials, reduced, f"a model in an {file.format.upper()} file ({size})", notes)
    return replace(small, seconds=round(time.monotonic() - began, 1))


def _opened(path: Path, accused: Solver) -> ModelFile:
    file = open_model_file(path)
    if file.model.has_integers and not accused.description.integers:
        message = f"this model has integer columns, and {accused.config.name} takes none"
        raise InputError(message, Place(str(path)), "choose a solver that does, or relax them in the file")
    for doubt in file.doubts:
        _log.warning("%s: %s", path, doubt)
    return file


def _given(path: Path, file: ModelFile, whole: Model, accused: Solver, deadline: float) -> Exacts:
    values, seconds = given_point(path, file.model, whole), seconds_for_exactness(deadline)
    try:
        return witness_from(whole, values, accused.description.promise, seconds)
    except UnfitError as error:
        message = f"this point is not feasible: {error.message}; no bug report was written"
        hint = "give a feasible point of this model, with all its digits, or leave --solution out"
        raise CheckError(message, Place(str(path)), hint) from None


def _without_a_limit(trials: Trials, first: Trial, limit: float) -> tuple[Trial, float]:
    """The limit is then only ours: running into it is no failure, and a hang may as well have a short one."""
    if first.claim.status == "timeout":
        raise CheckError(
            f"{trials.solver.config.name} did not finish in {limit:g} s, so no bug report was written",
            hint="to wait for it, give a larger --budget; to shrink a time-out, a short --time-limit",
        )
    if first.claim.status == "hang" and limit > LIMIT_FOR_A_HANG:
        again = trials.solve(first.model, first.evidence, LIMIT_FOR_A_HANG)
        if again.claim.status == "hang":
            return again, LIMIT_FOR_A_HANG
    return first, limit


def _notes(original: Model, whole: Model, small: Model) -> Iterator[str]:
    left = {*small.names_of_columns(), *small.names_of_rows()}
    changed = [f"{code(new)} was {code(old)}" for old, new in respellings(original, whole) if new in left]
    if changed:
        listed = ", ".join(changed[:MOST_NAMES_TO_LIST]) + ", and so on" * (len(changed) > MOST_NAMES_TO_LIST)
        yield f"Names that not every solver reads were changed: {listed}."
    if (np.abs(small.matrix.data[small.matrix.data != 0]) <= OFTEN_DROPPED).any():
        yield f"It has coefficients of {OFTEN_DROPPED:g} or less, which several solvers take for 0 by design."
