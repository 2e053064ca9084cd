"""The built-in procedures `choose`, `require`, `pay` and `earn`, in the checker and in the interpreter."""

import pytest

from sparktope.compiler.asm.analysis import analyse
from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.asm.machine import DiscardedError
from sparktope.compiler.formulations.formulate import formulate
from tests.compiler.lang.samples import program_of, refusal, underlined


def test_the_interpreter_makes_the_choices_that_it_is_given():
    body = """procedure take(var int n) do choose(n, 2, 9) pay(n + 8) done
        take(i) choose(B[[1]], 0, i) choose(A[9]) earn(B[[1]]) earn(15) require(!x)"""
    run = execute(lower(program_of(body)), {}, choose=max)
    assert (run.choices, run.cost) == ((9, 9, 1), 1 - 9 - 15)
    assert "A[9] is out of range" in run.warnings[0]


@pytest.mark.parametrize("body", ["require(x)", "choose(i, 3, 2)"])
def test_a_run_can_be_discarded(body):
    with pytest.raises(DiscardedError, match=":2:1"):
        execute(lower(program_of(body)), {}, choose=min)


@pytest.mark.parametrize(
    "text",
    [
        "procedure pay(int n) do k <- n done pay(3)",
        "procedure choose() do k <- 3 done procedure p() do choose() done p()",
        "int require int earn earn <- 3 require <- earn k <- require",
    ],
)
def test_a_programs_own_name_wins(text):
    program = program_of(text, "output bool w output int k")
    run = execute(lower(program), {})
    assert (program.chooses, run.outputs["k"], run.cost) == (None, 3, None)


@pytest.mark.parametrize(
    ("body", "spot", "words"),
    [
        ("choose(i)", "choose(i)", "takes the two ends of a range"),
        ("choose(x, 0, 1)", "choose(x, 0, 1)", "takes no range"),
        ("choose()", "choose()", "cannot take 0 arguments"),
        ("choose(i + 1, 0, 3)", "i + 1", "needs a variable"),
        ("choose(A)", "A", "takes one index"),
        ("choose(i, 0, x)", "x", "needs an int"),
        ("require(i)", "i", "needs a bool"),
        ("pay(x)", "x", "needs an int"),
        ("earn(i, j)", "earn(i, j)", "write earn(amount)"),
        ("i <- choose(0, 3)", "choose", "choose(i, low, high)"),
        ("requires(x)", "requires", "did you mean 'require'"),
        ("int pay pay(1)", "pay", "hides the built-in"),
        ("procedure p() do pay(1) done procedure pay(int n) do done", "pay", "before its definition"),
    ],
)
def test_mistake(body, spot, words):
    error = refusal(program_of, body)
    assert underlined(error) == spot
    assert words in str(error)


@pytest.mark.parametrize(
    "stage", [analyse, lambda code: formulate(code, None), lambda code: execute(code, {})]
)
def test_the_stages_of_an_lp_refuse_it(stage):
    error = refusal(stage, lower(program_of("i++ if x then pay(i) endif")))
    assert underlined(error) == "pay(i)"
    assert "--formulation mip" in error.hint
