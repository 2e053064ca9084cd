"""A run gives every instance to every solver, and skips the solves whose results are still current."""

import logging
import sys
from collections.abc import Sequence
from concurrent.futures import CancelledError, Executor, as_completed
from dataclasses import replace
from functools import partial
from pathlib import Path

from tqdm import tqdm

from sparktope.benchmarking.directory.manifest import MANIFEST, Globs, read_manifest
from sparktope.benchmarking.directory.quantities import MAX_SECONDS
from sparktope.benchmarking.directory.settings import (
    MAX_REPEATS,
    Limits,
    known_solvers,
    named_solvers,
    read_settings,
    remember_solvers,
)
from sparktope.benchmarking.runs.record import Record
from sparktope.benchmarking.runs.solve import solve_and_judge
from sparktope.benchmarking.runs.solve_request import SolveRequest
from sparktope.benchmarking.runs.store import append_record, read_records, sole_writer
from sparktope.benchmarking.suite.solver_flags import SolverFlags
from sparktope.errors import CheckError, CompilerBugError, InputError, Place, SparktopeError
from sparktope.machine import Machine, this_machine
from sparktope.shipped_files import find_suite
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.job import require_tolerance
from sparktope.solvers.plugins.function import SolverFunction
from sparktope.solvers.probe import Solver, probe_all
from sparktope.solvers.selection import choose_solvers
from sparktope.solvers.system import require_posix
from sparktope.workers import Cancelled, Pool, worker_pool


def directory_and_solvers(
    target: str | Path,
    out: Path | None,
    flags: SolverFlags,
    *,
    only: Globs = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> tuple[Path, list[str | SolverConfig]]:
    """Return a built directory and the solvers to run on it. A suite is first built or updated."""
    path = Path(target)
    suite = None if (path / MANIFEST).is_file() else _suite(path)
    if suite is None:
        if out is not None and out.resolve() != path.resolve():
            hint = "leave --out out: the results go into that directory"
            raise InputError("this is a directory, so there is nothing to build", Place(str(path)), hint)
        return path, flags.solvers_to_run(read_settings(path).solvers, named_solvers(path))

    from sparktope.benchmarking.building.build import build  # the compiler is slow to import
    from sparktope.benchmarking.suite.plan import default_directory, plan_suite

    plan = plan_suite(suite)
    out = out or default_directory(plan.name)
    solvers = flags.solvers_to_run(plan.settings.solvers, named_solvers(out))
    choose_solvers(solvers, [*plan.settings.solvers, *named_solvers(out)])  # a slip should not cost a build
    build(plan, out, only=only, executor=executor, progress=progress)
    return out, solvers


def _suite(path: Path) -> Path | None:
    """A directory with no manifest may still bear a shipped suite's name."""
    try:
        return find_suite(path)
    except InputError:
        if path.is_dir():
            return None
        raise


_log = logging.getLogger(__name__)


class EarlierResults:
    """This knows which results a directory has, and appends new ones. It needs `sole_writer`'s lock."""

    def __init__(self, directory: Path) -> None:
        records = read_records(directory)
        self._directory = directory
        self._earlier = {_key(each): each for each in records}
        self._solved = {(each.instance, each.solver) for each in records if each.verdict != "unavailable"}
        self._machines = {each.machine for each in records}

    def standing(self, request: SolveRequest) -> Record | None:
        """Return the record of this solve, unless something has outdated it."""
        record = self._earlier.get(
            (request.instance.name, request.solver.config.name, request.repeat, request.permutation)
        )
        return record if record and record.conditions == request.conditions() else None

    def add(self, record: Record) -> Record:
        """Store a record and return the one that stands. "Unavailable" never replaces a real result."""
        if record.verdict == "unavailable" and (record.instance, record.solver) in self._solved:
            return self._earlier.get(_key(record), record)
        append_record(self._directory, record)
        self.note_machine(record.machine)
        return record

    def note_machine(self, machine: Machine) -> None:
        if self._machines and machine not in self._machines:
            others = "; ".join(sorted(map(str, self._machines)))
            _log.warning("the machine differs, so times do not compare: now %s; before, %s", machine, others)
        self._machines.add(machine)


def _key(record: Record) -> tuple[str, str, int, int]:
    return record.instance, record.solver, record.repeat, record.permutation


MAX_JOBS = 1024


class UnfinishedRunError(CheckError):
    """Some solves gave no result, through no fault of their solvers. `records` has the others'."""

    records: Sequence[Record] = ()


def run(
    directory: str | Path,
    *,
    solvers: Sequence[str | SolverConfig | SolverFunction] = (),
    only: Globs = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    repeats: int | None = None,
    permutations: int | None = None,
    accuracy: float | None = None,
    exact: bool = False,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: bool = False,
) -> list[Record]:
    """Solve a built directory's instances, appending each result as it comes. Gives the records, old and new.

    Limits are in seconds and bytes. `accuracy` sets the solvers' own tolerances, and `permutations` adds
    solves in so many shuffled orders. What is not given comes from the suite. An `executor` whose
    workers share the file system takes the place of `jobs`.
    """
    require_posix()
    directory = Path(directory)
    instances, settings = read_manifest(directory).select(only), read_settings(directory)
    _require_range("number of jobs", jobs, MAX_JOBS)
    _require_range("number of repeats", repeats, MAX_REPEATS)
    _require_range("time limit", time_limit, MAX_SECONDS)
    _require_range("memory limit", memory_limit, 2**62)
    _require_range("number of permutations", permutations or None, MAX_REPEATS)
    require_tolerance("accuracy", accuracy)
    if executor and jobs > 1:
        _log.warning("--jobs has no effect on a cluster: each worker does one solve at a time")
        jobs = 1
    limits = Limits(time_limit or settings.limits.time, memory_limit or settings.limits.memory)
    orders = 1 + (settings.permutations if permutations is None else permutations)
    configs = choose_solvers(solvers, known_solvers(directory) if solvers else settings.solvers, exact=exact)
    configs = [replace(each, accuracy=accuracy or each.accuracy or settings.accuracy) for each in configs]
    with sole_writer(directory), worker_pool(directory, executor, jobs) as pool:
        found = pool.submit(probe_all, configs).result() if executor else probe_all(configs)
        _warn_of(found, on_cluster=executor is not None)
        described = {each.name for each in solvers if isinstance(each, SolverConfig)}
        remember_solvers(directory, [each for each in configs if each.name in described])
        requests = [
            SolveRequest(
                directory.absolute(), instance, solver, limits, settings.tolerance, repeat, jobs, permutation
            )
            for repeat in range(1, (repeats or settings.repeats) + 1)
            for permutation in range(orders)
            for instance in instances
            for solver in found
        ]
        return _complete(requests, EarlierResults(directory), pool, executor is not None, progress)


def _require_range(what: str, number: float | None, most: int) -> None:
    if number is not None and not 0 < number <= most:
        raise InputError(f"the {what} cannot be {number}", hint=f"give one above 0 and up to {most}")


def _warn_of(solvers: Sequence[Solver], on_cluster: bool) -> None:
    for solver in solvers:
        if on_cluster and solver.warning:  # so far only a worker has heard it
            _log.warning("%s", solver.warning)
        if solver.missing:
            _log.warning("%s is unavailable: %s", solver.config.name, solver.missing)
        elif solver.description.restricted:
            _log.warning("the licence of %s may forbid publishing its results", solver.config.name)


def _complete(
    requests: list[SolveRequest],
    earlier: EarlierResults,
    pool: Pool,
    on_cluster: bool,
    progress: bool,
) -> list[Record]:
    records = [earlier.standing(request) for request in requests]
    missing = {index: requests[index] for index, record in enumerate(records) if record is None}
    if not on_cluster:
        earlier.note_machine(this_machine())
    faults: list[str] = []
    bar = tqdm(
        desc="solving", total=len(missing), unit="solve", leave=False, disable=None if progress else True
    )
    with bar:
        indices = {pool.solve(partial(_record, request)): index for index, request in missing.items()}
        for future in as_completed(indices):
            index = indices[future]
            if error := future.exception():
                _note_fault(error, requests[index], faults, on_cluster)
            else:
                records[index] = record = earlier.add(future.result())
                if progress and bar.disable:  # a batch job's log gets a line for each solve
                    print(f"{record.instance} {record.solver}: {record.verdict}", file=sys.stderr, flush=True)
            bar.update()
    done = [record for record in records if record]
    if faults:
        heading = f"{len(requests) - len(done)} of {len(requests)} solves have no result:"
        unfinished = UnfinishedRunError("\n".join([heading, *faults[:5]]))
        unfinished.records = done
        raise unfinished
    return done


def _record(request: SolveRequest, cancelled: Cancelled) -> Record:
    return solve_and_judge(request, cancelled).record


def _note_fault(error: BaseException, request: SolveRequest, faults: list[str], on_cluster: bool) -> None:
    """A damaged file or a lost worker costs one result, and the run goes on. Anything else ends it."""
    if isinstance(error, InputError | CompilerBugError | CancelledError | ImportError) or not (
        on_cluster or isinstance(error, SparktopeError)
    ):
        raise error
    fault = str(error) or type(error).__name__
    if not isinstance(error, CheckError):  # which names a file, and is the same for every solver
        fault = f"{request.instance.name} {request.solver.config.name}: {fault}"
    if fault not in faults:
        _log.warning("%s", fault.splitlines()[0])
        faults.append(fault)
