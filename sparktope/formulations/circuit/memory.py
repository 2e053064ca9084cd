"""A program's memory as literals, with branches that can be tried and then merged."""

from sparktope.formulations.gates import TRUE, Literal, Netlist
from sparktope.formulations.words import Word

Changes = dict[int, Literal]


class Memory:
    def __init__(self, net: Netlist, bits: list[Literal]) -> None:
        self.bits = bits
        self.path = TRUE  # that every open branch is taken
        self._net = net
        self._undo: Changes = {}
        self._outer: list[tuple[Literal, Changes]] = []

    def write(self, start: int, word: Word) -> None:
        for bit, literal in enumerate(word, start):
            if self.bits[bit] != literal:
                self._undo.setdefault(bit, self.bits[bit])
                self.bits[bit] = literal

    def enter(self, test: Literal) -> None:
        """Begin a branch that is taken when `test` holds."""
        self._outer.append((self.path, self._undo))
        self.path, self._undo = self._net.both(self.path, test), {}

    def leave(self) -> Changes:
        """Undo the innermost branch, and return what it had written."""
        changes = {bit: self.bits[bit] for bit in self._undo}
        for bit, literal in self._undo.items():
            self.bits[bit] = literal
        self.path, self._undo = self._outer.pop()
        return changes

    def merge(self, test: Literal, then: Changes | None, otherwise: Changes | None) -> bool:
        """Apply two branches' changes, None for one that never comes back. Return whether either does."""
        if then is None or otherwise is None:
            for bit, literal in (then or otherwise or {}).items():
                self.write(bit, (literal,))
            return then is not otherwise
        for bit in then | otherwise:
            old = self.bits[bit]
            self.write(bit, (self._net.pick(test, then.get(bit, old), otherwise.get(bit, old)),))
        return True
