"""Spreading work over a Dask cluster whose workers share our file system."""

import logging
import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from sparktope.errors import InputError, Place, SparktopeError
from sparktope.solvers.supervisor import AbandonedError
from sparktope.version import __version__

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


CONNECT_SECONDS = 10

_INSTALL = f"install sparktope {__version__} on every worker"

_log = logging.getLogger(__name__)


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
    logging.getLogger("distributed.client").addFilter(_is_news)
    with client:
        _check_workers(client)
        executor = client.get_executor(pure=False)  # or Dask would take repeats of a solve for one task
        try:
            yield executor
        finally:
            executor.shutdown(wait=False)


def worker_count(executor: Executor) -> int | None:
    """How many workers a Dask executor has now. Other executors do not say."""
    client = getattr(executor, "_client", None)
    return len(client.nthreads()) if client else None


def _is_news(record: logging.LogRecord) -> bool:
    """A client that is closed while it looks for a lost scheduler logs a traceback of being cancelled."""
    import asyncio

    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


@contextmanager
def guarded(executor: Executor | None) -> Iterator[Executor | None]:
    """Dask's executor, with each task checking its worker, and the loss of the scheduler explained."""
    if executor is None or not type(executor).__module__.startswith("distributed."):
        yield executor
        return
    from distributed.client import ClosedClientError
    from distributed.comm import CommClosedError

    try:
        yield _CheckingExecutor(executor)
    except (CancelledError, ClosedClientError, CommClosedError) as error:
        hint = "what was finished is kept: start the scheduler, then run the same command again to resume"
        raise SparktopeError("the connection to the Dask scheduler was lost", hint=hint) from error
    except ImportError as error:
        if error.name != "sparktope":
            raise
        raise InputError(error.msg, hint=_INSTALL) from error


class _CheckingExecutor(Executor):
    """Workers can join at any time, as all do under Slurm."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        return self._executor.submit(_checked(partial(function, *arguments, **keywords)))


def _checked(task: Callable[[], Any]) -> Callable[[], Any]:
    """Dask sends a nested function whole, and the task is only bytes until the version has been checked."""
    ours, pickled = __version__, pickle.dumps(task)

    def check_and_run() -> Any:
        try:
            from sparktope.version import __version__ as theirs
        except ImportError as error:
            raise ImportError(f"a worker cannot import sparktope: {error}", name="sparktope") from None
        if theirs != ours:
            raise ImportError(f"a worker has sparktope {theirs}", name="sparktope")
        return pickle.loads(pickled)()

    return check_and_run


def _check_workers(client: Any) -> None:
    try:
        workers = client.run(_checked(int))
    except ImportError as error:
        raise InputError(error.msg, hint=_INSTALL) from error
    if not workers:
        _log.warning("the cluster has no workers yet; waiting for one")
