"""The MPS dialect. It scatters each row over the file, so rows are gathered in a scratch file."""

from tempfile import SpooledTemporaryFile

import numpy as np
from numpy.typing import NDArray

from sparktope.staircase.objective import Objective
from sparktope.staircase.reading.scanner import Scanner
from sparktope.staircase.reading.sections import (
    LARGEST_COEFFICIENT,
    WEIGHT,
    Listing,
    RowListener,
    bad_term,
    read_bounds,
)
from sparktope.staircase.reading.spill import Spill, windows
from sparktope.staircase.rows import Integers
from sparktope.staircase.writing.dialects import OBJECTIVE_ROW

SCRATCH_BYTES_IN_MEMORY = 2**25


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
    """The rows and values of MPS lines with one entry or two, in order."""
    present = np.flatnonzero(np.column_stack((np.ones_like(has_two), has_two)))
    return fields[0::2].T.take(present), fields[1::2].T.take(present)
