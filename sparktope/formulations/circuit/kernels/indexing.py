"""Reading and writing an array at indices that depend on the input, as `words.address` lays it out."""

from typing import NamedTuple

from sparktope.formulations.circuit.kernels.arrays import NEVER, conjoin
from sparktope.formulations.circuit.kernels.making import both, pick
from sparktope.formulations.circuit.kernels.sharing import NODES, SURPLUS, Net, draft, keep
from sparktope.formulations.gates import FALSE, Literal
from sparktope.lp.kernels.jit import brief_kernel, part
from sparktope.lp.rows import Integers


class Index(NamedTuple):
    """The values within a dimension that a word can take, and the literals that say it does."""

    values: Integers
    literals: Integers
    outside: Literal


class Access(NamedTuple):
    """It falls at `start + row * stride + column` in memory."""

    start: int
    stride: int
    rows: Index
    columns: Index


@brief_kernel
def join_halves(net: Net, high: Index, low: Index, half: int, size: int, whole: Index) -> int:
    """Decode a word from its decoded halves. Return how many values below `size` it can take."""
    count = 0
    for upper in range(len(high.values)):
        for lower in range(len(low.values)):
            value = high.values[upper] << half | low.values[lower]
            if value < size:
                literal = both(net, high.literals[upper] + 0, low.literals[lower] + 0)
                whole.values[count], whole.literals[count] = value, literal
                count += literal != FALSE
    return count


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
    end = conjoin(net.literals, start, conjoin(net.literals, start, start, first), second)
    if end == NEVER:
        return start
    net.literals[end] = ~value
    return end + 1


@part
def _choice(net: Net, start: int, end: int) -> Literal:
    """The literal of drafted cases, which need no gate if one is certain or all have one value."""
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
