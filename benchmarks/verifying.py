"""`verify` against HiGHS merely reading the same file"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import highspy

from benchmarks.commands import command
from benchmarks.tools import emptied, print_table, seconds, suite_file
from sparktope.benchmarking.building.build import build
from sparktope.benchmarking.directory.verify import verify


def measure(scratch: Path) -> None:
    print_table(
        ("format", "non-zeros", "verify command, s", "peak MB", "HiGHS read, s", "times faster"),
        _rows(scratch),
    )


def _rows(scratch: Path) -> Iterator[tuple[object, ...]]:
    out = scratch / "out"
    for ending in ("lp", "mps", "lp.gz", "mps.gz"):
        (instance,) = build(suite_file(scratch, "makespan", {"m": 80}, [ending]), emptied(out)).instances
        verify(out)  # so that no kernel is left to compile
        ours = command("sparktope-bench", "verify", out)
        highs = highspy.Highs()
        highs.silent()
        theirs = seconds(partial(highs.readModel, str(out / instance.models()[0].path)))
        if highs.getNumNz() != instance.nonzeros:
            raise RuntimeError("HiGHS did not read the whole model")
        yield ending, instance.nonzeros, *ours, theirs, theirs / ours.seconds
