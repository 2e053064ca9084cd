"""These transforms move sides and bounds.

Tightening cuts off other points than ours. Loosening lets in new points, and only a dual can show that none
is better, so `drop_bound`, `drop_side` and `idle_column` are for LPs.
"""

from math import ceil, inf
from random import Random

from sparktope.bughunt.generating.transforms.draft import Column, Draft, Row, Terms, is_finite, value_of
from sparktope.bughunt.generating.transforms.redundancy import ROOM
from sparktope.models.evidence import Exact
from sparktope.seeded_random import chance, one_of, signed, some_of


def tighter_side(draft: Draft, rng: Random) -> bool:
    row = one_of(rng, draft.rows)
    return _close_in(row, value_of(row.terms), rng)


def tighter_bound(draft: Draft, rng: Random) -> bool:
    column = one_of(rng, draft.columns)
    return _close_in(column, column.value, rng)


def row_through_point(draft: Draft, rng: Random) -> bool:
    size = one_of(rng, (1, 1, 3, 9, 40))
    terms: Terms = {column: signed(rng, size) for column in some_of(rng, draft.columns, 2, 6)}
    return _close_in(draft.add_row(Row(terms, -inf, inf)), value_of(terms), rng)


def cost_as_row(draft: Draft, rng: Random) -> bool:
    """Leave only the best points, so that a solver that loses them finds none at all."""
    if costs := draft.costs():
        draft.add_row(Row(costs, -inf, value_of(costs) + one_of(rng, ROOM)))
    return bool(costs)


def _close_in(limited: Row | Column, value: Exact, rng: Random) -> bool:
    before = limited.lower, limited.upper
    if chance(rng, 0.5):
        limited.lower = max(limited.lower, value - one_of(rng, ROOM))
    else:
        limited.upper = min(limited.upper, value + one_of(rng, ROOM))
    return before != (limited.lower, limited.upper)


def drop_bound(draft: Draft, rng: Random) -> bool:
    column = one_of(rng, draft.columns)
    before, reduced = (column.lower, column.upper), draft.reduced_cost(column)
    if reduced <= 0 and chance(rng, 0.7):
        column.lower = -inf
    if reduced >= 0 and chance(rng, 0.7):
        column.upper = inf
    return before != (column.lower, column.upper)


def drop_side(draft: Draft, rng: Random) -> bool:
    """Drop a side that the dual does not use, or the whole row if that was its only side."""
    row = one_of(rng, draft.rows)
    if is_finite(row.lower) and is_finite(row.upper):
        row.lower, row.upper = (row.lower, inf) if row.dual > 0 else (-inf, row.upper)
    elif row.dual or len(draft.rows) == 1:
        return False
    else:
        draft.rows.remove(row)
    return True


def idle_column(draft: Draft, rng: Random) -> bool:
    """Add a column with any coefficients, at a cost that keeps it at 0."""
    column, size = Column(0, one_of(rng, (1, 10, inf, inf))), one_of(rng, (1, 3, 9))
    for row in some_of(rng, draft.rows, 1, 4):
        row.terms[column] = signed(rng, size)
    column.cost = ceil(-draft.reduced_cost(column)) + one_of(rng, ROOM)
    draft.add_column(column)
    return True
