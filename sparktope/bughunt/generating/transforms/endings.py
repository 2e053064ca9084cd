"""Taking the optimum away. Only the order may change after one of these."""

from math import inf
from random import Random

from sparktope.bughunt.generating.transforms.draft import Column, Draft, Row, Terms, value_of
from sparktope.bughunt.generating.transforms.redundancy import MULTIPLES, add_equation_to, any_equation
from sparktope.bughunt.generating.transforms.shapes import move_bounds
from sparktope.seeded_random import between, chance, one_of, signed, some_of


def make_infeasible(draft: Draft, rng: Random) -> bool:
    """A row asks for a cost below the optimum. With -1 for that row, the dual is a Farkas vector."""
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
