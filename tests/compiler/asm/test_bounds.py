import pytest

from sparktope.compiler.asm.bounds import check_run, step_bound
from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.asm.lower import lower
from sparktope.errors import Place
from tests.compiler.lang.samples import program_of, refusal

VARIABLES = "input int n output bool w int i"
# 'init' takes 4(n + 1) steps; then come 2 steps of 'main', and the return.
ASSEMBLY = lower(program_of("phase init do for i <- 0, n do done done phase main do i++ i++ done", VARIABLES))
UNBOUNDED = lower(program_of("phase init do while i < n do i <- i + 2 done done", VARIABLES))
RUNS = [execute(ASSEMBLY, {"n": n}) for n in (1, 3)]


@pytest.mark.parametrize(
    ("steps", "windows", "expected"),
    [
        ("auto", {}, ("auto", 67, (1, 64), (5, 66), True)),
        ("auto", {"main": (None, 900)}, ("auto", 67, (1, 64), (5, 67), True)),
        ("auto", {"main": (9, None)}, ("auto", 67, (1, 64), (9, 66), False)),
        ("observed", {}, ("observed", 19, (1, 16), (9, 18), False)),
        ("observed", {"main": (2, None)}, ("observed", 19, (1, 16), (2, 18), False)),
        (100, {}, ("given", 100, (1, 64), (5, 66), True)),
        (20, {}, ("given", 20, (1, 20), (5, 20), False)),
        (3, {}, ("given", 3, (1, 3), (3, 3), False)),
        (100, {"main": (None, 2)}, ("given", 100, (1, 64), (2, 2), False)),
    ],
)
def test_choice_of_bound(steps, windows, expected):
    bound = step_bound(ASSEMBLY, steps, windows, RUNS)
    assert (
        bound.kind,
        bound.steps,
        bound.phases["init"],
        bound.phases["main"],
        bound.every_input,
    ) == expected
    assert bound.valid_for.startswith("every input") == bound.every_input


def test_a_number_needs_no_static_bound():
    assert "atmost" in refusal(step_bound, UNBOUNDED, "auto").hint
    bound = step_bound(UNBOUNDED, 50)
    assert (bound.phases, bound.every_input) == ({"init": (1, 50)}, False)


@pytest.mark.parametrize(
    ("steps", "windows", "words"),
    [
        (0, {}, "from 1 to 10,000,000"),
        (10**12, {}, "from 1 to 10,000,000"),
        ("observed", {}, "needs an input"),
        ("auto", {"mian": (1, 2)}, "did you mean 'main'"),
        (50, {"main": (9, 8)}, "window 9:8"),
        (50, {"main": (0, None)}, "window 0:"),
        (50, {"main": (51, 60)}, "the bound, 50"),
    ],
)
def test_refusal(steps, windows, words):
    place = Place("s.yml", 4)
    error = refusal(step_bound, ASSEMBLY, steps, windows, (), place)
    assert error.place == place
    assert words in str(error)


def test_an_absurd_auto_bound_names_its_loop():
    error = refusal(step_bound, lower(program_of("i++\nfor i <- 0, n do done", VARIABLES, word=32)))
    assert error.place.line == 3
    assert f"{4 * 2**32:,}" in error.message


def test_a_run_may_fill_its_bound_and_windows_exactly():
    bound = step_bound(ASSEMBLY, 19, {"init": (1, 16), "main": (17, 18)})
    assert check_run(ASSEMBLY, bound, RUNS[1], "a.in") is None


@pytest.mark.parametrize(
    ("steps", "windows", "remedy"),
    [
        (18, {}, "a bound of 19 would do"),
        (30, {"init": (1, 15)}, "the window 1:16 would do"),
        (30, {"main": (18, 25)}, "the window 17:25 would do"),
    ],
)
def test_an_overshoot_gives_the_number_that_would_do(steps, windows, remedy):
    error = refusal(check_run, ASSEMBLY, step_bound(ASSEMBLY, steps, windows), RUNS[1], "a.in")
    assert error.message.startswith("a.in ")
    assert error.hint.startswith(remedy)
