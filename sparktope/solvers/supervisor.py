"""Running one job in processes of its own, under a warden."""

import json
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import wait
from pathlib import Path

from sparktope.errors import SparktopeError
from sparktope.solvers.executables import ending
from sparktope.solvers.job import Job, Outcome
from sparktope.solvers.processes import kill_all, session_members
from sparktope.solvers.system import require_posix

# The warden must find the same packages as we do, without passing a PYTHONPATH on to the solver.
_WARDEN = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); import {} as warden; warden.main()"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class AbandonedError(SparktopeError):
    """A solve was stopped from outside, so it says nothing about the solver."""


def never() -> bool:
    return False


def start_warden(module: str, log: Path) -> "subprocess.Popen[bytes]":
    """Start a module's `main` in a session of its own, with pipes to talk over, and a new `log`."""
    require_posix()
    log.parent.mkdir(parents=True, exist_ok=True)
    log.unlink(missing_ok=True)  # a solver that is still being killed may have it open
    search_path = json.dumps([str(Path(entry).absolute()) for entry in sys.path])
    with log.open("a+b") as output:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", _WARDEN.format(module), search_path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=output,
            env=_ONE_THREAD | dict(os.environ),
            start_new_session=True,
            bufsize=0,
        )


def supervise(job: Job, log: Path, cancelled: Callable[[], bool] = never) -> Outcome:
    """Run the job, with all that it prints going to `log`. Nothing of it is left running afterwards."""
    warden = start_warden("sparktope.solvers.warden", log)
    assert warden.stdin and warden.stdout
    try:
        with warden:  # leaving closes the warden's input, at which it kills the solver, and waits for it
            with suppress(BrokenPipeError):
                warden.stdin.write(pickle.dumps(job))
            while not wait([warden.stdout.fileno()], timeout=0.2):
                if cancelled():
                    raise AbandonedError("the solve was cancelled")
            report = warden.stdout.read()
    finally:
        if warden.wait():
            kill_all(lambda: session_members(warden.pid))
    if warden.returncode or not report:
        raise AbandonedError(
            f"the process that watched the solver {ending(warden.returncode)}", hint=f"see {log}"
        )
    outcome: Outcome = pickle.loads(report)
    return outcome
