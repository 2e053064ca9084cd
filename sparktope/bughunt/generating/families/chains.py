"""Many small word programs in a row, each of which sees only what the last one handed on.

There are far too many inputs to try them all, and enough that a solver has to cut and branch. But of the
runs that hand on the same values only the cheapest matters.
"""

from sparktope.bughunt.generating.families.operations import OPERATIONS
from sparktope.bughunt.generating.families.runs import Runs
from sparktope.bughunt.generating.families.side_constraints import DEMANDS, limit
from sparktope.bughunt.generating.families.sums import ZERO
from sparktope.bughunt.generating.families.words import MOST_RUNS, add_inputs
from sparktope.seeded_random import between, chance, one_of, some_of


def chain(runs: Runs) -> None:
    rng = runs.rng
    steps = [*some_of(rng, OPERATIONS, 0, 3), *some_of(rng, DEMANDS, 1, 2)]
    widest, heaviest, busiest = one_of(rng, (1, 3, 6)), one_of(rng, (1, 5, 20)), between(rng, 1, 3)
    window = between(rng, 1, 8 if widest == 1 else 3)  # how many words a link hands on
    loads = [ZERO] * between(rng, 0, 2)  # knapsack rows, over the inputs of every link
    for _ in range(between(rng, 3, one_of(rng, (6, 12, 20, 40)))):
        handed = len(runs.words)
        add_inputs(runs, between(rng, 1, 3), widest)
        for word in runs.words[handed:]:
            loads = [
                load.plus(word, between(rng, 1, heaviest)) if chance(rng, 0.8) else load for load in loads
            ]
        for _ in range(between(rng, 0, busiest)):
            one_of(rng, steps)(runs)
        runs.words = [*runs.words[:handed], *some_of(rng, runs.words[handed:], 1, 2)][-window:]
        runs.bits = [bit for bit in runs.bits if bit in runs.words]
        runs.keep_cheapest([*runs.words, *loads])
        if loads and len(runs) > MOST_RUNS // 4:
            limit(runs, loads.pop(0))
            loads.append(ZERO)
            runs.keep_cheapest([*runs.words, *loads])
    for load in loads:
        limit(runs, load)
