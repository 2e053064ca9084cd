"""The amplification says how far from the reference a point can be whose rows and cost are right within ε.

If a row pins column j and is violated by at most ε, then j's distance from the reference is at most ε
plus the distances of the row's slackening columns: the earlier ones that make room in it as they move.
An anchor, which the cost pushes towards the reference, is within ε. So one sweep in column order bounds
every distance by a multiple of ε, and the largest multiple is the amplification.
"""

from decimal import ROUND_CEILING, Context, Decimal
from itertools import pairwise

import numpy as np

from sparktope.staircase.kernels.sweeping import Large, list_rows, sweep_layers
from sparktope.staircase.matrix import Matrix, Stage
from sparktope.staircase.objective import Dual
from sparktope.staircase.rows import NO_ROWS, Bits, Integers, Rows

MOST_TERMS_AT_ONCE = 2**25  # a larger layer is swept in parts
_PLACES = Decimal("0.000001")


def sweep(matrix: Matrix, point: Bits, grade: int | None = None) -> tuple[float, Bits]:
    """Return the amplification in bits, and the anchors: the inputs and each column that passes 2**grade."""
    anchors = np.zeros(matrix.columns, np.uint8)
    anchors[: matrix.inputs] = 1
    room = max(stage.carried + stage.width for stage in matrix.stages)
    scales, digits = np.zeros(room, np.int64), np.ones(room, np.int64)
    most, first, limit = (0, 1), 0, 2**grade if grade else 0
    for stage, after in pairwise((*matrix.stages, Stage(NO_ROWS, 0, 0))):
        for following, copies in ((stage, stage.repeats - 1), (after, 1)):
            if copies:
                state = point[first:], scales, digits, limit, anchors[first:]
                parts = 1 if copies > 1 else 1 + len(stage.rows.values) // MOST_TERMS_AT_ONCE
                edges = (stage.carried + stage.width * part // parts for part in range(parts + 1))
                for start, stop in pairwise(edges):
                    lists, rows = _rows_that_could_pin(stage, following, start, stop)
                    most = max(most, sweep_layers(lists, rows, start, copies, *state))
                    del lists, rows
                for bounds in (scales, digits):
                    bounds[: stage.width] = bounds[stage.carried : stage.carried + stage.width]
                first += stage.carried * copies
    return in_bits(most), anchors


def _rows_that_could_pin(stage: Stage, following: Stage, start: int, stop: int) -> tuple[Integers, Rows]:
    """Return where each list of `list_rows` begins, and the rows, for the columns from `start` to `stop`."""
    lists, terms = np.zeros(2 * (stop - start) + 2, np.int32), np.zeros(2 * (stop - start) + 2, np.int64)
    sources = (stage.rows, 0), (following.rows, stage.carried)  # the next can have rows that end here, too
    for rows, offset in sources:
        list_rows(rows, offset, start, lists[2:], terms[2:], NO_ROWS)
    np.cumsum(lists, out=lists)
    np.cumsum(terms, out=terms)
    listed = Rows(
        np.zeros(lists[-1] + 1, np.uint32),
        np.empty(terms[-1], np.uint32),
        np.empty(terms[-1], np.int8),
        np.empty(lists[-1], np.int32),
        NO_ROWS.equal,
    )
    for rows, offset in sources:
        list_rows(rows, offset, start, lists[1:-1], terms[1:-1], listed)
    return lists, listed


def dual_amplification(dual: Dual) -> float:
    """The distances, weighted by the bounds' weights, sum to the cost's excess plus the weighted rows'."""
    return in_bits((0, 1 + int(dual.row_weights.sum(dtype=np.int64))))


def in_bits(number: Large) -> float:
    """Return the logarithm, rounded up. Decimal arithmetic gives the same digits on every machine."""
    scale, digits = number
    if digits.bit_count() == 1:
        return float(scale + digits.bit_length() - 1)
    exact = Context(prec=50)
    logarithm = exact.add(scale, exact.divide(exact.ln(digits), exact.ln(2)))
    return float(logarithm.quantize(_PLACES, ROUND_CEILING, exact))
