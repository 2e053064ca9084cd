"""A hunt on HiGHS, against a bare loop over the same models and options"""

import json
import time
from pathlib import Path
from statistics import median

import highspy

from benchmarks.commands import command
from benchmarks.tools import print_table, seconds
from sparktope.bughunt.generating.draw import draw, kind_of
from sparktope.bughunt.hunting.work import Setup
from sparktope.models.writing import write_model
from sparktope.solvers.probe import usable_solver

MODELS = 2500


def measure(scratch: Path) -> None:
    setup, solves, drawing = Setup(usable_solver("highs", None), None, True, 1, 0, ""), [], []
    for seed in range(MODELS):
        start = time.perf_counter()
        drawn = draw(kind_of(seed), seed)
        drawing.append(time.perf_counter() - start)
        write_model(path := scratch / f"{seed}.mps", drawn.model, drawn.name)
        solves += [(path, options) for options in setup.changes_for(seed)]
    print(f"Drawing and proving a model takes {1000 * median(drawing):.1f} ms (the median).\n")

    def bare_loop() -> None:
        for path, options in solves:
            highs = highspy.Highs()
            for name, value in {"output_flag": False, "threads": 1, "time_limit": 1.0, **options}.items():
                highs.setOptionValue(name, value)
            highs.readModel(str(path))
            highs.run()

    times = {"a bare loop, on files that are ready": seconds(bare_loop)}
    for jobs in (1, 2):
        out = scratch / f"finds-{jobs}"
        words = ("--solver", "highs", "--models", MODELS, "--jobs", jobs, "-o", out)
        times[f"the command, with --jobs {jobs}"] = command("sparktope-bench", "hunt", *words).seconds
        if json.loads((out / "hunt.json").read_text())["seeds"] != {"highs": [[0, MODELS]]}:
            raise RuntimeError("the hunt had other models")
    bare = next(iter(times.values()))
    rows = ((what, len(solves) / took, f"{bare / took:.0%}") for what, took in times.items())
    print_table((f"{len(solves):,} solves", "a second", "of the bare loop"), rows)
