"""The shipped inputs against the facts in the paper's tables and in their own comments."""

from random import Random

import pytest

from sparktope.problems.checked_values import integer_array
from sparktope.problems.matching import decode, triangle_chain, tutte_graph
from tests.problems.shipped import checked_run, instance


@pytest.mark.parametrize("program", ["makespan", "makespan-array"])
@pytest.mark.parametrize(("jobs", "makespan"), [(5, 3), (10, 5), (20, 10), (40, 20), (80, 39), (160, 78)])
def test_makespans(program, jobs, makespan):
    params = {"m": jobs, "n": 3, "word": jobs.bit_length()}
    assert checked_run(program, instance(f"ms{jobs}", program, **params), **params).outputs["T"] == makespan


def test_ms10_gets_the_schedule_in_the_papers_figure():
    params = {"m": 10, "n": 3, "word": 4}
    schedule = checked_run("makespan", instance("ms10", "makespan", **params), **params).outputs["x"]
    assert [row.index(1) + 1 for row in schedule] == [2, 1, 2, 3, 2, 3, 1, 3, 1, 2]


@pytest.mark.parametrize(
    ("name", "size", "edges", "answer"),
    [
        ("wt8", 8, 15, 0),
        ("wt8a", 8, 16, 1),
        ("tr8", 8, 11, 1),
        ("wt10", 10, 19, 0),
        ("tr10", 10, 14, 1),
        ("wt12", 12, 24, 0),
        ("tr12", 12, 17, 1),
        ("wt16", 16, 43, 0),
        ("tr16", 16, 23, 1),
    ],
)
def test_graphs(name, size, edges, answer):
    params = {"n": size, "word": size.bit_length()}
    inputs = instance(name, "matching", **params)
    graph = decode(params, inputs)
    assert (len(graph.edges), len(graph.matching)) == (edges, size // 2 - 1)
    assert checked_run("matching", inputs, **params).outputs["w"] == answer
    assert checked_run("matching-unrolled", inputs, **params).outputs["w"] == answer
    assert checked_run("maximum-matching", inputs, **params).outputs["size"] == size // 2 - 1 + answer


@pytest.mark.parametrize(("size", "edges"), [(10, 19), (12, 24), (16, 43)])
def test_our_graphs_come_from_the_generators_that_they_name(size, edges):
    params = {"n": size, "word": 5}
    assert instance(f"wt{size}", "matching", **params) == tutte_graph(params, Random(size), edges)
    assert instance(f"tr{size}", "matching", **params) == triangle_chain(params, Random())


def test_the_spanning_tree():
    params = {"n": 5, "word": 8}
    outputs = checked_run("spanning-tree", instance("st5", "spanning-tree", **params), **params).outputs
    assert outputs == {"tree": [0, 1, 0, 0, 1, 1, 0, 0, 0, 1], "total": 11, "w": 1}


def test_the_tour():
    params = {"n": 4, "word": 6}
    outputs = checked_run("held-karp", instance("tsp4", "held-karp", **params), **params).outputs
    assert (integer_array(outputs, "tour", 4, 6), outputs["length"]) == ([0, 2, 1, 3], 14)
