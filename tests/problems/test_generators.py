import hashlib
import json
from random import Random

import pytest

from sparktope.problems.matching import (
    decode,
    matching_number,
    nested_blossoms,
    random_graph,
    triangle_chain,
    tutte_graph,
)
from sparktope.problems.registry import find_problem
from tests.problems.shipped import CHOOSING

# Suites and recipes name an instance by its seed, so these may never change.
DIGESTS = {
    ("makespan", "random"): "e72216eef743",
    ("matching", "random"): "591deb037b7a",
    ("matching", "tutte"): "6ea160fe3e2c",
    ("matching", "triangles"): "f72065cd8327",
    ("matching", "blossoms"): "18276eac35ca",
    ("maximum-matching", "random"): "613fd9925022",
    ("spanning-tree", "random"): "cf6ed2bcde38",
    ("tsp", "random"): "bc03dc751d53",
    ("tsp", "grid"): "270b3b3a7c90",
    ("shortest-paths", "random"): "0a9ad306ccec",
    ("shortest-paths", "backward"): "a6b8cbc46e9a",
    ("edit-distance", "random"): "2ce71666c004",
    ("edit-distance", "similar"): "0661de0b5cf5",
    ("modular-power", "random"): "e1367da88403",
    ("crc32", "random"): "8af4f62402ac",
    ("knapsack", "random"): "ef7779d9477b",
    ("knapsack", "correlated"): "0ed130d132c4",
    ("lot-sizing", "random"): "ea3f407209ad",
    ("makespan-any", "random"): "40f7dc885e64",
    ("spin-glass", "random"): "2a8d33e8def6",
    ("tardiness", "random"): "a6df3f9137e2",
}


class OnlyRandom:
    """The one method whose results Python promises to keep."""

    def __init__(self, seed):
        self.random = Random(seed).random


def generate(generator, size, seed=0, **options):
    return decode({"n": size}, generator({"n": size}, Random(seed), **options))


def is_maximum(graph):
    return len(graph.matching) == matching_number(graph)


@pytest.mark.parametrize(("name", "generator"), DIGESTS)
def test_a_seed_always_gives_the_same_instance(name, generator):
    params = {"m": 40, "n": 10, "k": 4, "e": 20, "word": 8}
    if name in CHOOSING:
        params = {"m": 9, "n": 9, "periods": 9, "room": 400, "length": 3, "width": 3, "word": 20}
    inputs = find_problem(name).generate(generator, params, OnlyRandom(1))
    assert hashlib.sha256(json.dumps(inputs).encode()).hexdigest()[:12] == DIGESTS[name, generator]


@pytest.mark.parametrize("size", range(4, 21))
def test_a_tutte_graph_has_no_augmenting_path_and_no_perfect_matching(size):
    for seed in range(5):
        graph = generate(tutte_graph, size, seed)
        assert len(graph.matching) == (size - 1) // 2
        assert is_maximum(graph)


def test_a_tutte_graph_has_the_edges_asked_for():
    for edges in range(7, 17):
        graph = generate(tutte_graph, 8, edges=edges)
        assert len(graph.edges) == edges
        assert is_maximum(graph)


@pytest.mark.parametrize(("size", "edges"), [(10, 14), (12, 17), (16, 23)])
def test_a_triangle_chain_is_as_the_paper_describes(size, edges):
    graph = generate(triangle_chain, size)
    assert len(graph.edges) == edges
    assert graph.matching == [(i, i + 1) for i in range(1, size - 1, 2)]
    assert not is_maximum(graph)


@pytest.mark.parametrize("size", range(2, 14))
def test_two_blossoms_have_an_augmenting_path_just_when_bridged(size):
    for seed in range(5):
        assert is_maximum(generate(nested_blossoms, size, seed, bridge=0))
        assert not is_maximum(generate(nested_blossoms, size, seed, bridge=1))


@pytest.mark.parametrize("size", [8, 16, 32])
def test_random_graphs_often_give_each_answer(size):
    assert 20 < sum(is_maximum(generate(random_graph, size, seed)) for seed in range(100)) < 80
