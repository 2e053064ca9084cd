"""This module defines gates over literals, and turns them into clauses and rows.

A literal is `2 * node`, or `2 * node + 1` for its negation, so `literal ^ 1` negates it. Node 0 is the
constant 0. A gate's node comes after its inputs' nodes.

A clause is written as the cube that it forbids: "a and b imply c" forbids (a, b, not c). As a row, the
forbidden literals, each `x` or `1 - x`, sum to less than their number.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain
from operator import and_, or_
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparktope.staircase.rows import Rows, sorted_rows

Literal = int
Cube = tuple[Literal, ...]  # true when all of its literals are

FALSE, TRUE = 0, 1


class And(NamedTuple):
    inputs: Cube


class Choice(NamedTuple):
    """A choice has the value of a case whose cube is true. One always is, and all that are true agree."""

    cubes: tuple[Cube, ...]
    values: tuple[Literal, ...]


Gate = And | Choice


def cube_of(literals: Iterable[Literal]) -> Cube | None:
    """Return the literals in order, without repeats or constants; or None if they cannot all be true."""
    distinct = set(literals) - {TRUE}
    if FALSE in distinct or any(literal ^ 1 in distinct for literal in distinct):
        return None
    return tuple(sorted(distinct))


def inputs_of(gate: Gate) -> Iterator[Literal]:
    if isinstance(gate, And):
        yield from gate.inputs
        return
    for cube in gate.cubes:
        yield from cube
    yield from gate.values


def evaluate(gate: Gate, value_of: Callable[[Literal], Any]) -> Any:
    """Compute a gate's value from its inputs', which may be single bits or whole arrays of them."""
    if isinstance(gate, And):
        return reduce(and_, map(value_of, gate.inputs))
    cases = zip(gate.cubes, gate.values, strict=True)
    return reduce(or_, (reduce(and_, map(value_of, cube), value_of(value)) for cube, value in cases))


class Cover(NamedTuple):
    """A cover lists the cubes that make a value 1 and those that make it 0. One of them is always true."""

    on: list[Cube]
    off: list[Cube]

    def negated(self) -> "Cover":
        return Cover(self.off, self.on)


def cover_of(gate: Gate) -> Cover:
    if isinstance(gate, And):
        return Cover([gate.inputs], [(literal ^ 1,) for literal in gate.inputs])
    return _cases_cover(list(zip(gate.cubes, gate.values, strict=True)))


def literal_cover(literal: Literal) -> Cover:
    return _cases_cover([((), literal)])


def _cases_cover(cases: list[tuple[Cube, Literal]]) -> Cover:
    on, off = ([cube_of((*cube, value ^ negate)) for cube, value in cases] for negate in (0, 1))
    return Cover([cube for cube in on if cube is not None], [cube for cube in off if cube is not None])


def defining_clauses(target: Literal, cover: Cover) -> Iterator[Cube]:
    """Yield the clauses that give `target` the cover's value. The true cube's clause pins it."""
    yield from ((*cube, target ^ 1) for cube in cover.on)
    yield from ((*cube, target) for cube in cover.off)


def clause_rows(clauses: Sequence[Cube], column_of_node: NDArray[np.int64]) -> Rows:
    lengths = np.fromiter(map(len, clauses), np.int64, len(clauses))
    literals = np.fromiter(chain.from_iterable(clauses), np.int64)
    plain = np.bincount(np.repeat(np.arange(len(clauses)), lengths), 1 - (literals & 1), len(clauses))
    rhs, equal = (plain - 1).astype(np.int32), np.zeros(len(clauses), np.bool_)
    return sorted_rows(lengths, column_of_node[literals >> 1], 1 - 2 * (literals & 1), rhs, equal)
