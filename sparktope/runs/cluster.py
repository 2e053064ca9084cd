"""Spreading work over a Dask cluster whose workers share our file system."""

import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from sparktope.errors import InputError, Place
from sparktope.solvers.supervisor import AbandonedError
from sparktope.version import __version__

CONNECT_SECONDS = 10

Result = TypeVar("Result")

_log = logging.getLogger(__name__)
_one_at_a_time = threading.Lock()


@contextmanager
def cluster_executor(address: str) -> Iterator[Executor]:
    """An executor on the Dask scheduler at an address such as `tcp://10.0.0.5:8786`."""
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError as error:
        raise InputError("--cluster needs Dask", hint="pip install 'dask[distributed]'") from error
    try:
        get_address_host_port(address)  # a client that fails on a malformed address cannot be closed
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        hint = "give the address that 'dask scheduler' prints, such as tcp://10.0.0.5:8786"
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}", hint=hint) from error
    with client:
        _check_workers(client)
        executor = client.get_executor(pure=False)  # or Dask would take repeats of a solve for one task
        try:
            yield executor
        finally:
            executor.shutdown(wait=False)


def _check_workers(client: Any) -> None:
    hint = f"install sparktope {__version__} on every worker"
    try:
        versions = set(client.run(_version).values())
    except ImportError as error:
        raise InputError(f"a worker cannot import sparktope: {error}", hint=hint) from error
    if others := versions - {__version__}:
        raise InputError(f"a worker has sparktope {others.pop()}", hint=hint)
    if not versions:
        _log.warning("the cluster has no workers yet; waiting for one")


def _version() -> str:
    return __version__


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
