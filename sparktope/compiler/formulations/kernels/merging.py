"""These kernels write a gate into its users. On clauses, that is resolution."""

from sparktope.compiler.formulations.kernels.arrays import NEVER, Covers, bare, conjoin, hashed, same
from sparktope.staircase.kernels.jit import lean_kernel, part
from sparktope.staircase.rows import Integers

MOST_USERS = 3
MOST_ROWS = 48  # in a merged gate; keeps the work linear
TERMS_FOR_A_ROW = 2  # how many more non-zeros a saved row is worth

NOBODY = 0  # the constant's node, which uses nothing


@lean_kernel
def find_users(plain: Covers, covers: Covers, heirs: Integers, users: Integers) -> None:
    """Fill each node's row of `users`, as far as it goes, with the gates that use it.

    `plain` has the covers from before any merge. A gate that was merged into `heirs[gate]` hands on
    the nodes that its cover then named. For any that had cancelled out it still counts as a user:
    that decides which gates merge, so the rows depend on it.
    """
    for gate in range(len(users)):
        for at in range(plain.starts[gate], plain.stops[gate]):
            node, user = bare(plain.literals)[at] >> 1, gate
            if node == gate:
                continue
            while user != NOBODY and not covers.rows[user]:
                if covers.starts[user] != plain.starts[user] and not _names(covers, user, node):
                    break
                user = heirs[user] + 0
            for place in range(users.shape[1]):
                if users[node, place] == user or users[node, place] == NOBODY:
                    users[node, place] = user
                    break


@part
def _names(covers: Covers, gate: int, node: int) -> bool:
    at = covers.starts[gate]
    while at < covers.stops[gate] and covers.literals[at] >> 1 != node:
        at += 1
    return bool(at < covers.stops[gate])


@lean_kernel
def merge_nodes(
    covers: Covers, users: Integers, first: int, stop: int, end: int, trial: Integers
) -> tuple[int, int]:
    """Merge each node that leaves the last place in its row of `users` empty, if that pays.

    New covers go after the `end` of the literals. Return the node that found no room there, or else
    `stop`, and the new end. `trial` is scratch space: for each user, its new cover's terms and rows.
    """
    most = users.shape[1] - 1
    for node in range(first, stop):
        if not covers.rows[node] or users[node, most] != NOBODY:
            continue
        rows, terms = covers.rows[node] + 0, covers.stops[node] - covers.starts[node]
        for place in range(most):
            user = users[node, place]
            if covers.rows[user]:
                rows, terms = rows + covers.rows[user], terms + covers.stops[user] - covers.starts[user]
        limit = end + terms + TERMS_FOR_A_ROW * rows
        if limit + terms > len(covers.literals):
            return node, end
        new_end, spare = end, rows - 1  # the rows that can still be written with one saved
        for place in range(most):
            user = users[node, place] + 0
            if covers.rows[user] and spare >= 0:
                length, count = _resolve(covers, user, node, new_end, limit, min(spare, MOST_ROWS))
                trial[place, 0], trial[place, 1] = length, count
                new_end, spare = new_end + length, spare - count if count >= 0 else -1
        if spare >= 0 and new_end - end <= terms + TERMS_FOR_A_ROW * (spare + 1):
            covers.rows[node] = 0
            for place in range(most):
                user = users[node, place]
                if covers.rows[user]:
                    covers.starts[user], covers.stops[user] = end, end + trial[place, 0]
                    covers.rows[user], end = trial[place, 1], end + trial[place, 0]
    return stop, end


@part
def _resolve(covers: Covers, user: int, node: int, start: int, limit: int, most_rows: int) -> tuple[int, int]:
    """Write from `start` on the user's cover, with the node's cubes in place of the node's literals.

    Return its terms and rows; the rows are -1 if they pass `most_rows` or the terms pass `limit`.
    """
    literals, end, rows = bare(covers.literals), start, 0
    seen = 0  # a bit for each hash of a clause, which spares most searches for a repeat
    clause, clauses_end = covers.starts[user] + 0, covers.stops[user] + 0
    first_way, ways_end = covers.starts[node] + 0, covers.stops[node] + 0
    while clause < clauses_end:
        clause_end, pivot = clause, 0
        while literals[clause_end] >> 1 != user:
            pivot = literals[clause_end] if literals[clause_end] >> 1 == node else pivot
            clause_end += 1
        way = first_way
        while way < ways_end:
            # A clause that does not name the node is copied once, as if the node had one empty cube.
            way_end = _clause_end(literals, way, node) if pivot else way
            if not pivot or literals[way_end] == pivot ^ 1:
                stop = end
                for at in range(clause, clause_end + 1):
                    literals[stop] = literals[at]
                    stop += literals[at] != pivot
                for at in range(way, way_end):
                    stop = conjoin(literals, end, stop, literals[at] + 0)
                bit = 1 << (hashed(literals, end, stop) & 63)
                if stop != NEVER and not (seen & bit and _is_repeat(literals, start, end, stop, user)):
                    end, rows, seen = stop, rows + 1, seen | bit
                    if rows > most_rows or end > limit:
                        return 0, -1
            way = way_end + 1 if pivot else ways_end
        clause = clause_end + 1
    return end - start, rows


@part
def _clause_end(literals: Integers, at: int, gate: int) -> int:
    """Return where the gate's own literal next comes."""
    while literals[at] >> 1 != gate:
        at += 1
    return at


@part
def _is_repeat(literals: Integers, earlier: int, start: int, end: int, gate: int) -> bool:
    """Say whether the clause `literals[start:end]` is among those from `earlier` up to it."""
    while earlier < start and not same(literals, earlier, start, end - start):
        earlier = _clause_end(literals, earlier, gate) + 1
    return earlier < start
