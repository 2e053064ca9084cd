"""The pool of workers behind builds, runs and hunts.

The workers are threads or processes of our own, or else those of a caller's executor, such as a Dask
cluster that shares our file system.
"""

import logging
import multiprocessing
import pickle
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from sparktope.errors import InputError, Place, SparktopeError
from sparktope.solvers.processes import die_with_parent
from sparktope.solvers.supervisor import AbandonedError
from sparktope.version import __version__

CONNECT_SECONDS = 10
_INSTALL = f"install sparktope {__version__} on every worker"
_RESUME = "what was finished is kept: run the same command again to resume"

Value = TypeVar("Value")
Cancelled = Callable[[], bool]
Solving = Callable[[Cancelled], Value]  # work that runs a solver, and stops it when told to

_log = logging.getLogger(__name__)
_one_at_a_time = threading.Lock()
_stopped: Cancelled  # set only in the processes that we fork


class Pool(Executor):
    """An executor that can also run solvers, and that cancels its unfinished work when it is shut down."""

    def __init__(self, executor: Executor, jobs: int | None, wrapper: Callable[[Solving[Any]], Any]) -> None:
        self._executor, self._jobs, self._wrapper = executor, jobs, wrapper
        self._client = _dask_client(executor)
        self._unfinished: set[Future[Any]] = set()

    @property
    def size(self) -> int:
        """The number of pieces of work to give out at once. It is 0 while a cluster has no workers."""
        workers = len(self._client.nthreads()) if self._client else 1
        return workers and (self._jobs or workers)

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        work = partial(function, *arguments, **keywords)
        future = self._executor.submit(_version_checked(work) if self._client else work)
        self._unfinished.add(future)
        future.add_done_callback(self._unfinished.discard)
        return future

    def solve(self, work: Solving[Value]) -> Future[Value]:
        """Submit work that runs a solver. It is passed a function that says whether it has been cancelled."""
        return self.submit(self._wrapper, work)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        for future in self._unfinished.copy():
            future.cancel()


@contextmanager
def worker_pool(
    directory: Path, executor: Executor | None, jobs: int | None = None, *, processes: bool = False
) -> Iterator[Pool]:
    """Give a pool on `executor`, or else on `jobs` threads or processes. Leaving the block stops its solves.

    The workers of an executor must be able to see `directory`.
    """
    with ExitStack() as stack:
        if executor:
            if client := _dask_client(executor):
                stack.enter_context(_dask_errors_explained(client))
            pool = Pool(executor, jobs, partial(_on_remote_worker, directory.absolute()))
        elif processes:
            pool = stack.enter_context(_forked(jobs or 1))
        else:
            stop = threading.Event()
            pool = Pool(stack.enter_context(ThreadPoolExecutor(jobs)), jobs, lambda work: work(stop.is_set))
            stack.callback(stop.set)
        with pool:
            yield pool


@contextmanager
def _forked(jobs: int) -> Iterator[Pool]:
    """A fork needs no imports done again, and does not run the caller's main module a second time."""
    context = multiprocessing.get_context("fork")
    stop = context.Event()
    try:
        with ProcessPoolExecutor(jobs, context, _begin_process, (stop.is_set,)) as executor:
            try:
                yield Pool(executor, jobs, _in_our_process)
            finally:
                stop.set()
    except BrokenProcessPool as error:
        raise SparktopeError("one of Sparktope's own processes was killed", hint=_RESUME) from error


def _begin_process(stopped: Cancelled) -> None:
    global _stopped
    _stopped = stopped
    die_with_parent()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches us too, but the parent says when to stop
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _in_our_process(work: Solving[Value]) -> Value:
    return work(_stopped)


def _on_remote_worker(directory: Path, work: Solving[Value]) -> Value:
    """Run the work alone in this worker's process, so that no other solve disturbs its timing."""
    if not directory.is_dir():
        hint = "a cluster needs a file system that has it at the same path on every machine"
        raise InputError("a worker cannot see this directory", Place(str(directory)), hint)
    cancelled = _remote_cancellation()
    with _one_at_a_time:
        if cancelled():
            raise AbandonedError("the solve was cancelled")
        return work(cancelled)


def _remote_cancellation() -> Cancelled:
    """Dask cannot stop a running task. It only marks it, when the client cancels it or goes away."""
    try:
        from distributed import get_worker

        worker = get_worker()
    except (ImportError, ValueError):  # some other kind of executor
        return lambda: False
    task = worker.state.tasks[worker.get_current_task()]
    return lambda: task.state == "cancelled" or worker.status.name in ("closing", "closed")


@contextmanager
def cluster_executor(address: str) -> Iterator[Executor]:
    """Give an executor on the Dask scheduler at an address such as `tcp://10.0.0.5:8786`."""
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
    for name in ("distributed.client", "distributed.batched", "tornado.application"):
        logging.getLogger(name).addFilter(_is_news)
    with client:  # closing it cancels what is unfinished
        with _dask_errors_explained(client):
            if not client.run(_version_checked(int)):
                _log.warning("the cluster has no workers yet; waiting for one")
        yield client.get_executor(pure=False)  # or Dask would take repeats of a solve for one task


def _dask_client(executor: Executor) -> Any:
    """Return the client behind an executor of Dask's, and None for any other executor."""
    return vars(executor).get("_client") if type(executor).__module__.startswith("distributed.") else None


def _is_news(record: logging.LogRecord) -> bool:
    """A client that loses its scheduler logs tracebacks of whatever it was doing. We say it in one line."""
    import asyncio

    from distributed.comm import CommClosedError

    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError | CommClosedError))


@contextmanager
def _dask_errors_explained(client: Any) -> Iterator[None]:
    """Explain a worker's wrong release, and a lost scheduler.

    What a client raises without its scheduler depends on the moment, so its state counts as well.
    """
    from distributed.comm import CommClosedError

    try:
        yield
    except SparktopeError:
        raise
    except Exception as error:
        if isinstance(error, ImportError) and error.name == "sparktope":
            raise InputError(error.msg, hint=_INSTALL) from error
        if isinstance(error, (CancelledError, CommClosedError)) or client.status != "running":
            hint = "what was finished is kept: start the scheduler, then run the same command again to resume"
            raise SparktopeError("the connection to the Dask scheduler was lost", hint=hint) from error
        raise


def _version_checked(work: Callable[[], Any]) -> Callable[[], Any]:
    """Make the work check its worker's release first, since workers can join at any time.

    Dask sends a nested function whole, and the work is only bytes until the check has passed.
    """
    ours, pickled = __version__, pickle.dumps(work)

    def check_and_run() -> Any:
        try:
            from sparktope.version import __version__ as theirs
        except ImportError as error:
            raise ImportError(f"a worker cannot import sparktope: {error}", name="sparktope") from None
        if theirs != ours:
            raise ImportError(f"a worker has sparktope {theirs}", name="sparktope")
        return pickle.loads(pickled)()

    return check_and_run
