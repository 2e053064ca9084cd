"""Puts the search's questions to the solver, and keeps the trials that fail in the same way, and fairly."""

import time
from dataclasses import replace

from sparktope.bughunt.shrinking.boundedness import proven_bounded
from sparktope.bughunt.shrinking.margins import is_as_plain
from sparktope.bughunt.shrinking.progress import Progress
from sparktope.bughunt.shrinking.search.case import Case
from sparktope.bughunt.shrinking.search.search import unbounded_integers
from sparktope.bughunt.shrinking.second_opinion import Referee
from sparktope.bughunt.shrinking.translation import Translation
from sparktope.judging.faults import Fault
from sparktope.judging.trials import Trial, Trials, failed_assertion
from sparktope.models.evidence import Evidence
from sparktope.models.model import Model

SLOW = ("hang", "timeout")
SMALL = 2000  # non-zeros: such a model costs little to keep, or to prove bounded


class OutOfTimeError(Exception):
    pass


def patience(failure: Fault, last: Trial, time_limit: float) -> float:
    """A part that takes much longer than the whole is seldom worth waiting for."""
    return time_limit if failure.kind in SLOW else min(time_limit, 1 + 3 * last.seconds)


class Keeper:
    def __init__(
        self,
        trials: Trials,
        translation: Translation,
        failure: Fault,
        time_limit: float,
        deadline: float,
        progress: Progress,
    ) -> None:
        self.history = [translation.first]  # ever smaller
        self.failure = failure
        self.referee: Referee | None = None
        self._trials, self._translation, self._progress = trials, translation, progress
        self._time_limit, self._deadline = time_limit, deadline
        self._open_integers = unbounded_integers(translation.first.model) if failure.kind in SLOW else None

    def tick(self) -> None:
        if time.monotonic() >= self._deadline:
            raise OutOfTimeError

    def is_easy(self, model: Model, evidence: Evidence) -> bool:
        return self.referee is not None and self.referee.finishes(model, evidence)

    def fails(self, case: Case) -> bool:
        last, (model, evidence) = self.history[-1], self._translation.handed(case)
        seconds = patience(self.failure, last, self._time_limit)
        if self._open_integers is not None:
            # On integers without bounds, any solver may branch for ever.
            opened = unbounded_integers(case.model) & ~self._open_integers[case.column_numbers]
            if opened.any() or not self._may_be_slow(model, evidence):
                return False
        else:
            seconds = min(seconds, max(self._deadline - time.monotonic(), 1))

        # A bounded model stays so: solvers tell less reliably what is wrong with one that has no optimum.
        # The proof is the dearer part, so it is sought only if the solver has failed.
        was_bounded = last.evidence.status in ("optimal", "bounded")
        assumed = replace(evidence, status="bounded") if was_bounded else evidence
        trial = self._trials.solve(model, assumed, seconds, case.options)
        self._progress.tried()
        hurried = 0.9 * seconds < trial.seconds and seconds < self._time_limit  # and gave up for that reason
        if self.failure not in trial.failures or hurried:
            return False
        if failed_assertion(trial.log) != failed_assertion(last.log):
            return False
        if not is_as_plain(self.failure, trial, self.history[0], last):
            return False
        if evidence.witness is not None and (was_bounded or model.nonzeros <= SMALL):
            evidence = proven_bounded(model, evidence, last.evidence.dual)
        if was_bounded and evidence.status != "bounded":
            return False
        self._keep(replace(trial, evidence=evidence))
        return True

    def _may_be_slow(self, model: Model, evidence: Evidence) -> bool:
        """A hang is false in itself, so it needs no other solver where there is none."""
        has_none = self.referee is not None and self.referee.trials is None
        return has_none or self.is_easy(model, evidence)

    def _keep(self, trial: Trial) -> None:
        """Of large models, only a few are kept to fall back on."""
        history = self.history
        if len(history) > 1 and max(SMALL, 0.8 * history[-2].model.nonzeros) < history[-1].model.nonzeros:
            history[-1] = trial
        else:
            history.append(trial)
        self._progress.reached(trial.model)
