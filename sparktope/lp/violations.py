"""How well any point, such as a solver's, fits a model on disk."""

import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sparktope.lp.kernels.checking import add_products
from sparktope.lp.point_measure import PointMeasure
from sparktope.lp.reading.model import read_model
from sparktope.lp.rows import Integers


def measure_point(path: Path, point: NDArray[np.float64]) -> PointMeasure:
    rows = _Violations(np.ascontiguousarray(point, np.float64))
    objective = read_model(path, len(point), rows)
    outside = np.maximum(0, np.maximum(-point, point - 1))
    outside[: len(objective.fixed)] = np.abs(point[: len(objective.fixed)] - objective.fixed)
    return PointMeasure(
        objective=float(objective.cost @ point - objective.weight * point[objective.weighted]),
        row_violation=rows.largest,
        bound_violation=float(outside.max()),
        l2_violation=math.sqrt(rows.squares + outside @ outside),
        largest_side=rows.largest_side,
        l2_sides=math.sqrt(rows.side_squares + len(point)),
        columns=len(point),
        nonzeros=rows.nonzeros,
        longest_row=rows.longest,
        total_cost=float(np.abs(objective.cost).sum(dtype=np.int64)) + objective.weight,
    )


class _Violations:
    def __init__(self, point: NDArray[np.float64]) -> None:
        self.point = point
        self.largest = self.squares = self.side_squares = 0.0
        self.largest_side, self.longest, self.nonzeros = 1.0, 1, 0

    def open(self, first: int, count: int) -> None:
        self.activity, self.lengths = np.zeros(count), np.zeros(count, np.int32)

    def add(self, rows: Integers, columns: Integers, values: Integers) -> None:
        add_products(self.activity, rows, values, self.point, columns)
        np.add.at(self.lengths, rows, np.abs(values))
        self.nonzeros += len(values)

    def close(self, rhs: Integers, equal: NDArray[np.bool_]) -> None:
        excess, sides = self.activity - rhs, np.abs(rhs).astype(np.float64)
        excess = np.where(equal, np.abs(excess), np.maximum(excess, 0))
        self.largest = float(excess.max(initial=self.largest))
        self.largest_side = float(sides.max(initial=self.largest_side))
        self.longest = int(self.lengths.max(initial=self.longest))
        self.squares += float(excess @ excess)
        self.side_squares += float(sides @ sides)
