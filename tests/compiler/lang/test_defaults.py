import pytest

from sparktope.compiler.lang.inputs import parse_inputs
from sparktope.compiler.lang.load import parse_program, program_params
from sparktope.errors import Place
from tests.compiler.lang.samples import refusal, underlined

REST = "input array A[$n$] output bool w return w @ 0"
TEXT = f"param word <- $bits(n)$ param n <- $m + 1$ param m <- 6 {REST}"


@pytest.mark.parametrize(
    ("given", "params"),
    [
        ({}, {"word": 3, "n": 7, "m": 6}),
        ({"m": 7}, {"m": 7, "word": 4, "n": 8}),
        ({"word": 9}, {"word": 9, "n": 7, "m": 6}),
        ({"word": "n + 1", "other": "2 * word"}, {"word": 8, "other": 16, "n": 7, "m": 6}),
        ({"m": "n", "n": 2}, {"m": 2, "n": 2, "word": 2}),
    ],
)
def test_a_given_value_wins_and_each_may_use_the_others(given, params):
    assert list(program_params(TEXT, "p.spk", given).items()) == list(params.items())
    assert parse_program(TEXT, "p.spk", given).params == params


def test_a_default_that_is_overridden_is_not_evaluated():
    assert program_params(f"param n <- $1/0$ {REST}", "p.spk", {"n": 2}) == {"n": 2}


def test_input_files_see_the_defaults():
    program = parse_program(f"param n <- 2 param word <- 1 {REST}", "p.spk", {})
    assert parse_inputs("array A[$n$] <- {0, 1}", "p.in", program) == {"A": [0, 1]}


@pytest.mark.parametrize(
    ("start", "given", "spot", "words"),
    [
        ("param word <- $bits(size)$", {}, "size", "-p size=VALUE"),
        ("param n <- $word$", {"word": "n"}, "$word$", "circle"),
        ("param n <- 1 param n <- 2", {}, "n", "already has a default on line 1"),
        ("param word <- bits(n)", {}, "bits", "'param word <- $bits(n)$'"),
        ("param word = 4", {}, "=", "'param n <- 8'"),
        ("param n <- 4 + 1", {}, "+", "'param word <- $bits(n)$'"),
        ("int i param n <- 4", {}, "param", "before the declarations"),
        ("Param n <- 4", {}, "Param", "lower case"),
    ],
)
def test_mistake(start, given, spot, words):
    error = refusal(parse_program, f"{start} {REST}", "p.spk", given)
    assert underlined(error) == spot
    assert words in str(error)


def test_a_mistake_in_a_given_value_points_at_where_it_was_given():
    assert refusal(program_params, TEXT, "p.spk", {"m": "1/0"}, Place("s.yml", 4)).place == Place("s.yml", 4)
