"""The limits on unrolling, and the errors that say which loop is to blame."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from sparktope.compiler.formulations.netlist import Netlist
from sparktope.compiler.lang.tree import For, While
from sparktope.errors import InputError, Place

MAX_GATES = 4_000_000  # the default; it also caps the loop rounds unrolled
MAX_UNDECIDED_ROUNDS = 1024  # of a `while` without `atmost`, that the input might end


@dataclass
class OpenLoop:
    loop: While | For
    gates_before: int
    rounds: int = 0
    undecided: int = 0  # rounds after which the input might have ended the loop

    @property
    def unbounded(self) -> bool:
        return isinstance(self.loop, While) and self.loop.atmost is None and self.undecided > 0


class Budget:
    def __init__(self, net: Netlist, max_gates: int, iterations: Mapping[Place, int]) -> None:
        """`iterations` has the most that each `while` was seen to make in the interpreter."""
        self._net, self._max_gates, self._iterations = net, max_gates, iterations
        self._open: list[OpenLoop] = []
        self._spent: dict[Place, int] = {}
        self._rounds = 0

    @contextmanager
    def unrolling(self, loop: While | For) -> Iterator[OpenLoop]:
        self._open.append(OpenLoop(loop, self._net.size))
        yield self._open[-1]
        gates = self._net.size - self._open.pop().gates_before
        self._spent[loop.place] = self._spent.get(loop.place, 0) + gates

    def begin_round(self) -> None:
        loop = self._open[-1]
        loop.rounds += 1
        self._rounds += 1
        if loop.unbounded and loop.undecided > MAX_UNDECIDED_ROUNDS:
            raise self._endless(loop)
        self.check(loop.loop.place)

    def expect_rounds(self, rounds: int, place: Place) -> None:
        if rounds > self._max_gates:
            raise InputError(
                f"this loop unrolls into {rounds:,} rounds, more than the limit of {self._max_gates:,}",
                place,
                "give it constant bounds, use a smaller word, or write a 'while' with 'atmost'",
            )

    def check(self, place: Place) -> None:
        if self._net.size <= self._max_gates and self._rounds <= self._max_gates:
            return
        if unbounded := [loop for loop in self._open if loop.unbounded]:
            raise self._endless(max(unbounded, key=lambda loop: loop.undecided))
        spent = dict(self._spent)
        for each in self._open:
            spent[each.loop.place] = spent.get(each.loop.place, 0) + self._net.size - each.gates_before
        costly = sorted(spent, key=lambda loop: (-spent[loop], loop.line))[:4]
        what = "gates" if self._net.size > self._max_gates else "unrolled rounds"
        blame = "".join(f"; the loop on line {loop.line} made {spent[loop]:,} gates" for loop in costly)
        raise InputError(
            f"the circuit outgrows the limit of {self._max_gates:,} {what}{blame}",
            costly[0] if costly else place,
            "use a smaller size, tighten those loops' bounds, or raise --max-gates (max_gates in a suite)",
        )

    def _endless(self, loop: OpenLoop) -> InputError:
        seen = self._iterations.get(loop.loop.place, 0)
        return InputError(
            f"this loop cannot be unrolled: after {loop.rounds - 1:,} rounds the input still decides its end",
            loop.loop.place,
            f"add 'atmost N' after its condition; on the given inputs it made at most {seen} iterations",
        )
