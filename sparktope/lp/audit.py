"""Repeating the proof of `proof.py` from the files alone."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sparktope.errors import CheckError, Place
from sparktope.lp.kernels.checking import add_products, note_sides, note_terms
from sparktope.lp.objective import Dual
from sparktope.lp.proof import fingerprint_text, require_pinned, require_unique_optimum, violated_row
from sparktope.lp.reading.model import read_model
from sparktope.lp.rows import Bits, Integers


@dataclass(frozen=True)
class Audit:
    """What a model's file turned out to hold."""

    rows: int
    nonzeros: int
    optimum: int | float
    fingerprint: str
    fixed: int  # how many of the first columns its bounds fix


def audit(path: Path, point: Bits, inputs: int, dual: Dual | None = None) -> Audit:
    """Check that `point` is the only optimum of the model in a file."""
    rows = _ExactRows(point, dual)
    try:
        objective = read_model(path, len(point), rows)
        require_pinned(rows.pinned, inputs)
        if dual is not None:
            rows.weighted_sum += objective.cost
            if dual.rows.size and dual.rows[-1] >= rows.count:
                raise CheckError(f"the dual solution has a weight on r{dual.rows[-1]}, which does not exist")
            if (wrong := np.flatnonzero(rows.weighted_sum != dual.bound_weights)).size:
                raise CheckError(f"the dual solution does not add up to the cost of column x{wrong[0]}")
        require_unique_optimum(objective, dual.bound_weights if dual else objective.cost, point, inputs)
    except CheckError as error:
        raise CheckError(error.message, error.place or Place(str(path))) from error
    fingerprint = fingerprint_text(rows.fingerprint)
    return Audit(rows.count, rows.nonzeros, objective.value(point), fingerprint, len(objective.fixed))


class _ExactRows:
    """Checks each window of rows at the point, and sums what the rest of the proof needs."""

    def __init__(self, point: Bits, dual: Dual | None) -> None:
        self.point, self.dual = point, dual
        self.pinned = np.zeros(len(point), np.bool_)
        self.weighted_sum = np.zeros(len(point), np.int64)
        self.count = self.nonzeros = self.fingerprint = 0

    def open(self, first: int, count: int) -> None:
        self.first = first
        self.activity = np.zeros(count, np.int64)
        self.last = np.zeros(count, np.int32)
        self.weights = np.zeros(count, np.int32)
        if self.dual is not None:
            inside = slice(*np.searchsorted(self.dual.rows, np.array([first, first + count], np.int32)))
            self.weights[self.dual.rows[inside] - first] = self.dual.row_weights[inside]

    def add(self, rows: Integers, columns: Integers, values: Integers) -> None:
        add_products(self.activity, rows, values, self.point, columns)
        if self.dual is not None:
            add_products(self.weighted_sum, columns, values, self.weights, rows)
        self.fingerprint += int(note_terms(self.first, rows, columns, values, self.last))
        self.nonzeros += len(values)

    def close(self, rhs: Integers, equal: NDArray[np.bool_]) -> None:
        tight = self.activity == rhs
        if (violated := (self.activity > rhs) | equal & ~tight).any():
            raise violated_row(self.first + int(violated.argmax()))
        if (slack := (self.weights != 0) & ~tight).any():
            raise CheckError(
                f"the dual solution has a weight on r{self.first + slack.argmax()}, which is not tight"
            )
        self.fingerprint += int(note_sides(self.first, tight, rhs, equal, self.last, self.point, self.pinned))
        self.count += len(rhs)
