"""A program's memory as literals, with branches that can be tried and then merged."""

from array import array
from collections.abc import Iterable

from sparktope.compiler.formulations.gates import FALSE, TRUE, Literal
from sparktope.compiler.formulations.netlist import Netlist
from sparktope.compiler.formulations.words import Word

Changes = dict[int, Literal]


class Memory:
    def __init__(self, net: Netlist, size: int) -> None:
        """It begins with the netlist's inputs, and is 0 after them."""
        self.bits = array("i", range(2, 2 * net.first_gate, 2))  # an array, so that kernels can read it
        self.bits += array("i", [FALSE]) * (size - len(self.bits))
        self.path = TRUE  # that every open branch is taken
        self._net = net
        self._undo: Changes = {}
        self._outer: list[tuple[Literal, Changes]] = []

    def write(self, start: int, word: Word) -> None:
        self.change(enumerate(word, start))

    def change(self, changes: Iterable[tuple[int, Literal]]) -> None:
        bits, undo = self.bits, self._undo
        for bit, literal in changes:
            if (old := bits[bit]) != literal:
                bits[bit] = literal
                if bit not in undo:
                    undo[bit] = old

    def enter(self, test: Literal) -> None:
        """Begin a branch that is taken when `test` holds."""
        self._outer.append((self.path, self._undo))
        self.path, self._undo = self._net.both(self.path, test), {}

    def leave(self) -> Changes:
        """Undo the innermost branch, and return what it had written."""
        bits, changes = self.bits, self._undo
        for bit, old in changes.items():
            changes[bit], bits[bit] = bits[bit], old
        self.path, self._undo = self._outer.pop()
        return changes

    def merge(self, test: Literal, then: Changes | None, otherwise: Changes | None) -> bool:
        """Apply two branches' changes, None for one that never comes back. Return whether either does."""
        if then is None or otherwise is None:
            self.change((then or otherwise or {}).items())
            return then is not otherwise
        changed = then | otherwise
        old = [self.bits[bit] for bit in changed]
        new = self._net.pick_each(test, map(then.get, changed, old), map(otherwise.get, changed, old))
        self.change(zip(changed, new, strict=True))
        return True
