"""Stepwise ms160 against the last release, and the memory of mm16"""

from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.commands import CHECKOUT, RELEASE, command, release, warm_builds
from benchmarks.tools import MM16, MS160, emptied, print_table, suite_file

TURNS = 2  # the two versions take turns, so that a slow spell of the machine falls on both
REPEATS = 2  # in a turn


def measure(scratch: Path) -> None:
    headings = ("warm build, s", RELEASE, "times as long", "command, s", RELEASE, "times as long")
    print_table(("ms160", *headings), (_against_release(scratch, ending) for ending in ("lp", "mps.gz")))
    print_table(("mm16", "command, s", "peak MB"), _largest(scratch))


def _against_release(scratch: Path, ending: str) -> tuple[object, ...]:
    out, suite = scratch / "out", suite_file(scratch, "makespan", MS160, [ending])
    warm_up = suite_file(scratch, "makespan", {"m": 5}, [ending])
    warm: dict[Path, list[float]] = {CHECKOUT: [], release(): []}
    typed: dict[Path, list[float]] = {source: [] for source in warm}
    for source in [*warm] * TURNS:
        warm[source] += warm_builds(warm_up, [suite] * REPEATS, out, source)
        typed[source] += [
            command("sparktope-bench", "build", suite, "--out", emptied(out), source=source).seconds
        ]
    pairs = (map(median, times.values()) for times in (warm, typed))
    return ending, *(cell for now, then in pairs for cell in (now, then, now / then))


def _largest(scratch: Path) -> Iterator[tuple[object, ...]]:
    for ending, objective in (("lp.gz", "free"), ("lp.gz", "graded"), ("mps.gz", "planted")):
        for size in ({"n": 4, "steps": 2000}, MM16):  # the first leaves no kernel to compile
            suite = suite_file(scratch, "matching", size, [ending], objectives=[objective])
            usage = command("sparktope-bench", "build", suite, "--out", emptied(scratch / "out"))
        yield f"{ending}, {objective}", *usage
