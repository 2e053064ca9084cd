"""Hunts on HiGHS, against the last release and a bare loop over the same models and options"""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

import highspy

from benchmarks.commands import CHECKOUT, RELEASE, command, release
from benchmarks.tools import emptied, print_table, seconds
from sparktope.bughunt.generating.draw import draw, kind_of
from sparktope.bughunt.hunting.work import Setup
from sparktope.models.writing import write_model
from sparktope.solvers.probe import usable_solver

MODELS, ROUNDS = 2500, 3
ASSERTION = "import sparktope; sparktope.assert_correct('highs', models=200)"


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
    for jobs in (1, 2):  # The two releases take turns, so that they share any load on the machine.
        turns = [[_hunt(scratch, jobs, each) for each in (release(), CHECKOUT)] for _ in range(ROUNDS)]
        for name, taken in zip(
            (f"release {RELEASE}", "this checkout"), zip(*turns, strict=True), strict=True
        ):
            times[f"{name}, with --jobs {jobs}"] = median(taken)
    bare = next(iter(times.values()))
    rows = ((what, len(solves) / took, f"{bare / took:.0%}") for what, took in times.items())
    print_table((f"{len(solves):,} solves", "a second", "of the bare loop"), rows)

    if hasattr(os, "sched_setaffinity"):
        shares = sorted(_share_of_a_core(scratch) for _ in range(ROUNDS))
        listed = ", ".join(f"{each:.2f}" for each in shares)
        print(f"Sharing one core with the release, this checkout needs {listed} times its processor time.\n")

    assertion = [sys.executable, "-c", ASSERTION]
    took = median(seconds(lambda: subprocess.run(assertion, check=True)) for _ in range(ROUNDS))
    print(f"`assert_correct` on 200 models takes {took:.1f} s, with the start of Python.\n")


def _share_of_a_core(scratch: Path) -> float:
    """Return our hunt's CPU time over the release's, when both run on one core at the same time.

    A shared machine changes its speed from second to second, and this way the changes affect both alike.
    """

    def on_the_core(source: Path) -> float:
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})  # It holds for this thread and its children.
        return _hunt(scratch, 1, source, processor=True)

    with ThreadPoolExecutor(2) as threads:
        theirs, ours = threads.map(on_the_core, (release(), CHECKOUT))
    return ours / theirs


def _hunt(scratch: Path, jobs: int, source: Path, processor: bool = False) -> float:
    """Time the command on moderate numbers, which are the only ones that release 0.3.0 draws."""
    out = emptied(scratch / f"finds-{source.name}")
    words = ["--solver", "highs", "--models", MODELS, "--jobs", jobs, "-o", out]
    words += ["--numbers", "moderate"] if source == CHECKOUT else []
    took = command("sparktope-bench", "hunt", *words, source=source, processor=processor).seconds
    if json.loads((out / "hunt.json").read_text())["seeds"] != {"highs": [[0, MODELS]]}:
        raise RuntimeError("the hunt had other models")
    return took
