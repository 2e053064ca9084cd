"""Getting solves done, on this machine's threads or on an executor's workers."""

import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from functools import partial

from sparktope.runs.attempt import Attempt
from sparktope.runs.cluster import on_worker
from sparktope.runs.record import Record
from sparktope.runs.solve import make_attempt


@contextmanager
def dispatched(
    attempts: Mapping[int, Attempt], jobs: int, executor: Executor | None
) -> Iterator[Iterator[tuple[int, Future[Record]]]]:
    """Gives each attempt's key and future as it ends. Leaving the block stops the solves that remain."""
    stop = threading.Event()
    keys: dict[Future[Record], int] = {}
    with ThreadPoolExecutor(jobs) as threads:
        try:
            for key, attempt in attempts.items():
                if executor:
                    keys[executor.submit(on_worker, attempt.directory, partial(_record, attempt))] = key
                else:
                    keys[threads.submit(_record, attempt, stop.is_set)] = key
            yield ((keys[future], future) for future in as_completed(keys))
        finally:
            for future in keys:
                future.cancel()
            stop.set()


def _record(attempt: Attempt, cancelled: Callable[[], bool]) -> Record:
    return make_attempt(attempt, cancelled).record
