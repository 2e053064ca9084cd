"""An audit repeats the proof of `proof.py` and the sweep of `amplification.py` from the files alone."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO

import numpy as np
from numpy.typing import NDArray

from sparktope.errors import CheckError, Place
from sparktope.staircase.amplification import dual_amplification, in_bits
from sparktope.staircase.kernels.checking import add_products, note_sides, note_terms
from sparktope.staircase.kernels.sweeping import sweep_listed
from sparktope.staircase.objective import Dual
from sparktope.staircase.proof import fingerprint_text, require_pinned, require_unique_optimum, violated_row
from sparktope.staircase.reading.model import SCRATCH_BYTES_IN_MEMORY, RowListener, read_model
from sparktope.staircase.reading.spill import Spill, windows
from sparktope.staircase.rows import Bits, Integers


class PinningRows:
    """This keeps each pinning row's slackening columns on disk, since a file has its rows in any order."""

    def __init__(self, point: Bits, scratch: IO[bytes]) -> None:
        self._point, self._spill = point, Spill(scratch)
        self._terms: list[Integers] = []

    def add(self, rows: Integers, columns: Integers, values: Integers) -> None:
        self._terms.append(np.stack((rows, columns, values)))

    def close(self, pins: NDArray[np.bool_], last: Integers) -> None:
        """End a window of rows. `last` is 1 + each one's last column, with its coefficient's sign."""
        kept = [table[:, pins[table[0]]] for table in self._terms]
        self._terms = []
        if not kept:
            return
        rows, columns, values = np.concatenate(kept, axis=1)
        pinned = abs(last[rows]) - 1
        turned = (last[rows] < 0) != self._point[pinned]  # an equation pins with its other side
        slackening = ((values > 0) == self._point[columns]) != turned
        entries = np.repeat(np.arange(len(rows)), np.where(columns == pinned, 1, slackening * abs(values)))
        entries = entries[np.argsort(rows[entries], kind="stable")]
        self._spill.add(pinned[entries], columns[entries])

    def amplification(self, anchors: Bits) -> float:
        """Return the amplification in bits. Every column but the anchors must have been pinned."""
        most = (0, 1)
        scales, digits = np.zeros(len(anchors), np.int64), np.ones(len(anchors), np.int64)
        for window in windows(len(anchors)):
            if tables := list(self._spill.tables(window)):
                columns, earlier = np.concatenate(tables, axis=1)
                order = np.argsort(columns, kind="stable")
                most = max(
                    most, sweep_listed(columns[order] + window.start, earlier[order], anchors, scales, digits)
                )
        return in_bits(most)


@dataclass(frozen=True)
class Audit:
    """These are the facts that an audit found in a model's file."""

    rows: int
    nonzeros: int
    optimum: int | float
    fingerprint: str
    fixed: int  # how many of the first columns its bounds fix
    amplification_bits: float | None  # None if the dual solution leaves a column unbounded


def audit(path: Path, point: Bits, inputs: int, dual: Dual | None = None) -> Audit:
    """Check that `point` is the only optimum of the model in a file."""
    with SpooledTemporaryFile(SCRATCH_BYTES_IN_MEMORY) as scratch:
        return _audit(path, point, inputs, _ExactRows(point, dual, PinningRows(point, scratch)))


def _audit(path: Path, point: Bits, inputs: int, rows: "_ExactRows") -> Audit:
    dual = rows.dual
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
    if dual is None:
        bits: float | None = rows.pinning.amplification(_anchors(objective.cost, point, inputs))
    else:
        bits = dual_amplification(dual) if _anchors(dual.bound_weights, point, 0).all() else None
    fingerprint = fingerprint_text(rows.fingerprint)
    return Audit(rows.count, rows.nonzeros, objective.value(point), fingerprint, len(objective.fixed), bits)


def _anchors(cost: Integers, point: Bits, inputs: int) -> Bits:
    """Mark the inputs, which their cost or their bounds hold, and any other column that a cost pushes."""
    pushed: NDArray[np.bool_] = (cost != 0) & ((cost < 0) == point)
    pushed &= np.count_nonzero(pushed) == np.count_nonzero(cost)  # any other cost could pay for straying
    pushed[:inputs] = True
    return pushed.view(np.uint8)


class _ExactRows(RowListener):
    """This checks each window of rows at the point, and sums what the rest of the proof needs."""

    def __init__(self, point: Bits, dual: Dual | None, pinning: PinningRows) -> None:
        self.point, self.dual, self.pinning = point, dual, pinning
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
        else:
            self.pinning.add(rows, columns, values)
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
        pins = np.empty(len(rhs), np.bool_)
        self.fingerprint += int(note_sides(self.first, tight, rhs, equal, self.last, self.point, pins))
        self.pinned[abs(self.last[pins]) - 1] = True
        self.pinning.close(pins, self.last)
        self.count += len(rhs)
