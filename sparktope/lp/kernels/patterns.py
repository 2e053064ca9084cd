"""Deriving one sparse pattern from another."""

import numpy as np
from numpy.typing import NDArray

from sparktope.lp.kernels.jit import kernel
from sparktope.lp.rows import Columns, Integers, Rows

IS_ZERO, IS_ONE = -1, -2


@kernel
def substitute(rows: Rows, keep: NDArray[np.bool_], renumber: Integers) -> Rows:
    """The kept rows with each column renumbered, or replaced by `IS_ZERO` or `IS_ONE`.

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


@kernel
def transpose(own: Rows, carried: int, following: Rows, width: int) -> Columns:
    """A layer's columns: they are those after `carried` in `own`, and the first in `following`."""
    parts = ((own, carried, 0), (following, 0, len(own.rhs)))
    starts = np.zeros(width + 1, np.uint32)
    for rows, offset, _ in parts:
        for index in rows.indices:
            if 0 <= index - offset < width:
                starts[index - offset + 1] += 1
    for column in range(width):
        starts[column + 1] += starts[column]
    free = starts.copy()
    indices, values = np.empty(starts[width], np.uint32), np.empty(starts[width], np.int8)
    for rows, offset, first_row in parts:
        for row in range(len(rows.rhs)):
            for term in range(rows.starts[row], rows.starts[row + 1]):
                column = rows.indices[term] - offset
                if 0 <= column < width:
                    indices[free[column]], values[free[column]] = first_row + row, rows.values[term]
                    free[column] += 1
    return Columns(starts, indices, values)
