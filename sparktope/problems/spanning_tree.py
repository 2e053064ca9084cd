"""The problem is to find a minimum spanning tree. Its oracle asks networkx's Kruskal algorithm."""

from itertools import combinations, compress
from random import Random

import networkx

from sparktope.problems.checked_values import (
    as_rows,
    bit_array,
    integer_array,
    number,
    parameter,
    probability_option,
    require_fit,
    whole_option,
)
from sparktope.problems.problem import Data, Params, Problem
from sparktope.seeded_random import between


def judge_tree(params: Params, inputs: Data, outputs: Data) -> str | None:
    """The tree must span the component of vertex 0, and w says whether that is the whole graph."""
    size, word = parameter(params, "n", least=2), parameter(params, "word")
    pairs = list(combinations(range(size), 2))
    costs = dict(zip(pairs, integer_array(inputs, "cost", len(pairs), word), strict=True))
    graph = networkx.empty_graph(size)
    graph.add_weighted_edges_from((*pair, cost) for pair, cost in costs.items() if cost)
    component = networkx.node_connected_component(graph, 0)
    optimum = int(networkx.minimum_spanning_tree(graph.subgraph(component)).size(weight="weight"))
    require_fit(optimum, word, "the cheapest tree costs")

    chosen = list(compress(pairs, bit_array(outputs, "tree", len(pairs))))
    for u, v in chosen:
        if not costs[u, v]:
            return f"the tree joins {u} and {v}, but they are not adjacent"
    tree = networkx.Graph(chosen)
    tree.add_node(0)
    if set(tree) != component or not networkx.is_tree(tree):
        return "the chosen edges are not a tree that spans the component of vertex 0"
    if (total := sum(costs[pair] for pair in chosen)) != optimum:
        return f"the tree costs {total}, but the cheapest costs {optimum}"
    if (claimed := number(outputs, "total")) != total:
        return f"total is {claimed}, but the tree costs {total}"
    if (connected := number(outputs, "w")) != (len(component) == size):
        return f"w is {connected}, but vertex 0 reaches {len(component)} of the {size} vertices"
    return None


def random_costs(params: Params, rng: Random, density: float = 1, largest: int | None = None) -> Data:
    """Draw each edge with probability `density`. A cost is 1 to `largest`, by default the most that fits."""
    size = parameter(params, "n", least=2)
    word = parameter(params, "word", least=(size - 1).bit_length())
    ceiling = (2**word - 1) // (size - 1)
    density = probability_option("density", density)
    largest = whole_option("largest", ceiling if largest is None else largest, 1, ceiling)
    costs = [between(rng, 1, largest) if rng.random() < density else 0 for _ in combinations(range(size), 2)]
    return {"cost": as_rows(costs, word)}


SPANNING_TREE = Problem("spanning-tree", judge_tree, {"random": random_costs})
