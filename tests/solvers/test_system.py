"""On a system such as Windows, all of the package imports, and says plainly that it runs no solver."""

import subprocess
import sys

_WITHOUT_POSIX = """
import ctypes, importlib, os, pkgutil, signal, sys
import multiprocessing.connection, psutil, subprocess  # which choose their parts by the platform's name

sys.modules.update(dict.fromkeys(["fcntl", "pty", "resource", "termios", "tty"]))
del os.fork, os.killpg, signal.SIGKILL, signal.SIGBUS, signal.SIGHUP
real = ctypes.CDLL
ctypes.CDLL = lambda name, *more, **named: real(name + "", *more, **named)

import sparktope.solvers
for module in pkgutil.walk_packages(sparktope.solvers.__path__, "sparktope.solvers."):
    importlib.import_module(module.name)

from sparktope.cli.main import bench
from sparktope.errors import InputError
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.probe import probe

assert bench(["solvers"]) == 0
try:
    probe(SolverConfig("highs"))
except InputError as error:
    print(error)
"""


def test_without_posix():
    ended = subprocess.run(
        [sys.executable, "-c", _WITHOUT_POSIX], capture_output=True, text=True, check=False
    )
    assert ended.returncode == 0, ended.stderr
    lines = ended.stdout.splitlines()
    assert lines[1].split()[:2] == ["highs", "no"] and "cannot be run on this system" in lines[1]
    assert lines[-2].startswith("solvers cannot be run on this system") and "WSL" in lines[-1]
