"""The formulation `mip`: each part of Sparks is exact, and a plain program gets the textbook's model."""

import random
from collections import Counter

import numpy as np
import pytest

from sparktope.benchmarking.suite.plan import plan_suite
from sparktope.compiler.formulations.mip import builder, forms, formulation
from sparktope.compiler.formulations.mip.formulation import formulate_mip
from sparktope.compiler.lang.inputs import parse_inputs
from sparktope.compiler.lang.load import parse_program
from sparktope.compiler.lang.values import bits_of
from sparktope.errors import CompilerBugError, InputError
from sparktope.models.exact import cost_of, first_broken
from tests import campaign
from tests.choosing import check_choosing, highs_on_file, optimum, searched
from tests.evaluator import operate

DECLARED = "output bool w  bool x  bool y  int i  int j  int k  int t  array A[4]  matrix M[2,3]"


def source(body, word=8, **tables):
    """Return a program, its text, its parameters and its inputs. Each table is an input matrix of words."""
    declared = "  ".join(f"input matrix {name}[{len(rows)},$word$]" for name, rows in tables.items())
    text, params = f"{DECLARED}  {declared}\n{body}\nreturn w @ 1\n", {"word": word}
    inputs = {name: [bits_of(number, word) for number in rows] for name, rows in tables.items()}
    return parse_program(text, "p.spk", params), text, params, inputs


def mip_of(body, word=8, **tables):
    program, _, _, inputs = source(body, word, **tables)
    return formulate_mip(program, inputs)


def check(body, word=8, **tables):
    assert check_choosing(*source(body, word, **tables), few_runs=64)["fixed"]


def numbers(count, low, high):
    rng = random.Random(count + high)
    return [rng.randint(low, high) for _ in range(count)]


INT_SIGNS = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"]


@pytest.mark.parametrize(
    "expression",
    [
        *(f"i {sign} j" for sign in INT_SIGNS),
        *(f"(i {sign} 3) + (5 {sign} j)" for sign in INT_SIGNS),
        *("min(i, j)", "max(i, j)", "~i + dec(j)", "inc(i) * 7", "i / 0 + j % 0"),
    ],
)
def test_an_operator_on_ints_has_just_its_value(expression):
    check(f"choose(i, 0, 7)  choose(j, 0, 4)  pay({expression})", word=3)


@pytest.mark.parametrize("test", [*(f"i {sign} j" for sign in ("=", "!=", "<", "<=", ">", ">=")), "i = 2"])
def test_a_comparison_is_exact_as_a_condition_and_as_a_requirement(test):
    check(f"choose(i, 0, 4)  choose(j, 1, 3)  if {test} then pay(5) endif")
    check(f"choose(i, 0, 4)  choose(j, 1, 3)  require({test})  earn(i + 5 * j)")


@pytest.mark.parametrize("sign", INT_SIGNS)
def test_a_run_has_its_exact_point_with_words_of_32_bits(sign):
    mip = mip_of(f"choose(i, 0, 4294967295)  choose(j, 0, 4294967295)  pay(i {sign} j)", word=32)
    for i, j in ((2**32 - 1, 2**32 - 2), (3_000_000_019, 7), (12_345, 0), (5, 31)):
        point = mip.point([i, j])
        assert not first_broken(mip.model, point)
        assert cost_of(mip.model, point) == operate(sign, i, j, 32)


@pytest.mark.parametrize(
    "body",
    [
        "choose(i, 0, 6)  choose(j, 0, 6)  A[i] <- 1  if A[j] then earn(i + j) endif",
        "choose(i, 0, 2)  choose(j, 0, 3)  M[i,j] <- 1  choose(k, 0, 2)  if M[1,k] then earn(j) endif",
        "choose(i, 0, 4)  choose(j, 0, 8)  B[i,j] <- !B[i,j]  pay(B[[1]] + B[[i]])",
        "choose(i, 0, 40)  pay(B[[B[[i]]]] + B[[3 * i - 2]])",
        "choose(i, 0, 9)  while i > 1 atmost 3 do i <- i / 2  pay(i) done",
        "choose(i, 0, 5)  while j != i do j++  choose(x)  if x then return w @ 0 endif  earn(2) done",
        "choose(i, 2, 6)  for j <- 1, i do if j = 4 then return w @ 0 endif  earn(j) done  pay(7)",
        "choose(i, 0, 3)  choose(j, i, 2)  if i = 1 then choose(k, j, 3) else require(j > 0) endif  earn(k)",
        "choose(i, 0, 5)  if i < 3 then require(0) else j <- i - 3 endif  pay(j)",
        "choose(i, 0, 5)  require(i > 2)  require(i < 3)",
        "require(0)",
        "pay(3)  earn(5)",
        "w <- 0",
    ],
)
def test_indices_loops_and_returns(body):
    check(body, B=[2, 0, 3, 200])


def test_a_for_loop_that_moves_its_counter_keeps_all_its_runs():
    check("choose(x)  for i <- 0, 3 do if x and k < 3 then i <- 0  k++ endif  earn(1) done", word=2)
    check("choose(j, 0, 3)  for i <- 2, j do choose(x)  if x then i <- j endif  earn(1) done", word=2)


def test_a_run_that_breaks_an_atmost_is_not_feasible():
    mip = mip_of("choose(i, 0, 9)  while j < i atmost 3 do j++ done  earn(j)")
    assert [i for i in range(10) if not first_broken(mip.model, mip.point([i]))] == [0, 1, 2, 3]


def test_a_long_sum_gets_a_column(monkeypatch):
    monkeypatch.setattr(formulation, "_LONGEST_SUM", 2)
    body = "for t <- 0, 4 do choose(x)  if x then i <- i + t + 1 endif done  require(i <= 9)  earn(i)"
    model = mip_of(body).model
    assert (model.rows, model.columns) == (1 + 2, 5 + 2)
    check(body)


def test_lot_sizing_has_four_rows_and_two_columns_for_each_period():
    mip = mip_of(
        """for t <- 0, 49 do
          choose(j, 0, capacity[[t]])
          if j > 0 then pay(setup[[t]]) endif
          require(k + j >= demand[[t]])
          k <- k + j - demand[[t]]
          require(k <= 100)
          pay(k)
        done""",
        capacity=(capacity := numbers(50, 40, 90)),
        setup=numbers(50, 50, 200),
        demand=numbers(50, 1, 30),
    )
    assert 195 <= mip.model.rows <= 200 and mip.model.columns == 2 * 50 + 1
    assert np.abs(mip.model.matrix.data).max() == max(capacity) and not mip.warnings


@pytest.mark.parametrize(
    ("item", "end", "rows"),
    [
        ("if x then k <- k + size[[t]]  earn(t + 1) endif", "require(k <= 300)", 1),
        ("if x then k <- k + size[[t]]  earn(t + 1) endif  require(k <= 300)", "", 1),
        ("if x then k <- k + size[[t]]  require(k <= 300)  earn(t + 1) endif", "", 2),
    ],
)
def test_a_knapsack_has_about_one_row(item, end, rows):
    sizes = numbers(40, 5, 60)
    model = mip_of(f"for t <- 0, 39 do choose(x)  {item} done  {end}", word=12, size=sizes).model
    assert (model.rows, model.columns) == (rows, 40)
    assert model.matrix.toarray()[-1].tolist() == sizes and model.row_upper[-1] == 300


def test_an_equality_is_one_equation_and_a_disjunction_one_clause():
    model = mip_of("choose(i, 0, 9)  choose(j, 0, 9)  require(3 * i + 5 * j = 29)").model
    assert model.matrix.toarray().tolist() == [[3, 5]] and model.row_lower == model.row_upper == 29
    model = mip_of("for t <- 0, 3 do choose(A[t]) done  require(A[0] or A[1] or A[3])").model
    assert model.matrix.toarray().tolist() == [[1, 1, 0, 1]] and model.row_lower == 1


def test_a_permutation_is_an_assignment_problem():
    model = mip_of("for t <- 0, 3 do choose(i, 0, 3)  require(!A[i])  A[i] <- 1 done").model
    assert (model.rows, model.columns) == (2 * 4 + 4, 4 + 4 * 4)


@pytest.mark.parametrize(
    "pack",
    [
        "require(L[[i]] + size[[t]] <= 200)  L[[i]] <- L[[i]] + size[[t]]",
        "L[[i]] <- L[[i]] + size[[t]]  require(L[[i]] <= 200)",
    ],
)
def test_bin_packing_has_about_one_row_for_each_bin(pack):
    body = f"for t <- 0, 19 do choose(i, 0, 3)  {pack} done"
    model = mip_of(body, word=16, size=numbers(20, 5, 60), L=[0] * 4).model
    assert model.rows <= 2 * 20 + 2 * 4 and model.columns == 20 + 20 * 4


def test_a_branch_narrows_the_ranges_so_that_nothing_wraps_round():
    body = "choose(i, 0, 9)  choose(j, 3, 7)  if i > j then k <- i - j else k <- j - i endif  pay(k)"
    assert np.abs(mip_of(body, word=32).model.matrix.data).max() < 20
    check(body)


def test_a_big_m_over_a_million_is_warned_of_with_its_line():
    body = "choose(i, 0, {})\nif i > 0 then pay(9) endif\nif i > 5 then j <- 1 endif"
    assert not mip_of(body.format(10**6), word=24).warnings
    (warning,) = mip_of(body.format(10**6 + 1), word=24).warnings
    assert warning.startswith("p.spk:3: this line needs a big M of 1,000,001")


def test_what_is_too_large_is_refused_with_its_line(monkeypatch):
    with pytest.raises(InputError, match=r"(?s)p.spk:3:1: the MIP cannot tell that this loop ends.*atmost"):
        mip_of("x <- 1\nwhile x do choose(x) done")
    monkeypatch.setattr(builder, "MAX_COLUMNS", 100)
    with pytest.raises(InputError, match=r"p.spk:3:.* limit of 100 columns"):
        mip_of("choose(i, 0, 200)\npay(B[[i]])", B=numbers(150, 0, 9))


def test_choices_are_read_from_a_point_that_is_not_exact():
    mip = mip_of("choose(x)  if x then choose(i, 2, 9) endif  choose(j, 0, 3)")
    assert mip.choices(np.array([0.9999999, 4.0000001, 7.0])) == [1, 4, 3]
    assert mip.choices(np.array([1e-7, 4.0, np.nan])) == [0, 0]
    with pytest.raises(CompilerBugError):
        mip.point([0, 4, 3])


def test_random_programs_that_choose():
    counts, failures = campaign.check_seeds(range(60), choosing=True)
    assert not failures
    assert counts["passed"] > 50 and counts["fixed"] > 30 and 0 < counts["no_run"] < 20


@pytest.mark.parametrize("form", ["comparison", "selection", "extreme", "conjunction"])
def test_random_programs_notice_a_form_that_is_missing(form, monkeypatch):
    monkeypatch.setattr(forms, form, lambda *_: None)
    assert any("AssertionError" in "".join(campaign.check_seeds([seed], True)[1]) for seed in range(100))


def test_the_shipped_suite_has_easy_hard_and_small_mips():
    """HiGHS solves an easy MIP of each program, and its optimum must be the search's."""
    sizes, solved = {}, set()
    for size in plan_suite("mip").sizes:
        program = parse_program(size.program.text, size.program.origin, size.params)
        for given in size.inputs:
            inputs = parse_inputs(given.text, given.origin, program)
            is_hard = given.name.startswith("hard")
            if is_hard and size.size != "periods240":  # The others are large, and slow to compile.
                sizes[size.run_name(given)] = is_hard, False
                continue
            mip = formulate_mip(program, inputs)
            assert not mip.warnings
            sizes[size.run_name(given)] = is_hard, max(mip.model.rows, mip.model.columns) <= 1000
            if not is_hard and size.family not in solved:
                assert optimum(highs_on_file(mip.model)) == searched(program, inputs)
                solved.add(size.family)
    assert len(solved) == 6
    assert Counter(sizes.values()) == {(False, True): 11, (True, True): 2, (True, False): 5}
