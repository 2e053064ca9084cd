"""Generators of graphs with a matching."""

from itertools import combinations, pairwise
from random import Random

from sparktope.errors import InputError
from sparktope.problems.checked_values import parameter, probability_option, whole_option
from sparktope.problems.matched_graph import Edge, MatchedGraph, encode
from sparktope.problems.problem import Data, Params
from sparktope.seeded_random import between, one_of, shuffled


def random_graph(
    params: Params, rng: Random, density: float | None = None, matched: int | None = None
) -> Data:
    """A matching of `matched` edges, and each other edge with probability `density`.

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
    """As `random_graph`, but by default with an empty matching and half as many edges again."""
    if density is None:
        density = min(1, 3 / parameter(params, "n"))
    return random_graph(params, rng, density, matched)


def tutte_graph(params: Params, rng: Random, edges: int | None = None) -> Data:
    """A graph whose matching is maximum though not perfect, with a Tutte set as the proof.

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
    """Triangles 012, 234, ... with 12, 34, ... matched, and vertex n-1 joined to the last such pair.

    A search from vertex 0 shrinks all (n-2)/2 triangles before it finds the augmenting path.
    """
    size = parameter(params, "n", least=4)
    if size % 2:
        raise InputError(f"a chain of triangles cannot have {size} vertices", hint="make n even")
    matching = _pairs(list(range(1, size - 1)))
    edges = [edge for i, j in matching for edge in combinations((i - 1, i, j), 2)]
    return encode(MatchedGraph(size, [*edges, (size - 3, size - 1), (size - 2, size - 1)], matching))


def nested_blossoms(params: Params, rng: Random, bridge: float = 0.5) -> Data:
    """Two blossoms round two exposed vertices, joined by an edge with probability `bridge`.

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
    """The first with the second, the third with the fourth, and so on."""
    return list(zip(vertices[::2], vertices[1::2], strict=False))


def _relabelled(rng: Random, graph: MatchedGraph) -> Data:
    """The input for the graph with its vertices in random order, so that the order gives nothing away."""
    label = shuffled(rng, range(graph.size))
    edges, matching = ([(label[i], label[j]) for i, j in some] for some in (graph.edges, graph.matching))
    return encode(MatchedGraph(graph.size, edges, matching))
