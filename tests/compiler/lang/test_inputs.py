import numpy as np
import pytest

from sparktope.compiler.lang.inputs import format_inputs, load_inputs, parse_inputs
from sparktope.compiler.lang.values import from_bits, to_bits
from tests.compiler.lang.samples import program_of, refusal, underlined
from tests.random_programs import random_program

PROGRAM = program_of("", "input array p[3] input matrix a[2,3] input int k input bool d output bool w", n=2)
TEXT = """\
bool d <- 1  # in any order
array p[$n+1$] <- {0, 1, 1,}
matrix a[2,3] ← {{0,0,1},
                 3}
int k <- $5*n$
"""
VALUES = {"p": [0, 1, 1], "a": [[0, 0, 1], [1, 1, 0]], "k": 10, "d": 1}


def test_every_form():
    values = parse_inputs(TEXT, "p.in", PROGRAM)
    assert list(values.items()) == list(VALUES.items())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_as_people_save_them(tmp_path, encoding):
    path = tmp_path / "p.in"
    path.write_bytes(TEXT.replace("\n", "\r\n").rstrip().encode(encoding))
    assert load_inputs(path, PROGRAM) == VALUES


def test_bits_go_row_by_row_and_least_significant_first():
    bits = [0, 1, 1, 0, 0, 1, 1, 1, 0, 0, 1, 0, 1, 1]
    assert to_bits(PROGRAM.inputs, VALUES) == bits
    assert from_bits(PROGRAM.inputs, bits) == VALUES


@pytest.mark.parametrize(
    ("old", "new", "spot", "words"),
    [
        ("bool d", "Bool d", "Bool", "wrong case"),
        ("bool d", "int d", "d", "declares 'bool d'"),
        ("bool d", "bool D", "D", "did you mean 'd'"),
        ("bool d", "bool w", "w", "not an input"),
        ("bool d", "d", "d", "expected bool, int, array or matrix"),
        ("int k <- $5*n$", "bool d <- 0", "d", "twice"),
        ("$n+1$", "4", "p", "this is 'array p[4]', but p.spk declares 'array p[3]'"),
        ("{0, 1, 1,}", "{0, 1}", "{0, 1}", "has 3 bits, but this list has 2"),
        ("{0, 1, 1,}", "{}", "{}", "this list has 0"),
        ("{0, 1, 1,}", "6", "6", "in braces"),
        ("{0, 1, 1,}", "{0, 2, 1}", "2", "not a bit"),
        ("{0, 1, 1,}", "{0, -1, 1}", "-", "not negative"),
        ("{0, 1, 1,}", "{0 1 1}", "1", "expected ','"),
        ("{0, 1, 1,}", "{0, {1}, 1}", "{1}", "found a list"),
        ("{0,0,1},", "{0,0,1,1},", "{0,0,1,1}", "a row of 'a' has 3 bits"),
        (" 3}", " 8}", "8", "does not fit in 3 bits"),
        (" 3}", " 3, 3}", "{{0,0,1},", "has 2 rows, but this list has 3"),
        ("$5*n$", "16", "16", "does not fit in 4 bits"),
        ("$5*n$", "$-n$", "$-n$", "unsigned"),
    ],
)
def test_mistake(old, new, spot, words):
    error = refusal(parse_inputs, TEXT.replace(old, new), "p.in", PROGRAM)
    assert underlined(error) == spot
    assert words in str(error)


def test_missing_input():
    error = refusal(parse_inputs, TEXT.replace("int k", "#"), "p.in", PROGRAM)
    assert str(error) == "p.in: the input 'k' is missing\nhint: add 'int k <- ...'"


def test_a_list_of_plain_bits_is_not_held_to_the_limit_on_words():
    program = program_of("", "input array p[200000] output bool w", word=18)
    values = {"p": [0, 1] * 100_000}
    assert parse_inputs(format_inputs(values), "p.in", program) == values


def test_deep_braces():
    text = TEXT.replace("$5*n$", "{" * 5000 + "}" * 5000)
    assert "nest deeper" in refusal(parse_inputs, text, "p.in", PROGRAM).message


def test_formatted_inputs_read_back():
    for seed in range(30):
        sample = random_program(seed, statements=1, input_bits=8)
        for values in sample.inputs(3):
            assert parse_inputs(format_inputs(values, sample.program), "p.in", sample.program) == values


def test_a_matrix_may_be_formatted_from_integers():
    text = format_inputs({**VALUES, "a": [4, 3]}, PROGRAM)
    assert "matrix a[2,3] <- {4,3}" in text
    assert parse_inputs(text, "p.in", PROGRAM) == VALUES


def test_a_generator_may_give_numpy_arrays():
    arrays = {name: np.array(value)[()] for name, value in VALUES.items()}
    assert parse_inputs(format_inputs(arrays, PROGRAM), "p.in", PROGRAM) == VALUES


def test_without_a_program_python_types_decide():
    assert parse_inputs(format_inputs({**VALUES, "d": True}), "p.in", PROGRAM) == VALUES
