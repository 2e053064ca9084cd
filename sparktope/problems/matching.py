"""Matchings in general graphs: is this one maximum, and find one that is. Judged by networkx."""

import networkx

from sparktope.problems.checked_values import integer_array, number, parameter
from sparktope.problems.graph_families import (
    nested_blossoms,
    random_graph,
    triangle_chain,
    tutte_graph,
    unmatched_graph,
)
from sparktope.problems.matched_graph import MatchedGraph, decode
from sparktope.problems.problem import Data, Generator, Params, Problem


def matching_number(graph: MatchedGraph) -> int:
    """The number of edges in a maximum matching."""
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
