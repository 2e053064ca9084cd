"""Sparse rows and columns are held as tuples of arrays, which the kernels can take."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]
Integers = NDArray[np.int32]


class Row(NamedTuple):
    """A row says `sum(coefficient * column) <= rhs`, or `= rhs`. Its terms are (column, coefficient)."""

    terms: Sequence[tuple[int, int]]
    rhs: int
    equal: bool = False


class Rows(NamedTuple):
    """These rows are in compressed sparse form. Within a row the columns ascend."""

    starts: NDArray[np.uint32]
    indices: NDArray[np.uint32]
    values: NDArray[np.int8]
    rhs: Integers
    equal: NDArray[np.bool_]


class Columns(NamedTuple):
    """These columns are in compressed sparse form."""

    starts: NDArray[np.uint32]
    indices: NDArray[np.uint32]
    values: NDArray[np.int8]


Pattern = TypeVar("Pattern", Rows, Columns)


class Block(NamedTuple, Generic[Pattern]):
    """A block repeats a pattern. In copy k, `shift + k * stride` is added to every index."""

    pattern: Pattern
    first: int  # the number of the block's first row, or column
    shift: int
    stride: int
    copies: int


def pack_rows(rows: Sequence[Row]) -> Rows:
    lengths = np.fromiter((len(row.terms) for row in rows), np.int64, len(rows))
    terms = np.fromiter(chain.from_iterable(chain.from_iterable(row.terms for row in rows)), np.int64)
    rhs = np.fromiter((row.rhs for row in rows), np.int32, len(rows))
    equal = np.fromiter((row.equal for row in rows), np.bool_, len(rows))
    return sorted_rows(lengths, terms[0::2], terms[1::2], rhs, equal)


def sorted_rows(
    lengths: NDArray[np.int64],
    columns: NDArray[np.int64],
    values: NDArray[np.int64],
    rhs: Integers,
    equal: NDArray[np.bool_],
) -> Rows:
    """Make rows from their terms, which are laid end to end and may be in any order within a row."""
    order = np.argsort(np.repeat(np.arange(len(lengths)), lengths) << 32 | columns, kind="stable")
    starts = np.concatenate(([0], np.cumsum(lengths))).astype(np.uint32)
    return Rows(starts, columns[order].astype(np.uint32), values[order].astype(np.int8), rhs, equal)


NO_ROWS = pack_rows([])


def join_rows(first: Rows, second: Rows) -> Rows:
    return Rows(
        np.append(first.starts, second.starts[1:] + first.starts[-1]),
        np.append(first.indices, second.indices),
        np.append(first.values, second.values),
        np.append(first.rhs, second.rhs),
        np.append(first.equal, second.equal),
    )


def lines_in(block: Block[Pattern]) -> int:
    """Count the rows, or the columns, of a block."""
    return (len(block.pattern.starts) - 1) * block.copies


def terms_in(block: Block[Pattern]) -> int:
    return int(block.pattern.starts[-1] - block.pattern.starts[0]) * block.copies


def split_copies(block: Block[Pattern], terms: int) -> Iterator[Block[Pattern]]:
    """Split a block between its copies, into parts of about `terms` terms or of one copy."""
    one = block._replace(copies=1)
    step = max(1, terms // max(1, terms_in(one)))
    for copy in range(0, block.copies, step):
        first, shift = block.first + copy * lines_in(one), block.shift + copy * block.stride
        yield Block(block.pattern, first, shift, block.stride, min(step, block.copies - copy))


def split_lines(block: Block[Pattern], terms: int) -> Iterator[Block[Pattern]]:
    """Split a block into parts of about `terms` terms, cutting a large pattern between its lines."""
    for part in split_copies(block, terms):
        if terms_in(part) <= terms:
            yield part
            continue
        pattern, lines = part.pattern, lines_in(part)
        step = max(1, lines * terms // terms_in(part))
        for start in range(0, lines, step):
            stop = start + step
            cut = pattern._replace(starts=pattern.starts[start : stop + 1])
            if isinstance(cut, Rows):
                cut = cut._replace(rhs=cut.rhs[start:stop], equal=cut.equal[start:stop])
            yield part._replace(pattern=cut, first=part.first + start)


def batches(blocks: Iterable[Block[Pattern]], terms: int) -> Iterator[list[Block[Pattern]]]:
    """Gather neighbouring blocks into batches of about `terms` terms."""
    batch: list[Block[Pattern]] = []
    size = 0
    for block in blocks:
        batch.append(block)
        size += terms_in(block)
        if 2 * size >= terms:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
