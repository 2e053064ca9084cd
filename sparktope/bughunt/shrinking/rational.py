"""These functions make exact evidence out of floating-point answers, and check it before returning it."""

import math
import time
from dataclasses import replace
from fractions import Fraction

import numpy as np

from sparktope.bughunt.shrinking.reducer.case import side_at, with_row, within
from sparktope.bughunt.shrinking.simplex import pivoted
from sparktope.models.evidence import Evidence, Exact, Exacts, exact
from sparktope.models.exact import bounds_hold_the_cost, cost_of, dual_bound, first_broken
from sparktope.models.model import Floats, Model

SECONDS = 10
_LARGEST_DENOMINATOR = 1000
_NEARNESSES = (1e-7, 1e-11)  # The first suits a value printed with 8 digits, and the second a full one.
_FEW_NONZEROS = 300


def proven_bounded(model: Model, evidence: Evidence, guess: Exacts | None) -> Evidence:
    """Mark a feasible model as "bounded" if its bounds, the guessed dual or another dual prove that."""
    if bounds_hold_the_cost(model):
        return replace(evidence, status="bounded", dual=None)
    if guess is None or dual_bound(model, guess) == -math.inf:
        guess = bounding_dual(model)
    return evidence if guess is None else replace(evidence, status="bounded", dual=guess)


def exact_point(model: Model, values: Floats, seconds: float = SECONDS) -> Exacts | None:
    """Look for an exactly feasible point near these values, with their integer columns rounded."""
    deadline = time.monotonic() + seconds
    if not np.isfinite(values).all():
        return None
    for nearness in _NEARNESSES:
        if not first_broken(model, point := tidied(model, values, nearness)):
            return point
    moved = pivoted(model, point, deadline)
    return None if moved is None or first_broken(model, moved) else moved


def witness_near(model: Model, witness: Exacts, values: Floats, seconds: float) -> Exacts | None:
    """Look for a feasible point near these values that is as good as the witness, and has its integers."""
    if not np.isfinite(values).all():
        return None
    columns = zip(np.round(values).tolist(), model.lower.tolist(), model.upper.tolist(), strict=True)
    near = [within(exact(value), lower, upper, False) for value, lower, upper in columns]
    start = [
        ours if whole else theirs for ours, theirs, whole in zip(witness, near, model.integer, strict=True)
    ]
    most = side_at(model.sign * (cost_of(model, witness) - exact(model.constant)), 1)
    moved = pivoted(
        with_row(model, model.sign * model.cost, -math.inf, most), start, time.monotonic() + seconds
    )
    return None if moved is None or first_broken(model, moved) else moved


def tidied(model: Model, values: Floats, nearness: float = 0) -> Exacts:
    """Round the integers, clip to the bounds, and snap to a bound or a simple fraction within `nearness`."""
    lower = np.where(model.integer, np.ceil(model.lower), model.lower)
    upper = np.where(model.integer, np.floor(model.upper), model.upper)
    values = np.clip(np.where(model.integer, np.round(values), values), lower, upper)
    reach = nearness * np.maximum(1, abs(values)) * ~model.integer
    values = np.where(values - lower <= reach, lower, np.where(upper - values <= reach, upper, values))
    reach[(values == lower) | (values == upper)] = 0
    columns = zip(values.tolist(), reach.tolist(), lower.tolist(), upper.tolist(), strict=True)
    return [_simple(*column) for column in columns]


def _simple(value: float, reach: float, lower: float, upper: float) -> Exact:
    if reach and not value.is_integer():
        simple = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
        if abs(simple - value) <= reach and lower < float(simple) < upper:
            return simple.numerator if simple.denominator == 1 else simple
    return exact(value)


def bounding_dual(model: Model, seconds: float = SECONDS) -> Exacts | None:
    """Look for row multipliers that bound the cost of the relaxation. They are 0 if the bounds suffice."""
    if dual_bound(model, None) > -math.inf:
        return [0] * model.rows
    cost = model.sign * model.cost
    duals = Model(
        np.zeros(model.rows),
        model.matrix.T.tocsr(),
        np.where(np.isinf(model.lower), cost, -np.inf),
        np.where(np.isinf(model.upper), cost, np.inf),
        np.where(np.isinf(model.row_upper), 0, -np.inf),
        np.where(np.isinf(model.row_lower), 0, np.inf),
    )
    start = duals.cost if model.nonzeros <= _FEW_NONZEROS else _some_point(duals, seconds)
    dual = exact_point(duals, start, seconds)
    return dual if dual is not None and dual_bound(model, dual) > -math.inf else None


def _some_point(model: Model, seconds: float) -> Floats:
    """This is only a place for the exact pivots to start from, so it need not be right."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    rows = LinearConstraint(model.matrix, model.row_lower, model.row_upper)
    found = milp(
        model.cost, bounds=Bounds(model.lower, model.upper), constraints=rows, options={"time_limit": seconds}
    )
    return model.cost if found.x is None else np.array(found.x, np.float64)
