"""The kernels that make gates and address arrays, in plain Python."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sparktope.compiler.formulations.gates import FALSE, TRUE, And, Choice, Cube, Gate, Literal, cube_of
from sparktope.compiler.formulations.words import Word, constant, less


class PlainNetlist:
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


class Address(NamedTuple):
    """Where in an array an access may fall, and when."""

    cells: list[tuple[Cube, int]]  # a condition, and where in memory the access then falls
    outside: list[Cube]
    width: int


def address(net: PlainNetlist, start: int, shape: Sequence[int], indices: Sequence[Word]) -> Address:
    """Decode indices into an array that lies at `start`. A matrix with one index is an array of words."""
    cells: list[tuple[Cube, int]] = [((), 0)]
    outside: list[Cube] = []
    for index, size in zip(indices, shape, strict=False):
        choices = [(literal, value) for value, literal in _decode(net, index, size).items()]
        cells = [((*cube, literal), at * size + value) for cube, at in cells for literal, value in choices]
        if size < 1 << len(index):
            outside.append((less(net, index, constant(size, len(index))) ^ 1,))
    width = shape[-1] if len(indices) < len(shape) else 1
    return Address([(cube, start + at * width) for cube, at in cells], outside, width)


def read(net: PlainNetlist, where: Address, memory: Sequence[Literal]) -> Word:
    """Outside the array every bit reads as 0."""
    zeros = [(cube, FALSE) for cube in where.outside]
    return tuple(
        net.choose([*((cube, memory[at + bit]) for cube, at in where.cells), *zeros])
        for bit in range(where.width)
    )


def _decode(net: PlainNetlist, index: Word, size: int) -> dict[int, Literal]:
    """For each value below `size` that the index can take, the literal that says it does.

    Decoding by halves takes little more than one gate for each value.
    """
    if len(index) == 1:
        choices = {0: index[0] ^ 1, 1: index[0]}
    else:
        half = (len(index) + 1) // 2
        lows, highs = _decode(net, index[:half], size), _decode(net, index[half:], -(-size >> half))
        choices = {
            value: net.both(high_literal, low_literal)
            for high, high_literal in highs.items()
            for low, low_literal in lows.items()
            if (value := high << half | low) < size
        }
    return {value: literal for value, literal in choices.items() if value < size and literal != FALSE}
