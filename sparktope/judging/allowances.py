"""Holding a point that was called optimal against what its solver promises.

An accusation must convince the solver's authors. Their tolerances apply to a scaled model, and a simplex
method promises reduced costs and not a gap. So every allowance here is generous.
"""

from typing import Literal, NamedTuple

import numpy as np

from sparktope.judging.measure import PointMeasure
from sparktope.solvers.plugin import Promise

FOR_SCALING = 100  # a violation may be this many times the promise
OBJECTIVE_ROUNDING = 1e-6  # relative; a solver may sum its objective before it unscales the point
# A double is good to 1e-16 of its size, and a solver's sums and factors lose some digits more. So whatever
# it was asked for, no tolerance counts as finer than the first, and no value as closer than the second.
FINEST_TOLERANCE = 1e-12
VALUE_ROUNDING = 1e-14


class Finding(NamedTuple):
    """One way in which a point can be false."""

    kind: Literal["violation", "cost", "objective"]
    is_fault: bool
    evidence: str  # what was found, and what was promised


def violation(measure: PointMeasure, promise: Promise, value_slack: float = 0) -> Finding:
    """`value_slack` is the error in each value that printing explains."""
    breaches, primal = measure.breaches, max(promise.primal, FINEST_TOLERANCE)
    if measure.integer_violation is not None:  # some solvers have one tolerance for both
        primal = max(primal, promise.integrality)
    blur = _blur(measure, promise, value_slack)
    if promise.norm == "l2":
        found, scale, norm = measure.l2_violation, measure.l2_sides, " in the L2 norm"
        scaled = primal * breaches.scales.max()
        squares = measure.nonzeros * breaches.scales.max() * breaches.lengths.max() + measure.columns
        printing = blur * squares**0.5
    else:
        scale, norm = measure.largest_side, ""
        allowances = FOR_SCALING * (primal * breaches.scales + promise.relative_primal * scale)
        with np.errstate(all="ignore"):
            worst = np.argmax(breaches.amounts / (allowances + blur * breaches.lengths))
        found, scaled = breaches.amounts[worst], primal * breaches.scales[worst]
        printing = blur * breaches.lengths[worst]
    promised = promise.primal + promise.relative_primal * scale
    allowed = FOR_SCALING * (scaled + promise.relative_primal * scale) + printing
    evidence = f"infeasible by {found:.2g}{norm} ({promised:.2g} promised, {allowed:.2g} allowed)"
    return Finding("violation", not found <= allowed, evidence)


def fractionality(measure: PointMeasure, promise: Promise, value_slack: float = 0) -> Finding:
    found, allowed = measure.integer_violation or 0, FOR_SCALING * promise.integrality + value_slack
    allowed += VALUE_ROUNDING * measure.largest_value
    evidence = f"not whole by {found:.2g} ({promise.integrality:.2g} promised, {allowed:.2g} allowed)"
    return Finding("violation", not found <= allowed, evidence)


def excess_cost(measure: PointMeasure, promise: Promise, optimum: float, value_slack: float = 0) -> Finding:
    """`optimum` may be the cost of any feasible point."""
    leverage = max(measure.columns + measure.nonzeros, measure.leverage)
    allowed = max(promise.dual, FINEST_TOLERANCE) * leverage + _gap(measure, promise, optimum)
    allowed += _blur(measure, promise, value_slack) * measure.total_cost + VALUE_ROUNDING * abs(optimum)
    found = measure.sign * (measure.objective - optimum)
    better, worse = ("below", "above")[:: measure.sign]
    evidence = (
        f"its cost is {abs(found):.2g} {better if found < 0 else worse} the optimum "
        f"({promise.dual:.2g} promised for reduced costs, {allowed:.2g} {worse} allowed)"
    )
    return Finding("cost", found > allowed, evidence)


def false_objective(stated: float, measure: PointMeasure, promise: Promise, slack: float = 0) -> Finding:
    """`slack` is the difference that printing explains. A solver may state its dual objective."""
    value = measure.objective
    allowed = slack + _gap(measure, promise, value) + _blur(measure, promise, 0) * measure.total_cost
    allowed += max(OBJECTIVE_ROUNDING, promise.primal) * max(1, _size(measure, value))
    evidence = f"it states the objective value {stated:.12g}, but its vector's is {value:.12g}"
    return Finding("objective", abs(stated - value) > allowed, evidence)


def _blur(measure: PointMeasure, promise: Promise, value_slack: float) -> float:
    """How far a value may be from the one that the solver worked with."""
    rounded = 0 if measure.integer_violation is None else promise.integrality  # to a whole number
    return value_slack + rounded + VALUE_ROUNDING * measure.largest_value


def _gap(measure: PointMeasure, promise: Promise, cost: float) -> float:
    size = max(_size(measure, cost), _size(measure, measure.objective))
    gap = promise.gap + promise.relative_gap * max(1, 2 * size)
    if measure.integer_violation is None:
        return gap
    return gap + promise.integer_gap + promise.relative_integer_gap * max(1, size)


def _size(measure: PointMeasure, cost: float) -> float:
    """Of a cost, for what is relative. The solver may have had it with its constant or without."""
    return max(abs(cost), abs(cost - measure.constant))
