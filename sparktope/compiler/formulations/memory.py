"""A program's memory holds literals in place of bits.

`Memory` lets a branch be tried, undone and merged with another. `Elements` reads and writes arrays at indices
that are themselves words of literals.
"""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial

import numpy as np

from sparktope.compiler.formulations import words
from sparktope.compiler.formulations.gates import FALSE, TRUE, Cube, Literal
from sparktope.compiler.formulations.kernels import indexing
from sparktope.compiler.formulations.kernels.indexing import Access, Index
from sparktope.compiler.formulations.netlist import Netlist
from sparktope.compiler.formulations.words import Word

Changes = dict[int, Literal]

REMEMBERED = 2**12  # recent indices; one often serves several arrays, or a whole loop
ONLY_COLUMN: Word = (FALSE,)
Layout = tuple[int, int, int, int]  # an array's start in memory, its rows and columns, an element's bits


class Memory:
    def __init__(self, net: Netlist, size: int) -> None:
        """The memory begins with the netlist's inputs, and is 0 after them."""
        self.bits = array("i", range(2, 2 * net.first_gate, 2))  # an array, so that kernels can read it
        self.bits += array("i", [FALSE]) * (size - len(self.bits))
        self.path = TRUE  # the literal that says that every open branch is taken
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


def layout_of(start: int, shape: Sequence[int], indices: int) -> Layout:
    """A plain array has one column, and so does a matrix whose rows are read as words."""
    rows, columns, *_ = *shape, 1
    return (start, rows, columns, 1) if indices == 2 else (start, rows, 1, columns)


class Elements:
    def __init__(self, net: Netlist, memory: Memory) -> None:
        self._net, self._memory = net, memory
        self._bits = np.frombuffer(memory.bits, np.int32)
        self._index = lru_cache(REMEMBERED)(partial(_decoded, net))

    def read(self, layout: Layout, row: Word, column: Word = ONLY_COLUMN) -> Word:
        where = self.locate(layout, row, column)
        if isinstance(where, int):
            return tuple(self._memory.bits[where : where + layout[-1]])
        word = np.empty(layout[-1], np.int32)
        self._net.apply(indexing.read, where, self._bits, word)
        return tuple(word.tolist())

    def locate(self, layout: Layout, row: Word, column: Word = ONLY_COLUMN) -> int | Access:
        """Return the element's place in memory, or the places where it might be."""
        start, rows, columns, width = layout
        i, j = _number(row), _number(column)
        if i is not None and j is not None and i < rows and j < columns:
            return start + (i * columns + j) * width
        return Access(start, columns * width, self._index(row, rows), self._index(column, columns))

    def write(self, where: int | Access, word: Word) -> None:
        if isinstance(where, int):
            self._memory.write(where, word)
            return
        bits, new = np.empty((2, len(where.rows.values) * len(where.columns.values) * len(word)), np.int32)
        self._net.apply(indexing.write, where, self._bits, np.array(word, np.int32), bits, new)
        self._memory.change(zip(bits.tolist(), new.tolist(), strict=True))


def cells(where: int | Access) -> Iterator[tuple[Cube, int]]:
    """Yield each place in memory where an element might be, after the condition on which it is there."""
    if isinstance(where, int):
        yield (), where
        return
    rows, columns = (
        list(zip(index.values.tolist(), index.literals.tolist(), strict=True))
        for index in (where.rows, where.columns)
    )
    for i, in_row in rows:
        yield from (((in_row, in_column), where.start + i * where.stride + j) for j, in_column in columns)


def _decoded(net: Netlist, index: Word, size: int) -> Index:
    bits, out = np.array(index, np.int32), np.empty((2, 4 * size + 2 * len(index)), np.int32)
    values, literals = out[:, : net.apply(indexing.decode, bits, 0, len(bits), size, out, 0)].copy()
    if size >= 1 << len(index):
        return Index(values, literals, FALSE)
    return Index(values, literals, words.less(net, index, words.constant(size, len(index))) ^ 1)


@lru_cache(REMEMBERED)
def _number(word: Word) -> int | None:
    return None if max(word) > TRUE else words.limits(word)[0]
