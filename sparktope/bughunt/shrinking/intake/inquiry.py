"""Whether evidence refutes a solver's answer on a user's model."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from sparktope.bughunt.shrinking.intake.rational import bounding_dual
from sparktope.bughunt.shrinking.intake.witness import UnfitError, witness_from
from sparktope.judging.faults import judge
from sparktope.judging.trials import Trial
from sparktope.models.evidence import Evidence, Exacts
from sparktope.models.model import Floats

_SHARE_FOR_EXACTNESS = 0.25  # of the time that is left, for one point or one dual
_LEAST_SECONDS = 2


def seconds_for_exactness(deadline: float) -> float:
    return max(_LEAST_SECONDS, _SHARE_FOR_EXACTNESS * (deadline - time.monotonic()))


@dataclass
class Inquiry:
    trial: Trial  # as judged by the evidence so far
    deadline: float
    unfit: list[str] = field(default_factory=list)  # why points that would have refuted it do not count

    def hear(self, points: Iterable[tuple[str, Floats]]) -> None:
        """Until one refutes the answer. A failure that is plain without a witness takes the first."""
        model, seen = self.trial.model, set()
        for source, values in points:
            if values.tobytes() in seen or not self._judged(values.tolist()).failures:
                continue
            seen.add(values.tobytes())
            try:
                seconds = seconds_for_exactness(self.deadline)
                self.admit(witness_from(model, values, self.trial.promise, seconds))
            except UnfitError as error:
                self.unfit.append(f"{source} has a point against it, but {error.message}")
            if self.has_witness and self.trial.failures:
                return

    @property
    def has_witness(self) -> bool:
        return self.trial.evidence.witness is not None

    def admit(self, witness: Exacts) -> None:
        self.trial = self._judged(witness)

    def _judged(self, point: Exacts) -> Trial:
        trial, evidence = self.trial, Evidence("feasible", point)
        if "unbounded" in trial.claim.status and self._dual is not None:
            evidence = Evidence("bounded", point, dual=self._dual)
        claim, faults, measure = judge(trial.claim, trial.model, evidence, trial.promise)
        failures = faults or ([] if trial.faults else trial.failures)
        return replace(
            trial, evidence=evidence, claim=claim, faults=faults, failures=failures, measure=measure
        )

    @cached_property
    def _dual(self) -> Exacts | None:
        return bounding_dual(self.trial.model, seconds_for_exactness(self.deadline))
