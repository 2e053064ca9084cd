"""A run in a process of its own, which a test can catch in the middle of a solve."""

import subprocess
import sys
from contextlib import contextmanager

import psutil

from sparktope.benchmarking.directory.settings import Limits, Settings, write_settings
from sparktope.benchmarking.runs.store import RESULTS
from tests.benchmarking.runs.directories import eventually, fake, make_directory

NAMES = "abcd"

_GATED = """
here = Path(__file__).parent
open(__file__ + ".calls", "a").write(model.stem + "\\n")
if model.stem == "c" and not (here / "open").exists():
    (here / f"{os.getpid()}.waiting").touch()
    while not (here / "open").exists():
        time.sleep(0.02)
solution.write_text(RIGHT)
"""
# The report is another test's business, and slow to make. A test may itself run with Ctrl-C ignored.
_BENCH = """
import signal, sys, types
signal.signal(signal.SIGINT, signal.default_int_handler)
no_report = types.SimpleNamespace(write_report=lambda directories: None)
sys.modules["sparktope.benchmarking.report.write"] = no_report
from sparktope.cli.main import bench
sys.exit(bench())
"""


def gated_directory(directory):
    """Its solver waits on instance c until there is a file called `open`."""
    make_directory(directory, NAMES)
    write_settings(directory, Settings(solvers=(fake(directory, _GATED),), limits=Limits(time=300)))
    return directory


@contextmanager
def started(directory, *arguments):
    command = [sys.executable, "-c", _BENCH, "run", str(directory), *arguments]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def waiting_solver(directory):
    [mark] = eventually(lambda: list(directory.glob("*.waiting")), "the solver to reach its gate")
    return psutil.Process(int(mark.stem))


def calls(directory):
    return (directory / "fake.py.calls").read_text().split()


def lines(directory):
    path = directory / RESULTS
    return path.read_text().splitlines() if path.exists() else []
