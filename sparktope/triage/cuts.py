"""Bold guesses at the part of an LP that matters: a stretch of the staircase, or a cone of influence."""

from collections.abc import Iterator

import numpy as np

from sparktope.triage.feasible_lp import FeasibleLp, Mask
from sparktope.triage.influence import influence_in

CONES = 12
STRETCHES = (32, 8, 4, 2)  # how many the staircase is divided into


def cuts(lp: FeasibleLp) -> Iterator[FeasibleLp]:
    """The smallest first: it is the quickest to try, and the most is gained if it fails."""
    masks = sorted([*_stretches(lp), *_cones(lp)], key=lambda masks: np.count_nonzero(masks[0]))
    return (lp.keeping(rows, columns) for rows, columns in masks if np.count_nonzero(rows) < 0.7 * lp.rows)


def _stretches(lp: FeasibleLp) -> Iterator[tuple[Mask, Mask | bool]]:
    """What comes before a stretch is fixed, and what comes after it is dropped."""
    for count in STRETCHES:
        for part in range(count):
            start, stop = lp.columns * part // count, lp.columns * (part + 1) // count
            yield (start <= lp.last_columns) & (lp.last_columns < stop), np.arange(lp.columns) >= start


def _cones(lp: FeasibleLp) -> Iterator[tuple[Mask, Mask | bool]]:
    """Those of the first columns to reach some even steps of amplification, with fewer rows and with more."""
    influence = influence_in(lp)
    reached = np.maximum.accumulate(influence.bits)
    for column in np.unique(np.searchsorted(reached, np.linspace(0, reached[-1], CONES + 1)[1:])):
        cone = influence.cone(int(column))
        defining = cone[lp.last_columns]
        within = np.bincount(lp.term_rows, ~cone[lp.arrays.matrix.indices], lp.rows) == 0
        for rows in (defining & influence.pinning, within & influence.tight, within, defining):
            yield rows, True
