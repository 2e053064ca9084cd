"""Bold guesses at the part of a large model that matters: a stretch of it, or a cone of influence."""

from collections.abc import Iterator

import numpy as np

from sparktope.bughunt.shrinking.search.case import Case
from sparktope.bughunt.shrinking.search.influence import influence_in
from sparktope.models.model import Mask

CONES = 12
STRETCHES = (32, 8, 4, 2)  # how many the columns are divided into


def cuts(case: Case) -> Iterator[Case]:
    """The smallest first: it is the quickest to try, and the most is gained if it fails."""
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
    """Those of the first columns to reach some even steps of amplification, with fewer rows and with more."""
    influence, tight = influence_in(case), np.logical_or(*case.tight)
    reached = np.maximum.accumulate(influence.bits)
    for column in np.unique(np.searchsorted(reached, np.linspace(0, reached[-1], CONES + 1)[1:])):
        cone = influence.cone(int(column))
        defining = cone[case.last_columns]
        within = np.bincount(case.term_rows, ~cone[case.model.matrix.indices], case.model.rows) == 0
        for rows in (defining & influence.pinning, within & tight, within, defining):
            yield rows, True
