"""Restatements that let in new points. Only a dual can show that none is better, so these are for LPs."""

from math import ceil, inf
from random import Random

from sparktope.bughunt.generating.transforms.draft import Column, Draft, is_finite
from sparktope.bughunt.generating.transforms.redundancy import ROOM
from sparktope.seeded_random import chance, one_of, signed, some_of


def drop_bound(draft: Draft, rng: Random) -> bool:
    column = one_of(rng, draft.columns)
    before, reduced = (column.lower, column.upper), draft.reduced_cost(column)
    if reduced <= 0 and chance(rng, 0.7):
        column.lower = -inf
    if reduced >= 0 and chance(rng, 0.7):
        column.upper = inf
    return before != (column.lower, column.upper)


def drop_side(draft: Draft, rng: Random) -> bool:
    """Or the whole row, if that was its only side."""
    row = one_of(rng, draft.rows)
    if is_finite(row.lower) and is_finite(row.upper):
        row.lower, row.upper = (row.lower, inf) if row.dual > 0 else (-inf, row.upper)
    elif row.dual or len(draft.rows) == 1:
        return False
    else:
        draft.rows.remove(row)
    return True


def idle_column(draft: Draft, rng: Random) -> bool:
    """With any coefficients, at a cost that keeps it at 0."""
    column, size = Column(0, one_of(rng, (1, 10, inf, inf))), one_of(rng, (1, 3, 9))
    for row in some_of(rng, draft.rows, 1, 4):
        row.terms[column] = signed(rng, size)
    column.cost = ceil(-draft.reduced_cost(column)) + one_of(rng, ROOM)
    draft.add_column(column)
    return True
