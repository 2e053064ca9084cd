"""A word program has a few integers with small ranges, and straight-line code over them."""

from sparktope.bughunt.generating.families.operations import OPERATIONS
from sparktope.bughunt.generating.families.runs import Runs
from sparktope.bughunt.generating.families.side_constraints import SIDE_CONSTRAINTS
from sparktope.seeded_random import between, chance, one_of, some_of

MOST_RUNS = 2_000


def words(runs: Runs) -> None:
    rng = runs.rng
    add_inputs(runs, between(rng, 2, 9), one_of(rng, (1, 3, 6, 12, 30, 150)))
    operations, constraints = some_of(rng, OPERATIONS, 1, 4), some_of(rng, SIDE_CONSTRAINTS, 1, 3)
    for _ in range(between(rng, 0, one_of(rng, (2, 5, 8)))):
        one_of(rng, operations)(runs)
    for _ in range(between(rng, 1, one_of(rng, (3, 7)))):
        one_of(rng, constraints)(runs)


def add_inputs(runs: Runs, count: int, widest: int) -> None:
    """Add up to `count` inputs, as long as the runs stay few enough to list."""
    rng = runs.rng
    for _ in range(count):
        lower, width = one_of(rng, (0, 0, 0, 1, 2, -1, -3, -8)), between(rng, 1, widest)
        if chance(rng, 0.35):
            lower, width = 0, 1
        if (width := min(width, MOST_RUNS // len(runs) - 1)) > 0:
            runs.input(lower, lower + width)
