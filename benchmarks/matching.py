"""Matching LPs against the last release and against HiGHS's `writeModel`"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.commands import CHECKOUT, RELEASE, command, release, warm_builds
from benchmarks.highs_rival import highs_writer
from benchmarks.tools import emptied, median_seconds, print_table, suite_file
from sparktope import load_lp, read_manifest

CASES = (("circuit", 16, 3), ("circuit", 32, 1), ("stepwise", 8, 1))  # and how often HiGHS writes each
TURNS = 3  # the two versions take turns, so that a slow spell of the machine falls on both


def measure(scratch: Path) -> None:
    lp = ("formulation", "n", "format", "non-zeros", "HiGHS, s", "warm, s", "command, s", "peak MB")
    ratios = (f"{RELEASE}, s", "command, times as fast as HiGHS", RELEASE)
    print_table((*lp, *ratios), (row for case in CASES for row in _rows(scratch, *case)))


def _rows(scratch: Path, formulation: str, n: int, repeats: int) -> Iterator[tuple[object, ...]]:
    out, other, write = scratch / "out", scratch / "other", None
    for ending in ("lp", "mps"):
        small, suite = (
            suite_file(scratch, "matching", {"n": size}, [ending], formulations=[formulation])
            for size in (4, n)
        )
        warm_builds(small, [], out, release())  # so that no kernel is left to compile
        warm = median(warm_builds(small, [suite] * TURNS, out))
        typed: dict[Path, list[float]] = {release(): [], CHECKOUT: []}
        hashes = set()
        for source in [*typed] * TURNS:
            usage = command("sparktope-bench", "build", suite, "--out", emptied(out), source=source)
            typed[source].append(usage.seconds)
            (lp,) = read_manifest(out).instances
            hashes.add(lp.models()[0].content_sha256)
        if len(hashes) > 1:
            raise RuntimeError(f"{lp.name} is not what {RELEASE} writes")
        write = write or highs_writer(load_lp(out, lp.name))
        highs = median_seconds(partial(write, other / f"highs.{ending}"), other, repeats)
        then, now = map(median, typed.values())
        yield (
            formulation,
            n,
            ending,
            lp.nonzeros,
            highs,
            warm,
            now,
            usage.megabytes,
            then,
            highs / now,
            highs / then,
        )
