"""Keeping a false point plainly false. Left alone, a search would wear it down to the judge's allowance."""

from dataclasses import replace

from sparktope.judging.faults import Fault, faults_of
from sparktope.judging.trials import Trial

MARGINS = (5, 2)  # times the allowance
PLAIN_ERROR = 0.01  # anyone sees that this is no rounding
_TOLERANCES = ("primal", "dual", "gap", "relative_primal", "relative_gap")
_INTEGER_TOLERANCES = ("integrality", "integer_gap", "relative_integer_gap")


def is_as_plain(failure: Fault, trial: Trial, first: Trial, last: Trial) -> bool:
    if not failure.is_in_the_point:
        return True
    is_large = not _error(failure, trial) < min(PLAIN_ERROR, _error(failure, first) / 10)
    return is_large and _margin(failure, trial) >= _margin(failure, last)


def _margin(failure: Fault, trial: Trial) -> int:
    """How many times looser the solver's promise could be, with the same fault."""
    claim = trial.claim
    for factor in MARGINS:
        looser = {name: factor * getattr(trial.promise, name) for name in _TOLERANCES + _INTEGER_TOLERANCES}
        blurred = replace(claim, value_slack=factor * claim.value_slack)
        promise = replace(trial.promise, **looser)
        if failure in faults_of(blurred, trial.evidence.status, promise, trial.measure, _witness_cost(trial)):
            return factor
    return 1


def _error(failure: Fault, trial: Trial) -> float:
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
