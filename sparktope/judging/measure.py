"""Measuring how well a point fits a model, in memory or streamed from a built LP's file."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from sparktope.judging.findings import ROUNDING
from sparktope.models.evidence import Known
from sparktope.models.model import Floats, Mask, Model

if TYPE_CHECKING:
    from sparktope.staircase.rows import Integers

Figures = Floats | float  # One number stands for all entries.


@dataclass(frozen=True)
class Violations:
    """The rows and bounds that a point violates, with what their allowances depend on."""

    amounts: Floats
    sizes: Figures = 1  # Each is the sum of the sizes of the row's terms at the point, and at least 1.
    lengths: Figures = 1  # Each is the sum of the sizes of its coefficients.
    scales: Figures = 1  # Scaling may have shrunk the violation by this factor.
    printing: Figures = 0  # The digits that were not printed explain so much.
    integer_lengths: Figures = 0  # This is the part of the length that integer columns make up.


@dataclass(frozen=True)
class CostTerms:
    """The columns that have a cost. In a built LP one entry stands for them all."""

    costs: Floats  # These are sizes, as are the values.
    values: Figures = 1
    distances: Figures = 0  # Each is the column's distance from the witness.
    scales: Figures = 1  # The rows' tolerance lets the column move by so many times as much.
    printing: Figures = 0
    integer: Figures = 0

    def total(self, of_each: Figures) -> float:
        """Add up what the cost changes by if each column changes by so much."""
        return float((self.costs * of_each).sum())


@dataclass(frozen=True, kw_only=True)
class PointMeasure:
    objective: float  # It is in the model's sense, with its constant.
    row_violation: float  # These three are the largest, in absolute terms.
    bound_violation: float
    integer_violation: float | None = None  # It is None if no column is integer.
    fractionality: float = 0  # This is the part of that which printing and doubles do not explain.
    l2_violation: float  # It covers the rows and bounds together.
    violations: Violations
    cost_terms: CostTerms
    # Tolerances that are relative to the whole model use these norms of its sides, bounds and values.
    largest_side: float
    l2_sides: float
    largest_value: float = 1
    columns: int
    nonzeros: int
    leverage: float = 0  # A wrong reduced cost is multiplied by this between the point and the witness.
    whole_leverage: float = 0  # A dual residual that is relative to all the costs is multiplied by this.


@dataclass(frozen=True)
class Facts:
    """What is known of a model, and of the point that a solver called optimal. The checks look at this."""

    known: Known
    witness_cost: float | None = None  # Some feasible point has this objective value.
    measure: PointMeasure | None = None  # Without it, the point is not checked.
    model: Model | None = None  # A built LP is not loaded. It minimises, and has no constant.

    @property
    def sign(self) -> int:
        return self.model.sign if self.model else 1

    @property
    def has_integers(self) -> bool:
        return self.model is not None and self.model.has_integers

    def size_of(self, cost: float) -> float:
        """A relative tolerance applies to this, since the solver may have had the constant or not."""
        return max(abs(cost), abs(cost - (self.model.constant if self.model else 0)))


@np.errstate(all="ignore")
def excesses(model: Model, point: Floats) -> tuple[Floats, Floats]:
    """Find by how much the point violates each row, and each column's bounds."""
    rows = _outside(model.matrix @ point, model.row_lower, model.row_upper)
    return rows, _outside(point, model.lower, model.upper)


def _outside(values: Floats, lower: Figures, upper: Figures) -> Floats:
    return np.maximum(np.maximum(values - upper, lower - values), 0)


class Coefficients:
    """The sizes of a matrix's entries. Plain arrays are quicker than scipy's on a small model."""

    def __init__(self, model: Model) -> None:
        self._shape = model.rows, model.columns
        self.sizes, self._columns = np.abs(model.matrix.data), model.matrix.indices
        self._rows = np.repeat(np.arange(model.rows), np.diff(model.matrix.indptr))
        self.inverses = 1 / np.where(self.sizes, self.sizes, 1)

    def row_sums(self, weights: Figures) -> Floats:
        terms = self.sizes * np.broadcast_to(weights, self._shape[1])[self._columns]
        return np.bincount(self._rows, terms, self._shape[0]).astype(np.float64)

    def column_sums(self, weights: Figures) -> Floats:
        terms = self.sizes * np.broadcast_to(weights, self._shape[0])[self._rows]
        return np.bincount(self._columns, terms, self._shape[1]).astype(np.float64)

    def row_maxima(self, entries: Floats) -> Floats:
        """Each is at least 1, as are the columns'."""
        np.maximum.at(largest := np.ones(self._shape[0]), self._rows, entries)
        return largest

    def column_maxima(self, entries: Floats) -> Floats:
        np.maximum.at(largest := np.ones(self._shape[1]), self._columns, entries)
        return largest


@np.errstate(all="ignore")
def measure_point(
    model: Model, point: Floats, witness: Floats | None = None, printing: Figures = 0
) -> PointMeasure:
    """`printing` is the error in each value that the digits of a solution file explain."""
    matrix, coefficients, (rows, bounds) = model.matrix, Coefficients(model), excesses(model, point)
    values, errors = np.abs(point), np.broadcast_to(printing, model.columns)
    if np.isfinite(point).all():
        rows[np.isnan(rows)] = np.inf  # The sum has overflowed, and so will its allowance.
    both = np.concatenate((rows, bounds))
    limits = np.concatenate((model.row_lower, model.lower, model.row_upper, model.upper))
    sizes = np.abs(np.concatenate((limits[np.isfinite(limits)], point, matrix @ point)))
    fractions = np.abs(point - np.rint(point))[model.integer]
    step = np.zeros(model.columns) if witness is None else point - witness
    travel = np.abs(step).sum() + np.abs(matrix @ step).sum()
    costs = np.flatnonzero(model.cost)
    freedom = np.where(model.integer, 1, coefficients.column_maxima(coefficients.inverses))
    terms: tuple[Floats, ...] = (
        np.abs(model.cost),
        values,
        np.abs(step),
        freedom,
        errors,
        model.integer.astype(np.float64),
    )
    return PointMeasure(
        objective=float(model.cost @ point) + model.constant,
        row_violation=float(rows.max(initial=0)),
        bound_violation=float(bounds.max(initial=0)),
        integer_violation=float(fractions.max()) if len(fractions) else None,
        fractionality=float((fractions - (errors + ROUNDING * values)[model.integer]).max(initial=0)),
        l2_violation=math.sqrt(both @ both),
        violations=_violations(model, coefficients, both, values, errors),
        cost_terms=CostTerms(*(each[costs] for each in terms)),
        largest_side=float(sizes.max(initial=1)),
        l2_sides=math.sqrt(sizes @ sizes),
        largest_value=float(values.max(initial=1)),
        columns=model.columns,
        nonzeros=model.nonzeros,
        leverage=float(travel * np.abs(model.cost).max(initial=1)),  # A solver may scale its costs.
        whole_leverage=float(np.abs(point - step).sum() * max(1.0, float(np.linalg.norm(model.cost)))),
    )


def _violations(
    model: Model, coefficients: Coefficients, amounts: Floats, values: Floats, errors: Floats
) -> Violations:
    """A bound counts as a row with one term. A continuous column may be scaled either way, but no other."""
    if not amounts.any():
        return Violations(np.zeros(1))

    def sums(weights: Floats) -> Floats:
        return np.concatenate((coefficients.row_sums(weights), weights)).compress(amounts != 0)

    either_way = coefficients.column_maxima(np.maximum(coefficients.sizes, coefficients.inverses))
    scales = (coefficients.row_maxima(coefficients.sizes), np.where(model.integer, 1, either_way))
    return Violations(
        amounts[amounts != 0],
        sizes=np.maximum(1, sums(values)),
        lengths=np.maximum(1, sums(np.ones(model.columns))),
        scales=np.concatenate(scales)[amounts != 0],
        printing=sums(errors),
        integer_lengths=sums(model.integer.astype(np.float64)),
    )


@np.errstate(all="ignore")
def measure_in_file(path: Path, point: Floats, distance: float = 0, printing: float = 0) -> PointMeasure:
    """Measure a point in a built LP, which may be too large for memory, at this distance from its optimum.

    Such an LP lies in the unit cube and has coefficients of 1 and -1, so its worst row stands for all.
    """
    from sparktope.staircase.reading.model import read_model  # slow to import

    rows = _StreamedRows(np.ascontiguousarray(point, np.float64))
    objective = read_model(path, len(point), rows)
    outside = _outside(point, 0, 1)
    outside[: len(objective.fixed)] = np.abs(point[: len(objective.fixed)] - objective.fixed)
    worst = np.array([max(float(outside.max()), rows.largest)])
    total_cost = float(np.abs(objective.cost).sum(dtype=np.int64)) + objective.weight
    return PointMeasure(
        objective=float(objective.cost @ point - objective.weight * point[objective.weighted]),
        row_violation=rows.largest,
        bound_violation=float(outside.max()),
        l2_violation=math.sqrt(rows.squares + outside @ outside),
        violations=Violations(worst, rows.largest_side, rows.longest, printing=printing * rows.longest),
        cost_terms=CostTerms(np.array([total_cost]), distances=distance, printing=printing),
        largest_side=rows.largest_side,
        l2_sides=math.sqrt(rows.side_squares + len(point)),
        columns=len(point),
        nonzeros=rows.nonzeros,
    )


class _StreamedRows:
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
