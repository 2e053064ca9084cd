"""Getting solves done, on this machine's threads or on an executor's workers."""

import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from functools import partial

from sparktope.benchmarking.runs.record import Record
from sparktope.benchmarking.runs.solve import solve_and_judge
from sparktope.benchmarking.runs.solve_request import SolveRequest
from sparktope.workers import on_worker


@contextmanager
def dispatched(
    requests: Mapping[int, SolveRequest], jobs: int, executor: Executor | None
) -> Iterator[Iterator[tuple[int, Future[Record]]]]:
    """Gives each request's key and future as it ends. Leaving the block stops the solves that remain."""
    stop = threading.Event()
    keys: dict[Future[Record], int] = {}
    with ThreadPoolExecutor(jobs) as threads:
        try:
            for key, request in requests.items():
                if executor:
                    keys[executor.submit(on_worker, request.directory, partial(_record, request))] = key
                else:
                    keys[threads.submit(_record, request, stop.is_set)] = key
            yield ((keys[future], future) for future in as_completed(keys))
        finally:
            for future in keys:
                future.cancel()
            stop.set()


def _record(request: SolveRequest, cancelled: Callable[[], bool]) -> Record:
    return solve_and_judge(request, cancelled).record
