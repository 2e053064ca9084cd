"""Reading our own LP and MPS dialects, in memory that grows only with the number of columns.

Anything outside the dialect is refused, since a solver might read it differently than we would.
"""

from pathlib import Path
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from sparktope.lp.dialects import dialect_of
from sparktope.lp.objective import WEIGHT_PLACES, Objective
from sparktope.lp.rows import Bits, Integers
from sparktope.lp.scanner import Scanner, scanning

LARGEST_COEFFICIENT = 127
# An MPS file scatters a row's terms, so its rows are summed a window at a time, one pass for each.
WINDOW_ROWS_PER_COLUMN = 4
SMALLEST_WINDOW = 2**22

_WEIGHT = rf"-(0\.\d{{1,{WEIGHT_PLACES}}})"
_LP_ROW_SHAPES = (" +x#", " -x#", " +# x#", " -# x#", "\n", " <= %\n", " = %\n")
_SPELT_OUT, _LINE_BREAK, _AT_MOST, _EQUALS = 2, 4, 5, 6


class RowListener(Protocol):
    """Hears of the rows a window at a time. Within a window, rows count from 0."""

    def open(self, first: int, count: int) -> None: ...

    def add(self, rows: Integers, columns: Integers, values: Integers) -> None:
        """Some terms. Each row's columns come in ascending order."""

    def close(self, rhs: Integers, equal: NDArray[np.bool_]) -> None: ...


def read_model(path: Path, columns: int, listener: RowListener) -> Objective:
    """Stream the rows of a file that should have so many columns, and return the rest of it."""
    if dialect_of(path) == "lp":
        with scanning(path) as scanner:
            return _read_lp(scanner, columns, listener)
    first, size = 0, max(SMALLEST_WINDOW, WINDOW_ROWS_PER_COLUMN * columns)
    while True:
        with scanning(path) as scanner:
            objective, rows = _read_mps(scanner, columns, listener, range(first, first + size))
        first += size
        if first >= rows:
            return objective


class _Listing:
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


def _read_lp(scanner: Scanner, columns: int, listener: RowListener) -> Objective:
    scanner.expect(r"\\ [!-~]+\n", "a comment with the LP's name")
    scanner.expect_line("Minimize")
    scanner.expect(" obj:", "'obj:'")
    cost, weighted, weight = np.zeros(columns, np.int32), -1, 0.0
    listing = _Listing(scanner, "the objective", "x", columns)
    while True:
        for table in scanner.shapes((" +# x#", " -# x#", "\n")):
            negative, size, column = table[:3, table[0] < 2]
            cost[listing.add(column)] = np.where(negative, -size, size)
        if weighted >= 0 or not (match := scanner.take(f" {_WEIGHT} x{listing.count}")):
            break
        weighted, weight = listing.add(np.array([listing.count], np.int32)).start, float(match[1])
    scanner.expect_line("Subject To")
    listing.finish()
    _read_lp_rows(scanner, columns, listener)
    fixed = _read_bounds(scanner, columns, (" 0 <= x# <= 1\n", " x# = 0\n", " x# = 1\n"), "End")
    return Objective(cost, fixed, weighted, weight)


def _read_lp_rows(scanner: Scanner, columns: int, listener: RowListener) -> None:
    first, unfinished = 0, np.zeros((3, 0), np.int32)
    for found in scanner.shapes(_LP_ROW_SHAPES):
        table = np.concatenate((unfinished, found[:3]), axis=1)
        sides = np.flatnonzero(table[0] >= _AT_MOST)
        stop = sides[-1] + 1 if sides.size else 0
        (shape, number, second), unfinished = table[:, :stop], table[:, stop:]
        if unfinished.shape[1] > 2 * columns:
            raise scanner.error(f"row r{first + len(sides)} has more terms than there are columns")
        terms = np.flatnonzero(shape < _LINE_BREAK)
        row = np.cumsum(shape >= _AT_MOST, dtype=np.int32)[terms]
        kind, column = shape[terms], number[terms]
        value = 1 - 2 * (kind & 1)
        spelt = np.flatnonzero(kind >= _SPELT_OUT)
        value[spelt] *= column[spelt]
        column[spelt] = second[terms[spelt]]
        bad = (column >= columns) | (abs(value) > LARGEST_COEFFICIENT)
        bad[1:] |= (row[1:] == row[:-1]) & (column[1:] <= column[:-1])
        if bad.any():
            raise _bad_term(scanner, first + row[bad.argmax()], column[bad.argmax()])
        listener.open(first, len(sides))
        listener.add(row, column, value)
        listener.close(number[sides], shape[sides] == _EQUALS)
        first += len(sides)
    scanner.expect_line("Bounds")
    if unfinished.size:
        raise scanner.error(f"row r{first} has no right-hand side")


def _read_mps(scanner: Scanner, columns: int, listener: RowListener, window: range) -> tuple[Objective, int]:
    scanner.expect(r"NAME [!-~]+ FREE\n", "'NAME ... FREE'")
    scanner.expect_line("ROWS")
    scanner.expect_line(" N obj")
    listing, senses = _Listing(scanner, "ROWS", "r", 2**31), [np.zeros(0, np.bool_)]
    for shape, row, *_ in scanner.shapes((" L r#\n", " E r#\n")):
        listing.add(row)
        senses.append(shape[(row >= window.start) & (row < window.stop)] == 1)
    scanner.expect_line("COLUMNS")
    equal = np.concatenate(senses)
    window = window[: len(equal)]
    listener.open(window.start, len(window))
    cost, weighted, weight = _read_mps_columns(scanner, columns, listing.count, listener, window)
    listener.close(_read_mps_sides(scanner, listing.count, window), equal)
    fixed = _read_bounds(scanner, columns, (" UP B x# 1\n", " FX B x# 0\n", " FX B x# 1\n"), "ENDATA")
    return Objective(cost, fixed, weighted, weight), listing.count


def _read_mps_columns(
    scanner: Scanner, columns: int, rows: int, listener: RowListener, window: range
) -> tuple[Integers, int, float]:
    cost, weighted, weight = np.zeros(columns, np.int32), -1, 0.0
    listing = _Listing(scanner, "COLUMNS", "x", columns)
    last_row = -1  # the objective counts as row -1
    while True:
        for table in scanner.shapes((" x# r# % r# %\n", " x# r# %\n", " x# obj %\n")):
            costs = np.flatnonzero(table[0] == 2)
            table[3, costs], table[2, costs] = table[2, costs], -1
            column = np.repeat(table[1], 1 + (table[0] == 0))
            row, value = _entries(table[0] == 0, table[2:])
            starts = np.diff(column, prepend=listing.count - 1) != 0
            listing.add(column[starts])
            cost[table[1, costs]] = table[3, costs]
            bad = (row >= rows) | (row >= 0) & (abs(value) > LARGEST_COEFFICIENT)
            bad |= ~starts & (np.diff(row, prepend=last_row) <= 0)
            if bad.any():
                raise _bad_term(scanner, row[bad.argmax()], column[bad.argmax()])
            last_row = row[-1]
            inside = np.flatnonzero((row >= window.start) & (row < window.stop))
            listener.add(row[inside] - window.start, column[inside], value[inside])
        if weighted >= 0 or not (match := scanner.take(f" x{listing.count} obj {_WEIGHT}\n")):
            break
        weighted, weight = listing.add(np.array([listing.count], np.int32)).start, float(match[1])
        last_row = -1
    scanner.expect_line("RHS")
    listing.finish()
    return cost, weighted, weight


def _read_mps_sides(scanner: Scanner, rows: int, window: range) -> Integers:
    rhs, last_row = np.zeros(len(window), np.int32), -1
    for table in scanner.shapes((" RHS r# % r# %\n", " RHS r# %\n")):
        row, value = _entries(table[0] == 0, table[1:5])
        if (bad := (row >= rows) | (np.diff(row, prepend=last_row) <= 0)).any():
            raise scanner.error(f"RHS has r{row[bad.argmax()]}, which is unknown, repeated or out of order")
        last_row = row[-1]
        inside = (row >= window.start) & (row < window.stop)
        rhs[row[inside] - window.start] = value[inside]
    scanner.expect_line("BOUNDS")
    return rhs


def _entries(has_two: NDArray[np.bool_], fields: Integers) -> tuple[Integers, Integers]:
    """The rows and values of MPS lines with one entry or two, in order."""
    present = np.flatnonzero(np.column_stack((np.ones_like(has_two), has_two)))
    return fields[0::2].T.take(present), fields[1::2].T.take(present)


def _read_bounds(scanner: Scanner, columns: int, shapes: tuple[str, str, str], last_line: str) -> Bits:
    """The values of the fixed columns. The shapes are those of a free column, a 0 and a 1."""
    listing, kinds = _Listing(scanner, "the section of bounds", "x", columns), np.zeros(columns, np.uint8)
    for shape, column, *_ in scanner.shapes(shapes):
        kinds[listing.add(column)] = shape
    scanner.expect_line(last_line)
    scanner.expect_end()
    listing.finish()
    held = np.count_nonzero(kinds)
    if not kinds[:held].all():
        raise scanner.error(f"column x{np.flatnonzero(kinds)[-1]} is fixed, but an earlier one is not")
    return kinds[:held] - 1


def _bad_term(scanner: Scanner, row: int, column: int) -> Exception:
    where = f"row r{row}" if row >= 0 else "the objective"
    return scanner.error(f"in {where}, the term of x{column} is unknown, repeated, out of order or too large")
