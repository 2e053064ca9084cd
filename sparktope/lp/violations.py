"""How well any point, such as a solver's, fits a model on disk."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sparktope.lp.kernels.checking import add_products
from sparktope.lp.reading.model import read_model
from sparktope.lp.rows import Integers


@dataclass(frozen=True)
class PointMeasure:
    objective: float
    row_violation: float  # the largest, absolute
    bound_violation: float


def measure_point(path: Path, point: NDArray[np.float64]) -> PointMeasure:
    rows = _Violations(np.ascontiguousarray(point, np.float64))
    objective = read_model(path, len(point), rows)
    value = objective.cost @ point - objective.weight * point[objective.weighted]
    moved = np.abs(point[: len(objective.fixed)] - objective.fixed)
    outside = np.max([0, -point.min(), point.max() - 1, moved.max(initial=0)])
    return PointMeasure(float(value), rows.largest, float(outside))


class _Violations:
    def __init__(self, point: NDArray[np.float64]) -> None:
        self.point = point
        self.largest = 0.0

    def open(self, first: int, count: int) -> None:
        self.activity = np.zeros(count)

    def add(self, rows: Integers, columns: Integers, values: Integers) -> None:
        add_products(self.activity, rows, values, self.point, columns)

    def close(self, rhs: Integers, equal: NDArray[np.bool_]) -> None:
        excess = self.activity - rhs
        self.largest = float(np.where(equal, np.abs(excess), excess).max(initial=self.largest))
