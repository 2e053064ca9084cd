"""The steps and the reducer, with plain functions in the place of solvers."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from sparktope import read_manifest
from sparktope.bughunt.generating.draw import draw, kind_of
from sparktope.bughunt.shrinking.reducer import steps as all_steps
from sparktope.bughunt.shrinking.reducer.influence import influence_in
from sparktope.bughunt.shrinking.reducer.reducer import DETAILS, POLISH, STRIDES, Reducer
from sparktope.bughunt.shrinking.reducer.steps import MAKE_EXACT, MODERATE_NUMBERS, ROUND_NUMBERS
from sparktope.models.exact import first_broken
from sparktope.models.writing import why_unwritable
from tests.bughunt.shrinking.bugs import INSTANCE, case_of
from tests.models.test_exact import INF, model

FOR_ROUGH_POINTS = {MAKE_EXACT, ROUND_NUMBERS[1]}  # which no drawn witness needs


def shrunk(case, fails):
    asked = []
    reducer = Reducer(case, lambda part: asked.append(part) or bool(fails(part)))
    reducer.run()
    assert fails(reducer.best)
    assert all(part.model.nonzeros and abs(part.model.matrix).max() <= 2 for part in asked)
    return reducer.best, len(asked)


def lengths(case):
    return np.diff(case.model.matrix.indptr)


def test_every_step_keeps_the_witness_exactly_feasible():
    steps, rng, taken = (*STRIDES, *DETAILS, *POLISH), np.random.default_rng(0), set()
    for seed in range(60):
        if (drawn := draw(kind_of(seed), seed)).evidence.witness is None:
            continue
        case = case_of(
            replace(drawn.model, maximise=True, constant=5.0), drawn.evidence.witness, {"a": 1, "b": 2}
        )
        for number in rng.permutation(len(steps)):
            is_open = steps[number].open(case)
            if (chosen := is_open & (rng.random(len(is_open)) < 0.3)).any() and case.model.nonzeros:
                case = steps[number].apply(case, chosen)
                assert not first_broken(case.model, case.anchor.tolist()), (seed, number)
                taken.add(number)
    assert {steps[number] for number in range(len(steps)) if number not in taken} <= FOR_ROUGH_POINTS


def test_influence_is_the_sweep_that_gives_the_amplification(built, whole):
    bits = read_manifest(built).instance(INSTANCE).amplification_bits
    assert influence_in(whole).bits.max() == pytest.approx(bits, abs=0.1)


def test_one_row_is_found_in_few_trials(whole):
    best, trials = shrunk(whole, lambda case: (lengths(case) == 4).any())
    assert (best.model.rows, best.model.columns) == (1, 4)
    assert trials < 80 < whole.model.rows / 15


def test_rows_far_apart_are_both_kept(whole):
    wanted = whole.tidied().row_numbers[[40, -40]]
    best, trials = shrunk(whole, lambda case: np.isin(wanted, case.row_numbers).all())
    assert best.row_numbers.tolist() == wanted.tolist()
    assert trials < whole.model.rows / 4


def test_a_chain_that_amplifies_is_found_and_shortened(whole):
    best, _ = shrunk(whole, lambda case: influence_in(case).bits.max() >= 8)
    assert best.model.rows < whole.model.rows / 50


def test_a_failure_that_needs_an_empty_row_keeps_it(whole):
    untidy = whole.keeping(columns=np.arange(whole.model.columns) >= 30)
    best, _ = shrunk(untidy, lambda case: (lengths(case) == 0).any())
    assert sorted(lengths(best)) == [0, 1]


WIDE = model(
    [3e7, 1, 2e-9, 1],
    [[-INF, 1, 4e8, 0, 1, 5e11], [-2e10, 0, 3e-8, 1, 0, 7e9], [1e9, 0, 0, 1, 1, 1e9]],
    [-1e12, 0, 1e9, -5e8],
    [2**31 - 1, 1e7, 1e9, 9],
)
FAR_OUT = case_of(WIDE, [2**31 - 1, 1, 10**9, 0])


def test_moderating_keeps_the_witness_exactly_feasible():
    rng, taken = np.random.default_rng(0), 0
    for _ in range(30):
        case = FAR_OUT
        for step in rng.permutation(MODERATE_NUMBERS):
            if (chosen := step.open(case) & (rng.random(len(step.open(case))) < 0.5)).any():
                case, taken = step.apply(case, chosen), taken + 1
                assert not first_broken(case.model, case.anchor.tolist())
    assert taken > 300


def smallest(case, fails):
    reducer = Reducer(case, lambda part: bool(fails(part)))
    reducer.run()
    return reducer.best


def test_numbers_become_as_moderate_as_the_failure_allows():
    assert smallest(FAR_OUT, lambda case: case.model.nonzeros == 7).excess == 0
    best = smallest(FAR_OUT, lambda case: ((case.model.upper > 5e6) & (case.model.upper < INF)).any())
    assert best.model.upper.max() <= 1e7


@pytest.mark.parametrize(("maximise", "constant"), [(False, 0), (True, 0), (False, 1), (True, 1)])
def test_a_sense_and_a_constant_stay_only_if_they_are_needed(maximise, constant):
    case = case_of(replace(model([1], [[0, 1, 1]], [0], [1]), maximise=True, constant=7.5), [1])
    best = smallest(
        case, lambda each: each.model.maximise >= maximise and abs(each.model.constant) >= constant
    )
    assert (best.model.maximise, best.model.constant) == (maximise, constant)


@pytest.mark.parametrize(
    ("given", "fails"),
    [
        (
            model([1, 1], [[1e6, 1, 1, 1e6], [-INF, 1, 2, 5]], [0, 0], [INF, INF]),
            lambda found: (found.row_lower == 1e6).any(),
        ),
        (
            model([-1, -1, 0], [[-INF, 1e-8, 0, 0, 1e13], [-INF, 0, 1, 1, 5]], [0] * 3, [INF] * 3),
            lambda found: found.nonzeros == 3 and 1e-8 in found.matrix.data and 1e13 in found.row_upper,
        ),
    ],
    ids=["crossed sides", "a bound that passes for infinite"],
)
def test_no_solver_gets_a_model_that_no_file_could_hold(given, fails):
    asked, case = [], case_of(given, [0] * given.columns)
    case = replace(case, is_exact=not first_broken(given, [0] * given.columns))
    Reducer(case, lambda part: asked.append(part.model) or bool(fails(part.model))).run()
    assert asked and not any(map(why_unwritable, asked))


def test_a_side_is_not_moved_past_a_witness_whose_terms_cancel():
    cancelling = model([0, 0], [[-INF, 1e9, -1e9, 1e6]], [0, 0], [INF, INF])
    case = case_of(cancelling, [10**9 + Fraction(5, 10**8), 10**9])
    step = all_steps._clipping_limits("row_upper", 10)
    assert not step.open(case).any()
    assert step.open(case_of(cancelling, [1, 1])).all()
