"""The exact arithmetic by which a row's sides follow a change to its terms."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from sparktope.models.evidence import Exact, exact
from sparktope.models.model import Floats, Numbers

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Rationals = NDArray[np.object_]  # of `Exact`, with every whole number an int

GRAIN = Fraction(1, 1000)  # finer would leave an equation as a range that is within a solver's tolerance
NOISE = 1e-6
_SUMS_EXACTLY = 2**28


def rationals(values: "list[Exact]") -> Rationals:
    return np.array([int(value) if value.denominator == 1 else value for value in values], object)


def term_rows(matrix: "csr_array") -> Numbers:
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def activities(matrix: "csr_array", point: Rationals, rows: NDArray[np.bool_]) -> Rationals:
    """Of these rows, and 0 for the others. Doubles sum the terms that are small whole numbers."""
    owners = term_rows(matrix)
    wanted = rows[owners]
    owners, columns, coefficients = owners[wanted], matrix.indices[wanted], matrix.data[wanted]
    products = coefficients * point.astype(np.float64)[columns]
    whole = np.array([isinstance(value, int) for value in point.tolist()], np.bool_)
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
    """The double that stands for this number, or else a round one beyond it: above for 1, below for -1."""
    if not value or (abs(float(value)) >= NOISE and exact(float(value)) == value):
        return float(value)
    side = float(outward * math.ceil(outward * value / GRAIN) * GRAIN)
    return side if outward * (exact(side) - value) >= 0 else math.nextafter(side, outward * math.inf)
