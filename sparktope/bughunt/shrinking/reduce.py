"""`reduce` shrinks a trial that failed, repeats the result in a fresh process, and looks for cures."""

import logging
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from sparktope.bughunt.shrinking.opinions import Cures, Panel, Referee, find_cures
from sparktope.bughunt.shrinking.predicate import (
    FICKLE,
    PLAIN,
    SLOW,
    OutOfTimeError,
    Predicate,
    Progress,
    Translation,
    finding_like,
    patience,
)
from sparktope.bughunt.shrinking.rational import proven_bounded
from sparktope.bughunt.shrinking.reducer.reducer import Reducer
from sparktope.bughunt.shrinking.simplex import solved_exactly
from sparktope.errors import CheckError
from sparktope.judging.findings import Finding
from sparktope.judging.subject import ModelInMemory, convincing_witness
from sparktope.judging.trials import Trial, Trials
from sparktope.models.evidence import Evidence
from sparktope.models.model import Numbers
from sparktope.models.status import CLAIMS
from sparktope.solvers.plugins.command import placeholders_in
from sparktope.solvers.probe import Solver

HANG_FACTOR = 10  # A solver hangs only if it also ignores a limit so many times as long.
SHARE_FOR_CLOSING = 0.15  # This share of the time is kept for the repeat and the cures.
SECONDS_FOR_THE_OPTIMUM = 1
LEAST_SECOND_CHANCE = 10  # A repeat that ran out of time gets at least so many seconds.

# A crash or an error may come only some of the time.
RUNS_TO_TELL = 3  # If it comes in so many more runs, it is taken to come always.
RUNS_WHILE_REDUCING = 4  # Otherwise each case gets so many runs to show it.
RUNS_TO_CONFIRM = 10

StopReason = Literal["minimal", "budget", "interrupted"]

_log = logging.getLogger(__name__)


class StillDoubtfulError(CheckError):
    """Shrinking did not turn a doubtful answer into a plain fault, so there is nothing to report."""


@dataclass(frozen=True, eq=False)
class Reduced:
    """This is the smallest trial that fails, with only the options that it needs."""

    trial: Trial
    failure: Finding
    ended: StopReason  # It is "minimal" if no step gained anything more.
    trials: int
    time_limit: float  # The trial was given so many seconds.
    seconds: float = 0
    repeated: bool | None = None  # It failed in a fresh process too. `None` means that there was no time.
    intermittent: bool = False  # Some runs do not fail, so no cures were sought.
    fell_back: bool = False  # A smaller model failed too, but not in a fresh process.
    was_doubtful: bool = False  # The first answer was only doubtful.
    switching: Cures = field(default_factory=Cures)
    truth: Evidence | None = None  # The model has been solved exactly, with this result.

    @property
    def informed(self) -> Trial:
        """This is the trial with the best evidence that there is, by which other answers are judged."""
        return replace(self.trial, subject=ModelInMemory(self.trial.model, self.truth or self.trial.evidence))


def reduce(
    trials: Trials,
    first: Trial,
    failure: Finding,
    *,
    time_limit: float,
    deadline: float,
    progress: bool = False,
    shuffle: tuple[Numbers, Numbers] | None = None,
) -> Reduced:
    """At the deadline, on `time.monotonic`, or after a `KeyboardInterrupt`, return the smallest so far.

    `failure` is one of the trial's failures or doubts. If a doubt stays one, `StillDoubtfulError` is raised.
    `shuffle` has the built LP's number for each row and for each column, if the model is a shuffle of that.
    """
    was_doubtful = failure not in first.failures
    if was_doubtful and failure.kind == "bound":  # A false cost implies a false bound, and says more.
        failure = finding_like(Finding("cost"), first) or failure
    began, translation = time.monotonic(), Translation(_with_an_optimum(first, failure), shuffle)
    closing = SHARE_FOR_CLOSING * (deadline - began)
    if failure.kind == "hang":
        closing = min(closing + HANG_FACTOR * time_limit, (deadline - began) / 2)
    ended: StopReason = "minimal"
    with Progress(first.model, progress) as shown, Panel(trials) as panel:
        predicate = Predicate(trials, translation, failure, time_limit, deadline - closing, shown)
        try:
            if failure.kind in SLOW:
                predicate.referee = Referee(panel, first, time_limit)
                _require_an_easy_model(predicate.referee, trials.solver, first, failure)
            if _comes_and_goes(trials, first, failure, time_limit, deadline - closing):
                predicate.runs = RUNS_WHILE_REDUCING
            Reducer(translation.first_case(), predicate.fails, predicate.tick).run()
        except OutOfTimeError:
            ended = "budget"
        except KeyboardInterrupt:
            _log.warning("interrupted; wait a moment while the smallest model so far is written and checked")
            ended = "interrupted"

    history = _plain_failures(predicate.history, failure, was_doubtful)
    reduced = Reduced(
        history[-1],
        failure,
        ended,
        shown.count,
        time_limit,
        intermittent=predicate.runs > 1,
        was_doubtful=was_doubtful,
    )
    try:
        reduced = _confirmed(trials, reduced, history)
        if reduced.repeated and ended != "interrupted":
            reduced = _with_cures(trials, reduced, deadline)
    except KeyboardInterrupt:
        reduced = replace(reduced, ended="interrupted")
    failure = finding_like(failure, reduced.trial) or failure  # It has the figures of the last trial.
    return replace(reduced, failure=failure, seconds=time.monotonic() - began)


def knows_its_limit(solver: Solver) -> bool:
    command = solver.config.command
    return "time_limit" in placeholders_in(command) if command else not solver.config.function


def _with_an_optimum(first: Trial, failure: Finding) -> Trial:
    """A solution file that states no status claims nothing unless the model has an optimum."""
    evidence = first.evidence
    if first.claim.states_status or not failure.is_in_the_point or evidence.status in ("optimal", "bounded"):
        return first
    if (
        evidence.witness is not None
        and (evidence := proven_bounded(first.model, evidence, None)).status == "bounded"
    ):
        return first.rejudged(evidence)
    raise CheckError(
        "there is nothing to shrink: its solution file states no status, and the model may have no optimum",
        hint="have the file say 'optimal', 'infeasible' or 'unbounded'",
    )


def _require_an_easy_model(referee: Referee, solver: Solver, first: Trial, failure: Finding) -> None:
    """Only ignoring a time limit is wrong in itself. Otherwise the model may just be hard."""
    ignores_its_limit = failure.kind == "hang" and knows_its_limit(solver)
    if not ignores_its_limit and not referee.finishes(first.model, first.evidence):
        raise CheckError(
            "there is nothing to shrink: it ran out of time, but no other solver finishes this model at once",
            hint="a time-out counts only if another solver that is installed needs a tenth of the limit",
        )


def _comes_and_goes(trials: Trials, trial: Trial, failure: Finding, seconds: float, deadline: float) -> bool:
    runs = (
        trials.solve(trial.model, trial.evidence, patience(failure, trial, seconds), trial.options)
        for _ in range(RUNS_TO_TELL if failure.kind in FICKLE else 0)
        if time.monotonic() < deadline
    )
    return any(each.claim.status in CLAIMS for each in runs)


def _plain_failures(history: Sequence[Trial], failure: Finding, was_doubtful: bool) -> list[Trial]:
    """Shrinking that began with a doubt must end well beyond the threshold of a fault."""

    def is_plain(trial: Trial) -> bool:
        return not was_doubtful or (finding_like(failure, trial) or failure).severity >= PLAIN

    if not is_plain(history[-1]):
        raise StillDoubtfulError(
            f"the answer is doubtful ({failure.evidence}), but scaling or a tolerance could explain that, "
            "and shrinking did not make it a plain fault; no bug report was written",
            hint="ask the solver for a tighter tolerance, with --accuracy or its own options, and try again",
        )
    return [each for each in history if failure in each.failures and is_plain(each)]


def _confirmed(trials: Trials, reduced: Reduced, history: Sequence[Trial]) -> Reduced:
    """Find the smallest model that also fails in a fresh process. Nearly always, that is the last."""
    with Trials(trials.solver, trials.format, trials.memory_limit, warm=False) as fresh:

        def repeat(place: int) -> Reduced:
            return _repeated(
                fresh, replace(reduced, trial=history[place], fell_back=place < len(history) - 1)
            )

        low, high = 0, len(history) - 1
        if (last := repeat(high)).repeated is not False or not high or not (found := repeat(low)).repeated:
            return last
        while high - low > 1:
            middle = (low + high) // 2
            if (again := repeat(middle)).repeated:
                found, low = again, middle
            else:
                high = middle
        return found


def _repeated(fresh: Trials, reduced: Reduced) -> Reduced:
    """Running out of time says nothing about a failure of another kind, so that earns a longer limit."""
    trial, failure = reduced.trial, reduced.failure
    seconds = reduced.time_limit * (HANG_FACTOR if failure.kind == "hang" else 1)
    for limit in (seconds, max(HANG_FACTOR * seconds, LEAST_SECOND_CHANCE)):
        for run in range(RUNS_TO_CONFIRM if failure.kind in FICKLE else 1):
            again = fresh.solve(trial.model, trial.evidence, limit, trial.options)
            if failure in again.failures:
                intermittent = reduced.intermittent or run > 0
                return replace(
                    reduced, trial=again, time_limit=limit, repeated=True, intermittent=intermittent
                )
            if failure.kind not in SLOW and again.claim.status in SLOW:
                break
        else:
            return replace(reduced, repeated=False)
    return reduced


def _with_cures(trials: Trials, reduced: Reduced, deadline: float) -> Reduced:
    """The exact optimum comes first, since it tells which of the other answers are right."""
    witness = convincing_witness(reduced.trial.model, reduced.trial.evidence, reduced.trial.claim)
    reduced = replace(reduced, truth=solved_exactly(reduced.trial.model, witness, SECONDS_FOR_THE_OPTIMUM))
    trial, failure = reduced.informed, reduced.failure
    limit = reduced.time_limit / (HANG_FACTOR if failure.kind == "hang" else 1)
    if reduced.intermittent or _comes_and_goes(trials, trial, failure, limit, deadline):
        return replace(reduced, intermittent=True, switching=Cures(is_complete=True))
    # The options that are left are needed, so it is no news that changing one of them helps.
    switches = [each for each in trials.solver.description.switches if each.option not in trial.options]
    cures = find_cures(Panel(trials), trial, switches, patience(failure, trial, limit), deadline)
    return replace(reduced, switching=cures, trials=reduced.trials + cures.solves)
