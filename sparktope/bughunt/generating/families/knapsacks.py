"""Items whose worth follows their weight, so that bounds say little and a solver has to search."""

from math import inf

import numpy as np

from sparktope.bughunt.generating.families.runs import Runs
from sparktope.bughunt.generating.families.side_constraints import DEMANDS
from sparktope.bughunt.generating.families.sums import ZERO, Sum
from sparktope.bughunt.generating.families.words import MOST_RUNS
from sparktope.bughunt.generating.transforms.draft import Column
from sparktope.seeded_random import between, chance, one_of, signed, some_of


def knapsack(runs: Runs) -> None:
    rng = runs.rng
    loads = [ZERO] * between(rng, 1, 3)
    heaviest, widest = one_of(rng, (5, 15, 40, 200)), one_of(rng, (1, 1, 3, 7))
    demands, busy = some_of(rng, DEMANDS, 1, 2), one_of(rng, (0, 0.2, 0.5))
    any_sign = chance(rng, 0.3)
    for _ in range(between(rng, 5, one_of(rng, (12, 20, 40)))):
        weights = [signed(rng, heaviest) if any_sign else between(rng, 1, heaviest) for _ in loads]
        weights = [weight * chance(rng, 0.85) for weight in weights]
        lower = one_of(rng, (0, 0, 0, 0, -1))
        item = runs.input(lower, lower + between(rng, 1, widest), cost=between(rng, -3, 1) - sum(weights))
        loads = [load.plus(item, weight) for load, weight in zip(loads, weights, strict=True)]
        if chance(rng, busy):
            one_of(rng, demands)(runs)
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
    """Up to a capacity: perhaps nearly to the brim, or with a price on what goes over."""
    rng, values = runs.rng, runs.values(load)
    capacity = values.item(runs.any_run())
    if chance(rng, 0.3):
        over = Column(0, inf, cost=between(rng, 2, 4))
        load -= runs.private(over, np.maximum(values - capacity, 0))
        runs.state(-inf, load, capacity)
    else:
        runs.require(capacity - one_of(rng, (0, 3, inf, inf, inf)), load, capacity)
