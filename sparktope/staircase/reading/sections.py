"""What the two dialects have in common."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from sparktope.staircase.objective import WEIGHT_PLACES
from sparktope.staircase.reading.scanner import Scanner
from sparktope.staircase.rows import Bits, Integers

LARGEST_COEFFICIENT = 127
WEIGHT = rf"-(0\.\d{{1,{WEIGHT_PLACES}}})"


class RowListener(Protocol):
    """Hears of the rows a window at a time. Within a window, rows count from 0."""

    keeps_all: bool = False  # if so, terms may come early, in a first window of all rows that is never closed

    def open(self, first: int, count: int) -> None: ...

    def add(self, rows: Integers, columns: Integers, values: Integers) -> None:
        """Some terms. Each row's columns come in ascending order."""

    def close(self, rhs: Integers, equal: NDArray[np.bool_]) -> None: ...


class Listing:
    """Checks that a section lists the numbers 0, 1, 2, ... in turn."""

    def __init__(self, scanner: Scanner, section: str, letter: str, total: int) -> None:
        self.count = 0
        self._scanner, self._section, self._letter, self._total = scanner, section, letter, total

    def add(self, numbers: Integers) -> slice:
        start, self.count = self.count, self.count + len(numbers)
        if (wrong := np.flatnonzero(numbers != np.arange(start, self.count))).size:
            raise self._missing(start + int(wrong[0]))
        if self.count > self._total:
            raise self._scanner.error(
                f"{self._section} has {self._letter}{self._total}, which is one too many"
            )
        return slice(start, self.count)

    def finish(self) -> None:
        if self.count < self._total:
            raise self._missing(self.count)

    def _missing(self, number: int) -> Exception:
        return self._scanner.error(f"{self._section} does not list {self._letter}{number} in its turn")


def read_bounds(scanner: Scanner, columns: int, shapes: tuple[str, str, str], last_line: str) -> Bits:
    """The values of the fixed columns. The shapes are those of a free column, a 0 and a 1."""
    listing, kinds = Listing(scanner, "the section of bounds", "x", columns), np.zeros(columns, np.uint8)
    for shape, column, *_ in scanner.shapes(shapes):
        kinds[listing.add(column)] = shape
    scanner.expect_line(last_line)
    scanner.expect_end()
    listing.finish()
    held = np.count_nonzero(kinds)
    if not kinds[:held].all():
        raise scanner.error(f"column x{np.flatnonzero(kinds)[-1]} is fixed, but an earlier one is not")
    return kinds[:held] - 1


def bad_term(scanner: Scanner, row: int, column: int) -> Exception:
    where = f"row r{row}" if row >= 0 else "the objective"
    return scanner.error(f"in {where}, the term of x{column} is unknown, repeated, out of order or too large")
