"""Where a hunt's tasks run: in processes of ours, or on a cluster. Each keeps its solver loaded."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import psutil

from sparktope.bughunt.hunting.plan import Plan
from sparktope.errors import SparktopeError
from sparktope.judging.trials import Trials
from sparktope.solvers.processes import die_with_parent
from sparktope.workers import guarded, on_worker, worker_count

if TYPE_CHECKING:
    from multiprocessing.synchronize import Event

IDLE_SECONDS = 3  # after which a worker lets its solver go: nothing tells a cluster that a hunt is over

Result = TypeVar("Result")
Task = Callable[[Trials], Result]

_kept: dict[str, tuple[Trials, threading.Timer]] = {}
_stop: "Event"  # in a process of ours


@dataclass(frozen=True)
class Workers:
    submit: Callable[[Task[Any]], Future[Any]]
    count: Callable[[], int]  # a cluster's may change


@contextmanager
def started(plan: Plan, folder: Path, jobs: int | None, executor: Executor | None) -> Iterator[Workers]:
    """Leaving the block stops our own processes. A cluster's tasks stop when their futures are cancelled."""
    if executor:
        with guarded(executor) as checking:
            assert checking
            yield Workers(
                lambda task: checking.submit(on_worker, folder.absolute(), partial(_do, plan, task)),
                lambda: jobs or worker_count(executor) or 1,
            )
        return
    # A fork needs no imports done again, and does not run the caller's main module a second time.
    context, jobs = multiprocessing.get_context("fork"), jobs or _usable_cores()
    stop = context.Event()
    try:
        with ProcessPoolExecutor(jobs, context, _begin, (stop,)) as pool:
            try:
                yield Workers(lambda task: pool.submit(_do_here, plan, task), lambda: jobs)
            finally:
                stop.set()
    except BrokenProcessPool as error:
        hint = "the finds are kept: run the same command again to go on"
        raise SparktopeError("one of the hunt's own processes was killed", hint=hint) from error


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else psutil.cpu_count() or 1


def _begin(stop: "Event") -> None:
    global _stop
    _stop = stop
    die_with_parent()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches us too, but the hunt says when to stop
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_let_go_at_the_end).start()


def _let_go_at_the_end() -> None:
    threading.main_thread().join()
    for key in list(_kept):
        _let_go(key)


def _do_here(plan: Plan, task: Task[Result]) -> Result:
    return _do(plan, task, _stop.is_set)


def _do(plan: Plan, task: Task[Result], cancelled: Callable[[], bool]) -> Result:
    trials = _take(plan.key) or Trials(plan.solver, memory_limit=plan.memory_limit)
    trials.cancelled = cancelled
    try:
        result = task(trials)
    except BaseException:
        trials.close()
        raise
    timer = threading.Timer(IDLE_SECONDS, _let_go, [plan.key])
    timer.daemon = True
    _kept[plan.key] = trials, timer
    timer.start()
    return result


def _take(key: str) -> Trials | None:
    trials, timer = _kept.pop(key, (None, None))
    if timer:
        timer.cancel()
    return trials


def _let_go(key: str) -> None:
    if trials := _take(key):
        trials.close()
