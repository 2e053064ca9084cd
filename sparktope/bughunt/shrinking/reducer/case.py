"""A case is what gets shrunk. This module orders cases by size, and edits them in exact arithmetic."""

import hashlib
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

from sparktope.models.evidence import Exact, exact
from sparktope.models.model import Floats, Mask, Model, Numbers
from sparktope.models.writing import number_text
from sparktope.solvers.plugin import Options

Rationals = NDArray[np.object_]  # It holds `Exact` numbers, and every whole one is an int.

GRAIN = Fraction(1, 1000)  # A finer one would make of an equation a range as narrow as a tolerance.
NOISE = 1e-6
MODERATE = 1e4  # Numbers up to this size, and coefficients down to its inverse, surprise nobody.
_SUMS_EXACTLY = 2**28


def rationals(values: list[Exact]) -> Rationals:
    return np.array([int(value) if value.denominator == 1 else value for value in values], object)


def term_rows(matrix: csr_array) -> Numbers:
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def activities(matrix: csr_array, point: Rationals, rows: NDArray[np.bool_]) -> Rationals:
    """Return the exact activities of the chosen rows, and 0 for the others."""
    owners = term_rows(matrix)
    wanted = rows[owners]
    owners, columns, coefficients = owners[wanted], matrix.indices[wanted], matrix.data[wanted]
    products = coefficients * point.astype(np.float64)[columns]
    whole = np.array([isinstance(value, int) for value in point.tolist()], np.bool_)
    # Doubles add small whole numbers exactly, and far faster than fractions do.
    easy = whole[columns] & (coefficients % 1 == 0) & (np.abs(products) < _SUMS_EXACTLY)
    sums: Rationals = np.bincount(owners[easy], products[easy], len(rows)).astype(np.int64).astype(object)
    for i, coefficient, value in zip(
        owners[~easy].tolist(), coefficients[~easy].tolist(), point[columns[~easy]].tolist(), strict=True
    ):
        if value:
            sums[i] += exact(coefficient) * value
    return sums


def moved(sides: Floats, shifts: Rationals, outward: int) -> Floats:
    result = sides.copy()
    changed = np.flatnonzero(np.isfinite(sides) & shifts.astype(np.bool_))
    pairs = zip(sides[changed].tolist(), shifts[changed].tolist(), strict=True)
    result[changed] = [side_at(exact(side) + shift, outward) for side, shift in pairs]
    return result


def side_at(value: Exact, outward: int) -> float:
    """Return the double that stands for a number, or else a round one above it (for 1) or below (for -1)."""
    if not value or (abs(float(value)) >= NOISE and exact(float(value)) == value):
        return float(value)
    side = float(outward * math.ceil(outward * value / GRAIN) * GRAIN)
    return side if outward * (exact(side) - value) >= 0 else math.nextafter(side, outward * math.inf)


@dataclass(frozen=True, eq=False)
class Case:
    """A case is a model without names, the solver's options, and a point, which is called the anchor.

    No edit makes the anchor violate a row by more than it did, so an anchor that is a witness stays one.
    """

    model: Model
    anchor: Rationals
    is_exact: bool  # The anchor is known to be exactly feasible.
    options: Options
    row_numbers: Numbers  # These are the places in the first model, as the solver got it.
    column_numbers: Numbers

    def is_smaller_than(self, other: "Case") -> bool:
        if self._counts != other._counts:
            return self._counts < other._counts
        return self._digits < other._digits

    @cached_property
    def _counts(self) -> tuple[int, ...]:
        model = self.model
        limits = np.concatenate([model.row_lower, model.row_upper, model.lower, model.upper])
        sizes = (model.rows, model.columns, model.nonzeros, len(self.options))
        marks = (model.maximise, model.constant, model.integer, model.cost, np.isfinite(limits))
        counts = (int(np.count_nonzero(each)) for each in marks)
        return (not self.is_exact, *sizes, self.excess, *counts)

    @cached_property
    def excess(self) -> int:
        """Count the powers of ten by which the numbers lie outside the moderate range."""
        factors = np.abs(np.concatenate([self.model.matrix.data, self.model.cost]))
        sizes = np.abs(np.concatenate([self.point, *self._numbers, 1 / factors[factors > 1e-300]]))
        return int(np.ceil(np.log10(sizes[np.isfinite(sizes) & (sizes > MODERATE)] / MODERATE)).sum())

    @cached_property
    def _digits(self) -> tuple[int, float]:
        """Count the digits that a reader has to take in. Their numbers' sum breaks a tie."""
        numbers = np.abs(np.concatenate([self.point, *self._numbers]))
        values, counts = np.unique(numbers[np.isfinite(numbers)], return_counts=True)
        return int(counts @ [len(number_text(value)) for value in values.tolist()]), float(counts @ values)

    @property
    def _numbers(self) -> tuple[Floats, ...]:
        model = self.model
        limits = model.row_lower, model.row_upper, model.lower, model.upper
        return model.matrix.data, model.cost, np.array([model.constant]), *limits

    def identity(self) -> bytes:
        matrix = self.model.matrix
        parts = (*self._numbers, self.point, self.model.integer, matrix.indices, matrix.indptr)
        orders = (np.argsort(self.row_numbers), np.argsort(self.column_numbers))
        content = [part.tobytes() for part in (*parts, *orders)]
        content.append(repr((self.is_exact, self.model.maximise, self.options)).encode())
        return hashlib.sha256(b"|".join(content)).digest()

    @cached_property
    def point(self) -> Floats:
        return self.anchor.astype(np.float64)

    @cached_property
    def term_rows(self) -> Numbers:
        return term_rows(self.model.matrix)

    @cached_property
    def last_columns(self) -> Numbers:
        """A row of a built LP helps to define its last column. An empty row counts with the first column."""
        last = np.zeros(self.model.rows, np.intp)
        np.maximum.at(last, self.term_rows, self.model.matrix.indices)
        return last

    @cached_property
    def tight(self) -> tuple[Mask, Mask]:
        """Mark the rows that the anchor holds at or near their lower side, and then their upper one."""
        activity = self.model.matrix @ self.point
        return activity <= self.model.row_lower + NOISE, activity >= self.model.row_upper - NOISE

    def having(self, **fields: Any) -> "Case":
        """Replace these fields of the model. The caller must see that the anchor stays as feasible."""
        return replace(self, model=replace(self.model, **fields))

    def keeping(self, rows: Mask | bool = True, columns: Mask | bool = True) -> "Case":
        """Drop the other rows, and fix the other columns at the anchor."""
        model = self.model
        rows, columns = np.broadcast_to(rows, model.rows), np.broadcast_to(columns, model.columns)
        fixed = np.where(columns, 0, self.anchor)
        if fixed.any():
            model = _with_sides_moved(model, -activities(model.matrix, fixed, rows))
        i, j = np.flatnonzero(rows), np.flatnonzero(columns)
        numbers = self.row_numbers[i], self.column_numbers[j]
        return Case(model.select(i, j), self.anchor[j], self.is_exact, self.options, *numbers)

    def with_matrix(self, matrix: csr_array) -> "Case":
        """Replace the matrix, and move the sides so that each row is as slack at the anchor as it was."""
        matrix = matrix.copy()
        matrix.eliminate_zeros()
        matrix.sort_indices()
        old = self.model.matrix
        changed = np.diff((matrix - old).indptr) > 0
        shifts = activities(matrix, self.anchor, changed) - activities(old, self.anchor, changed)
        return replace(self, model=_with_sides_moved(replace(self.model, matrix=matrix), shifts))

    def substituting(self, change: csr_array) -> "Case":
        """Replace each column j by `change[j] @ x` plus a constant, and drop those that no such sum uses."""
        matrix = self.model.matrix @ change
        matrix.data = without_noise(matrix.data)
        case = self.with_matrix(matrix).having(cost=without_noise(self.model.cost @ change))
        return case.keeping(columns=np.bincount(change.indices, minlength=self.model.columns) > 0)

    def fitted_to(self, values: list[Exact]) -> "Case":
        """Make these values the anchor: clip them to their bounds, and move the sides to admit them."""
        model = self.model
        columns = zip(values, model.lower.tolist(), model.upper.tolist(), model.integer.tolist(), strict=True)
        anchor = rationals([within(*column) for column in columns])
        sums = activities(model.matrix, anchor, np.ones(model.rows, np.bool_)).tolist()
        below, above = (np.array([side_at(each, outward) for each in sums]) for outward in (-1, 1))
        equal, (at_lower, at_upper) = model.row_lower == model.row_upper, self.tight
        point = anchor.astype(np.float64)
        case = self.having(
            row_lower=np.where(equal | at_lower, below, np.minimum(below, model.row_lower)),
            row_upper=np.where(equal | at_upper, above, np.maximum(above, model.row_upper)),
            lower=np.minimum(model.lower, point),  # The bounds may have admitted no value at all.
            upper=np.maximum(model.upper, point),
        )
        return replace(case, anchor=anchor, is_exact=True)

    def tidied(self) -> "Case":
        """Drop the rows that the bounds imply, and the columns that are then in no row."""
        model, data = self.model, self.model.matrix.data
        with np.errstate(invalid="ignore"):
            ends = data * model.lower[model.matrix.indices], data * model.upper[model.matrix.indices]
        lowest = np.bincount(self.term_rows, np.minimum(*ends), model.rows)
        highest = np.bincount(self.term_rows, np.maximum(*ends), model.rows)
        binding = (lowest < model.row_lower) | (highest > model.row_upper)
        binding &= np.diff(model.matrix.indptr) > 0
        used = np.zeros(model.columns, np.bool_)
        used[model.matrix.indices[binding[self.term_rows]]] = True
        return self if binding.all() and used.all() else self.keeping(binding, used)


def with_row(model: Model, terms: Floats, lower: float, upper: float) -> Model:
    """Add a last row, and forget the rows' names."""
    matrix = csr_array(vstack([model.matrix, csr_array(terms[np.newaxis])]))
    return replace(
        model,
        matrix=matrix,
        row_names=None,
        row_lower=np.append(model.row_lower, lower),
        row_upper=np.append(model.row_upper, upper),
    )


def within(value: Exact, lower: float, upper: float, integer: bool) -> Exact:
    """Return the nearest value that a column may have."""
    if integer:
        value, lower, upper = round(value), float(np.ceil(lower)), float(np.floor(upper))
    value = max(value, exact(lower)) if lower > -math.inf else value
    return min(value, exact(upper)) if upper < math.inf else value


def without_noise(values: Floats) -> Floats:
    """Undo the rounding error of a sum of decimals, so that 0.1 + 0.2 is 0.3 again."""
    rounded = np.round(values, 9)
    return np.where(np.abs(rounded - values) <= 1e-14 * (1 + np.abs(values)), rounded + 0.0, values)


def _with_sides_moved(model: Model, shifts: Rationals) -> Model:
    lower, upper = moved(model.row_lower, shifts, -1), moved(model.row_upper, shifts, 1)
    return replace(model, row_lower=lower, row_upper=upper)
