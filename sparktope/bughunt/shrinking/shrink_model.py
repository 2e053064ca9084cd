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
from scipy.sparse import csr_array

from sparktope.bughunt.shrinking.folder import DEFAULT_BUDGET, Request, Shrunk
from sparktope.bughunt.shrinking.opinions import BRIEFLY, Panel, PointFinder, agree
from sparktope.bughunt.shrinking.predicate import FICKLE
from sparktope.bughunt.shrinking.readme import code
from sparktope.bughunt.shrinking.reduce import RUNS_TO_TELL
from sparktope.bughunt.shrinking.witness import (
    Inquiry,
    UnfitError,
    given_point,
)
from sparktope.errors import CheckError, InputError, Place
from sparktope.judging.trials import Trial, Trials
from sparktope.models.evidence import Evidence
from sparktope.models.model import Floats, Model
from sparktope.models.names import respellings, with_legal_names
from sparktope.models.reading import ModelFile, open_model_file
from sparktope.models.status import CLAIMS
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.plugin import Options
from sparktope.solvers.plugins.function import SolverFunction
from sparktope.solvers.probe import Solver, usable_solver

SHARE_FOR_ONE_SOLVE = 0.2  # One solve gets this share of the budget, if no time limit is given.
SHARE_FOR_WITNESS = 0.6  # The search for a witness gets this share of the time that is left,
SHARE_FOR_NEEDLESS_WITNESS = 0.1  # or this one if the failure is plain without a witness.
LIMIT_FOR_A_HANG = 1  # This is short, since every trial of a hang takes the whole limit.
QUICK = 1  # A solve of up to so many seconds is repeated, in case a crash comes only now and then.
MOST_NAMES_TO_LIST = 12
_NO_REPORT = "no bug report was written"

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Accuser:
    """The accuser finds what is false in an answer to a user's model, or says why nothing can be shown."""

    trials: Trials
    file: ModelFile
    solution: Path | None  # The user gave this point against the answer.
    given: Floats | None  # These are its values.
    time_limit: float
    deadline: float

    def accuse(self, first: Trial) -> Inquiry:
        """Return an inquiry whose trial has failures or doubts, or raise a `CheckError` that says why not."""
        first = self._with_a_rare_crash(first)
        if not first.failures and first.claim.status == "stopped":
            name = self.trials.solver.config.name
            raise CheckError(
                f"{name} is not at fault: {first.claim.message or 'it stopped at a limit'}; {_NO_REPORT}"
            )
        if not first.failures and first.claim.status not in CLAIMS:
            hint = "only a false answer, a crash, an error, a hang or a give-up can be shrunk"
            raise self._unanswered("gave no answer to judge", first, hint)
        if first.claim.status == "error":
            trivial = self.trials.solve(_trivial(first.model), Evidence(), self.time_limit)
            if trivial.failures == first.failures:
                hint = "check how the solver is set up, on a model from 'sparktope-bench sample'"
                raise self._unanswered("fails on a trivial model too", first, hint)
        inquiry, finder = self._inquire(first)
        if inquiry.trial.failures:
            return inquiry
        if (as_it_is := self._on_the_file_itself(first)) and as_it_is.faults:
            raise self._only_as_it_is(as_it_is, first)
        if inquiry.trial.doubts:
            return inquiry
        raise self._acquittal(inquiry, finder)

    def _with_a_rare_crash(self, first: Trial) -> Trial:
        for _ in range(0 if first.failures or first.seconds > QUICK else RUNS_TO_TELL + 1):
            again = self.trials.solve(first.model, first.evidence, self.time_limit)
            if again.failures and again.failures[0].kind in FICKLE:
                return again
        return first

    def _unanswered(self, what: str, trial: Trial, hint: str) -> CheckError:
        log = "".join(f"\n    {line[:200]}" for line in trial.log.strip().splitlines()[-5:])
        name = self.trials.solver.config.name
        return CheckError(f"{name} {what}, so {_NO_REPORT}: {trial.claim.message}{log}", hint=hint)

    def _inquire(self, trial: Trial, other: Trial | None = None) -> tuple[Inquiry, PointFinder]:
        """`other` is another answer of the same solver."""
        now, seconds = time.monotonic(), BRIEFLY if trial.failures else self.deadline - time.monotonic()
        share = SHARE_FOR_NEEDLESS_WITNESS if trial.failures else SHARE_FOR_WITNESS
        inquiry = Inquiry(self.trials, trial, self.time_limit, now + share * (self.deadline - now))
        finder = PointFinder(Panel(self.trials), trial, seconds, inquiry.deadline)
        if self.given is not None:
            try:
                inquiry.consider("--solution", self.given)
            except UnfitError as error:
                message = f"this point is not feasible: {error.message}; {_NO_REPORT}"
                hint = "give a feasible point of this model, with all its digits, or leave --solution out"
                raise CheckError(message, Place(str(self.solution)), hint) from None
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
        if trial.claim.status == "error":  # Sparktope reads more dialects than any one solver has to.
            _log.warning("the solver does not take your file as it is: %s", trial.claim.message)
            return None
        if trial.faults or trial.claim.status not in (*CLAIMS, "gave-up", "stopped"):
            return trial
        return None if agree(first, trial) else self._inquire(trial, first)[0].trial

    def _only_as_it_is(self, trial: Trial, first: Trial) -> CheckError:
        name, model, doubts = self.trials.solver.config.name, first.model, list(self.file.doubts)
        if self.trials.as_handed(model) is not model:
            doubts.append(f"It has a sense or a constant, which {name} may not read as it was meant.")
        if doubts:
            return CheckError(
                f"{name} seems to read your file as another model than Sparktope does: {_said(trial)} on it, "
                f"but {_said(first)} on the model as Sparktope writes it; {_NO_REPORT}",
                hint=" ".join(["readers differ on this file, so that is no fault.", *doubts]),
            )
        return CheckError(
            f"{name} fails on your file as it is ({_said(trial)}: {trial.faults[0].evidence or 'refuted'}), "
            f"but not on the same model as Sparktope writes it ({_said(first)}), so {_NO_REPORT}",
            hint="the cause may lie in how it reads the file",
        )

    def _acquittal(self, inquiry: Inquiry, finder: PointFinder) -> CheckError:
        name, said = self.trials.solver.config.name, _said(inquiry.trial)
        hint = "give an exactly feasible point that refutes it with --solution"
        if finder.agreeing:
            others = ", ".join(finder.agreeing)
            message = (
                f"{name} is right, as far as other solvers can tell: {said}, and so says each of {others}"
            )
            return CheckError(
                "; ".join([message, *inquiry.unfit[:1], _NO_REPORT]), hint=f"if you know better, {hint}"
            )
        if inquiry.unfit:
            reason = inquiry.unfit[0]
        elif self.given is not None and inquiry.has_witness:
            reason = _why_the_point_fails(inquiry.trial)
            hint = "without --solution, other solvers are asked for a point"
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


def _trivial(like: Model) -> Model:
    """Minimise -x0 - 2 x1 in the unit square, with x0 + x1 <= 1. It is integer if the other model is."""
    ones, whole = np.ones(2), np.full(2, like.integer.all())
    return Model(
        np.array([-1.0, -2]), csr_array(np.ones((1, 2))), -np.inf * ones[:1], ones[:1], 0 * ones, ones, whole
    )


def shrink_model(
    model: str | Path,
    solver: str | SolverConfig | SolverFunction,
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
        path = None if solution is None else Path(solution)
        given = None if path is None else given_point(path, file.model, whole)
        first = trials.solve(whole, Evidence(), limit)
        if time_limit is None:
            first, limit = _without_a_limit(trials, first, limit)
        inquiry = Accuser(trials, file, path, given, limit, request.deadline).accuse(first)
        first, size = inquiry.trial, f"{whole.rows:,} \N{MULTIPLICATION SIGN} {whole.columns:,}"
        origin = f"a model in an {file.format.upper()} file ({size})"
        notes = partial(_notes, file.model, whole, inquiry.loosened)
        return request.fulfil(trials, first, [*first.failures, *first.doubts][0], limit, origin, notes)


def _opened(path: Path, accused: Solver) -> ModelFile:
    file = open_model_file(path)
    if file.model.has_integers and not accused.description.integers:
        message = f"this model has integer columns, and {accused.config.name} takes none"
        raise InputError(message, Place(str(path)), "choose a solver that does, or relax them in the file")
    for doubt in file.doubts:
        _log.warning("%s: %s", path, doubt)
    return file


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


def _notes(
    original: Model, whole: Model, loosened: tuple[str, list[str]] | None, small: Model
) -> Iterator[str]:
    left = {*small.names_of_columns(), *small.names_of_rows()}
    if changed := [
        f"{code(new)} was {code(old)}" for old, new in respellings(original, whole) if new in left
    ]:
        yield f"Names that not every solver reads were changed: {_listed(changed)}."
    if loosened:
        how, rows = loosened
        yield (
            "The point against its answer satisfied that model only to a tolerance, so the rows that it "
            f"broke were {how} first, and the solver still failed: {_listed(list(map(code, rows)))}."
        )


def _listed(items: list[str]) -> str:
    return ", ".join(items[:MOST_NAMES_TO_LIST]) + ", and so on" * (len(items) > MOST_NAMES_TO_LIST)
