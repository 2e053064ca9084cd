"""Matching circuits against release 0.1.0 and against HiGHS's `writeModel`"""

from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.commands import RELEASE, command, release, warm_builds
from benchmarks.highs_rival import highs_writer
from benchmarks.tools import emptied, median_seconds, print_table, suite_file
from sparktope.directory.manifest import read_manifest
from sparktope.models.built import read_arrays

REPEATS = {16: 3, 32: 1}  # by n; at 32 the release takes half a minute


def measure(scratch: Path) -> None:
    out, other = scratch / "out", scratch / "other"
    against_release, against_highs = [], []

    def suite(n: int, ending: str) -> Path:
        return suite_file(scratch, "matching", {"n": n}, [ending], formulations=["circuit"])

    def times(n: int, ending: str, repeats: int, **source: Path) -> tuple[float, float, int]:
        warm = median(warm_builds(suite(6, ending), [suite(n, ending)] * repeats, out, **source))
        return warm, *command("sparktope-bench", "build", suite(n, ending), "--out", emptied(out), **source)

    for n, repeats in REPEATS.items():
        old = times(n, "lp", repeats, source=release())
        (released,) = read_manifest(out).instances
        ours = {ending: times(n, ending, 3) for ending in ("mps", "lp")}
        (lp,) = read_manifest(out).instances
        if lp.fingerprint != released.fingerprint:
            raise RuntimeError(f"at n = {n} the rows are not those of {RELEASE}")
        pairs = zip(("warm, s", "command, s", "peak MB"), ours["lp"], old, strict=True)
        against_release += [(n, lp.nonzeros, what, now, then, then / now) for what, now, then in pairs]
        write = highs_writer(read_arrays(out / lp.files["lp"].path, lp.columns))
        for ending in ("lp", "mps"):
            highs = median_seconds(partial(write, other / f"highs.{ending}"), other, repeats)
            warm, typed, _ = ours[ending]
            against_highs.append((n, ending, highs, warm, highs / warm, typed, highs / typed))
    print_table(("n", "non-zeros", "build of lp", "now", RELEASE, "times less"), against_release)
    headings = ("n", "format", "HiGHS, s", "warm build, s", "times faster", "command, s", "times faster")
    print_table(headings, against_highs)
