"""Several models side by side, and rows that limit what their outputs add up to.

Often they are copies of one, like a factory's machines, which calls on a solver's handling of symmetry.
Only the cheapest run of each sum matters, as in a knapsack.
"""

from sparktope.bughunt.generating.families.gates import gates
from sparktope.bughunt.generating.families.runs import Runs
from sparktope.bughunt.generating.families.side_constraints import limit
from sparktope.bughunt.generating.families.sums import ZERO, Sum
from sparktope.bughunt.generating.families.words import words
from sparktope.seeded_random import between, chance, one_of, some_of

MOST_JOINED = 5_000  # runs


def blocks(runs: Runs) -> None:
    rng = runs.rng
    alike, loads = chance(rng, 0.4), [ZERO] * between(rng, 1, 3)
    block, outputs = _block(runs, len(loads))
    for place in range(between(rng, 2, one_of(rng, (3, 5, 10)))):
        if place and not alike:
            block, outputs = _block(runs, len(loads))
        while len(runs) * len(block) > MOST_JOINED:
            limit(runs, loads.pop())
            runs.keep_cheapest(loads)
        loads = [load + output for load, output in zip(loads, runs.join(block, outputs), strict=False)]
        runs.keep_cheapest(loads)
    for load in loads:
        limit(runs, load)


def _block(runs: Runs, count: int) -> tuple[Runs, list[Sum]]:
    rng = runs.rng
    one_of(rng, (words, words, gates))(block := Runs(rng, sampled=runs.sampled))
    outputs = [*some_of(rng, block.words, count, count), *[ZERO] * count][:count]
    block.keep_cheapest(outputs)
    return block, outputs
