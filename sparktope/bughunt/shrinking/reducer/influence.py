"""These guesses at the part of a large model that matters save many trials when they are right.

Numerical failures tend to lie along the chains of rows that amplify an error most, and those are a small
part of a model. The sweep that finds them is the one that defines a built LP's amplification.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sparktope.bughunt.shrinking.reducer.case import Case
from sparktope.models.model import Floats, Mask


@dataclass(frozen=True, eq=False)
class Influence:
    inward: Floats  # It is -1 for a column at its upper bound, and otherwise 1.
    pinning: Mask  # These tight rows keep their last column from moving inward.
    causes: list[list[int]]  # A column's causes can slacken the row that pins it best.
    bits: Floats  # An error can have grown by so many bits at each column.

    def cone(self, column: int) -> Mask:
        """Mark the column, its causes, their causes, and so on."""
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
    pushes = matrix.data * inward[matrix.indices]  # A column that moves inward pushes its row so.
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


CONES = 12
STRETCHES = (32, 8, 4, 2)  # The columns are divided into so many stretches.


def cuts(case: Case) -> Iterator[Case]:
    """Propose parts of the case, the smallest first, since that is the quickest to try and gains the most."""
    masks = sorted([*_stretches(case), *_cones(case)], key=lambda masks: np.count_nonzero(masks[0]))
    most = 0.7 * case.model.rows
    return (case.keeping(rows, columns) for rows, columns in masks if 0 < np.count_nonzero(rows) < most)


def _stretches(case: Case) -> Iterator[tuple[Mask, Mask | bool]]:
    """What comes before a stretch is fixed, and what comes after it is dropped."""
    columns, last = case.model.columns, case.last_columns
    for count in STRETCHES:
        for part in range(count):
            start, stop = columns * part // count, columns * (part + 1) // count
            yield (start <= last) & (last < stop), np.arange(columns) >= start


def _cones(case: Case) -> Iterator[tuple[Mask, Mask | bool]]:
    """Take the cone of the first column to reach each level of amplification, with ever more of its rows."""
    influence, tight = influence_in(case), np.logical_or(*case.tight)
    reached = np.maximum.accumulate(influence.bits)
    for column in np.unique(np.searchsorted(reached, np.linspace(0, reached[-1], CONES + 1)[1:])):
        cone = influence.cone(int(column))
        defining = cone[case.last_columns]
        within = np.bincount(case.term_rows, ~cone[case.model.matrix.indices], case.model.rows) == 0
        for rows in (defining & influence.pinning, within & tight, within, defining):
            yield rows, True
