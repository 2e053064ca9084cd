"""These kernels derive one sparse pattern from another."""

import numpy as np
from numpy.typing import NDArray

from sparktope.staircase.kernels.jit import kernel, lean_kernel
from sparktope.staircase.rows import Columns, Integers, Rows

IS_ZERO, IS_ONE = -1, -2


@kernel
def substitute(rows: Rows, keep: NDArray[np.bool_], renumber: Integers) -> Rows:
    """Return the kept rows with each column renumbered, or replaced by `IS_ZERO` or `IS_ONE`.

    A row that then holds everywhere in the unit cube is dropped.
    """
    starts = np.zeros(len(rows.starts), np.uint32)
    indices, values = np.empty_like(rows.indices), np.empty_like(rows.values)
    rhs, equal = np.empty_like(rows.rhs), np.empty_like(rows.equal)
    count = 0
    for row in range(len(keep)):
        if not keep[row]:
            continue
        end, side, highest = np.int64(starts[count]), rows.rhs[row], 0
        for term in range(rows.starts[row], rows.starts[row + 1]):
            column, value = renumber[rows.indices[term]], rows.values[term]
            if column >= 0:
                indices[end], values[end] = column, value
                highest += max(value, 0)
                end += 1
            elif column == IS_ONE:
                side -= value
        if (end > starts[count] or side != 0) if rows.equal[row] else highest > side:
            rhs[count], equal[count] = side, rows.equal[row]
            count += 1
            starts[count] = end
    end = np.int64(starts[count])
    return Rows(
        starts[: count + 1].copy(),
        indices[:end].copy(),
        values[:end].copy(),
        rhs[:count].copy(),
        equal[:count].copy(),
    )


@lean_kernel
def count_terms(rows: Rows, first: int, counts: NDArray[np.uint32]) -> None:
    """Add to `counts` the number of terms of each column from `first` on."""
    for index in rows.indices:
        if 0 <= index - first < len(counts):
            counts[index - first] += 1


@lean_kernel
def transpose(rows: Rows, first_row: int, first: int, free: NDArray[np.uint32], columns: Columns) -> None:
    """Put the terms of each column from `first` on where `free` says, which moves on past them."""
    for row in range(len(rows.rhs)):
        for term in range(rows.starts[row], rows.starts[row + 1]):
            column = rows.indices[term] - first
            if 0 <= column < len(free):
                columns.indices[free[column]] = first_row + row
                columns.values[free[column]] = rows.values[term]
                free[column] += 1
