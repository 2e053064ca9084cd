"""Sharing equal gates, through a hash table.

A gate is drafted just past the last one, and kept only if the table does not know it. So a kernel that
ran out of room can be called again from its start, and makes nothing twice.
"""

from typing import NamedTuple

from sparktope.compiler.formulations.gates import Literal
from sparktope.compiler.formulations.kernels.arrays import Offsets, bare, hashed, same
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
    """Where to write a gate of up to `length` literals."""
    start: int = net.starts[net.counts[NODES]]
    if start + length > len(net.literals) or net.counts[NODES] + 1 == len(net.starts):
        raise NoRoom
    return start


@part
def _slot(net: Net, start: int, end: int) -> int:
    """Where in the table the gate `literals[start:end]` is, or would go.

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
