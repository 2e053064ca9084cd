"""How well any point, such as a solver's, fits a model."""

import math
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from sparktope.judging.measure import Breaches, PointMeasure
from sparktope.models.model import Floats, Mask, Model

if TYPE_CHECKING:
    from sparktope.staircase.rows import Integers


def excesses(model: Model, point: Floats) -> tuple[Floats, Floats]:
    """By how much each row is violated, and each column's bounds."""
    rows = _outside(model.matrix @ point, model.row_lower, model.row_upper)
    return rows, _outside(point, model.lower, model.upper)


def _outside(values: Floats, lower: Floats | float, upper: Floats | float) -> Floats:
    return np.maximum(np.maximum(values - upper, lower - values), 0)


@np.errstate(all="ignore")
def measure_point(model: Model, point: Floats, witness: Floats | None = None) -> PointMeasure:
    matrix, (rows, bounds) = model.matrix, excesses(model, point)
    both = np.concatenate((rows, bounds))
    limits = np.concatenate((model.row_lower, model.lower, model.row_upper, model.upper))
    sizes = np.abs(np.concatenate((limits[np.isfinite(limits)], point, matrix @ point)))
    whole, leverage = point[model.integer], 0.0
    if witness is not None:
        travel = np.abs(np.concatenate((point, witness, matrix @ (point - witness)))).sum()
        leverage = float(travel * np.abs(model.cost).max(initial=1))  # a solver may scale its costs
    return PointMeasure(
        objective=float(model.cost @ point) + model.constant,
        row_violation=float(rows.max(initial=0)),
        bound_violation=float(bounds.max(initial=0)),
        integer_violation=float(np.abs(whole - np.rint(whole)).max()) if len(whole) else None,
        l2_violation=math.sqrt(both @ both),
        breaches=_breaches(model, both),
        largest_side=float(sizes.max(initial=1)),
        l2_sides=math.sqrt(sizes @ sizes),
        largest_value=float(np.abs(point).max(initial=1)),
        columns=model.columns,
        nonzeros=model.nonzeros,
        total_cost=float(np.abs(model.cost).sum()),
        sign=model.sign,
        constant=model.constant,
        leverage=leverage,
    )


def _breaches(model: Model, amounts: Floats) -> Breaches:
    """Of the rows, and then the columns. A column may be scaled either way, by its coefficients."""
    if not amounts.any():
        return Breaches.of_units(0, 1)
    sizes, columns = np.abs(model.matrix.data), model.matrix.indices
    rows = np.repeat(np.arange(model.rows), np.diff(model.matrix.indptr))
    scales = np.ones(len(amounts))
    np.maximum.at(scales, rows, sizes)
    np.maximum.at(scales, model.rows + columns, np.maximum(sizes, 1 / np.where(sizes, sizes, 1)))
    lengths = np.maximum(1.0, np.bincount(rows, sizes, len(amounts)))
    return Breaches(amounts[amounts != 0], scales[amounts != 0], lengths[amounts != 0])


@np.errstate(all="ignore")
def measure_in_file(path: Path, point: Floats) -> PointMeasure:
    """The same for a built LP, which may be too large for memory. It lies in the unit cube."""
    from sparktope.staircase.reading.model import read_model  # slow to import

    rows = _Violations(np.ascontiguousarray(point, np.float64))
    objective = read_model(path, len(point), rows)
    outside = _outside(point, 0, 1)
    outside[: len(objective.fixed)] = np.abs(point[: len(objective.fixed)] - objective.fixed)
    return PointMeasure(
        objective=float(objective.cost @ point - objective.weight * point[objective.weighted]),
        row_violation=rows.largest,
        bound_violation=float(outside.max()),
        l2_violation=math.sqrt(rows.squares + outside @ outside),
        breaches=Breaches.of_units(max(float(outside.max()), rows.largest), rows.longest),
        largest_side=rows.largest_side,
        l2_sides=math.sqrt(rows.side_squares + len(point)),
        columns=len(point),
        nonzeros=rows.nonzeros,
        total_cost=float(np.abs(objective.cost).sum(dtype=np.int64)) + objective.weight,
    )


class _Violations:
    keeps_all = False

    def __init__(self, point: Floats) -> None:
        self.point = point
        self.largest = self.squares = self.side_squares = 0.0
        self.largest_side, self.longest, self.nonzeros = 1.0, 1, 0

    def open(self, first: int, count: int) -> None:
        self.activity, self.lengths = np.zeros(count), np.zeros(count, np.int32)

    def add(self, rows: "Integers", columns: "Integers", values: "Integers") -> None:
        from sparktope.staircase.kernels.checking import add_products  # slow to import

        add_products(self.activity, rows, values, self.point, columns)
        np.add.at(self.lengths, rows, np.abs(values))
        self.nonzeros += len(values)

    def close(self, rhs: "Integers", equal: Mask) -> None:
        sides = rhs.astype(np.float64)
        excess = _outside(self.activity, np.where(equal, sides, -np.inf), sides)
        self.largest = float(excess.max(initial=self.largest))
        self.largest_side = float(np.abs(sides).max(initial=self.largest_side))
        self.longest = int(self.lengths.max(initial=self.longest))
        self.squares += float(excess @ excess)
        self.side_squares += float(sides @ sides)
