"""A circuit's gates and covers are stored as runs of literals laid end to end."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from sparktope.compiler.formulations.gates import FALSE, TRUE, And, Choice, Gate, Literal
from sparktope.staircase.kernels.jit import inlined, part
from sparktope.staircase.rows import Integers

Offsets = NDArray[np.int64]
Number = TypeVar("Number", np.int32, np.int64)

NEVER = -1  # in place of the end of a cube that cannot be true


class Gates(NamedTuple):
    """A node's gate is `literals[starts[node] : starts[node + 1]]`; the constant and the inputs have none.

    An `And` is its inputs, in order. A `Choice` is its cases, each a cube and then `~value`, which is
    negative and so ends the case.
    """

    literals: Integers
    starts: Offsets


class Covers(NamedTuple):
    """A node's cover is `literals[starts[node] : stops[node]]`, written as its `rows[node]` clauses.

    A clause is a cube in order, and then the node's own literal that the cube forbids, which ends it.
    """

    literals: Integers
    starts: NDArray[np.signedinteger]
    stops: NDArray[np.signedinteger]
    rows: Integers


def unpacked(gates: Gates, node: int) -> Gate | None:
    run = tuple(gates.literals[gates.starts[node] : gates.starts[node + 1]].tolist())
    if not (ends := [at for at, literal in enumerate(run) if literal < 0]):
        return And(run) if run else None
    cubes = (run[before + 1 : end] for before, end in pairwise((-1, *ends)))
    return Choice(tuple(cubes), tuple(~run[end] for end in ends))


def enlarged(array: NDArray[Number], used: int) -> NDArray[Number]:
    """Return an array of twice the length that begins alike. Its rest takes no memory until written."""
    larger = np.empty(2 * len(array), array.dtype)
    larger[:used] = array[:used]
    return larger


def _as_pointer(_context: Any, address: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], ir.IntType(32).as_pointer())

    return types.CPointer(types.int32)(address), generate


_integers_at = cast(Callable[[int], Integers], intrinsic(_as_pointer))


@inlined
def bare(literals: Integers) -> Integers:
    """Drop an array's length, and so its negative indices. Merging is a third faster without them."""
    return _integers_at(literals.ctypes.data)


@part
def conjoin(literals: Integers, start: int, end: int, literal: Literal) -> int:
    """Add a literal to the cube `literals[start:end]`, which stays in order. Return the cube's new end."""
    if end == NEVER or literal == FALSE:
        return NEVER
    if literal == TRUE:
        return end
    at = end
    while at > start and literals[at - 1] >> 1 >= literal >> 1:
        at -= 1
    if at < end and literals[at] >> 1 == literal >> 1:
        return end if literals[at] == literal else NEVER
    for later in range(end, at, -1):
        literals[later] = literals[later - 1]
    literals[at] = literal
    return end + 1


@part
def same(literals: Integers, first: int, second: int, length: int) -> bool:
    at = 0
    while at < length and literals[first + at] == literals[second + at]:
        at += 1
    return at == length


@part
def hashed(literals: Integers, start: int, end: int) -> int:
    mixed = 0
    for at in range(start, end):
        mixed = (mixed + literals[at]) * 0x2545F4914F6CDD1D
        mixed ^= mixed >> 32
    return mixed
