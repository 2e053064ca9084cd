"""Making the rows of several sizes at once, where memory allows."""

from collections.abc import Callable, Iterator, Sequence
from multiprocessing.pool import ThreadPool
from typing import TypeVar

import psutil

from sparktope.benchmarking.building.compiled_size import CompiledSize
from sparktope.compiler.formulations.circuit.budget import MAX_GATES
from sparktope.staircase.parallel import thread_count

Result = TypeVar("Result")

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
    work: Callable[[CompiledSize], Result], sizes: Sequence[CompiledSize], jobs: int | None
) -> Iterator[Result]:
    """In order. This pool's threads, unlike an executor's, do not keep Ctrl-C waiting."""
    if (threads := threads_for(sizes, jobs)) == 1:
        yield from map(work, sizes)
        return
    with ThreadPool(threads) as pool:
        yield from pool.imap(work, sizes)
