"""These kernels simplify gates and share equal ones. The rows of stored programs depend on their rules.

A gate is drafted just past the last one, and kept only if the hash table does not know it. So a kernel that
ran out of room can be called again from its start, and makes nothing twice.
"""

# ruff: noqa: SIM109  (`in` with a tuple is slow to compile)

from typing import NamedTuple

from sparktope.compiler.formulations.gates import FALSE, TRUE, Literal
from sparktope.compiler.formulations.kernels.arrays import NEVER, Offsets, bare, conjoin, hashed, same
from sparktope.staircase.kernels.jit import brief_kernel, part
from sparktope.staircase.rows import Integers

NODES, SURPLUS = 0, 1
NEAR_SLOTS, NEAR_TRIES = 2**15, 4


class Net(NamedTuple):
    literals: Integers  # with `starts`, as in `Gates`
    starts: Offsets
    table: Integers  # nodes by the hash of their gates, or 0; a power of two long, and at most half full
    counts: Offsets  # of NODES, and the SURPLUS of large choices


class NoRoom(Exception):
    pass


@part
def draft(net: Net, length: int) -> int:
    """Return where to write a gate of up to `length` literals."""
    start: int = net.starts[net.counts[NODES]]
    if start + length > len(net.literals) or net.counts[NODES] + 1 == len(net.starts):
        raise NoRoom
    return start


@part
def _slot(net: Net, start: int, end: int) -> int:
    """Return where in the table the gate `literals[start:end]` is, or would go.

    The first slots to try are near its latest input, which is mostly recent, so that they are in the cache.
    """
    literals = bare(net.literals)
    latest, mixed, mask = 0, hashed(literals, start, end), len(net.table) - 1
    for at in range(start, end):
        latest = max(latest, literals[at], ~literals[at])
    slot, tries = latest + (mixed & NEAR_SLOTS - 1) & mask, 1
    while net.table[slot]:
        known, known_end = net.starts[net.table[slot]], net.starts[net.table[slot] + 1]
        if known_end - known == end - start and same(literals, known, start, end - start):
            break
        slot, tries = (mixed if tries == NEAR_TRIES else slot + 1) & mask, tries + 1
    return slot


@part
def keep(net: Net, start: int, end: int) -> Literal:
    slot = _slot(net, start, end)
    if not net.table[slot]:
        net.table[slot] = net.counts[NODES]
        net.counts[NODES] += 1
        net.starts[net.counts[NODES]] = end
    literal: int = 2 * net.table[slot]
    return literal


@brief_kernel
def fill_table(net: Net, first_gate: int) -> None:
    for node in range(first_gate, net.counts[NODES]):
        net.table[_slot(net, net.starts[node], net.starts[node + 1])] = node


@part
def _has_input(net: Net, node: int, literal: Literal) -> bool:
    """Say whether the node is an `And` with this literal among its inputs."""
    at, end = net.starts[node], net.starts[node + 1]
    if at == end or net.literals[end - 1] < 0:
        return False
    while at < end - 1 and net.literals[at] < literal:
        at += 1
    return bool(net.literals[at] == literal)


@part
def _draft_without(net: Net, node: int, literal: Literal) -> tuple[int, int]:
    start = end = draft(net, net.starts[node + 1] - net.starts[node])
    for at in range(net.starts[node], net.starts[node + 1]):
        if net.literals[at] != literal:
            net.literals[end] = net.literals[at]
            end += 1
    return start, end


@brief_kernel
def both(net: Net, first: Literal, second: Literal) -> Literal:
    early, late = (first, second) if first < second else (second, first)
    if early == FALSE or early == late ^ 1:
        return FALSE
    if early == TRUE or early == late:
        return late
    if _has_input(net, late >> 1, early ^ 1):
        return early if late & 1 else FALSE
    if _has_input(net, late >> 1, early):
        if not late & 1:
            return late
        # This is `cube_literal`, spelt out because two kernels cannot call each other.
        start, end = _draft_without(net, late >> 1, early)
        one, other = net.literals[start] + 0, net.literals[end - 1] + 0
        rest = keep(net, start, end) if end - start > 2 else both(net, one, other)
        return both(net, early, rest ^ 1)
    start = draft(net, 2)
    net.literals[start], net.literals[start + 1] = early, late
    return keep(net, start, start + 2)


@part
def cube_literal(net: Net, start: int, end: int) -> Literal:
    """Return the literal of a drafted cube."""
    if end == NEVER or end == start:
        return FALSE if end == NEVER else TRUE
    if end - start > 2:
        return keep(net, start, end)
    return both(net, net.literals[start] + 0, net.literals[end - 1] + 0)


@part
def _multiplexer(net: Net, test: Literal, then: Literal, otherwise: Literal) -> Literal:
    start = draft(net, 4)
    net.literals[start], net.literals[start + 1] = test, ~then
    net.literals[start + 2], net.literals[start + 3] = test ^ 1, ~otherwise
    return keep(net, start, start + 4)


@part
def _is_multiplexer(net: Net, node: int) -> bool:
    at, literals = net.starts[node], net.literals
    return bool(
        net.starts[node + 1] == at + 4 and literals[at + 1] < 0 <= literals[at] == literals[at + 2] ^ 1
    )


@brief_kernel
def pick(net: Net, test: Literal, then: Literal, otherwise: Literal) -> Literal:
    if test & 1:
        test, then, otherwise = test ^ 1, otherwise, then
    if test == FALSE or then == otherwise:
        return otherwise
    if then == otherwise ^ 1:  # an exclusive or
        early, late = (test, then & ~1) if test < then else (then & ~1, test)
        plain = early ^ late if early == FALSE or early == late else _multiplexer(net, early, late ^ 1, late)
        return plain ^ otherwise & 1
    for side in range(2):
        holds, new, old = test ^ side, otherwise if side else then, then if side else otherwise
        if new == TRUE or new == holds:
            return both(net, holds ^ 1, old ^ 1) ^ 1
        if new == FALSE or new == holds ^ 1:
            return both(net, holds ^ 1, old)
    for side in range(2):  # when `new` is itself a guarded change of `old`, join the two guards
        holds, new, old = test ^ side, otherwise if side else then, then if side else otherwise
        node, negated = new >> 1, new & 1
        if _has_input(net, node, old ^ negated):
            start, end = _draft_without(net, node, old ^ negated)
            keeps = both(net, holds, cube_literal(net, start, end) ^ 1) ^ 1
            return both(net, old ^ negated, keeps) ^ negated
        if _is_multiplexer(net, node):
            at = net.starts[node]
            first, second = ~net.literals[at + 1] ^ negated, ~net.literals[at + 3] ^ negated
            if first == old or second == old:
                guard = both(net, holds, net.literals[at] ^ (first == old))
                return pick(net, guard, second if first == old else first, old)
    return _multiplexer(net, test, then, otherwise)


@brief_kernel
def all_of(net: Net, literals: Integers) -> Literal:
    start = end = draft(net, len(literals))
    for at in range(len(literals)):
        end = conjoin(bare(net.literals), start, end, literals[at] + 0)
    return cube_literal(net, start, end)


@brief_kernel
def pick_each(net: Net, test: Literal, then: Integers, otherwise: Integers, picked: Integers) -> None:
    for bit in range(len(picked)):
        picked[bit] = pick(net, test, then[bit] + 0, otherwise[bit] + 0)
