"""Dropping a gate's column by writing the gate into those that use it, where that saves rows.

An AND of two ANDs, say, takes nine rows as three gates and five as one. A merged gate is still
defined by a cover, so it is pinned just as a plain gate is.
"""

import numpy as np

from sparktope.compiler.formulations.circuit.covers import offset_type
from sparktope.compiler.formulations.kernels.arrays import Covers, enlarged
from sparktope.compiler.formulations.kernels.merging import MOST_USERS, find_users, merge_nodes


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
