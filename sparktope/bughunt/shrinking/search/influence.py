"""Which earlier columns hold each column at the anchor, and how an error can grow along them.

This is the sweep that defines amplification. It is only a guide here: numerical failures tend to lie along
the chains of rows that amplify most, and those are a small part of a model.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sparktope.bughunt.shrinking.search.case import Case
from sparktope.models.model import Floats, Mask


@dataclass(frozen=True, eq=False)
class Influence:
    inward: Floats  # for each column, -1 if it is at its upper bound, and otherwise 1
    pinning: Mask  # tight rows that keep their last column from moving inward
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


@lru_cache(maxsize=1)
def influence_in(case: Case) -> Influence:
    model, matrix, owners = case.model, case.model.matrix, case.term_rows
    inward = np.where(case.point >= model.upper, -1.0, 1.0)
    pushes = matrix.data * inward[matrix.indices]  # on its row, as a column moves inward
    last_push = np.bincount(owners, pushes * (matrix.indices == case.last_columns[owners]), model.rows)
    at_lower, at_upper = case.tight
    pinning = at_upper & (last_push > 0) | at_lower & (last_push < 0)
    slackening = pinning[owners] & (pushes * last_push[owners] < 0)
    starts = np.searchsorted(owners[slackening], np.arange(model.rows + 1)).tolist()
    columns = matrix.indices[slackening].tolist()
    sizes = np.abs(pushes[slackening] / last_push[owners[slackening]]).tolist()

    growth: dict[int, float] = {}
    causes: list[list[int]] = [[] for _ in range(model.columns)]
    rows = np.flatnonzero(pinning)[np.argsort(case.last_columns[pinning], kind="stable")]
    for row, pinned in zip(rows.tolist(), case.last_columns[rows].tolist(), strict=True):
        terms = range(starts[row], starts[row + 1])
        grown = min(1e300, 1 + sum(sizes[term] * growth.get(columns[term], 1) for term in terms))
        if grown < growth.get(pinned, np.inf):
            growth[pinned], causes[pinned] = grown, columns[terms.start : terms.stop]
    return Influence(inward, pinning, causes, np.log2([growth.get(j, 1) for j in range(model.columns)]))
