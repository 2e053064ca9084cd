"""From gates to covers, and from covers to rows. `clauses` does the same for one gate at a time."""

import numpy as np

from sparktope.errors import InputError
from sparktope.formulations.kernels import sweeps
from sparktope.formulations.kernels.arrays import Covers, Gates
from sparktope.lp.rows import Integers, Rows

MAX_TERMS = 2**31 - 1  # rows say where their terms start in 32 bits


def needed_covers(gates: Gates, first_end: int) -> Covers:
    """The covers of the nodes from `first_end` on, and of all that they depend on. Others have no rows."""
    nodes = len(gates.starts) - 1
    needed = np.arange(nodes) >= first_end
    sweeps.mark_needed(gates, needed)
    literals, rows = np.empty(4 * len(gates.literals), np.int32), np.zeros(nodes, np.int32)
    covers = Covers(literals, np.empty(nodes, np.int64), np.empty(nodes, np.int64), rows)
    sweeps.write_covers(gates, needed, covers)
    return covers


def cover_rows(covers: Covers, column_of_node: Integers) -> Rows:
    count, terms = covers.rows.sum(), (covers.stops - covers.starts)[covers.rows > 0].sum()
    if terms > MAX_TERMS:
        message = f"this circuit would have {terms:,} non-zeros; the limit is {MAX_TERMS:,}"
        raise InputError(message, hint="use a smaller size")
    rows = Rows(
        np.zeros(count + 1, np.uint32),
        np.empty(terms, np.uint32),
        np.empty(terms, np.int8),
        np.empty(count, np.int32),
        np.zeros(count, np.bool_),
    )
    sweeps.write_rows(covers, column_of_node, rows)
    return rows
