"""Checking evidence in rational arithmetic, with no code in common with what made it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, cast

import numpy as np

from sparktope.errors import CheckError
from sparktope.models.evidence import Evidence, Exact, Exacts, exact
from sparktope.models.model import Floats, Model

Limit = Exact | float  # the only floats are the infinities


@dataclass(frozen=True)
class Breach:
    """A point breaks this row, or this column's bound or integrality."""

    of: Literal["row", "bound", "integrality"]
    place: int  # The number of the row or the column.
    value: Exact  # The row's activity, or the column's value.
    limit: Exact  # The nearest value that is allowed.

    @property
    def amount(self) -> Exact:
        return max(self.value - self.limit, self.limit - self.value)

    def named(self, model: Model) -> str:
        if self.of == "row":
            return f"the row {model.names_of_rows()[self.place]}"
        what = "a bound" if self.of == "bound" else "the integrality"
        return f"{what} of {model.names_of_columns()[self.place]}"


def require_evidence(model: Model, evidence: Evidence) -> None:
    """Raise `CheckError` unless the evidence shows its status, as far as such evidence can."""
    status, witness, dual = evidence.status, evidence.witness, evidence.dual
    if status == "unknown":
        return
    if status == "infeasible":
        needs_proof = dual is not None or not model.has_integers
        if needs_proof and not dual_bound(model, dual, with_cost=False) > 0:
            raise CheckError("the Farkas vector gives no contradiction")
        return
    if witness is None:
        raise CheckError("there is no witness")
    if broken := first_broken(model, witness):
        raise CheckError(f"the witness breaks {broken}")
    if status == "unbounded":
        _require_ray(model, evidence.ray)
    if status == "bounded" and dual_bound(model, dual) == -math.inf:
        raise CheckError("neither the dual nor the bounds show that the cost is bounded")
    if status == "optimal":
        if (cost := cost_of(model, witness)) != evidence.optimum:
            raise CheckError(f"the witness costs {cost}, not {evidence.optimum}")
        if not model.has_integers and dual_bound(model, dual) != model.sign * (cost - exact(model.constant)):
            raise CheckError("the dual does not have the witness's cost")


def cost_of(model: Model, point: Exacts) -> Exact:
    """In the model's sense, with its constant."""
    terms = zip(model.cost.tolist(), point, strict=True)
    return sum((exact(cost) * value for cost, value in terms if cost and value), exact(model.constant))


def breaches(model: Model, point: Exacts) -> Iterator[Breach]:
    """List every bound, integrality requirement and row that the point breaks, however slightly."""
    columns = zip(_limits(model.lower), point, _limits(model.upper), model.integer.tolist(), strict=True)
    for j, (lower, value, upper, integer) in enumerate(columns):
        if not lower <= value <= upper:
            yield Breach("bound", j, value, cast(Exact, lower if value < lower else upper))
        if integer and value.denominator != 1:
            yield Breach("integrality", j, value, round(value))
    rows = zip(_limits(model.row_lower), activities(model, point), _limits(model.row_upper), strict=True)
    for i, (lower, activity, upper) in enumerate(rows):
        if not lower <= activity <= upper:
            yield Breach("row", i, activity, cast(Exact, lower if activity < lower else upper))


def worst_breach(model: Model, point: Exacts) -> Breach | None:
    return max(breaches(model, point), key=lambda breach: breach.amount, default=None)


def first_broken(model: Model, point: Exacts) -> str:
    """Name the first thing that the point breaks. The text is empty if the point is feasible."""
    if len(point) != model.columns:
        return "the number of columns"
    return next((breach.named(model) for breach in breaches(model, point)), "")


def activities(model: Model, point: Exacts) -> Iterator[Exact]:
    for terms in _rows(model):
        yield sum(exact(coefficient) * point[j] for j, coefficient in terms if point[j])


def gain_along(model: Model, ray: Exacts) -> Exact:
    """Return how much the objective improves with each step along a ray."""
    return -model.sign * (cost_of(model, ray) - exact(model.constant))


def dual_bound(model: Model, dual: Exacts | None, *, with_cost: bool = True) -> Limit:
    """What `model.sign * cost @ x`, or else 0, is at least at any feasible x. It may be minus infinity."""
    multipliers = [0] * model.rows if dual is None else dual
    if len(multipliers) != model.rows:
        return -math.inf
    reduced = [with_cost * model.sign * exact(cost) for cost in model.cost.tolist()]
    for multiplier, terms in zip(multipliers, _rows(model), strict=True):
        for j, coefficient in terms if multiplier else ():
            reduced[j] -= multiplier * exact(coefficient)
    lower, upper = [*model.row_lower, *model.lower], [*model.row_upper, *model.upper]
    weighted = zip([*multipliers, *reduced], lower, upper, strict=True)
    used = [(weight, low if weight > 0 else high) for weight, low, high in weighted if weight]
    if any(math.isinf(limit) for _, limit in used):
        return -math.inf
    return sum(weight * exact(limit) for weight, limit in used)


def bounds_hold_the_cost(model: Model) -> bool:
    """Say whether the columns' bounds alone keep the cost from improving without end."""
    best = np.where(model.sign * model.cost > 0, model.lower, model.upper)
    return bool(np.isfinite(best[model.cost != 0]).all())


def _require_ray(model: Model, ray: Exacts | None) -> None:
    if ray is None or len(ray) != model.columns:
        raise CheckError("there is no ray")
    for steps, lower, upper in (
        (ray, model.lower, model.upper),
        (activities(model, ray), model.row_lower, model.row_upper),
    ):
        for step, low, high in zip(steps, lower.tolist(), upper.tolist(), strict=True):
            if step and math.isfinite(high if step > 0 else low):
                raise CheckError("the ray runs into a row or a bound")
    if any(integer and step.denominator != 1 for step, integer in zip(ray, model.integer, strict=True)):
        raise CheckError("the ray leaves the whole numbers")
    if not model.sign * (cost_of(model, ray) - exact(model.constant)) < 0:
        raise CheckError("the ray gains nothing")


def _rows(model: Model) -> Iterator[Iterator[tuple[int, float]]]:
    columns, values = model.matrix.indices.tolist(), model.matrix.data.tolist()
    for start, stop in pairwise(model.matrix.indptr.tolist()):
        yield zip(columns[start:stop], values[start:stop], strict=True)


def _limits(values: Floats) -> list[Limit]:
    return [value if math.isinf(value) else exact(value) for value in values.tolist()]
