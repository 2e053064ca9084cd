"""Dropping a gate's column by writing the gate into those that use it, where that saves rows.

An AND of two ANDs, say, takes nine rows as three gates and five as one. A merged gate is still
defined by a cover, so it is pinned just as a plain gate is.
"""

from collections.abc import Collection

from sparktope.formulations.clauses import Cover
from sparktope.formulations.gates import Cube

MOST_USERS = 3
MOST_ROWS = 48  # in a merged gate; keeps the work linear
TERMS_FOR_A_ROW = 2  # how many more non-zeros a saved row is worth


def merge_gates(covers: dict[int, Cover], needed: Collection[int]) -> None:
    """Merge in place. `covers` maps nodes, in order, to their gates; the `needed` nodes stay."""
    users: dict[int, set[int]] = {node: set() for node in covers}
    for node, cover in covers.items():
        for used in _nodes_in(cover) & users.keys():
            users[used].add(node)
    for most in (1, MOST_USERS):
        for node in list(covers):
            if len(users[node]) > most or node in needed:
                continue
            cover = covers[node]
            # A user can lose its last cube with this node in it, and then be merged away unnoticed.
            merged = {user: _substitute(covers[user], node, cover) for user in users[node] if user in covers}
            before = [cover, *(covers[user] for user in merged)]
            if not _pays(before, list(merged.values())):
                continue
            del covers[node]
            covers.update(merged)
            for used in _nodes_in(cover) & users.keys():
                users[used].discard(node)
                users[used].update(merged)


def _nodes_in(cover: Cover) -> set[int]:
    return {literal >> 1 for cubes in cover for cube in cubes for literal in cube}


def _substitute(cover: Cover, node: int, inner: Cover) -> Cover:
    def expand(cubes: list[Cube]) -> list[Cube]:
        kept: list[Cube] = []
        for cube in cubes:
            literal = 2 * node if 2 * node in cube else 2 * node + 1
            if literal not in cube:
                kept.append(cube)
                continue
            rest = set(cube) - {literal}
            denied = {each ^ 1 for each in rest}
            kept += (tuple(sorted(rest.union(way))) for way in inner[literal & 1] if denied.isdisjoint(way))
        return list(dict.fromkeys(kept))

    return Cover(expand(cover.on), expand(cover.off))


def _pays(before: list[Cover], after: list[Cover]) -> bool:
    saved = sum(map(_rows, before)) - sum(map(_rows, after))
    return (
        saved > 0
        and all(_rows(cover) <= MOST_ROWS for cover in after)
        and sum(map(_terms, after)) - sum(map(_terms, before)) <= TERMS_FOR_A_ROW * saved
    )


def _rows(cover: Cover) -> int:
    return len(cover.on) + len(cover.off)


def _terms(cover: Cover) -> int:
    return sum(map(len, cover.on)) + sum(map(len, cover.off)) + _rows(cover)
