"""An LP with a point that is known to be feasible, and the steps that make it smaller and keep that so."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from sparktope.models.model import Floats, Model, Numbers

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class FeasibleLp:
    """Rows and columns stay in the order in which they were built, which is that of the program's run.

    The point is 0 or 1 in every column and the rows are small integers, so doubles make every step exactly.
    """

    arrays: Model
    point: Floats
    row_numbers: Numbers  # in the built LP
    column_numbers: Numbers

    @property
    def rows(self) -> int:
        return len(self.row_numbers)

    @property
    def columns(self) -> int:
        return len(self.column_numbers)

    @property
    def nonzeros(self) -> int:
        return int(self.arrays.matrix.nnz)

    @cached_property
    def term_rows(self) -> Numbers:
        """The row of each term."""
        return np.repeat(np.arange(self.rows), np.diff(self.arrays.matrix.indptr))

    @cached_property
    def last_columns(self) -> Numbers:
        """For each row, the column that it helps to define. An empty row counts with the first column."""
        last = np.zeros(self.rows, np.intp)
        np.maximum.at(last, self.term_rows, self.arrays.matrix.indices)
        return last

    def identity(self) -> bytes:
        matrix = self.arrays.matrix
        parts = (self.row_numbers, self.column_numbers, matrix.indices, matrix.data, self.arrays.cost)
        return hashlib.sha256(b"|".join(part.tobytes() for part in parts)).digest()

    def keeping(self, rows: Mask | bool = True, columns: Mask | bool = True) -> "FeasibleLp":
        """The other rows are dropped, and the other columns are replaced by their values at the point."""
        i = np.flatnonzero(np.broadcast_to(rows, self.rows))
        j = np.flatnonzero(np.broadcast_to(columns, self.columns))
        arrays = _less_constants(self.arrays, np.where(columns, 0, self.point)).select(i, j)
        return FeasibleLp(arrays, self.point[j], self.row_numbers[i], self.column_numbers[j])

    def merging(self, into: Numbers) -> "FeasibleLp":
        """Column j becomes the column `into[j]` <= j, or 1 less that if they differ at the point."""
        while (into[into] != into).any():
            into = into[into]
        everyone, flipped = np.arange(self.columns), self.point != self.point[into]
        change = csr_array((np.where(flipped, -1.0, 1.0), (everyone, into)), (self.columns, self.columns))
        lp = _less_constants(self.arrays, flipped.astype(np.float64))
        matrix = lp.matrix @ change
        matrix.eliminate_zeros()
        lp = replace(lp, cost=lp.cost @ change, matrix=matrix)
        return replace(self, arrays=lp).keeping(columns=into == everyone)

    def tidied(self) -> "FeasibleLp":
        """Without the rows that hold all over the unit cube, and the columns that are then in no row."""
        lp = self.arrays
        highest = np.bincount(self.term_rows, np.maximum(lp.matrix.data, 0), self.rows)
        binding = (highest > lp.row_upper) | (lp.row_lower == lp.row_upper) & (np.diff(lp.matrix.indptr) > 0)
        used = np.zeros(self.columns, np.bool_)
        used[lp.matrix.indices[binding[self.term_rows]]] = True
        return self if binding.all() and used.all() else self.keeping(binding, used)


def _less_constants(lp: Model, constants: Floats) -> Model:
    """With a constant part of each column moved to the right-hand sides."""
    moved = lp.matrix @ constants
    return replace(lp, row_lower=lp.row_lower - moved, row_upper=lp.row_upper - moved)
