"""Clocks, tables and throwaway suites."""

import hashlib
import json
import shutil
import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from sparktope.benchmarking.building.build import build
from sparktope.benchmarking.directory.manifest import Manifest
from sparktope.shipped_files import shipped_root

ROOT = shipped_root()
REPEATS = 5
MS160, MM16 = {"m": 160, "steps": 4971}, {"n": 16, "steps": 16000}  # the paper's largest LPs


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
    text = json.dumps({"name": "benchmark", "families": [defaults | family], "formats": formats})
    path = scratch / f"{hashlib.sha256(text.encode()).hexdigest()[:12]}.yml"
    path.write_text(text)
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
