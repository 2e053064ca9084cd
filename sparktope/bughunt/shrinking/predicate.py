"""The predicate gives each of the search's cases to the solver, and says if it fails in the same way."""

import math
import sys
import time
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from tqdm import tqdm

from sparktope.bughunt.shrinking.opinions import Referee
from sparktope.bughunt.shrinking.rational import proven_bounded
from sparktope.bughunt.shrinking.search.case import Case, rationals, within
from sparktope.bughunt.shrinking.search.search import unbounded_integers
from sparktope.judging.findings import Finding
from sparktope.judging.subject import ModelInMemory, better_witness
from sparktope.judging.trials import Trial, Trials, failed_assertion
from sparktope.models.evidence import Evidence, Exacts
from sparktope.models.exact import first_broken
from sparktope.models.model import Model, Numbers


class Progress:
    """This counts the trials. It shows a bar on a terminal, and a line now and then in a batch job."""

    def __init__(self, model: Model, is_shown: bool) -> None:
        self.count, self._size_shown = 1, math.inf
        shape = "trial {n:,}: {desc} [{elapsed}]"
        self._bar = tqdm(initial=1, bar_format=shape, leave=False, disable=None if is_shown else True)
        self._logs_lines = is_shown and self._bar.disable
        self.reached(model)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.close()

    def tried(self) -> None:
        self.count += 1
        self._bar.update()

    def reached(self, model: Model) -> None:
        size = f"rows {model.rows:,}, columns {model.columns:,}"
        self._bar.set_description_str(size, refresh=False)
        if self._logs_lines and model.rows + model.columns <= 0.8 * self._size_shown:
            self._size_shown = model.rows + model.columns
            print(f"trial {self.count:,}: {size}", file=sys.stderr, flush=True)


LARGEST_ANCHOR = 1e4  # a column that is fixed further out would spoil the sides


@dataclass(frozen=True, eq=False)
class Translation:
    """This converts between the search's cases and the solver's models, which have the user's names.

    A case keeps a shuffled LP in the order of its program's run, which guides the search.
    """

    first: Trial
    shuffle: tuple[Numbers, Numbers] | None

    def first_case(self) -> Case:
        model = self.first.model
        rows, columns = map(np.argsort, self.shuffle) if self.shuffle else map(np.arange, model.matrix.shape)
        anchor = rationals(list(self._anchor()))
        is_exact = not first_broken(model, anchor.tolist())
        plain = replace(model, row_names=None, column_names=None).select(rows, columns)
        plain.matrix.eliminate_zeros()
        return Case(plain, anchor[columns], is_exact, self.first.options, rows, columns)

    def _anchor(self) -> Exacts:
        """Take the witness. Without one, take a point near the solver's, or near 0."""
        model, evidence, claim = self.first.model, self.first.evidence, self.first.claim
        values = claim.values if claim.has_values else np.zeros(model.columns)
        if evidence.status == "unbounded" and claim.status == "optimal":
            return better_witness(model, evidence, values)
        if evidence.witness is not None:
            return evidence.witness
        values = np.where(np.abs(values) <= LARGEST_ANCHOR, values, 0)
        near = [round(Fraction(value), 3) if value else 0 for value in values.tolist()]
        return list(map(within, near, model.lower.tolist(), model.upper.tolist(), model.integer.tolist()))

    def handed(self, case: Case) -> tuple[Model, Evidence]:
        """Like a built LP, a model that had no names is numbered with no gaps, and a shuffle keeps those."""
        first, model, anchor = self.first.model, case.model, case.anchor
        if self.shuffle:
            rows, columns = np.argsort(case.row_numbers), np.argsort(case.column_numbers)
            model, anchor = model.named().select(rows, columns), anchor[columns]
        else:
            row_names = first.row_names and [first.row_names[i] for i in case.row_numbers.tolist()]
            names = first.column_names and [first.column_names[j] for j in case.column_numbers.tolist()]
            model = replace(model, row_names=row_names, column_names=names)
        has_witness = case.is_exact or self.first.evidence.witness is not None
        return model, Evidence("feasible", anchor.tolist()) if has_witness else Evidence()


MARGINS = (5, 2)  # times the allowance
PLAIN_ERROR = 0.01  # anyone sees that this is no rounding


def is_as_plain(failure: Finding, trial: Trial, first: Trial, last: Trial) -> bool:
    if not failure.is_in_the_point:
        return True
    is_large = not _error(failure, trial) < min(PLAIN_ERROR, _error(failure, first) / 10)
    return is_large and _margin(failure, trial) >= _margin(failure, last)


def _margin(failure: Finding, trial: Trial) -> int:
    """The error is at least so many times the threshold of a fault."""
    severity = max(each.severity for each in trial.faults if each == failure)
    return next((factor for factor in MARGINS if severity > factor), 1)


def _error(failure: Finding, trial: Trial) -> float:
    """A violation as it is, and a difference of costs relative to them."""
    measure, claim = trial.measure, trial.claim
    assert measure is not None
    if failure.kind == "violation":
        return max(measure.row_violation, measure.bound_violation, measure.integer_violation or 0)
    other = claim.objective if failure.kind == "objective" else _witness_cost(trial)
    return 1 if other is None else abs(measure.objective - other) / max(1, abs(measure.objective))


def _witness_cost(trial: Trial) -> float | None:
    """An unbounded model has a point at any cost."""
    model, evidence = trial.model, trial.evidence
    if evidence.witness is None or evidence.status == "unbounded":
        return None
    return float(model.cost @ evidence.point) + model.constant


SLOW = ("hang", "timeout")
SMALL = 2000  # non-zeros: such a model costs little to keep, or to prove bounded


class OutOfTimeError(Exception):
    pass


def patience(failure: Finding, last: Trial, time_limit: float) -> float:
    """A part that takes much longer than the whole is seldom worth waiting for."""
    return time_limit if failure.kind in SLOW else min(time_limit, 1 + 3 * last.seconds)


class Predicate:
    def __init__(
        self,
        trials: Trials,
        translation: Translation,
        failure: Finding,
        time_limit: float,
        deadline: float,
        progress: Progress,
    ) -> None:
        self.history = [translation.first]  # Each model in it is smaller than the one before.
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
        self._keep(replace(trial, subject=ModelInMemory(model, evidence)))
        return True

    def _may_be_slow(self, model: Model, evidence: Evidence) -> bool:
        """A hang is false in itself, so it needs no other solver where there is none."""
        has_none = self.referee is not None and self.referee.member is None
        return has_none or self.is_easy(model, evidence)

    def _keep(self, trial: Trial) -> None:
        """Add a trial to the history, which keeps only a few large models to fall back on."""
        history = self.history
        if len(history) > 1 and max(SMALL, 0.8 * history[-2].model.nonzeros) < history[-1].model.nonzeros:
            history[-1] = trial
        else:
            history.append(trial)
        self._progress.reached(trial.model)
