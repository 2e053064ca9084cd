"""`shrink_model` finds what is false in the answer to a user's model, and shrinks that model."""

import gzip
import logging
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from sparktope.bughunt.shrinking.folder import DEFAULT_BUDGET, Request, Shrunk
from sparktope.bughunt.shrinking.opinions import BRIEFLY, Panel, PointFinder, agree
from sparktope.bughunt.shrinking.readme import code
from sparktope.bughunt.shrinking.witness import (
    Inquiry,
    UnfitError,
    given_point,
    seconds_for_exactness,
    witness_from,
)
from sparktope.errors import CheckError, InputError, Place
from sparktope.judging.subject import OFTEN_DROPPED
from sparktope.judging.trials import Trial, Trials
from sparktope.models.evidence import Evidence, Exacts
from sparktope.models.model import Model
from sparktope.models.names import respellings, with_legal_names
from sparktope.models.reading import ModelFile, open_model_file
from sparktope.models.status import CLAIMS
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.plugin import Options
from sparktope.solvers.probe import Solver, usable_solver

SHARE_FOR_WITNESS = 0.6  # of the time that is left; and if the failure is plain without one:
SHARE_FOR_NEEDLESS_WITNESS = 0.1
_LOG_LINES = 5
_NO_REPORT = "no bug report was written"


@dataclass(frozen=True)
class Accuser:
    trials: Trials
    file: ModelFile
    given: Exacts | None  # the user's witness
    time_limit: float
    deadline: float

    def accuse(self, first: Trial) -> Inquiry:
        """Return an inquiry whose trial has failures, or raise a `CheckError` that says why there is none."""
        name = self.trials.solver.config.name
        if not first.failures and first.claim.status not in CLAIMS:
            log = "".join(f"\n    {line[:200]}" for line in first.log.strip().splitlines()[-_LOG_LINES:])
            message = f"{name} gave no answer to judge, so {_NO_REPORT}: {first.claim.message}{log}"
            raise CheckError(message, hint="only a false answer, a crash, a hang or a give-up can be shrunk")
        inquiry, finder = self._inquire(first)
        if inquiry.trial.failures:
            return inquiry
        if (as_it_is := self._on_the_file_itself(first)) and as_it_is.faults:
            raise self._only_as_it_is(as_it_is, first)
        raise self._acquittal(inquiry, finder)

    def _inquire(self, trial: Trial, other: Trial | None = None) -> tuple[Inquiry, PointFinder]:
        """`other` is another answer of the same solver."""
        now, seconds = time.monotonic(), BRIEFLY if trial.failures else self.deadline - time.monotonic()
        share = SHARE_FOR_NEEDLESS_WITNESS if trial.failures else SHARE_FOR_WITNESS
        inquiry = Inquiry(trial, now + share * (self.deadline - now))
        finder = PointFinder(Panel(self.trials), trial, seconds, inquiry.deadline)
        if self.given:
            inquiry.admit(self.given)
        if other and other.claim.has_values and not inquiry.trial.faults:
            inquiry.hear([("itself", other.claim.values)])
        if not inquiry.has_witness:
            with finder.panel:
                inquiry.hear(finder.points())
        return inquiry, finder

    def _on_the_file_itself(self, first: Trial) -> Trial | None:
        """Give the solver the user's own file. Return the judged trial if it then answers otherwise."""
        if not self.trials.format.startswith(self.file.format) or time.monotonic() > self.deadline:
            return None
        model = replace(first.model, column_names=self.file.model.column_names)
        with TemporaryDirectory(prefix="sparktope-") as folder:
            path, content = Path(folder, self.trials.file_name), self.file.content
            path.write_bytes(gzip.compress(content, 1) if path.suffix == ".gz" else content)
            trial = self.trials.solve(model, Evidence(), self.time_limit, file=path)
        if self.trials.as_handed(model) is not model:
            # Its objective value was converted as if it had had our file, without a sense or a constant.
            trial = replace(trial, claim=replace(trial.claim, objective=None, bound=None)).rejudged(
                Evidence()
            )
        if trial.faults or trial.claim.status not in (*CLAIMS, "gave-up", "stopped"):
            return trial
        return None if agree(first, trial) else self._inquire(trial, first)[0].trial

    def _only_as_it_is(self, trial: Trial, first: Trial) -> CheckError:
        name, model, doubts = self.trials.solver.config.name, first.model, list(self.file.doubts)
        if self.trials.as_handed(model) is not model:
            doubts.append(f"It has a sense or a constant, which {name} may not read as it was meant.")
        return CheckError(
            f"{name} fails on your file as it is ({_said(trial)}: {trial.faults[0].evidence or 'refuted'}), "
            f"but not on the same model as Sparktope writes it ({_said(first)}), so {_NO_REPORT}",
            hint=" ".join(["the cause may lie in how it reads the file.", *doubts]),
        )

    def _acquittal(self, inquiry: Inquiry, finder: PointFinder) -> CheckError:
        name, said = self.trials.solver.config.name, _said(inquiry.trial)
        hint = "give a point that refutes it with --solution"
        if finder.agreeing and not inquiry.unfit:
            others = ", ".join(finder.agreeing)
            message = (
                f"{name} is right, as far as other solvers can tell: {said}, and so says each of {others}"
            )
            return CheckError(f"{message}; {_NO_REPORT}", hint=f"if you know better, {hint}")
        if self.given:
            reason = _why_the_point_fails(inquiry.trial)
            hint = "without --solution, other solvers are asked for a point"
        elif inquiry.unfit:
            reason = inquiry.unfit[0]
        elif finder.out_of_time:
            reason, hint = "no point against it was found in time", f"give a larger --budget, or {hint}"
        else:
            reason, hint = "no solver here has a point against it", f"install another solver, or {hint}"
        return CheckError(f"{name} cannot be shown wrong: {said}, and {reason}; {_NO_REPORT}", hint=hint)


def _said(trial: Trial) -> str:
    if trial.claim.status not in (*CLAIMS, "gave-up", "stopped"):
        return "it gives no answer"
    if trial.measure:
        return f"it says optimal at {trial.measure.objective:.12g}"
    return f"it says {trial.claim.status.replace('-', ' ')}"


def _why_the_point_fails(trial: Trial) -> str:
    if not trial.measure:
        return "though your point is feasible, no bound on the cost could be proven"
    cost = float(trial.model.cost @ trial.evidence.point) + trial.model.constant
    if trial.model.sign * (cost - trial.measure.objective) >= 0:
        return f"your point, at {cost:.12g}, is no better"
    return f"your point, at {cost:.12g}, is better by no more than its tolerances and gap allow"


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
    request = Request(out, budget, time_limit, progress)
    limit = time_limit or SHARE_FOR_ONE_SOLVE * budget
    accused = usable_solver(solver, options)
    file = _opened(Path(model), accused)
    with Trials(accused, file.format) as trials:
        whole = with_legal_names(file.model, trials.format)
        given = None if solution is None else _given(Path(solution), file, whole, accused, request.deadline)
        first = trials.solve(whole, Evidence(), limit)
        if time_limit is None:
            first, limit = _without_a_limit(trials, first, limit)
        first = Accuser(trials, file, given, limit, request.deadline).accuse(first).trial
        size = f"{whole.rows:,} \N{MULTIPLICATION SIGN} {whole.columns:,}"
        origin = f"a model in an {file.format.upper()} file ({size})"
        return request.fulfil(
            trials, first, first.failures[0], limit, origin, partial(_notes, file.model, whole)
        )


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
