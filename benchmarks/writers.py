"""The whole build against other writers, on the paper's largest makespan LP"""

import hashlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.commands import command
from benchmarks.highs_rival import highs_writer
from benchmarks.linopy_rival import linopy_writer
from benchmarks.tools import MS160, emptied, median_seconds, print_table, suite_file, timed_build
from sparktope.models.built import read_arrays

FORMATS = ("lp", "mps", "lp.gz", "mps.gz")


def measure(scratch: Path) -> None:
    out, other = scratch / "out", scratch / "other"
    ours, commands, limits = {}, {}, {}
    for ending in reversed(FORMATS):
        suite = suite_file(scratch, "makespan", MS160, [ending])
        ours[ending], manifest = timed_build(suite, out)
        commands[ending] = command("sparktope-bench", "build", suite, "--out", emptied(out))
        (instance,) = manifest.instances
        stored = (out / instance.models()[0].path).read_bytes()
        limits[ending] = median_seconds(partial(_write_and_hash, stored, other / "copy"), other)
        del stored
    print(f"{instance.rows:,} rows, {instance.columns:,} columns, {instance.nonzeros:,} non-zeros\n")

    model = read_arrays(out / instance.files["lp"].path, instance.columns)
    write = highs_writer(model)
    highs = {
        ending: median_seconds(partial(write, other / f"highs.{ending}"), other, 1) for ending in FORMATS[:2]
    }
    write = linopy_writer(model)
    linopy = median_seconds(partial(write, other / "linopy.lp"), other, 3)

    def rows() -> Iterator[tuple[object, ...]]:
        for ending in FORMATS:
            rival, mine = highs[ending.removesuffix(".gz")], ours[ending]  # HiGHS is not asked to compress
            against_linopy = (linopy, linopy / mine) if ending == "lp" else ("", "")
            against_limit = ("", "") if ending.endswith(".gz") else (limits[ending], mine / limits[ending])
            yield ending, mine, rival, rival / mine, *against_linopy, *against_limit

    print_table(
        (
            "format",
            "build, s",
            "HiGHS, s",
            "times faster",
            "linopy, s",
            "times faster",
            "limit, s",
            "times the limit",
        ),
        rows(),
    )
    print_table(
        ("format", "command with start-up, s", "times faster than HiGHS", "peak MB"),
        (
            (
                e,
                commands[e].seconds,
                highs[e.removesuffix(".gz")] / commands[e].seconds,
                commands[e].megabytes,
            )
            for e in FORMATS
        ),
    )


def _write_and_hash(data: bytes, path: Path) -> None:
    path.write_bytes(data)
    hashlib.sha256(data)
