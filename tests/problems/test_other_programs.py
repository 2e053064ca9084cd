from itertools import product
from random import Random

import pytest

from sparktope.errors import InputError
from sparktope.problems.checked_values import as_rows
from sparktope.problems.makespan import random_jobs
from sparktope.problems.spanning_tree import random_costs
from sparktope.problems.tsp import grid_distances, random_distances
from tests.problems.shipped import assemble, checked_run

MAKESPANS = ["makespan", "makespan-array"]


@pytest.mark.parametrize("name", MAKESPANS)
@pytest.mark.parametrize("machines", [1, 2, 3, 4, 5])
def test_every_short_list_of_jobs(name, machines):
    for jobs in range(1, 9):
        for lengths in product((0, 1), repeat=jobs):
            checked_run(name, {"p": list(lengths)}, m=jobs, n=machines, word=5)


@pytest.mark.parametrize("name", MAKESPANS)
def test_random_jobs_in_the_documented_word(name):
    rng = Random(1)
    for _ in range(60):
        jobs, machines = rng.randint(1, 160), rng.randint(2, 16)
        params = {"m": jobs, "n": machines, "word": (jobs + machines).bit_length()}
        checked_run(name, random_jobs(params, rng, long=rng.random()), **params)


@pytest.mark.parametrize("name", MAKESPANS)
def test_a_word_too_narrow_for_the_makespan_does_not_compile(name):
    with pytest.raises(InputError, match="16"):
        assemble(name, m=8, n=1, word=4)


@pytest.mark.parametrize(("size", "costs"), [(2, range(16)), (3, range(8)), (4, range(3)), (5, range(2))])
def test_every_small_graph_with_costs(size, costs):
    for chosen in product(costs, repeat=size * (size - 1) // 2):
        checked_run("spanning-tree", {"cost": as_rows(chosen, 4)}, n=size, word=4)


def test_random_graphs_with_costs():
    rng, connected = Random(1), set()
    for _ in range(200):
        params = {"n": rng.randint(5, 12), "word": 8}
        inputs = random_costs(params, rng, density=rng.random())
        connected.add(checked_run("spanning-tree", inputs, **params).outputs["w"])
    assert connected == {0, 1}


# With roads of length 5, a tour of 3 cities is as long as 4 bits can say.
@pytest.mark.parametrize(("cities", "lengths"), [(2, range(8)), (3, (0, 1, 5))])
def test_every_small_table_of_distances(cities, lengths):
    entries = [[0] if i == j else lengths for i in range(cities) for j in range(cities)]
    for chosen in product(*entries):
        checked_run("held-karp", {"distance": as_rows(chosen, 4)}, n=cities, word=4)


def test_every_symmetric_table_of_short_and_long_roads_between_four_cities():
    for a, b, c, d, e, f in product((1, 7), repeat=6):
        table = [0, a, b, c, a, 0, d, e, b, d, 0, f, c, e, f, 0]
        checked_run("held-karp", {"distance": as_rows(table, 5)}, n=4, word=5)


@pytest.mark.parametrize("generator", [random_distances, grid_distances])
@pytest.mark.parametrize("cities", [5, 6, 7, 8])
def test_random_distances(generator, cities):
    params = {"n": cities, "word": ((cities - 1) * 2 ** (cities - 1)).bit_length()}
    for seed in range(10):
        checked_run("held-karp", generator(params, Random(seed)), **params)
