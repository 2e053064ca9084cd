"""Restatements that cut off other points, up to ours."""

from math import inf
from random import Random

from sparktope.bughunt.generating.transforms.draft import Column, Draft, Row, Terms, value_of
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
    """Only the best points are left, so a solver that loses them finds none at all."""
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
