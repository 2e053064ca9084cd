"""The LP dialect, which gives the rows one after another."""

import numpy as np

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

_ROW_SHAPES = (" +x#", " -x#", " +# x#", " -# x#", "\n", " <= %\n", " = %\n")
_SPELT_OUT, _LINE_BREAK, _AT_MOST, _EQUALS = 2, 4, 5, 6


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
    _read_rows(scanner, columns, listener)
    fixed = read_bounds(scanner, columns, (" 0 <= x# <= 1\n", " x# = 0\n", " x# = 1\n"), "End")
    return Objective(cost, fixed, weighted, weight)


def _read_rows(scanner: Scanner, columns: int, listener: RowListener) -> None:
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
