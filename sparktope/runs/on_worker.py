"""Doing a solve on a cluster's worker."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from sparktope.errors import InputError, Place
from sparktope.solvers.supervisor import AbandonedError

Result = TypeVar("Result")

_one_at_a_time = threading.Lock()


def on_worker(directory: Path, work: Callable[[Callable[[], bool]], Result]) -> Result:
    """Do one piece of a run, alone in this worker process. `work` can ask whether the run has gone."""
    if not directory.is_dir():
        hint = "a cluster needs a file system that has it at the same path on every machine"
        raise InputError("a worker cannot see this directory", Place(str(directory)), hint)
    cancelled = _cancellation()
    with _one_at_a_time:
        if cancelled():
            raise AbandonedError("the solve was cancelled")
        return work(cancelled)


def _cancellation() -> Callable[[], bool]:
    """Dask cannot stop a running task. It only marks it, when the client cancels it or goes away."""
    try:
        from distributed import get_worker

        worker = get_worker()
    except (ImportError, ValueError):  # some other kind of executor
        return lambda: False
    task = worker.state.tasks[worker.get_current_task()]
    return lambda: task.state == "cancelled" or worker.status.name in ("closing", "closed")
