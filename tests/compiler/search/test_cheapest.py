"""The search against a plain enumeration of all runs, and the states that it needs."""

import os
from itertools import islice

import pytest

from sparktope.compiler.asm.interpreter import MAX_STEPS
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.lang.load import parse_program
from sparktope.compiler.lang.operators import OPERATORS
from sparktope.compiler.search import cheapest, unroll
from sparktope.compiler.search.cheapest import NoRunError, Search, cheapest_run
from sparktope.errors import CompilerBugError, InputError
from tests.evaluator import Evaluator
from tests.random_programs import RandomProgram, random_text

PROGRAMS = int(os.environ.get("SPARKTOPE_SEARCHES", "60"))
MOST_RUNS = 200
HEAD = "output bool w bool b int i int j int k array A[12] matrix M[6,8] matrix B[4,$word$]\n"


def assemble(body, word=8):
    return lower(parse_program(f"{HEAD}{body}\nreturn w @ 1", "p.spk", {"word": word}))


def cost_of(body, word=8, **limits):
    return cheapest_run(assemble(body, word), {}, **limits).cost


def states_of(body):
    search = Search(unroll.unroll(assemble(body).program, {}), 8, "", 10**6, MAX_STEPS)
    search.best()
    return search.kept


@pytest.mark.parametrize("is_cramped", [False, True], ids=["as shipped", "few lanes and little unrolling"])
def test_random_programs_cost_what_enumeration_says(is_cramped, monkeypatch):
    different_costs = []
    for seed in range(is_cramped, 2 * PROGRAMS, 2):
        if is_cramped:
            monkeypatch.setattr(unroll, "MAX_UNROLLED", 30 * (seed % 3))
            monkeypatch.setattr(cheapest, "LANES", 3)
            monkeypatch.setattr(cheapest, "BATCH", 2)
        text, params = random_text(seed, chooses=True, additions=True, always_atmost=False)
        drawn = RandomProgram(seed, text, parse_program(text, "random.spk", params))
        (inputs,) = drawn.inputs(1)
        runs = list(islice(Evaluator(text, params).all_runs(inputs), MOST_RUNS))
        if len(runs) == MOST_RUNS:
            continue
        costs = {cost for _, cost in runs} - {None}
        try:
            found = cheapest_run(lower(drawn.program), inputs).cost
        except NoRunError:
            found = None
        assert found == min(costs, default=None), (seed, text, inputs)
        different_costs.append(len(costs))
    assert different_costs.count(0) > PROGRAMS / 20
    assert sum(count > 1 for count in different_costs) > PROGRAMS / 4


@pytest.mark.parametrize("word", [4, 32])
@pytest.mark.parametrize("name", [name for name, each in OPERATORS.items() if each.takes == "int"])
def test_the_kernel_computes_each_operator_as_the_interpreter_does(name, word):
    sign, top = OPERATORS[name].sign, 2**word - 1
    forms = {"min": "min(i, j)", "max": "max(i, j)", "inc": "inc(i)", "dec": "dec(i)", "~": "~i"}
    expression = forms.get(sign, f"i {sign} j")
    paying = f"if {expression} then pay(1) endif" if OPERATORS[name].gives == "bool" else f"pay({expression})"
    for i, j in ((0, 0), (top, top), (top, 0), (5, top), (top - 1, 3), (3, min(top, 32)), (top, word - 1)):
        # The xor hides the values from the intervals, so that nothing is folded.
        hidden = f"choose(k, 0, 1) require(k * k = 0) i <- k * {top} ^ {i} j <- k * {top} ^ {j}"
        assert cost_of(f"{hidden} {paying}", word) == OPERATORS[name].compute(i, j) & top


def test_the_cost_does_not_wrap_round():
    assert cost_of("for i <- 1, 9 do choose(j, ~1, ~0) earn(j) done", word=32) == -9 * (2**32 - 1)


def test_a_state_may_take_many_words():
    choices = "for i <- 0, 3 do choose(j, 0, 2) B[[i]] <- j * 2000000000 done"
    assert (
        cost_of(f"{choices} choose(j, 0, 3) require(B[[j]] = 0) for i <- 0, 3 do earn(B[[i]]) done", 32)
        == -12e9
    )


@pytest.mark.parametrize(
    ("body", "most"),
    [
        ("for i <- 0, 11 do choose(A[i]) if i > 0 and A[i] = A[i-1] then pay(1) endif done", 24),
        ("while i < 12 do choose(A[i]) if A[i] xor A[i-1] then pay(1) endif i++ done", 24),
        ("for i <- 0, 5 do for j <- 0, 7 do choose(M[i,j]) if M[i,j-1] then pay(1) endif done done", 96),
        ("for i <- 0, 11 do choose(A[i]) done for i <- 0, 11 do if A[i] then k++ endif done", 13),
        ("choose(k, 0, 9) if k > 0 then for i <- 0, 11 do choose(j, 0, 9) pay(j) done endif", 14),
        ("while !b and i < 12 do choose(A[i]) if A[i-1] then choose(b) endif i++ done", 48),
    ],
)
def test_runs_merge_once_their_differences_are_dead(body, most):
    assert states_of(body) <= most


def test_a_loop_that_the_intervals_cannot_end_stays_a_loop():
    collatz = "while i != 1 do if i % 2 = 0 then i <- i / 2 else i <- 3 * i + 1 endif earn(1) done"
    assert cost_of(f"choose(i, 1, 30) {collatz}", word=16) == -111


@pytest.mark.parametrize(
    ("loop", "cost"),
    [
        ("for i <- j, j + 2 do choose(b) if b then earn(i) endif done", -12),
        ("choose(k, 0, 3) require(j <= k) for i <- j, k do earn(1) done", -3),
        ("i <- j while i != j + 2 do earn(i) i++ done", -7),
        ("choose(k, 0, 3) i <- j + 5 while i != k do earn(1) i <- i - 1 done", -8),
    ],
)
def test_a_loop_from_a_chosen_start_is_not_unrolled_until_it_wraps_round(loop, cost):
    body = f"choose(j, 1, 3) {loop}"
    assert len(unroll.unroll(assemble(body, word=32).program, {}).code) < 200
    assert cost_of(body, word=32) == cost


def test_a_counter_may_still_wrap_round_to_its_stop():
    assert cost_of("choose(j, 1, 3) for i <- j, 2 do choose(b) if b then earn(1) endif done") == -256


def test_the_limit_names_the_line_and_the_variables():
    body = "choose(b) choose(k, 0, 99)\nfor i <- 0, 11 do\nchoose(A[i]) done\n"
    body += "choose(j, 0, 11) require(A[j]) pay(k)"
    with pytest.raises(InputError, match=r"limit of 50,000 states.* 'A' \(at.* 'k' \(at least 100 ") as error:
        cost_of(body, max_states=50_000)
    assert error.value.place.line == 4
    assert "'b'" not in error.value.message
    assert "--max-states" in error.value.hint
    assert cost_of(body, max_states=900_000) == 0


@pytest.mark.parametrize(
    "last", ["require(i * i = 2)", "require(0)", "choose(j, 5, 4)", "choose(j, i * i, i) require(1)"]
)
def test_with_no_run_the_error_names_the_furthest_line(last):
    with pytest.raises(NoRunError, match="no run reaches a 'return'") as error:
        cost_of(f"choose(i, 0, 9)\nrequire(i % 8 > 1)\n{last}")
    assert error.value.place.line == 4


@pytest.mark.parametrize("most", [3, 100])
def test_a_dearer_run_must_keep_atmost_too(most):
    loop = "while i != 0 atmost {} do i <- i ^ 1 i <- (i ^ 1) - 1 pay(1) done"
    assert cost_of(f"choose(i, 0, {most}) {loop.format(most)}") == 0
    with pytest.raises(InputError, match="more iterations than this loop's 'atmost'"):
        cost_of(f"choose(i, 0, {most + 1}) {loop.format(most)}")


@pytest.mark.parametrize("loop", ["while b do i <- i ^ 1 done", "while b do choose(b) pay(1) done"])
def test_a_run_that_need_not_end_is_an_error(loop):
    with pytest.raises(InputError, match="limit of 10,000 steps") as error:
        cost_of(f"choose(b)\n{loop}", max_steps=10_000)
    assert error.value.place.line == 3


@pytest.mark.parametrize("claim", [(0, (2,)), (1, (1,)), (2, ()), (2, (2, 2))])
def test_the_replay_catches_a_wrong_search(claim, monkeypatch):
    monkeypatch.setattr(Search, "best", lambda *_: claim)
    with pytest.raises(CompilerBugError):
        cost_of("choose(i, 1, 3) require(i > 1) pay(i)")
