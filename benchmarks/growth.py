"""How the matching circuits grow"""

from collections.abc import Iterator
from math import log, log2
from pathlib import Path

from benchmarks.commands import Usage, command
from benchmarks.tools import emptied, print_table, suite_file
from sparktope.benchmarking.directory.manifest import read_manifest

SIZES = {"matching-unrolled": (8, 12, 16, 24, 32), "matching": (8, 12, 16, 24, 32)}


def measure(scratch: Path) -> None:
    headings = (
        "program",
        "n",
        "rows",
        "non-zeros",
        "growth from n = 8",
        "as a power of n",
        "n^5 log n grows",
        "s",
        "peak MB",
    )
    print_table(headings, _rows(scratch))


def _rows(scratch: Path) -> Iterator[tuple[object, ...]]:
    out = scratch / "out"

    def build(program: str, n: int) -> Usage:
        suite = suite_file(scratch, program, {"n": n}, ["lp.gz", "mps.gz"], formulations=["circuit"])
        return command("sparktope-bench", "build", suite, "--out", emptied(out))

    build("matching", 6)  # so that no kernel is left to compile
    for program, sizes in SIZES.items():
        first = 0
        for n in sizes:
            usage = build(program, n)
            (lp,) = read_manifest(out).instances
            first = first or lp.rows
            power = log(lp.rows / first, n / 8) if n > 8 else ""
            yield (
                program,
                n,
                lp.rows,
                lp.nonzeros,
                lp.rows / first,
                power,
                round((n / 8) ** 5 * log2(n) / 3),
                *usage,
            )
