"""How often `compare` fails a build, in simulation"""

import random
from pathlib import Path

from benchmarks.tools import print_table
from tests.benchmarking.report.noisy import share_flagged

TRIES = 2000
SLOWDOWNS = (1, 1.1, 1.3, 1.5, 2)
# Solves that are taken in turn share their load, so their runs do not drift apart.
CASES = (("in turn", 0, 4), ("in turn", 0, 8), ("in turn", 0, 20), ("apart", 0.04, 8), ("apart", 0.25, 8))


def measure(scratch: Path) -> None:
    rng = random.Random(1)
    print_table(
        ("timed", "drift", "LPs", *(f"{slowdown:g} times" for slowdown in SLOWDOWNS)),
        (
            (
                how,
                f"{drift:.0%}",
                lps,
                *(f"{share_flagged(rng, TRIES, each, lps, drift=drift):.1%}" for each in SLOWDOWNS),
            )
            for how, drift, lps in CASES
        ),
    )
