"""From a feasible point to an LP whose optimum it is, and on to a MIP."""

from math import ceil, floor
from random import Random

from sparktope.bughunt.generating.transforms.draft import Column, Draft, Row, is_finite, value_of
from sparktope.models.evidence import Exact
from sparktope.seeded_random import between, chance, one_of, signed


def plant_dual(draft: Draft, rng: Random) -> None:
    """Drop integrality, weigh some sides and bounds that the point lies on, and let the cost follow."""
    share, size = one_of(rng, (0.2, 0.5, 0.9)), one_of(rng, (1, 3, 9))

    def weight(limited: Row | Column, value: Exact) -> int:
        at_lower, at_upper = value == limited.lower, value == limited.upper
        return signed(rng, size) if at_lower and at_upper else between(rng, 1, size) * (at_lower - at_upper)

    for column in draft.columns:
        column.integer = False
        column.cost = weight(column, column.value) if chance(rng, share) else 0
    for row in draft.rows:
        if chance(rng, share):
            row.dual = weight(row, value_of(row.terms))
            for column, coefficient in row.terms.items():
                column.cost += row.dual * coefficient
    draft.has_dual = True


def require_integers(draft: Draft, rng: Random) -> None:
    """Of columns that are whole at the optimum, which then stays one. Their ranges may be wide."""
    share = one_of(rng, (0.3, 0.7, 1))
    for column in draft.columns:
        if column.value.denominator == 1 and is_finite(column.upper - column.lower) and chance(rng, share):
            column.lower, column.upper, column.integer = ceil(column.lower), floor(column.upper), True
    for row in draft.rows:
        row.dual = 0
    draft.has_dual = False
