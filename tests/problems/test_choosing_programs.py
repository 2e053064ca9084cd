"""The shipped programs that choose, against their oracles, and those oracles against wrong runs."""

from contextlib import suppress
from random import Random

import pytest

from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.asm.machine import DiscardedError
from sparktope.compiler.search.cheapest import cheapest_run
from sparktope.errors import InputError
from sparktope.problems.checked_values import as_rows
from sparktope.problems.registry import find_problem
from tests.problems.shipped import CHOOSING, assemble, instance

# For each program: a shipped input, its parameters, and its least cost.
SAMPLES = {
    "knapsack": ("ks5", {"n": 5}, -29),
    "lot-sizing": ("ls6", {"periods": 6}, 360),
    "makespan-any": ("any7", {"m": 7, "n": 3}, 9),
    "spin-glass": ("sg3x3", {"length": 3, "width": 3}, 15),
    "tardiness": ("jobs5", {"n": 5}, 53),
    "tour": ("tsp4", {"n": 4}, 14),
}


def sample(name):
    given, params, _ = SAMPLES[name]
    return assemble(name, **params), instance(given, name, **params)


def complaint(name, assembly, inputs, run, **changes):
    outputs = {**run.outputs, "cost": run.cost, **changes}
    return find_problem(name).judge(assembly.program.params, inputs, outputs)


@pytest.mark.parametrize("name", CHOOSING)
def test_the_cheapest_run_satisfies_the_oracle(name):
    (assembly, shipped), problem = sample(name), find_problem(name)
    drawn = [
        problem.generate(generator, assembly.program.params, Random(seed))
        for generator in problem.generators
        for seed in range(5)
    ]
    for inputs in (*drawn, shipped):
        run = cheapest_run(assembly, inputs)
        assert (complaint(name, assembly, inputs, run), run.warnings) == (None, ())
    assert run.cost == SAMPLES[name][2]


@pytest.mark.parametrize("name", CHOOSING)
def test_the_oracle_rejects_a_dearer_run_and_a_false_cost(name):
    (assembly, inputs), least, runs = sample(name), SAMPLES[name][2], []
    for seed in range(300):
        with suppress(DiscardedError):
            runs.append(execute(assembly, inputs, choose=Random(seed).randint))
    dearer = next(run for run in runs if run.cost > least)
    assert f"the least cost is {least}" in complaint(name, assembly, inputs, dearer)
    assert f"its outputs cost {dearer.cost}" in complaint(name, assembly, inputs, dearer, cost=least)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("knapsack", {"take": [1] * 5}, "weigh more than 10"),
        ("lot-sizing", {"plan": as_rows([0] * 6, 16)}, "misses a demand"),
        ("lot-sizing", {"plan": as_rows([190, 0, 0, 0, 0, 0], 16)}, "exceeds a capacity"),
        ("makespan-any", {"x": as_rows([3] * 7, 20)}, "there are only 3"),
        ("makespan-any", {"T": 8}, "the schedule ends at 9"),
        ("tardiness", {"order": as_rows([0] * 5, 20)}, "each job once"),
        ("tour", {"tour": as_rows([0] * 4, 16)}, "each city once"),
    ],
)
def test_the_oracle_rejects_outputs_that_are_not_feasible(name, changes, words):
    assembly, inputs = sample(name)
    assert words in complaint(name, assembly, inputs, cheapest_run(assembly, inputs), **changes)


@pytest.mark.parametrize(
    ("name", "table"),
    [("knapsack", "weight"), ("lot-sizing", "capacity"), ("makespan-any", "p"), ("tardiness", "duration")],
)
def test_the_oracle_refuses_an_input_on_which_a_number_could_wrap_round(name, table):
    assembly, inputs = sample(name)
    run, huge = cheapest_run(assembly, inputs), [[1] * len(row) for row in inputs[table]]
    with pytest.raises(InputError, match="does not fit"):
        complaint(name, assembly, inputs | {table: huge}, run)
