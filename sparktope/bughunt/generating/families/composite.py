"""These families join small models into one that makes a solver cut and branch.

There are far too many inputs to try them all, so dynamic programming finds the optimum.
"""

from sparktope.bughunt.generating.families.gates import gates
from sparktope.bughunt.generating.families.operations import OPERATIONS
from sparktope.bughunt.generating.families.runs import Runs
from sparktope.bughunt.generating.families.side_constraints import SIDE_CONSTRAINTS, limit
from sparktope.bughunt.generating.families.words import MOST_RUNS, add_inputs, words
from sparktope.compiler.formulations.mip.forms import ZERO, Sum
from sparktope.seeded_random import between, chance, one_of, some_of


def chain(runs: Runs) -> None:
    """Put word programs in a row. Each sees only the words that the last one handed on."""
    rng = runs.rng
    steps = [*some_of(rng, OPERATIONS, 0, 3), *some_of(rng, SIDE_CONSTRAINTS, 1, 2)]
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


MOST_JOINED = 5_000  # runs


def blocks(runs: Runs) -> None:
    """Put models side by side, and limit the sums of their outputs. Copies of one model test symmetry."""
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
