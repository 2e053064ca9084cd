import pytest

from sparktope.compiler.lang.constants import evaluate, resolve_params
from sparktope.errors import Place
from tests.compiler.lang.samples import refusal, underlined


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("6*n**2+n+1", 393),
        ("$ n - 1 $", 7),
        ("n - 2 - 3", 3),
        ("2**3**2", 512),
        ("-2**2", -4),
        ("7/2", 3),
        ("-7/2", -4),
        ("-7%3", 2),
        ("(n+1)*(n-1)", 63),
        ("min(n, 3, 5) + max(1, n)", 11),
        ("bits(0)", 1),
        ("bits(n-1)", 3),
        ("bits(n)", 4),
        ("1e4", 10_000),
        ("007", 7),
        ("1**(2**100)", 1),
        ("(" * 900 + "n" + ")" * 900, 8),
        ("+".join("1" * 900), 900),
    ],
)
def test_value(text, value):
    assert evaluate(text, {"n": 8}) == value


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("9**9**9", "too large"),
        ("2**100*2**100", "too large"),
        ("1e999999999", "too large"),
        ("1/(n-8)", "division by zero"),
        ("1%0", "division by zero"),
        ("2**-1", "negative power"),
        ("bits(-1)", "not negative"),
        ("bits(1,2)", "one number"),
        ("bit(n)", "did you mean 'bits'"),
        ("m", "-p m=VALUE"),
        ("n^2", "written **"),
        ("1.5", "whole numbers"),
        ("", "incomplete"),
        ("(n", "incomplete"),
        ("__import__('os')", "unexpected '_'"),
        ("1+" * 2000 + "1", "limit of 2000"),
    ],
)
def test_refusal(text, words):
    assert words in str(refusal(evaluate, text, {"n": 8}))


def test_the_fault_is_underlined_within_the_expression():
    place = Place("s.yml", 3, 8, 7, "steps: 2*n + m")
    assert underlined(refusal(evaluate, "2*n + m", {"n": 1}, place)) == "m"


def test_parameters_may_use_each_other_in_any_order():
    assert resolve_params({"word": "bits(m)", "m": "2*n", "n": 4}) == {"word": 4, "m": 8, "n": 4}


@pytest.mark.parametrize("given", [{"a": "b", "b": "a+1"}, {"a": "a"}])
def test_circular_parameters(given):
    assert "circle" in refusal(resolve_params, given).message
