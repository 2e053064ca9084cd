"""A spill sorts entries into windows of rows on disk, so that memory does not grow with a file."""

import os
from collections import defaultdict
from collections.abc import Iterator
from typing import IO

import numpy as np

from sparktope.staircase.rows import Integers

ROWS_IN_A_WINDOW = 2**20


def windows(rows: int) -> Iterator[range]:
    return (range(first, min(first + ROWS_IN_A_WINDOW, rows)) for first in range(0, rows, ROWS_IN_A_WINDOW))


class Spill:
    """A spill holds tables whose first line is row numbers. Several may share one scratch file."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._parts: dict[int, list[tuple[int, tuple[int, ...]]]] = defaultdict(list)

    def add(self, rows: Integers, *fields: Integers) -> None:
        if not len(rows):
            return
        table = np.stack((rows % ROWS_IN_A_WINDOW, *fields))
        numbers = rows // ROWS_IN_A_WINDOW
        low, high = int(numbers.min()), int(numbers.max())
        for number in range(low, high + 1):
            part = table if low == high else table[:, numbers == number]
            self._parts[number].append((self._file.seek(0, os.SEEK_END), part.shape))
            self._file.write(part.tobytes())

    def tables(self, window: range) -> Iterator[Integers]:
        """Yield what was added for a window, in order, with its rows counted from 0."""
        for offset, shape in self._parts[window.start // ROWS_IN_A_WINDOW]:
            self._file.seek(offset)
            yield np.frombuffer(self._file.read(4 * shape[0] * shape[1]), np.int32).reshape(shape).copy()
