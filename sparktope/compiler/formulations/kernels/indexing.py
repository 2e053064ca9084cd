"""These kernels read and write an array at indices that depend on the input."""

from typing import NamedTuple

from sparktope.compiler.formulations.gates import FALSE, Literal
from sparktope.compiler.formulations.kernels.arrays import NEVER, bare, conjoin
from sparktope.compiler.formulations.kernels.making import NODES, SURPLUS, Net, both, draft, keep, pick
from sparktope.staircase.kernels.jit import brief_kernel, part
from sparktope.staircase.rows import Integers


class Index(NamedTuple):
    """An index lists the values within a dimension that a word can take, and a literal for each."""

    values: Integers
    literals: Integers
    outside: Literal


class Access(NamedTuple):
    """An access falls at `start + row * stride + column` in memory."""

    start: int
    stride: int
    rows: Index
    columns: Index


@brief_kernel
def decode(net: Net, index: Integers, first: int, stop: int, size: int, out: Integers, start: int) -> int:
    """Write from `out[:, start]` on the values below `size` of `index[first:stop]`, over their literals.

    Return their end. Decoding by halves takes little more than one gate for each value. The halves are
    worked out in `out` too, which needs room for four times the values and twice the bits.
    """
    end = start
    if stop - first == 1:
        for value in range(min(size, 2)):
            out[0, end], out[1, end] = value, index[first] ^ value ^ 1
            end += out[1, end] != FALSE
        return end
    half = (stop - first + 1) // 2
    highs = decode(net, index, first, first + half, size, out, start)
    end = whole = decode(net, index, first + half, stop, -(-size >> half), out, highs)
    for high in range(highs, whole):
        for low in range(start, highs):
            value = out[0, high] << half | out[0, low]
            if value < size:
                out[0, end], out[1, end] = value, both(net, out[1, high] + 0, out[1, low] + 0)
                end += out[1, end] != FALSE
    for at in range(end - whole):
        out[0, start + at], out[1, start + at] = out[0, whole + at], out[1, whole + at]
    return start + end - whole


@brief_kernel
def read(net: Net, access: Access, memory: Integers, word: Integers) -> None:
    """Each bit is a `Choice` among the cells, and 0 outside them."""
    rows, columns = access.rows, access.columns
    for bit in range(len(word)):
        start = end = draft(net, 3 * len(rows.values) * len(columns.values) + 4)
        for row in range(len(rows.values)):
            at = access.start + rows.values[row] * access.stride + bit
            for column in range(len(columns.values)):
                value = memory[at + columns.values[column]] + 0
                end = _add_case(net, end, rows.literals[row] + 0, columns.literals[column] + 0, value)
        for outside in (rows.outside, columns.outside):
            end = _add_case(net, end, outside, outside, FALSE + 0)
        word[bit] = _choice(net, start, end)


@part
def _add_case(net: Net, start: int, first: Literal, second: Literal, value: Literal) -> int:
    literals = bare(net.literals)
    end = conjoin(literals, start, conjoin(literals, start, start, first), second)
    if end == NEVER:
        return start
    net.literals[end] = ~value
    return end + 1


@part
def _choice(net: Net, start: int, end: int) -> Literal:
    """Return the literal of drafted cases. They need no gate if one is certain or all have one value."""
    cases, varies = 0, False
    for at in range(start, end):
        if net.literals[at] < 0:
            if at == start or net.literals[at - 1] < 0:
                return int(~net.literals[at])
            cases, varies = cases + 1, varies or net.literals[at] != net.literals[end - 1]
    if not varies:
        return int(~net.literals[end - 1])
    nodes = net.counts[NODES]
    literal = keep(net, start, end)
    net.counts[SURPLUS] += (net.counts[NODES] - nodes) * (cases // 2 - 1)
    return literal


@brief_kernel
def write(net: Net, access: Access, memory: Integers, word: Integers, bits: Integers, new: Integers) -> None:
    """List the `bits` of memory that the word might land on, and their `new` literals."""
    rows, columns, count = access.rows, access.columns, 0
    for row in range(len(rows.values)):
        for column in range(len(columns.values)):
            chosen = both(net, rows.literals[row] + 0, columns.literals[column] + 0)
            at = access.start + rows.values[row] * access.stride + columns.values[column]
            for bit in range(len(word)):
                bits[count], new[count] = at + bit, pick(net, chosen, word[bit] + 0, memory[at + bit] + 0)
                count += 1
