"""Running our commands, of this checkout or of the last release, and taking their time and memory."""

import io
import json
import os
import subprocess
import sys
import tarfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

CHECKOUT = Path(__file__).resolve().parents[1]
RELEASE, RELEASE_COMMIT = "0.3.0", "f9de8e0"

# A child's peak memory starts from its parent's, so commands are started by a small go-between.
GO_BETWEEN = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, used.ru_maxrss, used.ru_utime + used.ru_stime)
"""
BUILDS = """
import json, shutil, sys, time
from sparktope.cli.main import bench
out, times = sys.argv[1], []
for suite in sys.argv[2:]:
    shutil.rmtree(out, ignore_errors=True)
    start = time.perf_counter()
    if bench(["build", suite, "--out", out]):
        sys.exit(1)
    times.append(time.perf_counter() - start)
print(json.dumps(times))
"""


class Usage(NamedTuple):
    seconds: float
    megabytes: int


def command(
    *words: object, source: Path = CHECKOUT, cache_folder: Path | None = None, processor: bool = False
) -> Usage:
    """Measure a command with its start-up. The time is wall-clock time, or CPU time with `processor`."""
    program = Path(sys.executable).with_name(str(words[0]))
    elapsed, peak, busy = _python(source, GO_BETWEEN, [program, *words[1:]], cache_folder).split()
    megabytes = int(peak) * (1 if sys.platform == "darwin" else 1024) // 10**6
    return Usage(float(busy if processor else elapsed), megabytes)


def warm_builds(warm_up: Path, suites: Sequence[Path], out: Path, source: Path = CHECKOUT) -> list[float]:
    """The seconds of each `build`, in one process that has first built `warm_up`. The last stays in `out`."""
    return json.loads(_python(source, BUILDS, [out, warm_up, *suites]).splitlines()[-1])[1:]


def release() -> Path:
    """The last release's source, from this checkout's history. It uses the same libraries as we do."""
    return Path(_unpacked_release().name)


@cache
def _unpacked_release() -> TemporaryDirectory[str]:
    packed = subprocess.run(["git", "-C", CHECKOUT, "archive", RELEASE_COMMIT], stdout=subprocess.PIPE)
    if packed.returncode:
        sys.exit(f"this part needs commit {RELEASE_COMMIT}, release {RELEASE}; use a full clone")
    folder = TemporaryDirectory(prefix="sparktope-release-")
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall(folder.name, filter="data")
    found = _python(Path(folder.name), "import sparktope; print(sparktope.__version__)", []).strip()
    if found != RELEASE:
        sys.exit(f"Python imports Sparktope {found} in place of the unpacked release {RELEASE}")
    return folder


def _python(source: Path, code: str, arguments: Sequence[object], cache_folder: Path | None = None) -> str:
    """Bytecode is always cached, as it is in an install."""
    environment = os.environ | {"PYTHONPATH": str(source), "PYTHONDONTWRITEBYTECODE": ""}
    if cache_folder:
        environment["NUMBA_CACHE_DIR"] = str(cache_folder)
    words = [sys.executable, "-P", "-c", code, *map(str, arguments)]
    return subprocess.check_output(words, env=environment, text=True)
