"""Holding a point that was called optimal against what its solver promises.

An accusation must convince the solver's authors. Their tolerances apply to a scaled LP, and a simplex
method promises reduced costs and not a gap. So every allowance here is generous.
"""

from typing import Literal, NamedTuple

from sparktope.lp.point_measure import PointMeasure
from sparktope.solvers.plugin import Promise

FOR_SCALING = 100  # a violation may be this many times the promise
OBJECTIVE_ROUNDING = 1e-6  # relative; a solver may sum its objective before it unscales the point


class Finding(NamedTuple):
    """One way in which an answer can be false."""

    kind: Literal["violation", "cost", "objective"]
    is_fault: bool
    evidence: str  # what was found, and what was promised


def violation(measure: PointMeasure, promise: Promise, value_slack: float = 0) -> Finding:
    """`value_slack` is the error in each value that printing explains."""
    if promise.norm == "l2":
        found, scale, norm = measure.l2_violation, measure.l2_sides, " in the L2 norm"
        printing = value_slack * (measure.nonzeros * measure.longest_row + measure.columns) ** 0.5
    else:
        found, scale, norm = max(measure.bound_violation, measure.row_violation), measure.largest_side, ""
        printing = value_slack * measure.longest_row
    promised = promise.primal + promise.relative_primal * scale
    allowed = FOR_SCALING * promised + printing
    evidence = f"infeasible by {found:.2g}{norm} ({promised:.2g} promised, {allowed:.2g} allowed)"
    return Finding("violation", not found <= allowed, evidence)


def excess_cost(measure: PointMeasure, promise: Promise, optimum: float, value_slack: float = 0) -> Finding:
    """`optimum` may be the cost of any feasible point."""
    allowed = promise.dual * (measure.columns + measure.nonzeros) + _gap(promise, optimum)
    allowed += (value_slack + 1e-15) * measure.total_cost
    found = measure.objective - optimum
    evidence = (
        f"its cost is {abs(found):.2g} {'below' if found < 0 else 'above'} the optimum "
        f"({promise.dual:.2g} promised for reduced costs, {allowed:.2g} above allowed)"
    )
    return Finding("cost", found > allowed, evidence)


def false_objective(stated: float, value: float, promise: Promise, slack: float = 0) -> Finding:
    """`slack` is the difference that printing explains. A solver may state its dual objective."""
    allowed = slack + _gap(promise, value) + max(OBJECTIVE_ROUNDING, promise.primal) * max(1, abs(value))
    evidence = f"it states the objective value {stated:.12g}, but its vector's is {value:.12g}"
    return Finding("objective", abs(stated - value) > allowed, evidence)


def _gap(promise: Promise, cost: float) -> float:
    return promise.gap + promise.relative_gap * max(1, 2 * abs(cost))
