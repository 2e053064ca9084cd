"""A netlist makes gates, folds constants and shares equal gates. It keeps millions of them in arrays."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

from sparktope.compiler.formulations.gates import FALSE, TRUE, Gate, Literal
from sparktope.compiler.formulations.kernels import making
from sparktope.compiler.formulations.kernels.arrays import Gates, enlarged, unpacked
from sparktope.compiler.formulations.kernels.making import NODES, SURPLUS, Net, NoRoom
from sparktope.errors import InputError
from sparktope.staircase.kernels.jit import entry_point

MAX_NODES = 2**30  # so that a literal fits in 32 bits
FIRST_ROOM = 1024  # gates
LITERALS_IN_A_GATE = 8  # a generous mean; room that is not written takes no memory

Output = TypeVar("Output")

_entry_points: dict[Callable[..., Any], Callable[..., Any]] = {}


class Netlist:
    """The first nodes after the constant are the inputs. Operations on constants call no kernel."""

    def __init__(self, inputs: int) -> None:
        self.first_gate = 1 + inputs
        room = 1 << (inputs + FIRST_ROOM).bit_length()
        self._net = Net(
            np.empty(LITERALS_IN_A_GATE * room, np.int32),
            np.zeros(room, np.int64),
            np.zeros(2 * room, np.int32),
            np.array([self.first_gate, 0], np.int64),
        )
        self._counts = self._net.counts.data  # gives Python's integers, and sooner than numpy would

    @property
    def nodes(self) -> int:
        return self._counts[NODES]

    @property
    def size(self) -> int:
        """Count the gates, with a `Choice` counted once for every two cases."""
        return self._counts[NODES] + self._counts[SURPLUS]

    def both(self, first: Literal, second: Literal) -> Literal:
        if first <= TRUE or second <= TRUE:
            return first * second
        return self.apply(making.both, first, second)

    def either(self, first: Literal, second: Literal) -> Literal:
        return self.both(first ^ 1, second ^ 1) ^ 1

    def xor(self, first: Literal, second: Literal) -> Literal:
        if first <= TRUE or second <= TRUE:
            return first ^ second
        return self.apply(making.pick, first, second ^ 1, second)

    def pick(self, test: Literal, then: Literal, otherwise: Literal) -> Literal:
        return self.apply(making.pick, test, then, otherwise)

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        inputs = list(literals)
        if max(inputs, default=TRUE) <= TRUE:
            return int(FALSE not in inputs)
        return self.apply(making.all_of, np.array(inputs, np.int32))

    def pick_each(
        self, test: Literal, then: Iterable[Literal], otherwise: Iterable[Literal]
    ) -> list[Literal]:
        first, second = np.fromiter(then, np.int32), np.fromiter(otherwise, np.int32)
        picked = np.empty(len(first), np.int32)
        self.apply(making.pick_each, test, first, second, picked)
        literals: list[Literal] = picked.tolist()
        return literals

    def apply(self, kernel: Callable[..., Output], *arguments: object) -> Output:
        """Call a kernel that makes gates, always with the same types, and give it the room that it needs."""
        if (call := _entry_points.get(kernel)) is None:
            call = _entry_points[kernel] = entry_point(kernel, self._net, *arguments)
        while True:
            try:
                result: Output = call(self._net, *arguments)
                return result
            except NoRoom:
                self._grow()

    def gate(self, node: int) -> Gate | None:
        """Return a node's gate, or None for the constant and the inputs."""
        return (
            unpacked(Gates(self._net.literals, self._net.starts), node) if node >= self.first_gate else None
        )

    def gates(self, ends: Sequence[Literal]) -> Gates:
        """Return the gates, and after them a new node equal to each of `ends`: a `Choice` with one case."""
        starts = self._net.starts[: self.nodes + 1]
        return Gates(
            np.concatenate((self._net.literals[: starts[-1]], ~np.array(ends, np.int32))),
            np.concatenate((starts, starts[-1] + np.arange(1, len(ends) + 1))),
        )

    def _grow(self) -> None:
        literals, starts, table, counts = self._net
        if self.nodes + 1 < len(starts):
            self._net = Net(enlarged(literals, starts[self.nodes]), starts, table, counts)
            return
        if len(starts) >= MAX_NODES:
            raise InputError(f"a circuit can have at most {MAX_NODES:,} gates", hint="use a smaller size")
        self._net = Net(literals, enlarged(starts, len(starts)), np.zeros(2 * len(table), np.int32), counts)
        making.fill_table(self._net, self.first_gate)
