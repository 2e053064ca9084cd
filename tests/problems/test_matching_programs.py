from collections import Counter
from functools import cache
from random import Random

import pytest

from sparktope.compiler.asm.bounds import check_run, step_bound
from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.lang.load import parse_program
from sparktope.problems.checked_values import integer_array
from sparktope.problems.matching import triangle_chain
from tests.problems.shipped import (
    THOROUGH,
    assemble,
    checked_run,
    every_matched_graph,
    program_path,
    random_matched_graphs,
)

# For each program: exhaustive up to this many vertices, and then this many random inputs.
EFFORT = {"matching": (5, 2000), "matching-unrolled": (4, 150), "maximum-matching": (4, 400)}
if THOROUGH:
    EFFORT = dict.fromkeys(EFFORT, (5, 5000))


def test_the_enumeration_is_complete():
    # On 5 vertices there are 10 pairs, and 1, 10 and 15 matchings of 0, 1 and 2 edges.
    assert len({str(inputs) for inputs in every_matched_graph(5)}) == 2**10 + 10 * 2**9 + 15 * 2**8


@pytest.mark.parametrize(
    ("name", "size"), [(name, size) for name, (most, _) in EFFORT.items() for size in range(1, most + 1)]
)
def test_every_small_graph_and_matching(name, size):
    for inputs in every_matched_graph(size):
        checked_run(name, inputs, n=size, word=size.bit_length())


@pytest.mark.parametrize("name", EFFORT)
def test_random_graphs_up_to_16_vertices(name):
    for size, inputs in random_matched_graphs(EFFORT[name][1]):
        checked_run(name, inputs, n=size, word=size.bit_length())


@pytest.mark.parametrize("name", EFFORT)
def test_a_word_that_just_holds_a_vertex_is_enough(name):
    for size, inputs in random_matched_graphs(30, sizes=[8]):
        checked_run(name, inputs, n=size, word=3)


@pytest.mark.parametrize("name", ["matching", "maximum-matching"])
def test_the_loop_limits_hold_on_matrices_that_are_not_instances(name):
    """So fixing the inputs leaves one feasible point, whatever they are fixed to."""
    assembly, rng = assemble(name, n=6, word=3), Random(1)
    bound = step_bound(assembly, "auto")
    for _ in range(300):
        density = rng.random()
        a = [[int(rng.random() < density) for _ in range(6)] for _ in range(6)]
        check_run(assembly, bound, execute(assembly, {"a": a}, max_steps=bound.steps), str(a))


@cache
def search_that_shows_its_bases(size):
    text = program_path("matching").read_text().replace("\nmatrix base[", "\noutput matrix base[")
    return lower(parse_program(text, "matching.spk", {"n": size, "word": 5}))


def blossoms_of(size, inputs):
    """From a run of matching.spk: its answer, how often it shrank, and how many blossoms that left."""
    assembly = search_that_shows_its_bases(size)
    run = execute(assembly, inputs)
    relabelling = max(assembly.loops, key=lambda loop: loop.lines.start)
    shrinkings = (run.lines == relabelling.lines.start).sum() // size
    members = Counter(integer_array(run.outputs, "base", size, 5))
    return run.outputs["w"], shrinkings, sum(count > 1 for count in members.values())


def test_the_random_graphs_hold_nested_blossoms_with_each_answer():
    searches = [blossoms_of(size, inputs) for size, inputs in random_matched_graphs(250)]
    nested = Counter(answer for answer, shrinkings, left in searches if shrinkings > left)
    assert nested[0] >= 10
    assert nested[1] >= 10


@pytest.mark.parametrize("size", [4, 8, 10, 12, 16])
def test_the_triangle_chain_forces_every_shrinking(size):
    assert blossoms_of(size, triangle_chain({"n": size}, None)) == (1, (size - 2) // 2, 1)
