"""Clocks, tables and throwaway suites."""

import json
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from sparktope.building.build import build
from sparktope.directory.manifest import Manifest
from sparktope.suite.shipped import shipped_root

ROOT = shipped_root()
REPEATS = 5
# A child's peak memory starts from its parent's, so commands are started by a small go-between.
GO_BETWEEN = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Usage(NamedTuple):
    seconds: float
    megabytes: int


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def median_seconds(action: Callable[[], object], out: Path, repeats: int = REPEATS) -> float:
    """Each repeat starts with `out` empty. What the last one wrote stays."""

    def afresh() -> float:
        emptied(out)
        return seconds(action)

    return statistics.median(afresh() for _ in range(repeats))


def emptied(directory: Path) -> Path:
    shutil.rmtree(directory, ignore_errors=True)
    directory.mkdir()
    return directory


def command(*words: object) -> Usage:
    """The wall-clock time and peak memory of one of our commands, start-up included."""
    program = Path(sys.executable).with_name(str(words[0]))
    printed = subprocess.check_output([sys.executable, "-c", GO_BETWEEN, program, *map(str, words[1:])])
    elapsed, peak = printed.split()
    return Usage(float(elapsed), int(peak) * (1 if sys.platform == "darwin" else 1024) // 10**6)


def suite_file(
    scratch: Path, program: str, size: dict[str, int], formats: Sequence[str], **family: object
) -> Path:
    """One stepwise LP with free inputs and its oracle, unless `family` says otherwise."""
    defaults = {
        "name": "lp",
        "program": str(ROOT / f"programs/{program}.spk"),
        "problem": program.removesuffix("-unrolled"),
        "params": {"n": 3, "word": "bits(m+n)"} if "m" in size else {"word": "bits(n)"},
        "sizes": [size],
        "instances": [{"generator": "random"}],
    }
    path = scratch / "suite.yml"
    path.write_text(json.dumps({"name": "benchmark", "families": [defaults | family], "formats": formats}))
    return path


def timed_build(suite: Path, out: Path, repeats: int = REPEATS) -> tuple[float, Manifest]:
    """The whole of `build`, from the suite file to the manifest, in a process that has run it before."""
    manifest = build(suite, emptied(out))
    return median_seconds(lambda: build(suite, out), out, repeats), manifest


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (headings, ["---"] * len(headings)):
        print("| " + " | ".join(row) + " |")
    for cells in rows:
        texts = (
            f"{c:,.2f}" if isinstance(c, float) else f"{c:,}" if isinstance(c, int) else str(c) for c in cells
        )
        print("| " + " | ".join(texts) + " |", flush=True)
    print()
