"""Bits that many short rows tie together, as in packing and covering. They call on cliques and probing."""

from math import inf

from sparktope.bughunt.generating.families.runs import Runs
from sparktope.bughunt.generating.families.side_constraints import DEMANDS, limit
from sparktope.bughunt.generating.families.sums import ZERO, Sum
from sparktope.bughunt.generating.families.words import MOST_RUNS
from sparktope.seeded_random import between, chance, one_of, some_of


def graph(runs: Runs) -> None:
    rng = runs.rng
    covering, negated = one_of(rng, (0, 0.3, 1)), one_of(rng, (0, 0, 0.3))
    longest, most_rows = one_of(rng, (1, 2, 4)), between(rng, 1, 3)
    dearest, demands = one_of(rng, (1, 3, 20)), some_of(rng, DEMANDS, 1, 2)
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
            one_of(rng, demands)(runs)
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
