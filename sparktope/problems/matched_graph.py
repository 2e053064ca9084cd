"""A graph with a matching, and the paper's way to put both in one matrix."""

from dataclasses import dataclass
from itertools import combinations

from sparktope.errors import InputError
from sparktope.problems.checked_values import bit_matrix, parameter
from sparktope.problems.problem import Data, Params

Edge = tuple[int, int]

_LAYOUT = "for i < j, a[i,j] = 1 makes ij an edge, and a[j,i] = 1 also puts that edge in the matching"


@dataclass(frozen=True)
class MatchedGraph:
    """The vertices are 0 to size-1. The matching's edges are among `edges`."""

    size: int
    edges: list[Edge]
    matching: list[Edge]


def encode(graph: MatchedGraph) -> Data:
    """The input `a`: the graph above the diagonal, the matching below it."""
    a = [[0] * graph.size for _ in range(graph.size)]
    for edge in graph.edges:
        a[min(edge)][max(edge)] = 1
    for edge in graph.matching:
        a[max(edge)][min(edge)] = 1
    return {"a": a}


def decode(params: Params, inputs: Data) -> MatchedGraph:
    """The inverse of `encode`, with the smaller end of each edge first. Refuses any other matrix."""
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
