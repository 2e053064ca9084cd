"""The passes over a circuit in plain Python, on the objects of `gates` and `clauses`."""

from sparktope.compiler.formulations.gates import (
    And,
    Cover,
    cover_of,
    defining_clauses,
    evaluate,
    inputs_of,
    literal_cover,
)
from sparktope.compiler.formulations.kernels.merging import MOST_ROWS, MOST_USERS, TERMS_FOR_A_ROW


def packed(gate):
    """A gate's literals as `Gates` has them."""
    if gate is None or isinstance(gate, And):
        return list(gate.inputs) if gate else []
    return [each for cube, value in zip(*gate, strict=True) for each in (*cube, ~value)]


def node_values(net, ends, inputs):
    values = [0, *inputs]

    def value_of(literal):
        return values[literal >> 1] ^ literal & 1

    for gate in net.gates[len(values) :]:
        values.append(evaluate(gate, value_of))
    return values + [value_of(literal) for literal in ends]


def needed_covers(net, ends):
    needed = {literal >> 1 for literal in ends}
    for node, gate in reversed(list(enumerate(net.gates))):
        if gate and node in needed:
            needed |= {literal >> 1 for literal in inputs_of(gate)}
    covers = {node: cover_of(net.gates[node]) for node in sorted(needed) if net.gates[node]}
    return covers | {node: literal_cover(literal) for node, literal in enumerate(ends, len(net.gates))}


def clauses_of(covers):
    return [clause for node, cover in covers.items() for clause in defining_clauses(2 * node, cover)]


def merge_gates(covers, first_end):
    covers, users = dict(covers), {node: set() for node in covers}
    for node, cover in covers.items():
        for used in _nodes_in(cover) & users.keys():
            users[used].add(node)
    for most in (1, MOST_USERS):
        for node in list(covers):
            if len(users[node]) > most or node >= first_end:
                continue
            cover = covers[node]
            merged = {user: _substitute(covers[user], node, cover) for user in users[node] if user in covers}
            if _pays([cover, *(covers[user] for user in merged)], list(merged.values())):
                del covers[node]
                covers.update(merged)
                for used in _nodes_in(cover) & users.keys():
                    users[used] = users[used] - {node} | merged.keys()
    return covers


def _nodes_in(cover):
    return {literal >> 1 for cubes in cover for cube in cubes for literal in cube}


def _substitute(cover, node, inner):
    def expand(cube):
        for literal in {2 * node, 2 * node + 1}.intersection(cube):
            rest = set(cube) - {literal}
            ways = (way for way in inner[literal & 1] if not any(each ^ 1 in rest for each in way))
            return [tuple(sorted(rest.union(way))) for way in ways]
        return [cube]

    return Cover(*(list(dict.fromkeys(new for cube in cubes for new in expand(cube))) for cubes in cover))


def _pays(before, after):
    saved = sum(map(_rows, before)) - sum(map(_rows, after))
    added = sum(map(_terms, after)) - sum(map(_terms, before))
    return saved > 0 and added <= TERMS_FOR_A_ROW * saved and all(_rows(each) <= MOST_ROWS for each in after)


def _rows(cover):
    return len(cover.on) + len(cover.off)


def _terms(cover):
    return sum(len(cube) + 1 for cubes in cover for cube in cubes)
