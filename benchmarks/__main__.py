"""`scripts/benchmark`: prints Markdown tables."""

import time
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from sparktope.machine import this_machine

PARTS = (
    "writers",
    "scaling",
    "stepwise",
    "matching",
    "large",
    "searching",
    "hunting",
    "reading",
    "growth",
    "verifying",
    "archives",
    "reports",
    "gate",
    "startup",
)


def main() -> None:
    parser = ArgumentParser(
        prog="scripts/benchmark",
        description="All parts together need about 15 GB in TMPDIR, 16 GB of memory and the git history.",
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of: {', '.join(PARTS)} (default: all)")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part '{unknown.pop()}'")
    print(this_machine())
    for part in parts:
        start = time.perf_counter()
        module = import_module(f"benchmarks.{part}")
        print(f"\n## {module.__doc__}\n", flush=True)
        with TemporaryDirectory(prefix="sparktope-benchmark-") as scratch:
            module.measure(Path(scratch))
        print(f"The part '{part}' took {time.perf_counter() - start:.0f} s.")


main()
