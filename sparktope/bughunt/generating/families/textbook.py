"""These families are textbook problems, each of which calls on another part of a MIP solver."""

from math import inf

import numpy as np

from sparktope.bughunt.generating.families.runs import Runs
from sparktope.bughunt.generating.families.side_constraints import SIDE_CONSTRAINTS, limit
from sparktope.bughunt.generating.families.words import MOST_RUNS
from sparktope.bughunt.generating.transforms.draft import Column
from sparktope.compiler.formulations.mip.forms import ZERO, Sum
from sparktope.seeded_random import between, chance, one_of, signed, some_of


def knapsack(runs: Runs) -> None:
    """The items' worth follows their weight, so bounds say little and a solver has to search."""
    rng = runs.rng
    loads = [ZERO] * between(rng, 1, 3)
    heaviest, widest = one_of(rng, (5, 15, 40, 200)), one_of(rng, (1, 1, 3, 7))
    constraints, busy = some_of(rng, SIDE_CONSTRAINTS, 1, 2), one_of(rng, (0, 0.2, 0.5))
    any_sign = chance(rng, 0.3)
    for _ in range(between(rng, 5, one_of(rng, (12, 20, 40)))):
        weights = [signed(rng, heaviest) if any_sign else between(rng, 1, heaviest) for _ in loads]
        weights = [weight * chance(rng, 0.85) for weight in weights]
        lower = one_of(rng, (0, 0, 0, 0, -1))
        item = runs.input(lower, lower + between(rng, 1, widest), cost=between(rng, -3, 1) - sum(weights))
        loads = [load.plus(item, weight) for load, weight in zip(loads, weights, strict=True)]
        if chance(rng, busy):
            one_of(rng, constraints)(runs)
        runs.words = runs.words[-2:] if busy else []
        runs.bits = [bit for bit in runs.bits if bit in runs.words]
        runs.keep_cheapest([*runs.words, *loads])
        if len(runs) > MOST_RUNS // 2:
            _fill(runs, loads.pop(0))
            loads.append(ZERO)
            runs.keep_cheapest([*runs.words, *loads])
    for load in loads:
        _fill(runs, load)


def _fill(runs: Runs, load: Sum) -> None:
    """Limit a load to a capacity. It may have to come close to it, or may exceed it at a price."""
    rng, values = runs.rng, runs.values(load)
    capacity = values.item(runs.any_run())
    if chance(rng, 0.3):
        over = Column(0, inf, cost=between(rng, 2, 4))
        load -= runs.private(over, np.maximum(values - capacity, 0))
        runs.state(-inf, load, capacity)
    else:
        runs.require(capacity - one_of(rng, (0, 3, inf, inf, inf)), load, capacity)


def lots(runs: Runs) -> None:
    """Goods are made in batches that have a price, stored, and sold, which calls on flow cuts.

    The amounts are continuous. But once the batches are chosen they are a flow in a network with whole
    capacities, which has a whole optimum, so trying the whole amounts is enough.
    """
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
    """Return the amount that is made, and the number of batches that it takes."""
    rng = runs.rng
    most = one_of(rng, (1, 1, 1, 2, 3))
    size = between(rng, 1, max(largest // most, 2))
    count = runs.input(0, most, cost=between(rng, 0, 5) + 3 * abs(runs.any_cost()))
    made = runs.input(0, most * size, integer=chance(rng, whole))
    runs.require(-inf, made.plus(count, -size - one_of(rng, (0, 0, 1))), 0)
    if chance(rng, 0.3):
        runs.require(0, made.plus(count, -between(rng, 1, size)), inf)
    return made, count


def graph(runs: Runs) -> None:
    """Many short packing and covering rows tie bits together, which calls on cliques and probing."""
    rng = runs.rng
    covering, negated = one_of(rng, (0, 0.3, 1)), one_of(rng, (0, 0, 0.3))
    longest, most_rows = one_of(rng, (1, 2, 4)), between(rng, 1, 3)
    dearest, constraints = one_of(rng, (1, 3, 20)), some_of(rng, SIDE_CONSTRAINTS, 1, 2)
    window, load = between(rng, 4, 9), ZERO  # a row reaches only so many bits back
    heaviest = one_of(rng, (0, 0, 1, 3))
    for _ in range(between(rng, 8, one_of(rng, (16, 30, 60)))):
        earlier, covers = list(runs.bits), chance(rng, covering)
        bit = runs.input(0, 1, cost=between(rng, 1, dearest) * (1 if covers else -1))
        for _ in range(between(rng, 1, most_rows) if earlier else 0):
            others = [
                1 - each if chance(rng, negated) else each for each in some_of(rng, earlier, 1, longest)
            ]
            _tie(runs, sum(others, bit), covers)
        if chance(rng, 0.1):
            one_of(rng, constraints)(runs)
        load = load.plus(bit, between(rng, 0, heaviest))
        runs.words, runs.bits = runs.bits[-window:], runs.bits[-window:]
        runs.keep_cheapest([*runs.bits, load])
        if load.terms and len(runs) > MOST_RUNS:
            limit(runs, load)
            load = ZERO
    if load.terms:
        limit(runs, load)


def _tie(runs: Runs, total: Sum, covers: bool) -> None:
    lower, upper = (1, 1) if chance(runs.rng, 0.04) else (1, inf) if covers else (-inf, 1)
    runs.require(lower, total, upper)


def bins(runs: Runs) -> None:
    """Each item goes into one bin, and a bin that is used has a price. Often all bins are alike."""
    rng = runs.rng
    count, alike, heaviest = between(rng, 2, 4), chance(rng, 0.7), one_of(rng, (1, 5, 20))
    items: list[list[Sum]] = []
    loads, total = [ZERO] * count, 0
    while len(runs) * count <= MOST_RUNS // 2 and len(items) < between(rng, 3, 9):
        weight, cost = between(rng, 1, heaviest), runs.any_cost()
        places = [runs.input(0, 1, cost=cost if alike else None) for _ in range(count)]
        runs.require(one_of(rng, (1, 1, -inf)), sum(places, ZERO), 1)
        for rival in some_of(rng, items, 0, one_of(rng, (0, 1, 2))):
            for ours, theirs in zip(places, rival, strict=True):
                runs.require(-inf, ours + theirs, 1)
        loads = [load.plus(place, weight) for load, place in zip(loads, places, strict=True)]
        items.append(places)
        total += weight
    capacity, price = between(rng, total // count + 1, total), abs(runs.any_cost())
    for load in loads:
        used = runs.input(0, 1, cost=price if alike else None)
        runs.require(-inf, load.plus(used, -capacity), 0)
