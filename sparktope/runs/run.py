"""A run: every solver on every instance, doing only the solves whose results are missing or outdated."""

import logging
import sys
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, as_completed
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from tqdm import tqdm

from sparktope.errors import CheckError, InputError, SparktopeError
from sparktope.runs.attempt import Attempt
from sparktope.runs.choose import choose_solvers
from sparktope.runs.cluster import on_worker
from sparktope.runs.machine import this_machine
from sparktope.runs.record import Machine, Record
from sparktope.runs.solve import make_attempt
from sparktope.runs.store import append_record, read_records, sole_writer
from sparktope.solvers.probe import Solver, probe_all
from sparktope.suite.manifest import read_manifest
from sparktope.suite.settings import SolverConfig, read_settings

_log = logging.getLogger(__name__)


class UnfinishedRunError(CheckError):
    """Some solves gave no result, through no fault of their solvers. `records` has the others'."""

    records: Sequence[Record] = ()


def run(
    directory: Path,
    *,
    solvers: Sequence[str | SolverConfig] = (),
    only: str | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    repeats: int | None = None,
    exact: bool = False,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: bool = False,
) -> list[Record]:
    """Solve a built directory's LPs, appending each result as it comes. Gives the records, old and new.

    What is not given comes from the suite. An `executor` takes the place of `jobs`.
    """
    manifest, settings = read_manifest(directory), read_settings(directory)
    instances = manifest.select(only)
    for name, number in {
        "jobs": jobs,
        "repeats": repeats,
        "time limit": time_limit,
        "memory limit": memory_limit,
    }.items():
        if number is not None and not 0 < number < float("inf"):
            raise InputError(f"the {name} must be above 0, not {number}")
    limits = replace(
        settings.limits,
        time=time_limit or settings.limits.time,
        memory=memory_limit or settings.limits.memory,
    )
    if executor and jobs > 1:
        _log.warning("--jobs has no effect on a cluster: each worker does one solve at a time")
    configs = choose_solvers(solvers, settings.solvers, exact=exact)
    with sole_writer(directory):
        found = executor.submit(probe_all, configs).result() if executor else probe_all(configs)
        _warn_of_solvers(found)
        attempts = [
            Attempt(
                directory.absolute(),
                instance,
                solver,
                limits,
                settings.tolerance,
                repeat,
                1 if executor else jobs,
            )
            for repeat in range(1, (repeats or settings.repeats) + 1)
            for instance in instances
            for solver in found
        ]
        return _complete(directory, attempts, jobs, executor, progress)


def _warn_of_solvers(solvers: Sequence[Solver]) -> None:
    for solver in solvers:
        if solver.missing:
            _log.warning("%s is unavailable: %s", solver.config.name, solver.missing)
        elif solver.description.restricted:
            _log.warning("the licence of %s may forbid publishing its results", solver.config.name)


def _complete(
    directory: Path, attempts: list[Attempt], jobs: int, executor: Executor | None, progress: bool
) -> list[Record]:
    earlier = read_records(directory)
    known = {(each.instance, each.solver, each.repeat, each.conditions): each for each in earlier}
    records = [
        known.get((each.instance.name, each.solver.config.name, each.repeat, each.conditions()))
        for each in attempts
    ]
    missing = {index: attempts[index] for index, record in enumerate(records) if record is None}
    machines = {record.machine for record in earlier}
    if executor is None:
        _note_machine(this_machine(), machines)
    faults: list[str] = []
    bar = tqdm(
        desc="solving",
        total=len(attempts),
        initial=len(attempts) - len(missing),
        unit=" solves",
        leave=False,
        disable=None if progress else True,
    )
    with bar, closing(_finished(missing, jobs, executor)) as finished:
        for index, future in finished:
            try:
                records[index] = record = future.result()
            except Exception as error:
                faults += _fault(attempts[index], error, faults, on_cluster=executor is not None)
            else:
                append_record(directory, record)
                _note_machine(record.machine, machines)
                if progress and bar.disable:  # a batch job's log gets a line for each solve
                    print(f"{record.instance} {record.solver}: {record.verdict}", file=sys.stderr, flush=True)
            bar.update()
    done = [record for record in records if record]
    if faults:
        unfinished = UnfinishedRunError(
            f"{len(attempts) - len(done)} of {len(attempts)} solves have no result:\n" + "\n".join(faults[:5])
        )
        unfinished.records = done
        raise unfinished
    return done


def _fault(attempt: Attempt, error: Exception, seen: list[str], on_cluster: bool) -> list[str]:
    """A damaged file or a lost worker costs one result, and the run goes on. Anything else ends it."""
    if isinstance(error, InputError) or not (on_cluster or isinstance(error, SparktopeError)):
        raise error
    fault = (
        str(error)
        if isinstance(error, CheckError)
        else f"{attempt.instance.name}, {attempt.solver.config.name}: {error or type(error).__name__}"
    )
    if fault in seen:
        return []
    _log.warning("%s", fault.splitlines()[0])
    return [fault]


def _note_machine(machine: Machine, seen: set[Machine]) -> None:
    if seen and machine not in seen:
        others = "; ".join(sorted(map(str, seen)))
        _log.warning("the machine differs, so times do not compare: now %s; before, %s", machine, others)
    seen.add(machine)


def _finished(
    attempts: dict[int, Attempt], jobs: int, executor: Executor | None
) -> Generator[tuple[int, Future[Record]], None, None]:
    """Each solve as it ends. Closing this stops those that are left."""
    stop = threading.Event()
    futures: dict[Future[Record], int] = {}
    with ThreadPoolExecutor(jobs) as threads:
        try:
            for index, attempt in attempts.items():
                if executor:
                    futures[executor.submit(on_worker, attempt.directory, partial(_record, attempt))] = index
                else:
                    futures[threads.submit(_record, attempt, stop.is_set)] = index
            for future in as_completed(futures):
                yield futures[future], future
        finally:
            for future in futures:
                future.cancel()
            stop.set()


def _record(attempt: Attempt, cancelled: Callable[[], bool]) -> Record:
    return make_attempt(attempt, cancelled).record
