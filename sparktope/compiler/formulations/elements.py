"""The elements of arrays, at indices that are words of literals."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

import numpy as np

from sparktope.compiler.formulations import words
from sparktope.compiler.formulations.gates import FALSE, TRUE, Cube
from sparktope.compiler.formulations.kernels import indexing
from sparktope.compiler.formulations.kernels.indexing import Access, Index
from sparktope.compiler.formulations.memory import Memory
from sparktope.compiler.formulations.netlist import Netlist
from sparktope.compiler.formulations.words import Word

REMEMBERED = 2**12  # recent indices; one often serves several arrays, or a whole loop
ONLY_COLUMN: Word = (FALSE,)

Layout = tuple[int, int, int, int]  # an array's start in memory, its rows and columns, an element's bits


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


def cells(where: int | Access) -> Iterator[tuple[Cube, int]]:
    """Each place in memory where the element might be, after the condition on which it is there."""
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
