"""These transforms make a feasible point optimal, or take the optimum away.

After `make_infeasible` or `make_unbounded`, only the order of rows and columns may change.
"""

from math import inf
from random import Random

from sparktope.bughunt.generating.transforms.draft import Column, Draft, Row, Terms, is_finite, value_of
from sparktope.bughunt.generating.transforms.redundancy import MULTIPLES, add_equation_to, any_equation
from sparktope.bughunt.generating.transforms.shapes import move_bounds
from sparktope.models.evidence import Exact
from sparktope.seeded_random import between, chance, one_of, signed, some_of


def make_infeasible(draft: Draft, rng: Random) -> bool:
    """A row asks for a cost below the optimum. With -1 for that row, the dual is a Farkas vector."""
    if draft.status != "optimal":
        return False
    costs = draft.costs()
    # Moving every column by a hundredth could not make up for this much, nor could any tolerance.
    shortfall = sum(max(cost, -cost) for cost in costs.values()) // 100 + one_of(rng, (1, 1, 2, 10))
    row = draft.add_row(Row(costs, -inf, value_of(costs) - shortfall, dual=-1))
    for _ in range(between(rng, 0, 3)):
        if equation := any_equation(draft, rng):
            add_equation_to(row, equation, one_of(rng, MULTIPLES))
    if chance(rng, 0.6):
        for column in draft.columns:
            column.cost = between(rng, -5, 5)
    draft.status = "infeasible"
    return True


def make_unbounded(draft: Draft, rng: Random) -> bool:
    """A new column undoes a direction in every row, and costs less than the direction gains."""
    moving = some_of(rng, [column for column in draft.columns if not column.integer], 1, 4)
    if not moving:
        return False
    direction: Terms = {column: signed(rng, 2) for column in moving}
    undoing = draft.add_column(Column(0, inf, cost=-between(rng, 1, 3)))
    for column, step in direction.items():
        move_bounds(draft, column, below=step < 0, above=step > 0)
        draft.spread(column, undoing, -step)
    draft.status, draft.ray = "unbounded", direction | {undoing: 1}
    return True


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
    """Make integers of some bounded columns that are whole at the optimum, which stays optimal."""
    share = one_of(rng, (0.3, 0.7, 1))
    for column in draft.columns:
        if column.value.denominator == 1 and is_finite(column.upper - column.lower) and chance(rng, share):
            column.make_integer()
    for row in draft.rows:
        row.dual = 0
    draft.has_dual = False
