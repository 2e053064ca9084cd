"""How far from the reference a point can be whose rows and cost are right to within ε.

If a row pins column j and is violated by at most ε, then j's distance from the reference is at most ε
plus the distances of the row's slackening columns: the earlier ones that make room in it as they move.
An anchor, which the cost pushes towards the reference, is within ε. So one sweep in column order bounds
every distance by a multiple of ε, and the largest multiple is the amplification.
"""

from decimal import ROUND_CEILING, Context, Decimal
from itertools import pairwise

import numpy as np

from sparktope.lp.kernels.sweeping import Large, rows_that_could_pin, sweep_layers
from sparktope.lp.matrix import Matrix, Stage
from sparktope.lp.objective import Dual
from sparktope.lp.rows import Bits, pack_rows

_PLACES = Decimal("0.000001")


def sweep(matrix: Matrix, point: Bits, grade: int | None = None) -> tuple[float, Bits]:
    """The amplification in bits, and the anchors: the inputs, and each column that would pass 2**grade."""
    anchors = np.zeros(matrix.columns, np.uint8)
    anchors[: matrix.inputs] = 1
    room = max(stage.carried + stage.width for stage in matrix.stages)
    scales, digits = np.zeros(room, np.int64), np.ones(room, np.int64)
    most, first, limit = (0, 1), 0, 2**grade if grade else 0
    for stage, after in pairwise((*matrix.stages, Stage(pack_rows([]), 0, 0))):
        for following, copies in ((stage, stage.repeats - 1), (after, 1)):
            if copies:
                lists, rows = rows_that_could_pin(stage.rows, stage.carried, following.rows, stage.width)
                state = point[first:], scales, digits, limit, anchors[first:]
                most = max(most, sweep_layers(lists, rows, stage.carried, copies, *state))
                first += stage.carried * copies
    return in_bits(most), anchors


def dual_amplification(dual: Dual) -> float:
    """The distances, weighted by the bounds' weights, sum to the cost's excess plus the weighted rows'."""
    return in_bits((0, 1 + int(dual.row_weights.sum(dtype=np.int64))))


def in_bits(number: Large) -> float:
    """The logarithm, rounded up. Decimal arithmetic gives the same digits on every machine."""
    scale, digits = number
    if digits.bit_count() == 1:
        return float(scale + digits.bit_length() - 1)
    exact = Context(prec=50)
    logarithm = exact.add(scale, exact.divide(exact.ln(digits), exact.ln(2)))
    return float(logarithm.quantize(_PLACES, ROUND_CEILING, exact))
