"""This module streams the rows of an LP or MPS file to a listener.

An LP file gives the rows one after another. An MPS file scatters each row over its columns, so the rows are
gathered in a scratch file first.
"""

from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from sparktope.staircase.objective import WEIGHT_PLACES, Objective
from sparktope.staircase.reading.scanner import Scanner, scanning
from sparktope.staircase.reading.spill import Spill, windows
from sparktope.staircase.rows import Bits, Integers
from sparktope.staircase.writing.dialects import OBJECTIVE_ROW, dialect_of

LARGEST_COEFFICIENT = 127
WEIGHT = rf"-(0\.\d{{1,{WEIGHT_PLACES}}})"

_ROW_SHAPES = (" +x#", " -x#", " +# x#", " -# x#", "\n", " <= %\n", " = %\n")
_SPELT_OUT, _LINE_BREAK, _AT_MOST, _EQUALS = 2, 4, 5, 6
SCRATCH_BYTES_IN_MEMORY = 2**25


class RowListener(Protocol):
    """A listener gets the rows a window at a time. Within a window, rows count from 0."""

    keeps_all: bool = False  # if so, terms may come early, in a first window of all rows that is never closed

    def open(self, first: int, count: int) -> None: ...

    def add(self, rows: Integers, columns: Integers, values: Integers) -> None:
        """Take some terms. Each row's columns come in ascending order."""

    def close(self, rhs: Integers, equal: NDArray[np.bool_]) -> None: ...


class Listing:
    """A listing checks that a section gives the numbers 0, 1, 2, ... in turn."""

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
    """Return the fixed columns' values. `shapes` has the lines of a column in [0, 1], at 0, and at 1."""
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


def read_lp(scanner: Scanner, columns: int, listener: RowListener) -> Objective:
    scanner.expect(r"\\ [!-~]+\n", "a comment with the LP's name")
    scanner.expect_line("Minimize")
    scanner.expect(" obj:", "'obj:'")
    cost, weighted, weight = np.zeros(columns, np.int32), -1, 0.0
    listing = Listing(scanner, "the objective", "x", columns)
    while True:
        for table in scanner.shapes((" +# x#", " -# x#", "\n")):
            negative, size, column = table[:3, table[0] < 2]
            cost[listing.add(column)] = np.where(negative, -size, size)
        if weighted >= 0 or not (match := scanner.take(f" {WEIGHT} x{listing.count}")):
            break
        weighted, weight = listing.add(np.array([listing.count], np.int32)).start, float(match[1])
    scanner.expect_line("Subject To")
    listing.finish()
    _read_lp_rows(scanner, columns, listener)
    fixed = read_bounds(scanner, columns, (" 0 <= x# <= 1\n", " x# = 0\n", " x# = 1\n"), "End")
    return Objective(cost, fixed, weighted, weight)


def _read_lp_rows(scanner: Scanner, columns: int, listener: RowListener) -> None:
    first, unfinished = 0, np.zeros((3, 0), np.int32)
    for found in scanner.shapes(_ROW_SHAPES):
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
            raise bad_term(scanner, first + row[bad.argmax()], column[bad.argmax()])
        listener.open(first, len(sides))
        listener.add(row, column, value)
        listener.close(number[sides], shape[sides] == _EQUALS)
        first += len(sides)
    scanner.expect_line("Bounds")
    if unfinished.size:
        raise scanner.error(f"row r{first} has no right-hand side")


def read_mps(scanner: Scanner, columns: int, listener: RowListener) -> Objective:
    with SpooledTemporaryFile(SCRATCH_BYTES_IN_MEMORY) as scratch:
        equations, terms, sides = Spill(scratch), Spill(scratch), Spill(scratch)
        rows = _read_rows(scanner, equations)
        if listener.keeps_all:
            listener.open(0, rows)
        cost, weighted, weight = _read_columns(
            scanner, columns, rows, listener if listener.keeps_all else terms
        )
        _read_sides(scanner, rows, sides)
        fixed = read_bounds(scanner, columns, (" UP B x# 1\n", " FX B x# 0\n", " FX B x# 1\n"), "ENDATA")
        for window in windows(rows):
            listener.open(window.start, len(window))
            for table in terms.tables(window):
                listener.add(*table)
            rhs, equal = np.zeros(len(window), np.int32), np.zeros(len(window), np.bool_)
            for row, value in sides.tables(window):
                rhs[row] = value
            for (row,) in equations.tables(window):
                equal[row] = True
            listener.close(rhs, equal)
    return Objective(cost, fixed, weighted, weight)


def _read_rows(scanner: Scanner, equations: Spill) -> int:
    scanner.expect(r"NAME [!-~]+ FREE\n", "'NAME ... FREE'")
    scanner.expect_line("ROWS")
    scanner.expect(f"({OBJECTIVE_ROW}| N obj)\n", "'N obj'")  # the second is release 0.1.0's
    listing = Listing(scanner, "ROWS", "r", 2**31)
    for shape, row, *_ in scanner.shapes((" L r#\n", " E r#\n")):
        listing.add(row)
        equations.add(row[shape == 1])
    scanner.expect_line("COLUMNS")
    return listing.count


def _read_columns(
    scanner: Scanner, columns: int, rows: int, terms: Spill | RowListener
) -> tuple[Integers, int, float]:
    cost, weighted, weight = np.zeros(columns, np.int32), -1, 0.0
    listing = Listing(scanner, "COLUMNS", "x", columns)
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
                raise bad_term(scanner, row[bad.argmax()], column[bad.argmax()])
            last_row = row[-1]
            inside = np.flatnonzero(row >= 0) if costs.size else slice(None)
            terms.add(row[inside], column[inside], value[inside])
        if weighted >= 0 or not (match := scanner.take(f" x{listing.count} obj {WEIGHT}\n")):
            break
        weighted, weight = listing.add(np.array([listing.count], np.int32)).start, float(match[1])
        last_row = -1
    scanner.expect_line("RHS")
    listing.finish()
    return cost, weighted, weight


def _read_sides(scanner: Scanner, rows: int, sides: Spill) -> None:
    last_row = -1
    for table in scanner.shapes((" RHS r# % r# %\n", " RHS r# %\n")):
        row, value = _entries(table[0] == 0, table[1:5])
        if (bad := (row >= rows) | (np.diff(row, prepend=last_row) <= 0)).any():
            raise scanner.error(f"RHS has r{row[bad.argmax()]}, which is unknown, repeated or out of order")
        last_row = row[-1]
        sides.add(row, value)
    scanner.expect_line("BOUNDS")


def _entries(has_two: NDArray[np.bool_], fields: Integers) -> tuple[Integers, Integers]:
    """Return the rows and values of MPS lines that have one entry or two, in order."""
    present = np.flatnonzero(np.column_stack((np.ones_like(has_two), has_two)))
    return fields[0::2].T.take(present), fields[1::2].T.take(present)


def read_model(path: Path, columns: int, listener: RowListener) -> Objective:
    """Stream the rows of a file that should have so many columns, and return the rest of it."""
    read = read_lp if dialect_of(path) == "lp" else read_mps
    with scanning(path) as scanner:
        return read(scanner, columns, listener)
