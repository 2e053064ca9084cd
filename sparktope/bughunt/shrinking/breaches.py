"""What a point breaks most, in exact arithmetic."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from sparktope.models.evidence import Exact, Exacts, exact
from sparktope.models.exact import activities
from sparktope.models.model import Model


@dataclass(frozen=True)
class Breach:
    of: Literal["row", "bound", "integrality"]
    place: int  # the row, or the column
    value: Exact  # its activity, or its value
    limit: Exact  # the nearest that is allowed

    @property
    def amount(self) -> Exact:
        return max(self.value - self.limit, self.limit - self.value)


def worst_breach(model: Model, point: Exacts) -> Breach | None:
    return max(_breaches(model, point), key=lambda breach: breach.amount, default=None)


def _breaches(model: Model, point: Exacts) -> Iterator[Breach]:
    rows = zip(activities(model, point), model.row_lower.tolist(), model.row_upper.tolist(), strict=True)
    for i, (activity, lower, upper) in enumerate(rows):
        yield from (Breach("row", i, activity, limit) for limit in _passed(activity, lower, upper))
    for j, (value, lower, upper) in enumerate(
        zip(point, model.lower.tolist(), model.upper.tolist(), strict=True)
    ):
        yield from (Breach("bound", j, value, limit) for limit in _passed(value, lower, upper))
        if value.denominator != 1 and model.integer[j]:
            yield Breach("integrality", j, value, round(value))


def _passed(value: Exact, lower: float, upper: float) -> Iterator[Exact]:
    if lower > -math.inf and value < exact(lower):
        yield exact(lower)
    if upper < math.inf and value > exact(upper):
        yield exact(upper)
