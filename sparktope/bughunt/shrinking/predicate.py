"""The predicate gives each of the reducer's cases to the solver, and says if it fails in the same way."""

import math
import sys
import time
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from tqdm import tqdm

from sparktope.bughunt.shrinking.opinions import Referee, suspected_caveats
from sparktope.bughunt.shrinking.rational import proven_bounded, witness_near
from sparktope.bughunt.shrinking.reducer.case import MODERATE, Case, rationals, within
from sparktope.bughunt.shrinking.reducer.reducer import unbounded_integers
from sparktope.bughunt.shrinking.reproducer import Reproducer, disputed, shows
from sparktope.judging.findings import Finding
from sparktope.judging.subject import ModelInMemory, convincing_witness
from sparktope.judging.trials import Trial, Trials, failed_assertion
from sparktope.models.evidence import Evidence, Exacts
from sparktope.models.exact import first_broken
from sparktope.models.model import Model, Numbers
from sparktope.models.status import INFINITE
from sparktope.solvers.plugin import Options

SLOW = ("hang", "timeout")
FICKLE = ("crash", "error")  # These may come only some of the time.
SMALL = 2000  # A model with so few non-zeros costs little to keep, or to check exactly.
PLAIN = 2  # A doubt has become a plain fault at this severity.
AMPLE = 100  # No fault needs a higher severity than this.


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


@dataclass(frozen=True, eq=False)
class Translation:
    """This converts between the reducer's cases and the solver's models, which have the user's names.

    A case keeps a shuffled LP in the order of its program's run, which guides the reducer.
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
        model, claim = self.first.model, self.first.claim
        if (witness := convincing_witness(model, self.first.evidence, claim)) is not None:
            return witness
        values = claim.values if claim.has_values else np.zeros(model.columns)
        values = np.where(np.abs(values) <= MODERATE, values, 0)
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
        return model, Evidence("feasible", anchor.tolist()) if case.is_exact else Evidence()


def finding_like(failure: Finding, trial: Trial) -> Finding | None:
    """Return the trial's gravest failure or doubt that is of the same kind, and has the same wording."""
    alike = (each for each in (*trial.failures, *trial.doubts) if each == failure)
    return max(alike, key=lambda each: each.severity, default=None)


def with_a_nearer_witness(trial: Trial, failure: Finding) -> Trial:
    """A dual tolerance explains a cost in proportion to the witness's distance, so look for a nearer one."""
    found, evidence = finding_like(failure, trial), trial.evidence
    if not found or found.kind not in ("cost", "bound") or found.severity >= AMPLE or not trial.measure:
        return trial
    if (
        evidence.witness is None
        or evidence.ray
        or np.abs(trial.claim.values - evidence.point).max() <= MODERATE
    ):
        return trial
    if (nearer := witness_near(trial.model, evidence.witness, trial.claim.values, seconds=1)) is None:
        return trial
    again = trial.rejudged(
        replace(
            evidence, status="bounded" if evidence.status == "optimal" else evidence.status, witness=nearer
        )
    )
    return again if (sharper := finding_like(failure, again)) and sharper.severity > found.severity else trial


class OutOfTimeError(Exception):
    pass


def patience(failure: Finding, last: Trial, time_limit: float) -> float:
    """A part that takes much longer than the whole is seldom worth waiting for."""
    return time_limit if failure.kind in SLOW else min(time_limit, 1 + 3 * last.seconds)


class Predicate:
    """`fails` is the predicate. The failure that it looks for may begin as a doubt, and then has to grow."""

    def __init__(
        self,
        trials: Trials,
        translation: Translation,
        failure: Finding,
        time_limit: float,
        deadline: float,
        progress: Progress,
    ) -> None:
        first = with_a_nearer_witness(translation.first, failure)
        self.history = [first]  # Each model in it is smaller than the one before.
        self.failure = failure
        self.referee: Referee | None = None
        self.runs = 1  # A case gets so many runs to show the failure.
        self._severity = (finding_like(failure, first) or failure).severity  # This is the highest so far.
        self._trials, self._translation, self._progress = trials, translation, progress
        self._time_limit, self._deadline = time_limit, deadline
        self._open_integers = unbounded_integers(translation.first.model) if failure.kind in SLOW else None

    def tick(self) -> None:
        if time.monotonic() >= self._deadline:
            raise OutOfTimeError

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
        if not (trial := self._failing_trial(model, assumed, seconds, case.options)):
            return False
        evidence = replace(evidence, witness=trial.evidence.witness)
        if evidence.witness is not None and (was_bounded or model.nonzeros <= SMALL):
            evidence = proven_bounded(model, evidence, last.evidence.dual)
        if was_bounded and evidence.status != "bounded":
            return False
        claim = disputed(trial.claim, self.failure)
        if model.nonzeros <= SMALL and not shows(Reproducer.of(model, evidence, claim), self.failure):
            return False
        self._keep(replace(trial, subject=ModelInMemory(model, evidence)))
        return True

    def _failing_trial(
        self, model: Model, evidence: Evidence, seconds: float, options: Options
    ) -> Trial | None:
        for _ in range(self.runs):
            trial = with_a_nearer_witness(self._trials.solve(model, evidence, seconds, options), self.failure)
            self._progress.tried()
            if 0.9 * seconds < trial.seconds and seconds < self._time_limit:
                return None  # It may have given up only because we hurried it.
            if self._is_as_plain(trial) and self._looks_the_same(trial):
                return trial
        return None

    def _is_as_plain(self, trial: Trial) -> bool:
        """Keep the reducer from wearing a fault down to the judge's threshold, or a doubt to nothing."""
        found, best = finding_like(self.failure, trial), self._severity
        least = 0.9 * best if best < PLAIN else min(AMPLE, math.sqrt(PLAIN * best))
        return found is not None and found.severity >= least and (found.is_fault or best <= 1)

    def _looks_the_same(self, trial: Trial) -> bool:
        """The reducer must not slip to another assertion, to an infinite value, or to what is by design."""
        last, solver = self.history[-1], self._trials.solver
        is_finite, was_finite = ((np.abs(each.claim.values) < INFINITE).all() for each in (trial, last))
        caveats = suspected_caveats(solver, last) if last.log else solver.description.caveats
        return (
            failed_assertion(trial.log) == failed_assertion(last.log)
            and bool(is_finite >= was_finite)
            and all(each in caveats for each in suspected_caveats(solver, trial))
        )

    def _may_be_slow(self, model: Model, evidence: Evidence) -> bool:
        """A hang is false in itself, so it needs no other solver where there is none."""
        assert self.referee
        return self.referee.member is None or self.referee.finishes(model, evidence)

    def _keep(self, trial: Trial) -> None:
        """Add a trial to the history, which keeps only a few large models to fall back on."""
        history = self.history
        self._severity = max(self._severity, (finding_like(self.failure, trial) or self.failure).severity)
        if len(history) > 1 and max(SMALL, 0.8 * history[-2].model.nonzeros) < history[-1].model.nonzeros:
            history[-1] = trial
        else:
            history.append(trial)
        self._progress.reached(trial.model)
