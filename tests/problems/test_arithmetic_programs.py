"""Shortest paths, edit distance, modular powers and CRC-32, at their default parameters."""

from itertools import product
from random import Random

import pytest

from sparktope.compiler.lang.values import bits_of
from sparktope.errors import InputError
from sparktope.problems.checked_values import as_rows, integer_array
from sparktope.problems.registry import find_problem
from tests.problems.shipped import PROBLEM_OF, assemble, checked_run

# Arcs 0-1 of length 9, 0-2 of 2, 2-1 of 3 and 3-0 of 1.
ARCS = {"length": as_rows([0, 9, 2, 0, 0, 0, 0, 0, 0, 3, 0, 0, 1, 0, 0, 0], 8)}
KNOWN = {  # parameters, inputs, outputs
    "bellman-ford": (
        {"n": 4},
        ARCS,
        {"distance": as_rows([0, 5, 2, 255], 8), "previous": as_rows([0, 2, 0, 0], 8), "w": 0},
    ),
    "edit-distance": (
        {"m": 6, "n": 7, "word": 7},
        {"a": as_rows(b"kitten", 7), "b": as_rows(b"sitting", 7)},
        {"distance": 3, "w": 1},
    ),
    "modular-power": (
        {"k": 9},
        {"base": 4, "exponent": bits_of(13, 9), "modulus": 497},
        {"power": 445, "w": 1},
    ),
    "crc32": ({"m": 9}, {"message": as_rows(b"123456789", 8)}, {"crc": 0xCBF43926, "w": 1}),
}


def generated(name, generator, rng, options, **params):
    resolved = assemble(name, **params).program.params
    inputs = find_problem(PROBLEM_OF[name]).generate(generator, resolved, rng, options)
    return checked_run(name, inputs, **params).outputs


def judged(name, outputs, **inputs):
    params, right_inputs, right_outputs = KNOWN[name]
    resolved = assemble(name, **params).program.params
    return find_problem(PROBLEM_OF[name]).judge(resolved, right_inputs | inputs, right_outputs | outputs)


@pytest.mark.parametrize("name", KNOWN)
def test_a_known_answer(name):
    params, inputs, outputs = KNOWN[name]
    assert checked_run(name, inputs, **params).outputs == outputs


@pytest.mark.parametrize(
    ("name", "outputs", "complaint"),
    [
        ("bellman-ford", {"distance": as_rows([0, 9, 2, 255], 8)}, "vertex 1 is given the distance 9"),
        ("bellman-ford", {"distance": as_rows([0, 5, 2, 1], 8)}, "vertex 3 is given the distance 1"),
        ("bellman-ford", {"previous": as_rows([0, 0, 0, 0], 8)}, "vertex 1 comes from vertex 0"),
        ("bellman-ford", {"previous": as_rows([0, 1, 0, 0], 8)}, "vertex 1 comes from vertex 1"),
        ("bellman-ford", {"previous": as_rows([0, 99, 0, 0], 8)}, "vertex 1 comes from vertex 99"),
        ("bellman-ford", {"w": 1}, "reaches 3 of the 4"),
        ("edit-distance", {"distance": 4}, "3 edits apart"),
        ("modular-power", {"power": 444}, "should be 445"),
        ("crc32", {"crc": 0}, "should be 3421780262"),
        *((name, {"w": 0}, "w is 0") for name in ("edit-distance", "modular-power", "crc32")),
    ],
)
def test_the_oracles_catch_wrong_outputs(name, outputs, complaint):
    assert complaint in judged(name, outputs)


@pytest.mark.parametrize(
    ("name", "inputs", "complaint"),
    [
        ("bellman-ford", {"length": as_rows([64] * 16, 8)}, "word at least 9"),
        ("modular-power", {"modulus": 0}, "modulus is 0"),
        ("modular-power", {"modulus": 513}, "takes 19 bits"),
    ],
)
def test_inputs_that_could_overflow_are_refused(name, inputs, complaint):
    with pytest.raises(InputError, match=complaint):
        judged(name, {}, **inputs)


def test_every_graph_on_three_vertices_with_short_and_longest_arcs():
    for a, b, c, d, e, f in product((0, 1, 4), repeat=6):
        checked_run("bellman-ford", {"length": as_rows([0, a, b, c, 0, d, e, f, 0], 4)}, n=3, word=4)


def test_random_graphs():
    rng = Random(1)
    runs = [generated("bellman-ford", "random", rng, {"density": rng.random()}, n=6) for _ in range(30)]
    assert {outputs["w"] for outputs in runs} == {0, 1}


@pytest.mark.parametrize("size", [2, 5, 9])
def test_the_backward_path_is_the_shortest(size):
    outputs = generated("bellman-ford", "backward", Random(1), {}, n=size)
    assert integer_array(outputs, "distance", size, 8) == [0, *range(size - 1, 0, -1)]


@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 3), (3, 2), (3, 3)])
def test_every_pair_of_short_words(m, n):
    word = assemble("edit-distance", m=m, n=n).program.params["word"]
    for letters in product((0, 1), repeat=m + n):
        checked_run(
            "edit-distance", {"a": as_rows(letters[:m], word), "b": as_rows(letters[m:], word)}, m=m, n=n
        )


def test_similar_words_are_closer_than_random_ones():
    rng = Random(1)
    similar, random = (
        sum(generated("edit-distance", generator, rng, {}, m=14)["distance"] for _ in range(10))
        for generator in ("similar", "random")
    )
    assert 0 < 2 * similar < random


def test_every_small_power():
    for base, exponent, modulus in product(range(16), range(8), range(1, 5)):
        inputs = {"base": base, "exponent": bits_of(exponent, 3), "modulus": modulus}
        checked_run("modular-power", inputs, k=2, e=3)


def test_random_powers_and_messages():
    rng = Random(1)
    assert len({generated("modular-power", "random", rng, {}, k=16, e=64)["power"] for _ in range(20)}) == 20
    assert len({generated("crc32", "random", rng, {}, m=30)["crc"] for _ in range(10)}) == 10
