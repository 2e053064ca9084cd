"""A build refuses what is wrong, keeps what is current, and writes the rest."""

import logging
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from functools import partial
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any, TypeVar

import psutil
from tqdm import tqdm

from sparktope.benchmarking.building.compiled_size import CompiledSize, Estimate, compile_and_run, make_rows
from sparktope.benchmarking.building.ledger import locked_ledger, read_ledger
from sparktope.benchmarking.building.mips import searched
from sparktope.benchmarking.building.writing import prove_and_write
from sparktope.benchmarking.directory.manifest import Globs, Instance, Manifest
from sparktope.benchmarking.directory.settings import write_settings
from sparktope.benchmarking.suite.plan import Plan, default_directory, plan_suite
from sparktope.compiler.formulations.circuit.formulation import Circuit
from sparktope.compiler.formulations.circuit.unroll import MAX_GATES
from sparktope.files import require_space
from sparktope.solvers.selection import unknown_plugins
from sparktope.staircase.parallel import thread_count
from sparktope.workers import worker_pool

Made = TypeVar("Made")

BYTES_FOR_A_GATE = 500  # more than any shipped program takes


def threads_for(sizes: Sequence[CompiledSize], jobs: int | None) -> int:
    """A circuit's size shows only once it is made, so each is taken to reach its limit on gates.

    Those with a raised limit are made one at a time, so that a suite needs no more than its largest LP.
    """
    gates = max((size.plan.max_gates or MAX_GATES for size in sizes), default=1)
    if gates > MAX_GATES:
        return 1
    worst = BYTES_FOR_A_GATE * gates
    circuits = sum(size.plan.formulation == "circuit" for size in sizes)  # a stepwise template holds the GIL
    return max(1, min(thread_count(jobs), circuits, psutil.virtual_memory().available // 2 // worst))


def side_by_side(
    work: Callable[[CompiledSize], Made], sizes: Sequence[CompiledSize], jobs: int | None
) -> Iterator[Made]:
    """Do the work in order, on threads that do not keep Ctrl-C waiting as an executor's would."""
    if (threads := threads_for(sizes, jobs)) == 1:
        yield from map(work, sizes)
        return
    with ThreadPool(threads) as pool:
        yield from pool.imap(work, sizes)


Bar = Callable[..., "tqdm[Any]"]


def build(
    suite: str | Path | Plan,
    out: str | Path | None = None,
    *,
    only: Globs = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Manifest:
    """Write a suite's models, with proven optima, to `out` (default `out/NAME`) and return its manifest.

    `suite` is a file or a shipped suite's name, `only` one or more globs of instance names, and `jobs`
    the number of threads. An `executor` whose workers share the file system spreads the work.
    """
    plan = suite if isinstance(suite, Plan) else plan_suite(suite)
    directory, bar = Path(out or default_directory(plan.name)), _bar(progress)
    for error in unknown_plugins(plan.settings.solvers):  # it may be installed only where the suite is run
        logging.getLogger(__name__).warning("%s: %s here; %s", error.place, error.message, error.hint)
    sizes = _run_programs(plan, only, bar)
    with locked_ledger(directory, plan.name) as ledger, worker_pool(directory, executor) as pool:
        executor = executor and pool  # on this machine, a build has threads of its own
        sizes = ledger.outdated(sizes)
        ledger.claim(sizes)
        estimates = _make_rows(sizes, jobs, executor, bar)
        require_space(directory, sum(each.disk_bytes for each in estimates))
        sizes = _search(sizes, executor, progress)
        ledger.begin([instance for size in sizes for instance in size.plan.instances])
        with bar(desc="building", total=len(estimates), unit="instance") as built:
            for instances in _prove_and_write(sizes, directory, jobs, executor, bar):
                ledger.add(instances)
                built.update(len(instances))
        write_settings(directory, plan.settings)
        return ledger.finish(plan.instance_names(), plan.metadata)


def estimate(
    suite: str | Path, out: str | Path | None = None, *, only: Globs = None, progress: bool = False
) -> list[Estimate]:
    """Return the sizes of the models that `build` would give, and the disk space that they still need."""
    plan, bar = plan_suite(suite), _bar(progress)
    ledger = read_ledger(Path(out or default_directory(plan.name)), plan.name)
    return _make_rows(ledger.outdated(_run_programs(plan, only, bar), with_current=True), None, None, bar)


def _bar(progress: bool) -> Bar:
    return partial(tqdm, leave=False, disable=None if progress else True)


def _run_programs(plan: Plan, only: Globs, bar: Bar) -> list[CompiledSize]:
    sizes = [compile_and_run(size) for size in bar(plan.select(only), "running the programs", unit="size")]
    for size in sizes:
        size.require_optima()
    return sizes


def _make_rows(
    sizes: Sequence[CompiledSize], jobs: int | None, executor: Executor | None, bar: Bar
) -> list[Estimate]:
    def and_spill(size: CompiledSize) -> list[Estimate]:
        estimates = make_rows(size)
        # Circuits wait on disk, or a suite would need the sum of their memory.
        if len(sizes) > 1 and size.plan.formulation != "mip" and isinstance(size.formulation, Circuit):
            size.formulation.spill()
        return estimates

    found = executor.map(make_rows, sizes) if executor else side_by_side(and_spill, sizes, jobs)
    return [each for part in bar(found, "compiling", len(sizes), unit="size") for each in part]


def _search(sizes: list[CompiledSize], executor: Executor | None, progress: bool) -> list[CompiledSize]:
    """Find the MIPs' optima. One machine does one search at a time, since each may need much memory."""
    mips = [size for size in sizes if size.plan.formulation == "mip"]
    found = executor.map(searched, mips) if executor else (searched(size, progress) for size in mips)
    done = iter(list(_bar(progress and bool(mips))(found, "searching", len(mips), unit="size")))
    return [next(done) if size.plan.formulation == "mip" else size for size in sizes]


def _prove_and_write(
    sizes: list[CompiledSize], directory: Path, jobs: int | None, executor: Executor | None, bar: Bar
) -> Iterator[list[Instance]]:
    if executor:
        futures = [executor.submit(prove_and_write, size, directory.resolve(), jobs) for size in sizes]
        yield from (done.result() for done in as_completed(futures))
        return
    with bar(desc="written", unit="B", unit_scale=True) as text:
        while sizes:  # a finished size's rows are let go
            yield prove_and_write(sizes.pop(0), directory, jobs, text.update)
