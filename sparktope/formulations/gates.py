"""Gates over literals, with constants folded and equal gates shared.

A literal is `2 * node`, or `2 * node + 1` for its negation, so `literal ^ 1` negates it. Node 0 is
the constant 0. A gate's node comes after its inputs' nodes.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from operator import and_, or_
from typing import Any, NamedTuple, Protocol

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


class GateMaker(Protocol):
    """What the operations on words need of a netlist."""

    def all_of(self, literals: Iterable[Literal]) -> Literal: ...
    def both(self, first: Literal, second: Literal) -> Literal: ...
    def either(self, first: Literal, second: Literal) -> Literal: ...
    def xor(self, first: Literal, second: Literal) -> Literal: ...
    def pick(self, test: Literal, then: Literal, otherwise: Literal) -> Literal: ...


class Netlist:
    """Gates as objects, for the few that one step needs. Circuits follow the same rules in arrays."""

    def __init__(self) -> None:
        self.gates: list[Gate | None] = [None]  # by node; None for the constant and for sources
        self._known: dict[Gate, Literal] = {}
        self._surplus = 0

    @property
    def size(self) -> int:
        """In plain gates: a `Choice` among many cases counts once for every two."""
        return len(self.gates) + self._surplus

    def source(self) -> Literal:
        self.gates.append(None)
        return 2 * len(self.gates) - 2

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        inputs = cube_of(literals)
        if inputs is None:
            return FALSE
        if len(inputs) == 2:
            return self.both(*inputs)
        return self._gate(And(inputs)) if len(inputs) > 2 else inputs[0] if inputs else TRUE

    def both(self, first: Literal, second: Literal) -> Literal:
        early, late = (first, second) if first < second else (second, first)
        if early == FALSE or early == late ^ 1:
            return FALSE
        if early in (TRUE, late):
            return late
        if isinstance(gate := self.gates[late >> 1], And):
            if early ^ 1 in gate.inputs:
                return early if late & 1 else FALSE
            if early in gate.inputs:
                return self.both(early, self._without(gate, early) ^ 1) if late & 1 else late
        return self._gate(And((early, late)))

    def either(self, first: Literal, second: Literal) -> Literal:
        return self.both(first ^ 1, second ^ 1) ^ 1

    def xor(self, first: Literal, second: Literal) -> Literal:
        negated = (first ^ second) & 1
        early, late = sorted((first & ~1, second & ~1))
        if early in (FALSE, late):
            return early ^ late ^ negated
        return self._gate(Choice(((early,), (early ^ 1,)), (late ^ 1, late))) ^ negated

    def pick(self, test: Literal, then: Literal, otherwise: Literal) -> Literal:
        """A multiplexer."""
        if test & 1:
            test, then, otherwise = test ^ 1, otherwise, then
        if test == FALSE or then == otherwise:
            return otherwise
        if then == otherwise ^ 1:
            return self.xor(test, otherwise)
        for holds, new, old in ((test, then, otherwise), (test ^ 1, otherwise, then)):
            if new in (TRUE, holds):
                return self.either(holds, old)
            if new in (FALSE, holds ^ 1):
                return self.both(holds ^ 1, old)
        for holds, new, old in ((test, then, otherwise), (test ^ 1, otherwise, then)):
            if (merged := self._nested_update(holds, new, old)) is not None:
                return merged
        return self._gate(Choice(((test,), (test ^ 1,)), (then, otherwise)))

    def choose(self, cases: Iterable[tuple[Cube, Literal]]) -> Literal:
        """A `Choice` among any number of cases."""
        possible = [(inputs, value) for cube, value in cases if (inputs := cube_of(cube)) is not None]
        cubes, values = zip(*possible, strict=True)
        if () in cubes or len(set(values)) == 1:
            return int(values[cubes.index(()) if () in cubes else 0])
        if (gate := Choice(cubes, values)) not in self._known:
            self._surplus += len(cubes) // 2 - 1
        return self._gate(gate)

    def _nested_update(self, test: Literal, new: Literal, old: Literal) -> Literal | None:
        """When `new` is itself a guarded change of `old`, as in nested ifs, join the two guards."""
        match self.gates[new >> 1]:
            case And(inputs) as gate if old ^ (negated := new & 1) in inputs:
                keeps = self.either(test ^ 1, self._without(gate, old ^ negated))
                return self.both(old ^ negated, keeps) ^ negated
            case Choice(((inner,), (other,)), values) if other == inner ^ 1 and old ^ new & 1 in values:
                changes = int(values[0] == old ^ new & 1)
                return self.pick(self.both(test, inner ^ changes), values[changes] ^ new & 1, old)
        return None

    def _without(self, gate: And, literal: Literal) -> Literal:
        return self.all_of(each for each in gate.inputs if each != literal)

    def _gate(self, gate: Gate) -> Literal:
        literal = self._known.setdefault(gate, 2 * len(self.gates))
        if literal == 2 * len(self.gates):
            self.gates.append(gate)
        return literal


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
