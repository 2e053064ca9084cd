"""`reduce` shrinks a trial that failed, repeats the result in a fresh process, and looks for cures."""

import logging
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from sparktope.bughunt.shrinking.opinions import Cures, Panel, Referee, find_cures
from sparktope.bughunt.shrinking.predicate import (
    SLOW,
    OutOfTimeError,
    Predicate,
    Progress,
    Translation,
    patience,
)
from sparktope.bughunt.shrinking.search.search import Search
from sparktope.errors import CheckError
from sparktope.judging.findings import Finding
from sparktope.judging.trials import Trial, Trials
from sparktope.models.model import Numbers
from sparktope.solvers.plugin import Switch

HANG_FACTOR = 10  # a solver hangs only if it also ignores a limit so many times as long
SHARE_FOR_CLOSING = 0.15  # of the time, for the repeat and the cures

StopReason = Literal["minimal", "budget", "interrupted"]

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Reduced:
    trial: Trial  # its options are those that are needed
    failure: Finding
    switching: Cures
    repeated: bool | None  # in a fresh process; `None` if an interruption left that untried
    ended: StopReason  # "minimal" if no step gained anything more
    trials: int
    seconds: float
    time_limit: float
    fell_back: bool = False  # a smaller model failed too, but not in a fresh process

    @property
    def cures(self) -> list[Switch]:
        return self.switching.cures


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
    """At the deadline, on `time.monotonic`, or after a `KeyboardInterrupt`, it gives the smallest so far.

    `shuffle` has the built LP's number for each row and for each column, if the model is a shuffle of that.
    """
    began, translation = time.monotonic(), Translation(first, shuffle)
    closing = SHARE_FOR_CLOSING * (deadline - began)
    if failure.kind == "hang":
        closing = min(closing + HANG_FACTOR * time_limit, (deadline - began) / 2)
    ended: StopReason = "minimal"
    with Progress(first.model, progress) as shown, Panel(trials) as panel:
        predicate = Predicate(trials, translation, failure, time_limit, deadline - closing, shown)
        try:
            if failure.kind in SLOW:
                predicate.referee = Referee(panel, first, time_limit)
                _require_a_quick_answer(predicate, first)
            Search(translation.first_case(), predicate.fails, predicate.tick).run()
        except OutOfTimeError:
            ended = "budget"
        except KeyboardInterrupt:
            _log.warning("interrupted; wait a moment while the smallest model so far is written and checked")
            ended = "interrupted"

    best, cures, repeated, fell_back = predicate.history[-1], Cures(), None, False
    try:
        again, place = _last_to_repeat(trials, predicate.history, failure, time_limit)
        best, repeated, fell_back = again or best, again is not None, place < len(predicate.history) - 1
        if repeated and ended != "interrupted":
            seconds = patience(failure, best, time_limit)
            cures = find_cures(Panel(trials), best, trials.solver.description.switches, seconds, deadline)
    except KeyboardInterrupt:
        ended = "interrupted"
    failure = best.failures[best.failures.index(failure)]  # with the evidence of this trial
    count, seconds = shown.count + cures.solves, time.monotonic() - began
    return Reduced(best, failure, cures, repeated, ended, count, seconds, time_limit, fell_back)


def _require_a_quick_answer(predicate: Predicate, first: Trial) -> None:
    if predicate.failure.kind == "timeout" and not predicate.is_easy(first.model, first.evidence):
        raise CheckError(
            "there is nothing to shrink: it ran out of time, but no other solver finishes this model at once",
            hint="a time-out counts only if another solver that is installed needs a tenth of the limit",
        )


def _last_to_repeat(
    trials: Trials, history: Sequence[Trial], failure: Finding, time_limit: float
) -> tuple[Trial | None, int]:
    """Find the smallest model that also fails in a fresh process. Return that trial, and its place."""
    with Trials(trials.solver, trials.format, trials.memory_limit, warm=False) as fresh:

        def repeat(place: int) -> Trial | None:
            trial = history[place]
            seconds = time_limit * (HANG_FACTOR if failure.kind == "hang" else 1)
            again = fresh.solve(trial.model, trial.evidence, seconds, trial.options)
            return again if failure in again.failures else None

        low, high = 0, len(history) - 1
        if found := repeat(high):
            return found, high
        if not high or not (found := repeat(low)):
            return None, high
        while high - low > 1:
            middle = (low + high) // 2
            if again := repeat(middle):
                found, low = again, middle
            else:
                high = middle
        return found, low
