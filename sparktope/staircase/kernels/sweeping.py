"""These kernels do the sweep of `amplification.py`.

A bound on a column's error can have thousands of bits. It is held as a pair (scale, digits) that stands
for `digits * 2**scale`: exact below 2**61, and rounded up beyond. Pairs compare as their values do.
"""

import numpy as np
from numpy.typing import NDArray

from sparktope.staircase.kernels.jit import inlined, lean_kernel
from sparktope.staircase.rows import Bits, Integers, Rows

Large = tuple[int, int]
Digits = NDArray[np.int64]

FULL = 2**61
UNBOUNDED = 2**62  # as a scale


@inlined
def _sum(scale: int, digits: int, other_scale: int, other_digits: int) -> Large:
    if scale < other_scale:
        scale, digits, other_scale, other_digits = other_scale, other_digits, scale, digits
    digits -= -other_digits >> min(scale - other_scale, 63)
    return (scale, digits) if digits < FULL else (scale + 1, (digits + 1) >> 1)


@inlined
def _less(scale: int, digits: int, other_scale: int, other_digits: int) -> bool:
    return (scale < other_scale) | (scale == other_scale) & (digits < other_digits)


@lean_kernel
def list_rows(rows: Rows, offset: int, first: int, lists: Integers, terms: Digits, listed: Rows) -> None:
    """From column `first` on, list the rows that pin each if they are tight and it is 0; then if it is 1.

    Each list's rows and terms are put in `listed` where `lists` and `terms` say, which move on past them;
    if `listed` has no room, they only count. A row's columns get `offset` added, and its last goes to the
    right-hand side. An equation is two rows.
    """
    for row in range(len(rows.rhs)):
        start, last = np.int64(rows.starts[row]), np.int64(rows.starts[row + 1]) - 1
        column = rows.indices[last] + offset - first if last >= start else -1
        if column < 0 or 2 * column >= len(lists):
            continue
        for sign in range(1, -2 if rows.equal[row] else 0, -2):
            key = 2 * column + (sign * rows.values[last] < 0)
            if len(listed.rhs):
                for term in range(start, last):
                    listed.indices[terms[key] + term - start] = rows.indices[term] + offset
                    listed.values[terms[key] + term - start] = sign * rows.values[term]
                listed.rhs[lists[key]] = sign * rows.rhs[row] - min(0, sign * rows.values[last])
                listed.starts[lists[key] + 1] = terms[key] + last - start
            lists[key] += 1
            terms[key] += last - start


@lean_kernel
def sweep_layers(
    lists: Integers,
    rows: Rows,
    carried: int,
    copies: int,
    point: Bits,
    scales: Digits,
    digits: Digits,
    limit: int,
    anchors: Bits,
) -> Large:
    """Bound each column of so many like layers, and return the largest bound.

    `point` and `anchors` begin at the layer before. Its bounds begin `scales` and `digits`, and the
    last layer's are left after them. A column whose bound would pass a `limit` above 0 becomes an anchor.
    """
    starts, indices, values, rhs, _ = rows
    width, most = len(lists) // 2 - 1, (0, 1)
    for copy in range(copies):
        near = point[copy * carried :]
        for column in range(width if copy else 0):
            scales[column], digits[column] = scales[carried + column], digits[carried + column]
        for column in range(carried, carried + width):
            key, best = 2 * (column - carried) + near[column], (UNBOUNDED, 0)
            for row in range(np.uint32(lists[key]), np.uint32(lists[key + 1])):
                activity = 0
                for term in range(starts[row], starts[row + np.uint32(1)]):
                    activity += values[term] * near[indices[term]]
                if activity != rhs[row]:
                    continue
                bound = (0, 1)
                for term in range(starts[row], starts[row + np.uint32(1)]):
                    earlier = indices[term]
                    if (values[term] > 0) == near[earlier]:
                        for _ in range(abs(values[term])):
                            bound = _sum(bound[0], bound[1], scales[earlier], digits[earlier])
                if _less(bound[0], bound[1], best[0], best[1]):
                    best = bound
            if limit and _less(0, limit, best[0], best[1]):
                best, anchors[copy * carried + column] = (0, 1), 1
            scales[column], digits[column] = best
            if _less(most[0], most[1], best[0], best[1]):
                most = best
    return most


@lean_kernel
def sweep_listed(
    columns: Integers, earlier: Integers, anchors: Bits, scales: Digits, digits: Digits
) -> Large:
    """Sweep a list in order of `columns`. It has each pinning row's slackening columns, then its own."""
    most, bound, best = (0, 1), (0, 1), (UNBOUNDED, 0)
    for entry in range(len(columns)):
        column = columns[entry]
        if earlier[entry] != column:
            bound = _sum(bound[0], bound[1], scales[earlier[entry]], digits[earlier[entry]])
            continue
        if _less(bound[0], bound[1], best[0], best[1]):
            best = bound
        bound = (0, 1)
        if entry + 1 == len(columns) or columns[entry + 1] != column:
            if not anchors[column]:
                scales[column], digits[column] = best
                if _less(most[0], most[1], best[0], best[1]):
                    most = best
            best = (UNBOUNDED, 0)
    return most
