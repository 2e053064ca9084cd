"""This module reads the reference and the dual solution that are stored beside a model."""

from pathlib import Path

import numpy as np

from sparktope.staircase.objective import Dual
from sparktope.staircase.reading.scanner import Scanner, scanning
from sparktope.staircase.rows import Bits, Integers
from sparktope.staircase.writing.write import DUAL_HEADING

LARGEST_ROW_WEIGHT = 2**20  # so that no sum of weighted rows can overflow


def read_reference(path: Path, columns: int) -> tuple[Bits, float]:
    """Return the point in a reference file, and the objective value that the file states."""
    with scanning(path) as scanner:
        stated = float(scanner.expect(r"=obj= (-?\d{1,20}(\.\d{1,20})?(e-\d\d)?)\n", "'=obj= VALUE'")[1])
        values = _read_columns(scanner, columns)
        if (wrong := np.flatnonzero((values < 0) | (values > 1))).size:
            raise scanner.error(f"column x{wrong[0]} is neither 0 nor 1")
    return values.astype(np.uint8), stated


def read_dual(path: Path, columns: int) -> Dual:
    with scanning(path) as scanner:
        scanner.expect_line(DUAL_HEADING.strip())
        parts, count = [np.zeros((2, 0), np.int32)], 0
        for table in scanner.shapes(("r# #\n",)):
            parts.append(table[1:3].copy())
            if (count := count + table.shape[1]) > columns:
                raise scanner.error("more rows have weights than there are columns")
        rows, weights = np.concatenate(parts, axis=1)
        order = np.argsort(rows, kind="stable")
        rows, weights = rows[order], weights[order]
        if (bad := (np.diff(rows, prepend=-1) == 0) | (weights > LARGEST_ROW_WEIGHT)).any():
            raise scanner.error(f"the weight of r{rows[bad.argmax()]} is repeated or too large")
        return Dual(rows, weights, _read_columns(scanner, columns))


def _read_columns(scanner: Scanner, columns: int) -> Integers:
    values, last = np.zeros(columns, np.int32), -1
    for _, column, value, *_ in scanner.shapes(("x# %\n",)):
        if (bad := (column >= columns) | (np.diff(column, prepend=last) <= 0)).any():
            raise scanner.error(f"column x{column[bad.argmax()]} is unknown, repeated or out of order")
        values[column], last = value, column[-1]
    scanner.expect_end()
    return values
