"""Loading a built LP or MPS file."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sparktope.lp.reading.model import read_model
from sparktope.lp.rows import Integers
from sparktope.models.model import Model


def read_arrays(path: Path, columns: int) -> Model:
    """The LP in a file that should have so many columns."""
    from scipy.sparse import csr_array

    rows = _Collector()
    objective = read_model(path, columns, rows)
    row, column, value = np.concatenate(rows.terms, axis=1)
    rhs, equal = np.concatenate(rows.sides, axis=1, dtype=np.float64)
    matrix = csr_array((value.astype(np.float64), (row, column)), (len(rhs), columns))
    cost = objective.cost.astype(np.float64)
    cost[objective.weighted] -= objective.weight
    lower, upper = np.zeros(columns), np.ones(columns)
    lower[: len(objective.fixed)] = upper[: len(objective.fixed)] = objective.fixed
    return Model(cost, matrix, np.where(equal, rhs, -np.inf), rhs, lower, upper)


class _Collector:
    def __init__(self) -> None:
        self.terms = [np.zeros((3, 0), np.int32)]
        self.sides = [np.zeros((2, 0), np.int32)]

    def open(self, first: int, count: int) -> None:
        self.first = first

    def add(self, rows: Integers, columns: Integers, values: Integers) -> None:
        self.terms.append(np.stack((self.first + rows, columns, values)))

    def close(self, rhs: Integers, equal: NDArray[np.bool_]) -> None:
        self.sides.append(np.stack((rhs, equal)))
