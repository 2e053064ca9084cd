"""The checks of a status, a point and a bound. Each accusation rests on something that anyone can verify.

An allowance depends on the row or column in question, so that a huge value elsewhere excuses nothing.
docs/judging.md prints the same formulas.
"""

import math
import re
from collections.abc import Iterator

import numpy as np

from sparktope.judging.findings import FINEST_TOLERANCE, FOR_SCALING, LOST_DIGITS, ROUNDING, Finding, Kind
from sparktope.judging.measure import Facts, PointMeasure
from sparktope.models.evidence import Known
from sparktope.models.result import Result
from sparktope.models.status import INFINITE
from sparktope.solvers.plugin import Promise

OBJECTIVE_ROUNDING = 1e-6  # This is relative. A solver may sum its objective before it unscales the point.
PLAIN_ERROR = 0.01  # Values in other rows never make an error of this share right.

_FAILURES: dict[str, Kind] = {"crashed": "crash", "hang": "hang", "error": "error"}
_REFUTED_BY: dict[str, tuple[Kind, tuple[Known, ...]]] = {
    "infeasible": ("infeasible", ("optimal", "bounded", "feasible", "unbounded")),
    "unbounded": ("unbounded", ("optimal", "bounded")),
    "infeasible-or-unbounded": ("infeasible", ("optimal", "bounded")),
}
_EXCEPTION = re.compile(r"(?s)(\w+): .*( \(at \S+:\d+\))")


def check_status(result: Result, facts: Facts, promise: Promise) -> Iterator[Finding]:
    """Find a failure to answer, or a status that the evidence refutes.

    A false "infeasible or unbounded" counts as a false "infeasible", so that one may shrink to the other.
    """
    if result.status in _FAILURES:
        yield worded(_FAILURES[result.status], result)
    elif result.status in _REFUTED_BY:
        kind, refuting = _REFUTED_BY[result.status]
        if facts.known in refuting:
            yield worded(kind, result)


def worded(kind: Kind, result: Result) -> Finding:
    """An exception is known by its type and place, and any other failure by its message without numbers."""
    if exception := _EXCEPTION.fullmatch(result.message):
        return Finding(kind, exception[1] + exception[2], result.message)
    return Finding(kind, re.sub(r"[-+]?\d[\d.]*(e[-+]?\d+)?", "", result.message).strip(), result.message)


def check_feasibility(result: Result, facts: Facts, promise: Promise) -> Iterator[Finding]:
    if (measure := facts.measure) is None:
        return
    if not np.isfinite(result.values).all():
        yield Finding("violation", evidence="infeasible, since not every value is a finite number")
        return
    rows, primal, tolerance = (
        measure.violations,
        max(promise.primal, FINEST_TOLERANCE),
        _primal(facts, promise),
    )
    own = promise.relative_primal * rows.sizes
    whole = {"row": own, "max": promise.relative_primal * measure.largest_side}
    relative = whole.get(promise.norm, promise.relative_primal * measure.l2_sides)
    tolerated = tolerance + np.maximum(own, np.minimum(relative, PLAIN_ERROR * rows.sizes))
    tolerated += rows.printing + ROUNDING * rows.sizes
    scaled = FOR_SCALING * (np.maximum(primal * rows.scales, tolerance) + np.maximum(own, relative))
    rounding = LOST_DIGITS * rows.sizes + spread(measure) * rows.lengths
    noise = rows.printing + rounding + promise.integrality * rows.integer_lengths
    allowed = np.broadcast_to(scaled + noise, len(rows.amounts))
    worst = np.argmax(np.where(np.isfinite(allowed), rows.amounts / allowed, 0))
    found, limit, norm = rows.amounts[worst], allowed[worst], ""
    if promise.norm == "l2":
        found, norm = measure.l2_violation, " in the L2 norm"
        limit = np.max(scaled) + np.max(noise) * (measure.nonzeros + measure.columns) ** 0.5
    promised = promise.primal + np.broadcast_to(relative, len(allowed))[worst]
    evidence = f"infeasible by {found:.2g}{norm} ({promised:.2g} promised, {limit:.2g} allowed)"
    if math.isinf(found):
        evidence = "possibly infeasible, since its values are too large to add up"
    is_tolerated = (rows.amounts <= tolerated).all()
    yield Finding.weighed("violation", found, math.inf if is_tolerated else 0, limit, evidence)


def check_integrality(result: Result, facts: Facts, promise: Promise) -> Iterator[Finding]:
    if (measure := facts.measure) and (found := measure.integer_violation) is not None:
        tolerated = max(promise.integrality, FINEST_TOLERANCE)
        allowed = min(FOR_SCALING * tolerated, max(2 * tolerated, 10 * PLAIN_ERROR))
        evidence = f"not whole by {found:.2g} ({promise.integrality:.2g} promised, {allowed:.2g} allowed)"
        yield Finding.weighed("violation", measure.fractionality, tolerated, allowed, evidence)


def check_cost(result: Result, facts: Facts, promise: Promise) -> Iterator[Finding]:
    """A simplex method promises reduced costs and not a gap, so what those could explain is only doubtful."""
    if (measure := facts.measure) and facts.known == "unbounded" and facts.witness_cost is None:
        yield Finding("cost", evidence="the model is unbounded, so no point is optimal")
    if measure is None or facts.witness_cost is None:
        return
    found = facts.sign * (measure.objective - facts.witness_cost)
    tolerated, allowed = _cost_thresholds(facts, promise, measure.objective, facts.witness_cost)
    better, worse = ("below", "above")[:: facts.sign]
    evidence = (
        f"its cost is {abs(found):.2g} {better if found < 0 else worse} the optimum "
        f"({promise.dual:.2g} promised for reduced costs, {allowed:.2g} {worse} allowed)"
    )
    if not math.isfinite(found):  # The point's values are too large to add up, or are not numbers at all.
        found = allowed = math.inf
    yield Finding.weighed("cost", found, tolerated, allowed, evidence)


def check_objective(result: Result, facts: Facts, promise: Promise) -> Iterator[Finding]:
    """A solver may state its dual objective, or the value that it had before it rounded the integers."""
    stated, measure = result.objective, facts.measure
    if measure is None or stated is None or not math.isfinite(stated) or not math.isfinite(measure.objective):
        return
    value, terms = measure.objective, measure.cost_terms
    size = max(1, facts.size_of(value))
    tolerated = result.objective_slack + terms.total(terms.printing + ROUNDING * terms.values)
    tolerated += max(OBJECTIVE_ROUNDING, promise.primal) * size + lp_gap(promise, size)
    allowed = tolerated + _mip_gap(facts, promise, size) + _cost_noise(measure, promise)
    evidence = f"it states the objective value {stated:.12g}, but its vector's is {value:.12g}"
    yield Finding.weighed("objective", abs(stated - value), tolerated, allowed, evidence)


def check_bound(result: Result, facts: Facts, promise: Promise) -> Iterator[Finding]:
    """A solver may prune what is within its gap, so a bound has the same allowances as a cost."""
    bound, cost = result.bound, facts.witness_cost
    if bound is None or cost is None or not abs(bound) < INFINITE:
        return
    tolerated, allowed = (each + result.bound_slack for each in _cost_thresholds(facts, promise, bound, cost))
    evidence = (
        f"it states the bound {bound:.12g}, but a feasible point has the objective value {cost:.12g} "
        f"({allowed:.2g} allowed)"
    )
    yield Finding.weighed("bound", facts.sign * (bound - cost), tolerated, allowed, evidence)


def is_relative_to_the_model(promise: Promise) -> bool:
    """Say whether the solver measures its residuals against the whole model, as first-order methods do."""
    return bool(promise.relative_primal) and promise.norm != "row"


def lp_gap(promise: Promise, size: float) -> float:
    return promise.gap + promise.relative_gap * max(1, 2 * size)


def _mip_gap(facts: Facts, promise: Promise, size: float) -> float:
    return facts.has_integers * (promise.integer_gap + promise.relative_integer_gap * max(1, size))


def _cost_thresholds(facts: Facts, promise: Promise, theirs: float, ours: float) -> tuple[float, float]:
    """Find how much worse than a feasible point a right cost may be, and where a fault begins."""
    size, dual = max(facts.size_of(theirs), facts.size_of(ours)), max(promise.dual, FINEST_TOLERANCE)
    gap = lp_gap(promise, size) + _mip_gap(facts, promise, size) + ROUNDING * size
    if (measure := facts.measure) is None:
        return gap + dual * max(1, size), gap + FOR_SCALING * dual * max(1, size)
    terms = measure.cost_terms
    reach = _primal(facts, promise) + promise.relative_primal * np.maximum(1, terms.values)
    gap += terms.total(terms.printing + ROUNDING * terms.values)
    tolerated = gap + terms.total(np.minimum(terms.distances, reach)) + dual * max(1, size)
    by_rows = terms.total(np.minimum(terms.distances, reach * terms.scales))
    by_reduced_costs = dual * max(measure.columns + measure.nonzeros, measure.leverage)
    if is_relative_to_the_model(promise):  # Its duals bound the optimum only up to their residual there.
        by_reduced_costs = max(by_reduced_costs, dual * measure.whole_leverage)
    return tolerated, gap + max(by_rows, by_reduced_costs) + _cost_noise(measure, promise)


def _cost_noise(measure: PointMeasure, promise: Promise) -> float:
    terms = measure.cost_terms
    return terms.total(LOST_DIGITS * terms.values + spread(measure) + promise.integrality * terms.integer)


def spread(measure: PointMeasure) -> float:
    """Give the rounding error that any value may have picked up from the largest numbers in the solve.

    A solver computes each value from others, and may pass through a large bound on its way. However large
    those are, they excuse no error above `PLAIN_ERROR`.
    """
    return min(max(FINEST_TOLERANCE * measure.largest_value, ROUNDING * measure.largest_side), PLAIN_ERROR)


def _primal(facts: Facts, promise: Promise) -> float:
    """On a MIP, some solvers have one tolerance for both the rows and integrality."""
    return max(promise.primal, facts.has_integers * promise.integrality, FINEST_TOLERANCE)
