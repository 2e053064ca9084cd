"""Loading a built LP or MPS file."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from sparktope.models.model import Model
from sparktope.staircase.reading.model import read_model
from sparktope.staircase.rows import Integers

if TYPE_CHECKING:
    from scipy.sparse import csr_array


def read_arrays(path: Path, columns: int) -> Model:
    """Read the LP in a file that should have so many columns."""
    rows = _Collector()
    objective = read_model(path, columns, rows)
    matrix = rows.matrix(columns)
    rhs = np.frombuffer(rows.rhs, np.int32).astype(np.float64)
    row_lower = np.where(np.frombuffer(rows.equal, np.bool_), rhs, -np.inf)
    cost = objective.cost.astype(np.float64)
    cost[objective.weighted] -= objective.weight
    lower, upper = np.zeros(columns), np.ones(columns)
    lower[: len(objective.fixed)] = upper[: len(objective.fixed)] = objective.fixed
    return Model(cost, matrix, row_lower, rhs, lower, upper)


class _Collector:
    """Gathers the terms in few bytes each, in buffers that grow without being copied."""

    keeps_all = True

    def __init__(self) -> None:
        self._rows, self._columns, self._values = bytearray(), bytearray(), bytearray()
        self.rhs, self.equal = bytearray(), bytearray()

    def open(self, first: int, count: int) -> None:
        self._first = first

    def add(self, rows: Integers, columns: Integers, values: Integers) -> None:
        self._rows += np.add(rows, self._first, dtype=np.int32).data
        self._columns += np.ascontiguousarray(columns, np.int32).data
        self._values += values.astype(np.int8).data

    def close(self, rhs: Integers, equal: NDArray[np.bool_]) -> None:
        self.rhs += np.ascontiguousarray(rhs, np.int32).data
        self.equal += equal.data

    def matrix(self, columns: int) -> "csr_array":
        """Build the matrix, freeing the buffers before the values become doubles, to save memory."""
        from scipy.sparse import csr_array

        places = np.frombuffer(self._rows, np.int32), np.frombuffer(self._columns, np.int32)
        matrix = csr_array((np.frombuffer(self._values, np.int8), places), (len(self.equal), columns))
        del places, self._rows, self._columns, self._values
        matrix.data = matrix.data.astype(np.float64)
        return matrix
