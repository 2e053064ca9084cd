"""Running jobs in processes of their own, under a monitor."""

import json
import os
import pickle
import select
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from sparktope.errors import SparktopeError
from sparktope.solvers.executables import ending
from sparktope.solvers.job import Job, Outcome
from sparktope.solvers.processes import kill_all, session_members
from sparktope.solvers.system import require_posix

# The monitor must find the same packages as we do, without passing a PYTHONPATH on to the solver.
_MONITOR = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); import {} as monitor; monitor.main()"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class AbandonedError(SparktopeError):
    """A solve was stopped from outside, so it says nothing about the solver."""


def never() -> bool:
    return False


class Supervisor:
    """Runs jobs one at a time. The solver stays loaded between them, and `log` holds the latest's output.

    Nothing is left running after `close`, or after this process is killed.
    """

    def __init__(self, log: Path) -> None:
        self._log = log
        self._monitor: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> "Supervisor":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def run(self, job: Job, cancelled: Callable[[], bool] = never) -> Outcome:
        monitor = self._monitor = self._monitor or self._start()
        assert monitor.stdin and monitor.stdout
        answered = select.poll()
        answered.register(monitor.stdout, select.POLLIN)
        try:
            _send(monitor, job)
            while not (stop := cancelled()) and not answered.poll(200):
                pass
            if stop:
                raise AbandonedError("the solve was cancelled")
            outcome: Outcome = pickle.load(monitor.stdout)
        except (EOFError, pickle.UnpicklingError) as error:
            self.close()
            message = f"the process that watched the solver {ending(monitor.returncode)}"
            raise AbandonedError(message, hint=f"see {self._log}") from error
        except BaseException:
            self.close()  # before the solver's files are taken from under it
            raise
        return outcome

    def close(self) -> None:
        """The next job gets a fresh process."""
        if monitor := self._monitor:
            try:
                with suppress(BrokenPipeError), monitor:  # leaving waits for it
                    self._monitor = None
                    _send(monitor, None)
            finally:
                if monitor.wait():
                    kill_all(lambda: session_members(monitor.pid))

    def _start(self) -> "subprocess.Popen[bytes]":
        require_posix()
        self._log.parent.mkdir(parents=True, exist_ok=True)
        self._log.unlink(missing_ok=True)  # a solver that is still being killed may have it open
        search_path = json.dumps([str(Path(entry).absolute()) for entry in sys.path])
        with self._log.open("a+b") as output:
            return subprocess.Popen(
                [sys.executable, "-P", "-c", _MONITOR.format("sparktope.solvers.monitor"), search_path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=output,
                env=_ONE_THREAD | dict(os.environ),
                start_new_session=True,
            )


def _send(monitor: "subprocess.Popen[bytes]", job: Job | None) -> None:
    assert monitor.stdin
    with suppress(BrokenPipeError):  # its output has closed too, which tells the caller
        monitor.stdin.write(pickle.dumps(job))
        monitor.stdin.flush()


def supervise(job: Job, log: Path, cancelled: Callable[[], bool] = never) -> Outcome:
    """Run one job in a fresh process, with all that it prints going to `log`."""
    with Supervisor(log) as supervisor:
        return supervisor.run(job, cancelled)
