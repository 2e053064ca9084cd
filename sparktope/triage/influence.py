"""Which earlier columns hold each column at the point, and how an error can grow along them.

This is the sweep that defines amplification. It is only a guide here: numerical failures tend to lie along
the chains of rows that amplify most, and those are a small part of the LP.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sparktope.models.model import Floats, Numbers
from sparktope.triage.feasible_lp import FeasibleLp, Mask


@dataclass(frozen=True, eq=False)
class Influence:
    tight: Mask  # rows
    pinning: Mask  # tight rows that keep their last column from leaving its bound
    causes: list[list[int]]  # for each column, the slackening columns of the row that pins it best
    bits: Floats  # for each column, log2 of how far an error can have grown there

    def cone(self, column: int) -> Mask:
        """The column, its causes, their causes, and so on."""
        inside, waiting = np.zeros(len(self.causes), np.bool_), [column]
        while waiting:
            if not inside[column := waiting.pop()]:
                inside[column] = True
                waiting += self.causes[column]
        return inside

    def main_causes(self, columns: Mask, at_most: int) -> Numbers:
        """For each of these columns with 1 to `at_most` causes, the most amplified. For any other, itself."""
        main = np.arange(len(self.causes))
        for column in np.flatnonzero(columns).tolist():
            if 0 < len(self.causes[column]) <= at_most:
                main[column] = max(self.causes[column], key=self.bits.item)
        return main


@lru_cache(maxsize=1)
def influence_in(lp: FeasibleLp) -> Influence:
    matrix, sides = lp.arrays.matrix, lp.arrays.row_upper
    tight = (matrix @ lp.point == sides) & (np.diff(matrix.indptr) > 0)
    pushes = matrix.data * (1 - 2 * lp.point[matrix.indices])  # on its row, as a column leaves its bound
    last_push = pushes[matrix.indptr[1:] - 1]
    pinning = tight & ((last_push > 0) | (lp.arrays.row_lower == sides))
    slackening = pinning[lp.term_rows] & (pushes * last_push[lp.term_rows] < 0)
    starts = np.searchsorted(lp.term_rows[slackening], np.arange(lp.rows + 1)).tolist()
    columns, sizes = matrix.indices[slackening].tolist(), np.abs(pushes[slackening]).tolist()

    growth: dict[int, float] = {}
    causes: list[list[int]] = [[] for _ in range(lp.columns)]
    rows = np.flatnonzero(pinning)[np.argsort(lp.last_columns[pinning], kind="stable")]
    for row, pinned in zip(rows.tolist(), lp.last_columns[rows].tolist(), strict=True):
        terms = range(starts[row], starts[row + 1])
        grown = min(1e300, 1 + sum(sizes[term] * growth.get(columns[term], 1) for term in terms))
        if grown < growth.get(pinned, np.inf):
            growth[pinned], causes[pinned] = grown, columns[terms.start : terms.stop]
    return Influence(tight, pinning, causes, np.log2([growth.get(j, 1) for j in range(lp.columns)]))
