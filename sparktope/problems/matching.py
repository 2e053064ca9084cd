"""The problems are to test whether a matching is maximum, and to find one. The oracles ask networkx."""

from dataclasses import dataclass
from itertools import combinations, pairwise
from random import Random

import networkx

from sparktope.errors import InputError
from sparktope.problems.checked_values import (
    bit_matrix,
    integer_array,
    number,
    parameter,
    probability_option,
    whole_option,
)
from sparktope.problems.problem import Data, Generator, Params, Problem
from sparktope.seeded_random import between, one_of, shuffled

Edge = tuple[int, int]

_LAYOUT = "for i < j, a[i,j] = 1 makes ij an edge, and a[j,i] = 1 also puts that edge in the matching"


@dataclass(frozen=True)
class MatchedGraph:
    """The vertices are 0 to size-1. The matching's edges are among `edges`."""

    size: int
    edges: list[Edge]
    matching: list[Edge]


def encode(graph: MatchedGraph) -> Data:
    """Make the paper's input `a`, which has the graph above its diagonal and the matching below it."""
    a = [[0] * graph.size for _ in range(graph.size)]
    for edge in graph.edges:
        a[min(edge)][max(edge)] = 1
    for edge in graph.matching:
        a[max(edge)][min(edge)] = 1
    return {"a": a}


def decode(params: Params, inputs: Data) -> MatchedGraph:
    """Read what `encode` makes, with the smaller end of each edge first. Refuse any other matrix."""
    size = parameter(params, "n")
    a = bit_matrix(inputs, "a", size, size)
    for vertex in range(size):
        if a[vertex][vertex]:
            raise InputError(f"a[{vertex},{vertex}] is 1, but the diagonal must be 0", hint=_LAYOUT)
    pairs = list(combinations(range(size), 2))
    matching = [(i, j) for i, j in pairs if a[j][i]]
    mate: dict[int, int] = {}
    for i, j in matching:
        if not a[i][j]:
            message = f"a[{j},{i}] matches {i} with {j}, but a[{i},{j}] says that they are not adjacent"
            raise InputError(message, hint=_LAYOUT)
        for end, other in ((i, j), (j, i)):
            if mate.setdefault(end, other) != other:
                twice = f"vertex {end} is matched with both {mate[end]} and {other}"
                raise InputError(f"the lower triangle of 'a' is not a matching: {twice}", hint=_LAYOUT)
    return MatchedGraph(size, [(i, j) for i, j in pairs if a[i][j]], matching)


def random_graph(
    params: Params, rng: Random, density: float | None = None, matched: int | None = None
) -> Data:
    """Draw a matching of `matched` edges, and each other edge with probability `density`.

    By default the matching has room for one more edge, and the graph is so sparse that both
    answers are common.
    """
    size = parameter(params, "n")
    density = probability_option("density", min(1, 2 / size) if density is None else density)
    matched = whole_option("matched", max(0, size // 2 - 1) if matched is None else matched, 0, size // 2)
    matching = _pairs(list(range(2 * matched)))
    others = [edge for edge in combinations(range(size), 2) if rng.random() < density]
    return _relabelled(rng, MatchedGraph(size, matching + others, matching))


def unmatched_graph(params: Params, rng: Random, density: float | None = None, matched: int = 0) -> Data:
    """Draw as `random_graph` does, but by default with an empty matching and half as many edges again."""
    if density is None:
        density = min(1, 3 / parameter(params, "n"))
    return random_graph(params, rng, density, matched)


def tutte_graph(params: Params, rng: Random, edges: int | None = None) -> Data:
    """Draw a graph whose matching is maximum though not perfect, with a Tutte set as the proof.

    Removing n/4 vertices, the barrier, leaves two more odd cycles and single vertices than that
    (one more if n is odd). Each of these parts needs a barrier vertex to be matched completely.
    """
    size = parameter(params, "n", least=4)
    barrier = list(range(size // 4))
    parts = [[len(barrier) + part] for part in range(len(barrier) + 2 - size % 2)]
    for turn, pair in enumerate(_pairs(list(range(len(barrier) + len(parts), size)))):
        parts[turn % len(parts)].extend(pair)

    # The last part is left exposed and sees the whole barrier, so that a search explores everything.
    matching = [(vertex, parts[vertex][0]) for vertex in barrier]
    matching += [pair for part in parts for pair in _pairs(part[1:])]
    needed = {*matching, *((vertex, parts[-1][0]) for vertex in barrier)}
    needed |= {edge for part in parts if len(part) > 1 for edge in [*pairwise(part), (part[0], part[-1])]}
    allowed = {edge for part in parts for edge in combinations(barrier + part, 2)}
    spare = shuffled(rng, sorted(allowed - needed))
    if edges is None:
        edges = len(needed) + len(spare) // 2
    extra = whole_option("edges", edges, len(needed), len(allowed)) - len(needed)
    return _relabelled(rng, MatchedGraph(size, [*needed, *spare[:extra]], matching))


def triangle_chain(params: Params, rng: Random) -> Data:
    """Make triangles 012, 234, ... with 12, 34, ... matched, and join vertex n-1 to the last such pair.

    A search from vertex 0 shrinks all (n-2)/2 triangles before it finds the augmenting path.
    """
    size = parameter(params, "n", least=4)
    if size % 2:
        raise InputError(f"a chain of triangles cannot have {size} vertices", hint="make n even")
    matching = _pairs(list(range(1, size - 1)))
    edges = [edge for i, j in matching for edge in combinations((i - 1, i, j), 2)]
    return encode(MatchedGraph(size, [*edges, (size - 3, size - 1), (size - 2, size - 1)], matching))


def nested_blossoms(params: Params, rng: Random, bridge: float = 0.5) -> Data:
    """Draw two blossoms round two exposed vertices, and join them with probability `bridge`.

    Each is grown by odd ears, so it holds smaller blossoms, and a bridge always completes an
    augmenting path. If n is odd, one vertex is left isolated.
    """
    size = parameter(params, "n", least=2)
    bridge = probability_option("bridge", bridge)
    matching = _pairs(list(range(2, size)))
    blossoms, edges, unused = [[0], [1]], list(matching), list(matching)
    while unused:
        blossom = one_of(rng, blossoms)
        ear = [vertex for _ in range(between(rng, 1, min(2, len(unused)))) for vertex in unused.pop()]
        edges += pairwise([one_of(rng, blossom), *ear, one_of(rng, blossom)])
        blossom += ear
    if rng.random() < bridge:
        edges.append((one_of(rng, blossoms[0]), one_of(rng, blossoms[1])))
    return _relabelled(rng, MatchedGraph(size, edges, matching))


def _pairs(vertices: list[int]) -> list[Edge]:
    """Pair the first with the second, the third with the fourth, and so on."""
    return list(zip(vertices[::2], vertices[1::2], strict=False))


def _relabelled(rng: Random, graph: MatchedGraph) -> Data:
    """Encode the graph with its vertices in random order, so that the order gives nothing away."""
    label = shuffled(rng, range(graph.size))
    edges, matching = ([(label[i], label[j]) for i, j in some] for some in (graph.edges, graph.matching))
    return encode(MatchedGraph(graph.size, edges, matching))


def matching_number(graph: MatchedGraph) -> int:
    """Count the edges in a maximum matching."""
    return len(networkx.max_weight_matching(networkx.Graph(graph.edges), maxcardinality=True))


def judge_decision(params: Params, inputs: Data, outputs: Data) -> str | None:
    """By Berge's theorem, an augmenting path exists just when some matching is larger."""
    graph = decode(params, inputs)
    given, largest = len(graph.matching), matching_number(graph)
    if (answer := number(outputs, "w")) != (given < largest):
        return f"w is {answer}, but the given matching has {given} edges and a maximum one has {largest}"
    return None


def judge_maximum(params: Params, inputs: Data, outputs: Data) -> str | None:
    """mate[[v]] is the vertex matched with v, or v itself if there is none."""
    graph = decode(params, inputs)
    mate = integer_array(outputs, "mate", graph.size, parameter(params, "word"))
    for vertex, other in enumerate(mate):
        if other >= graph.size or mate[other] != vertex:
            return f"the mate of {vertex} is {other}, but the mate of {other} is not {vertex}"
        if vertex < other and (vertex, other) not in graph.edges:
            return f"{vertex} is matched with {other}, but they are not adjacent"
    found, largest = sum(vertex < other for vertex, other in enumerate(mate)), matching_number(graph)
    if found != largest:
        return f"the matching has {found} edges, but a maximum one has {largest}"
    if (claimed := number(outputs, "size")) != found:
        return f"size is {claimed}, but the matching has {found} edges"
    return None if number(outputs, "w") else "w is 0"


_FAMILIES: dict[str, Generator] = {
    "tutte": tutte_graph,
    "triangles": triangle_chain,
    "blossoms": nested_blossoms,
}
MATCHING = Problem("matching", judge_decision, {"random": random_graph, **_FAMILIES})
MAXIMUM_MATCHING = Problem("maximum-matching", judge_maximum, {"random": unmatched_graph, **_FAMILIES})
