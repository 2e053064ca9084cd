"""Lot sizing: goods are made in batches that have a price, stored, and sold. It calls for flow cuts.

The amounts are continuous. But once the batches are chosen they are a flow in a network with whole
capacities, which has a whole optimum, so trying the whole amounts is enough.
"""

from math import inf

from sparktope.bughunt.generating.families.runs import Runs
from sparktope.bughunt.generating.families.side_constraints import limit
from sparktope.bughunt.generating.families.sums import ZERO, Sum
from sparktope.seeded_random import between, chance, one_of


def lots(runs: Runs) -> None:
    rng = runs.rng
    stocks = [ZERO] * one_of(rng, (1, 1, 2))
    largest = one_of(rng, (5, 12, 20)) // len(stocks)
    store, backlog = between(rng, 1, largest), one_of(rng, (0, 0, 2))
    batches: list[Sum] = []  # those of the last lot, if a row may tie them to the next
    tied, whole = one_of(rng, (0, 0.3, 0.8)), one_of(rng, (0, 0, 0.3))
    for _ in range(between(rng, 2, one_of(rng, (5, 10, 20)))):
        for good, stock in enumerate(stocks):
            for _ in range(one_of(rng, (1, 1, 2))):
                made, count = _lot(runs, largest, whole)
                stocks[good] = stock = stock + made
                if batches and chance(rng, tied):
                    limit(runs, count.plus(batches[0], one_of(rng, (1, 1, -1, 2))))
                batches = [count] if tied else []
                runs.keep_cheapest([*stocks, *batches])
            left = stock - runs.values(stock).item(runs.any_run()) + between(rng, 0, store // 2)
            values = runs.values(left)
            runs.keep((-backlog <= values) & (values <= store))
            stocks[good] = runs.result(runs.values(left))
            (column,) = stocks[good].terms
            column.lower, column.upper = -backlog, store
            runs.state(0, left - stocks[good], 0)


def _lot(runs: Runs, largest: int, whole: float) -> tuple[Sum, Sum]:
    """An amount, and the number of batches that it takes."""
    rng = runs.rng
    most = one_of(rng, (1, 1, 1, 2, 3))
    size = between(rng, 1, max(largest // most, 2))
    count = runs.input(0, most, cost=between(rng, 0, 5) + 3 * abs(runs.any_cost()))
    made = runs.input(0, most * size, integer=chance(rng, whole))
    runs.require(-inf, made.plus(count, -size - one_of(rng, (0, 0, 1))), 0)
    if chance(rng, 0.3):
        runs.require(0, made.plus(count, -between(rng, 1, size)), inf)
    return made, count
