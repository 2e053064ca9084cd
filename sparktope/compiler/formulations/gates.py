"""Gates over literals, as objects. `netlist.py` makes them.

A literal is `2 * node`, or `2 * node + 1` for its negation, so `literal ^ 1` negates it. Node 0 is
the constant 0. A gate's node comes after its inputs' nodes.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from operator import and_, or_
from typing import Any, NamedTuple

Literal = int
Cube = tuple[Literal, ...]  # true when all of its literals are

FALSE, TRUE = 0, 1


class And(NamedTuple):
    inputs: Cube


class Choice(NamedTuple):
    """The value of a case whose cube is true. One always is, and all that are true agree."""

    cubes: tuple[Cube, ...]
    values: tuple[Literal, ...]


Gate = And | Choice


def cube_of(literals: Iterable[Literal]) -> Cube | None:
    """The literals in order, without repeats or constants; None if they cannot all be true."""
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
    """A gate's value from its inputs', which may be single bits or whole arrays of them."""
    if isinstance(gate, And):
        return reduce(and_, map(value_of, gate.inputs))
    cases = zip(gate.cubes, gate.values, strict=True)
    return reduce(or_, (reduce(and_, map(value_of, cube), value_of(value)) for cube, value in cases))
