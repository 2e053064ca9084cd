"""Each of these kernels visits every gate once, to find whether it is needed, its value, cover or rows."""

import numpy as np
from numpy.typing import NDArray

from sparktope.compiler.formulations.kernels.arrays import NEVER, Covers, Gates, conjoin
from sparktope.staircase.kernels.jit import lean_kernel, part
from sparktope.staircase.rows import Bits, Integers, Rows


@lean_kernel
def mark_needed(gates: Gates, needed: NDArray[np.bool_]) -> None:
    """Mark every node that a marked node depends on."""
    for node in range(len(needed) - 1, 0, -1):
        if needed[node]:
            for at in range(gates.starts[node], gates.starts[node + 1]):
                literal = gates.literals[at]
                needed[(~literal if literal < 0 else literal) >> 1] = True


@lean_kernel
def evaluate(gates: Gates, first_gate: int, values: Bits) -> None:
    """Give each gate its value, from those of the nodes before `first_gate`."""
    for node in range(first_gate, len(values)):
        cube, chosen, literal = 1, 0, 0
        for at in range(gates.starts[node], gates.starts[node + 1]):
            literal = gates.literals[at]
            if literal >= 0:
                cube &= values[literal >> 1] ^ literal & 1
            else:
                chosen |= cube & (values[~literal >> 1] ^ ~literal & 1)
                cube = 1
        values[node] = cube if literal >= 0 else chosen


@lean_kernel
def write_covers(gates: Gates, needed: NDArray[np.bool_], covers: Covers) -> None:
    """Write the covers end to end. They take at most four times as many literals as the gates."""
    end = 0
    for node in range(len(needed)):
        if needed[node] and gates.starts[node] < gates.starts[node + 1]:
            is_and = gates.literals[gates.starts[node + 1] - 1] >= 0
            end = _cover_and(gates, node, covers) if is_and else _cover_choice(gates, node, covers)
        covers.stops[node] = end


@part
def _cover_and(gates: Gates, node: int, covers: Covers) -> int:
    """All of the inputs forbid 0, and the negation of any one forbids 1."""
    first, inputs = gates.starts[node], gates.starts[node + 1] - gates.starts[node]
    on = covers.starts[node] + 0
    off: int = on + inputs + 1
    covers.literals[off - 1] = 2 * node + 1
    for each in range(inputs):
        covers.literals[on + each] = literal = gates.literals[first + each]
        covers.literals[off], covers.literals[off + 1] = literal ^ 1, 2 * node
        off += 2
    covers.rows[node] = inputs + 1
    return off


@part
def _cover_choice(gates: Gates, node: int, covers: Covers) -> int:
    """A case's cube and its value forbid 0; its cube and the value's negation forbid 1."""
    start: int = covers.starts[node] + 0
    for negate in range(2):
        end = start
        for at in range(gates.starts[node], gates.starts[node + 1]):
            literal = gates.literals[at] + 0
            end = conjoin(covers.literals, start, end, literal if literal >= 0 else ~literal ^ negate)
            if literal < 0:
                if end != NEVER:
                    covers.literals[end] = 2 * node + 1 - negate
                    covers.rows[node] += 1
                    start = end + 1
                end = start
    return start


@lean_kernel
def gather_clauses(covers: Covers, clauses: Integers) -> None:
    """Lay the covers end to end, in the order of their nodes."""
    end = 0
    for node in range(len(covers.rows)):
        if covers.rows[node]:
            for at in range(covers.starts[node], covers.stops[node]):
                clauses[end] = covers.literals[at]
                end += 1


@lean_kernel
def make_rows(counts: Integers, column_of_node: Integers, rows: Rows) -> None:
    """Turn the clauses in `rows.indices`, so many for each node, into rows.

    A clause's literals, each `x` or `1 - x`, sum to less than their number.
    """
    row = term = 0
    for node in range(len(counts)):
        for _ in range(counts[node]):
            literal, plain = 0, 0
            while literal >> 1 != node:
                literal = rows.indices[term] + 0
                rows.indices[term], rows.values[term] = column_of_node[literal >> 1], 1 - 2 * (literal & 1)
                term, plain = term + 1, plain + 1 - (literal & 1)
            rows.rhs[row], rows.starts[row + 1] = plain - 1, term
            row += 1
