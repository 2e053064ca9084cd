"""Time against size, and the cost of a further instance"""

import shutil
from pathlib import Path

from benchmarks.tools import median_seconds, print_table, suite_file, timed_build

FURTHER = 4


def measure(scratch: Path) -> None:
    out = scratch / "out"
    sizes = []
    for steps in (2500, 25000):
        took, manifest = timed_build(
            suite_file(
                scratch, "matching", {"n": 8, "steps": steps}, ["lp"], phases={"main": {"last": steps}}
            ),
            out,
            3,
        )
        sizes.append((manifest.instances[0].nonzeros, took))
    print_table(
        ("non-zeros", "build, s", "times the non-zeros", "times as long"),
        ((count, took, count / sizes[0][0], took / sizes[0][1]) for count, took in sizes),
    )
    print_table(
        ("format", "first instance, s", "each further, s", "copying its file, s", "times the copy"),
        (_further(scratch, ending) for ending in ("lp", "mps", "lp.gz")),
    )


def _further(scratch: Path, ending: str) -> tuple[object, ...]:
    out, copies, took = scratch / "out", scratch / "copies", []
    for count in (1, 1 + FURTHER):
        suite = suite_file(
            scratch, "makespan", {"m": 120}, [ending], instances=[{"generator": "random", "count": count}]
        )
        elapsed, manifest = timed_build(suite, out, 3)
        took.append(elapsed)
    files = [out / instance.models()[0].path for instance in manifest.instances[1:]]
    copy = median_seconds(lambda: [shutil.copy(file, copies) for file in files], copies, 3) / FURTHER
    further = (took[1] - took[0]) / FURTHER
    return ending, took[0], further, copy, further / copy
