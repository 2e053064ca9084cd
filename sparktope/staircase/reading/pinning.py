"""The sweep of `amplification.py` over rows that come from a file, in any order of their last columns."""

from typing import IO

import numpy as np
from numpy.typing import NDArray

from sparktope.staircase.amplification import in_bits
from sparktope.staircase.kernels.sweeping import sweep_listed
from sparktope.staircase.reading.spill import Spill, windows
from sparktope.staircase.rows import Bits, Integers


class PinningRows:
    """Keeps each pinning row's slackening columns on disk, under the column that it pins."""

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
        """In bits. Every column but the anchors must have been pinned."""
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
