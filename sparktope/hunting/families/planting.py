"""From a feasible point to an LP whose optimum it is."""

from random import Random

from sparktope.models.evidence import Exact
from sparktope.models.restating.draft import Column, Draft, Row, value_of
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
