"""This module turns a whole circuit's gates into covers, merges them, and turns them into rows.

Merging drops a gate's column by writing the gate into those that use it, where that saves rows. An AND of two
ANDs takes nine rows as three gates, and five as one. A merged gate is still defined by a cover, so it is
pinned just as a plain gate is.
"""

from typing import NamedTuple

import numpy as np

from sparktope.compiler.formulations.kernels import sweeps
from sparktope.compiler.formulations.kernels.arrays import Covers, Gates, enlarged
from sparktope.compiler.formulations.kernels.merging import MOST_USERS, find_users, merge_nodes
from sparktope.errors import InputError
from sparktope.staircase.rows import Integers, Rows

MAX_TERMS = 2**31 - 1  # rows say where their terms start in 32 bits
ROOM = 8  # for covers, as a multiple of the gates' literals. What is not written takes no memory


def offset_type(literals: int) -> type[np.int32 | np.int64]:
    return np.int32 if literals < 2**31 else np.int64


def needed_covers(gates: Gates, first_end: int) -> Covers:
    """Return the covers of the nodes from `first_end` on, and of all that they depend on."""
    nodes = len(gates.starts) - 1
    needed = np.arange(nodes) >= first_end
    sweeps.mark_needed(gates, needed)
    literals = np.empty(ROOM * len(gates.literals), np.int32)
    edges = np.zeros(nodes + 1, offset_type(len(literals)))
    covers = Covers(literals, edges[:-1], edges[1:], np.zeros(nodes, np.int32))
    sweeps.write_covers(gates, needed, covers)
    return covers


def merge_gates(plain: Covers, first_end: int) -> Covers:
    """Merge the gates with one user, and then those with a few. The nodes from `first_end` on stay.

    A merged gate is left with no rows. Merging changes the users of earlier nodes only, so a sweep
    in order can do with the users as they were when it began.
    """
    covers = Covers(plain.literals, plain.starts.copy(), plain.stops.copy(), plain.rows.copy())
    end, trial = int(plain.stops[-1]), np.empty((MOST_USERS, 2), np.int32)
    heirs = np.zeros(len(plain.rows), np.int32)
    for most in (1, MOST_USERS):
        users = np.zeros((len(plain.rows), most + 1), np.int32)
        find_users(plain, covers, heirs, users)
        node, end = merge_nodes(covers, users, 0, first_end, end, trial)
        while node < first_end:
            literals = enlarged(covers.literals, end)
            wide = offset_type(len(literals))
            covers = Covers(literals, covers.starts.astype(wide), covers.stops.astype(wide), covers.rows)
            node, end = merge_nodes(covers, users, node, first_end, end, trial)
        heirs = users[:, 0].copy()
    return covers


class Clauses(NamedTuple):
    """These are the covers without their gaps, so that the covers can be freed before the rows are made."""

    literals: Integers  # with room after them for a term for each of `zeros`
    counts: Integers  # for each node
    zeros: range  # nodes that are to be held at 0


def clauses_of(covers: Covers, zeros: range = range(0)) -> Clauses:
    terms = int(np.sum(covers.stops - covers.starts, where=covers.rows > 0, dtype=np.int64)) + len(zeros)
    if terms > MAX_TERMS:
        message = f"this circuit would have {terms:,} non-zeros; the limit is {MAX_TERMS:,}"
        raise InputError(message, hint="use a smaller size")
    sweeps.gather_clauses(covers, literals := np.empty(terms, np.int32))
    return Clauses(literals, covers.rows, zeros)


def rows_of(clauses: Clauses, column_of_node: Integers) -> Rows:
    """Make the rows. They overwrite the clauses' literals, to save memory."""
    terms, zeros = len(clauses.literals), len(clauses.zeros)
    count = int(clauses.counts.sum(dtype=np.int64)) + zeros
    rows = Rows(
        np.zeros(count + 1, np.uint32),
        clauses.literals.view(np.uint32),
        np.empty(terms, np.int8),
        np.zeros(count, np.int32),
        np.zeros(count, np.bool_),
    )
    sweeps.make_rows(clauses.counts, column_of_node, rows)
    rows.indices[terms - zeros :], rows.values[terms - zeros :] = column_of_node[clauses.zeros], 1
    rows.starts[count - zeros :] = range(terms - zeros, terms + 1)
    return rows
