"""A large report and a long trace"""

import random
from itertools import product
from pathlib import Path

from benchmarks.commands import command
from benchmarks.tools import MM16, print_table, suite_file
from sparktope.benchmarking.building.build import build
from tests.benchmarking.report.records import record, store

VERDICTS = ["correct"] * 12 + ["fractional"] * 3 + ["wrong", "timeout", "memout", "error", "unavailable"]


def measure(scratch: Path) -> None:
    rng = random.Random(1)
    kinds = ("fixed", "free", "planted"), ("stepwise", "circuit"), ("a", "b", "c"), (5, 10, 20, 40, 80)
    records = [
        record(
            f"r{case}",
            f"solver{solver}",
            rng.choice(VERDICTS),
            m * (1 + solver) * rng.lognormvariate(-4, 0.5),
            family=family,
            size=f"m{m}",
            formulation=formulation,
            objective=objective,
            nonzeros=m * m * 1000,
        )
        for objective, formulation, family, m, case, solver in product(*kinds, range(14), range(8))
    ]
    report = command("sparktope-bench", "report", store(scratch / "results", *records))
    suite = suite_file(scratch, "matching", MM16, ["lp.gz"])
    (lp,) = build(suite, scratch / "out").instances
    trace = command("sparktope-bench", "trace", scratch / "out", lp.name)
    print_table(
        ("command", "s", "peak MB"),
        [
            (f"report of {len(records):,} made-up results", *report),
            ("trace of the n = 16 LP's reference, 16,000 steps", *trace),
        ],
    )
