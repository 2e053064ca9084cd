"""The problem is to find shortest paths from vertex 0. Its oracle asks networkx's Dijkstra algorithm."""

from itertools import pairwise, product
from random import Random

import networkx

from sparktope.errors import InputError
from sparktope.problems.checked_values import (
    as_rows,
    integer_array,
    number,
    parameter,
    probability_option,
    whole_option,
)
from sparktope.problems.problem import Data, Params, Problem
from sparktope.seeded_random import between


def judge_paths(params: Params, inputs: Data, outputs: Data) -> str | None:
    """The largest integer stands for no path. Lengths are positive, so tight arcs lead back to vertex 0."""
    size, word = parameter(params, "n", least=2), parameter(params, "word")
    lengths = integer_array(inputs, "length", size * size, word)
    if max(lengths) > _longest_arc(size, word):
        message = f"{size} arcs of length {max(lengths)} do not fit in {word} bits"
        raise InputError(message, hint=f"make word at least {(size * max(lengths) + 1).bit_length()}")
    graph = networkx.empty_graph(size, networkx.DiGraph)
    graph.add_weighted_edges_from(
        (*divmod(arc, size), length) for arc, length in enumerate(lengths) if length
    )
    shortest = networkx.single_source_dijkstra_path_length(graph, 0)

    distances, previous = (integer_array(outputs, name, size, word) for name in ("distance", "previous"))
    for vertex, (distance, before) in enumerate(zip(distances, previous, strict=True)):
        if distance != (right := shortest.get(vertex, 2**word - 1)):
            return f"vertex {vertex} is given the distance {distance}, but it should be {right}"
        if vertex and vertex in shortest:
            has_arc = before in shortest and graph.has_edge(before, vertex)
            if not has_arc or shortest[before] + lengths[before * size + vertex] != distance:
                return f"no shortest path to vertex {vertex} comes from vertex {before}"
    if (reached := number(outputs, "w")) != (len(shortest) == size):
        return f"w is {reached}, but vertex 0 reaches {len(shortest)} of the {size} vertices"
    return None


def random_arcs(params: Params, rng: Random, density: float = 0.5, largest: int | None = None) -> Data:
    """Draw each arc with probability `density`. A length is 1 to `largest`, by default the most that fits."""
    size, word = _size_and_word(params)
    density, ceiling = probability_option("density", density), _longest_arc(size, word)
    largest = whole_option("largest", ceiling if largest is None else largest, 1, ceiling)
    arcs = product(range(size), repeat=2)
    lengths = [between(rng, 1, largest) if u != v and rng.random() < density else 0 for u, v in arcs]
    return {"length": as_rows(lengths, word)}


def backward_path(params: Params, rng: Random) -> Data:
    """The shortest paths run 0, n-1, n-2, ..., 1, against the order of relaxing, so every round is needed.

    Each other arc is there if it can be made longer than the way along that path.
    """
    size, word = _size_and_word(params)
    path, ceiling = [0, *range(size - 1, 0, -1)], _longest_arc(size, word)
    lengths = dict.fromkeys(pairwise(path), 1)
    for (start, u), (end, v) in product(enumerate(path), repeat=2):
        if u != v and (u, v) not in lengths and end - start < ceiling:
            lengths[u, v] = between(rng, max(1, end - start + 1), ceiling)
    return {"length": as_rows((lengths.get(divmod(arc, size), 0) for arc in range(size * size)), word)}


def _size_and_word(params: Params) -> tuple[int, int]:
    size = parameter(params, "n", least=2)
    return size, parameter(params, "word", least=(size + 1).bit_length())


def _longest_arc(size: int, word: int) -> int:
    """A path and one more arc must stay below the integer that stands for no path."""
    return ((1 << word) - 2) // size


SHORTEST_PATHS = Problem("shortest-paths", judge_paths, {"random": random_arcs, "backward": backward_path})
