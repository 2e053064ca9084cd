"""The oracles on their own: each accepts a right answer and names every kind of wrong one."""

from itertools import pairwise, permutations, product
from random import Random

import pytest

from sparktope.errors import InputError, Place
from sparktope.problems.checked_values import as_rows
from sparktope.problems.makespan import least_makespan
from sparktope.problems.matching import MatchedGraph, encode
from sparktope.problems.registry import find_problem
from sparktope.problems.tsp import shorter_tour

WORD = 4


def integers(*values):
    return as_rows(values, WORD)


JOBS = {"p": [1, 0, 0]}
PATH = encode(MatchedGraph(4, [(0, 1), (1, 2), (2, 3)], [(1, 2)]))

# For each problem: parameters, inputs and right outputs.
SOLVED = {
    "makespan": ({"m": 3, "n": 2}, JOBS, {"x": [[1, 0], [0, 1], [0, 1]], "T": 2, "w": 1}),
    "makespan-array": ({"m": 3, "n": 2}, JOBS, {"x": integers(0, 1, 1), "T": 2, "w": 1}),
    "matching": ({"n": 4}, PATH, {"w": 1}),
    "maximum-matching": ({"n": 4}, PATH, {"mate": integers(1, 0, 3, 2), "size": 2, "w": 1}),
    "spanning-tree": (
        {"n": 4},
        {"cost": integers(1, 2, 0, 3, 0, 4)},
        {"tree": [1, 1, 0, 0, 0, 1], "total": 7, "w": 1},
    ),
    "tsp": (
        {"n": 3},
        {"distance": integers(0, 1, 2, 2, 0, 1, 1, 2, 0)},
        {"tour": integers(0, 1, 2), "length": 3, "w": 1},
    ),
}


def judge(name, inputs=(), outputs=()):
    params, good_inputs, good_outputs = SOLVED[name]
    return find_problem(name).judge(
        params | {"word": WORD}, good_inputs | dict(inputs), good_outputs | dict(outputs), Place("case.in")
    )


@pytest.mark.parametrize("name", SOLVED)
def test_the_right_answer_passes_and_a_wrong_returned_bit_does_not(name):
    assert judge(name) is None
    assert judge(name, outputs={"w": 0}).startswith("w is 0")


@pytest.mark.parametrize(
    ("name", "outputs", "complaint"),
    [
        ("makespan", {"x": [[1, 0], [0, 1], [0, 0]]}, "job 2 is on 0 machines"),
        ("makespan", {"x": [[1, 1], [0, 1], [0, 1]]}, "job 0 is on 2 machines"),
        ("makespan", {"x": [[1, 0], [1, 0], [0, 1]]}, "ends at 3, but the best ends at 2"),
        ("makespan", {"T": 3}, "T is 3"),
        ("makespan-array", {"x": integers(0, 1, 2)}, "there are only 2"),
        ("maximum-matching", {"mate": integers(1, 2, 3, 2)}, "the mate of 1 is not 0"),
        ("maximum-matching", {"mate": integers(9, 1, 2, 3)}, "the mate of 0 is 9"),
        ("maximum-matching", {"mate": integers(3, 2, 1, 0)}, "not adjacent"),
        ("maximum-matching", {"mate": integers(0, 2, 1, 3), "size": 1}, "a maximum one has 2"),
        ("maximum-matching", {"size": 1}, "size is 1"),
        ("spanning-tree", {"tree": [1, 1, 1, 0, 0, 0]}, "not adjacent"),
        ("spanning-tree", {"tree": [1, 1, 0, 0, 0, 0]}, "not a tree that spans"),
        ("spanning-tree", {"tree": [1, 0, 0, 0, 0, 1]}, "not a tree that spans"),
        ("spanning-tree", {"tree": [1, 1, 0, 1, 0, 1]}, "not a tree that spans"),
        ("spanning-tree", {"tree": [1, 0, 0, 1, 0, 1], "total": 8}, "the cheapest costs 7"),
        ("spanning-tree", {"total": 6}, "total is 6"),
        ("tsp", {"tour": integers(0, 1, 1)}, "each city once"),
        ("tsp", {"tour": integers(0, 2, 1), "length": 6}, "[0, 1, 2] has length 3"),
        ("tsp", {"length": 2}, "length is 2"),
    ],
)
def test_a_wrong_output_is_named(name, outputs, complaint):
    assert complaint in judge(name, outputs=outputs)


def test_a_path_is_not_claimed_for_a_maximum_matching():
    star = encode(MatchedGraph(4, [(0, 1), (0, 2), (0, 3)], [(0, 1)]))
    assert judge("matching", star, {"w": 0}) is None
    assert judge("matching", star, {"w": 1}).startswith("w is 1")


@pytest.mark.parametrize(
    ("name", "inputs", "message"),
    [
        ("matching", encode(MatchedGraph(4, [], [(0, 1)])), "not adjacent"),
        ("matching", encode(MatchedGraph(4, [(2, 2)], [])), "diagonal"),
        ("maximum-matching", encode(MatchedGraph(4, [(0, 1), (1, 2)], [(0, 1), (1, 2)])), "both 0 and 2"),
        ("spanning-tree", {"cost": integers(9, 9, 9, 9, 9, 9)}, "make word at least 5"),
        ("tsp", {"distance": integers(*[9] * 9)}, "make word at least 5"),
    ],
)
def test_what_is_not_an_instance_is_refused(name, inputs, message):
    with pytest.raises(InputError, match=message) as refusal:
        judge(name, inputs)
    assert refusal.value.place == Place("case.in")


def test_the_outputs_of_another_problem_are_refused():
    with pytest.raises(InputError, match=r"to have a matrix x\[3, 2\]\nhint: .*`problem`"):
        judge("makespan", outputs=SOLVED["makespan-array"][2])


@pytest.mark.parametrize("machines", [1, 2, 3])
def test_the_makespan_is_that_of_the_best_of_all_schedules(machines):
    for long_jobs, short_jobs in product(range(5), range(4)):
        lengths = [2] * long_jobs + [1] * short_jobs
        ends = []
        for schedule in product(range(machines), repeat=len(lengths)):
            loads = [0] * machines
            for machine, length in zip(schedule, lengths, strict=True):
                loads[machine] += length
            ends.append(max(loads))
        assert least_makespan(lengths, machines) == min(ends)


def test_pruning_loses_no_tour():
    rng = Random(1)
    for cities in [2, 3, 4, 5, 6] * 20:
        distance = [[rng.randrange(9) for _ in range(cities)] for _ in range(cities)]
        tours = ([0, *order, 0] for order in permutations(range(1, cities)))
        shortest = min(sum(distance[i][j] for i, j in pairwise(tour)) for tour in tours)
        assert shorter_tour(distance, shortest) is None
        assert sorted(shorter_tour(distance, shortest + 1)) == list(range(cities))
