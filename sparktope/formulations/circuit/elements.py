"""The elements of arrays, at indices that are words of literals."""

from functools import lru_cache

import numpy as np

from sparktope.formulations import words
from sparktope.formulations.circuit.kernels import indexing
from sparktope.formulations.circuit.kernels.indexing import Access, Index
from sparktope.formulations.circuit.memory import Memory
from sparktope.formulations.circuit.netlist import PackedNetlist
from sparktope.formulations.gates import FALSE, TRUE, Literal
from sparktope.formulations.words import Word

REMEMBERED = 2**12  # recent indices; one often serves several arrays, or a whole loop

Layout = tuple[int, int, int, int]  # an array's start in memory, its rows and columns, an element's bits


class Elements:
    """A plain array has one column, and so does a matrix whose rows are read as words."""

    def __init__(self, net: PackedNetlist, memory: Memory) -> None:
        self._net, self._memory = net, memory
        self._bits = np.frombuffer(memory.bits, np.int32)
        self._index = lru_cache(REMEMBERED)(self._decode)

    def read(self, layout: Layout, row: Word, column: Word) -> Word:
        where = self.locate(layout, row, column)
        if isinstance(where, int):
            return tuple(self._memory.bits[where : where + layout[-1]])
        word = np.empty(layout[-1], np.int32)
        self._net.apply(indexing.read, where, self._bits, word)
        return tuple(word.tolist())

    def locate(self, layout: Layout, row: Word, column: Word) -> int | Access:
        """Where in memory the element is, or else might be."""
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

    def _decode(self, index: Word, size: int) -> Index:
        values, literals, _ = self._halves(index, size)
        if size >= 1 << len(index):
            return Index(values, literals, FALSE)
        return Index(values, literals, words.less(self._net, index, words.constant(size, len(index))) ^ 1)

    def _halves(self, index: Word, size: int) -> Index:
        """Decoding by halves takes little more than one gate for each value."""
        if (value := _number(index)) is not None:
            return _index_of([value], [TRUE], size)
        if len(index) == 1:
            return _index_of([0, 1], [index[0] ^ 1, index[0]], size)
        half = (len(index) + 1) // 2
        low, high = self._halves(index[:half], size), self._halves(index[half:], -(-size >> half))
        room = len(low.values) * len(high.values)
        whole = Index(np.empty(room, np.int32), np.empty(room, np.int32), FALSE)
        count = self._net.apply(indexing.join_halves, high, low, half, size, whole)
        return Index(whole.values[:count], whole.literals[:count], FALSE)


def _index_of(values: list[int], literals: list[Literal], size: int) -> Index:
    inside = sum(value < size for value in values)
    return Index(np.array(values[:inside], np.int32), np.array(literals[:inside], np.int32), FALSE)


@lru_cache(REMEMBERED)
def _number(word: Word) -> int | None:
    return None if max(word, default=FALSE) > TRUE else words.limits(word)[0]
