"""The steps and the search, with plain functions in the place of solvers."""

import numpy as np
import pytest

from sparktope import read_manifest
from sparktope.triage.influence import influence_in
from sparktope.triage.search import STEPS, Search
from tests.triage.bugs import INSTANCE


def shrunk(lp, fails):
    asked = []
    search = Search(lp, lambda part: asked.append(part) or bool(fails(part)))
    search.run()
    assert fails(search.best)
    assert all(part.nonzeros and abs(part.arrays.matrix).max() <= 2 for part in asked)
    return search.best, len(asked)


def lengths(lp):
    return np.diff(lp.arrays.matrix.indptr)


@pytest.mark.parametrize("seed", range(5))
def test_every_step_leaves_each_row_as_slack_as_it_was(whole, seed):
    rng, lp = np.random.default_rng(seed), whole
    slack = whole.arrays.row_upper - whole.arrays.matrix @ whole.point
    equal = whole.arrays.row_lower == whole.arrays.row_upper
    for step in (*STEPS, *STEPS):
        before, lp = lp, step.apply(lp, rng.random(len(step.numbers(lp))) < 0.2).tidied()
        assert 0 < lp.rows + lp.columns < before.rows + before.columns
        assert np.array_equal(lp.arrays.row_upper - lp.arrays.matrix @ lp.point, slack[lp.row_numbers])
        assert np.array_equal(lp.arrays.row_lower == lp.arrays.row_upper, equal[lp.row_numbers])


def test_influence_is_the_sweep_that_gives_the_amplification(built, whole):
    bits = read_manifest(built).instance(INSTANCE).amplification_bits
    assert influence_in(whole).bits.max() == pytest.approx(bits, abs=0.1)


def test_one_row_is_found_in_few_trials(whole):
    best, trials = shrunk(whole, lambda lp: (lengths(lp) == 4).any())
    assert (best.rows, best.columns) == (1, 4)
    assert trials < 60 < whole.rows / 20


def test_rows_far_apart_are_both_kept(whole):
    wanted = whole.tidied().row_numbers[[40, -40]]
    best, trials = shrunk(whole, lambda lp: np.isin(wanted, lp.row_numbers).all())
    assert best.row_numbers.tolist() == wanted.tolist()
    assert trials < whole.rows / 4


def test_a_chain_that_amplifies_is_found_and_shortened(whole):
    best, _ = shrunk(whole, lambda lp: influence_in(lp).bits.max() >= 8)
    assert best.rows < whole.rows / 50


def test_a_failure_that_needs_an_empty_row_keeps_it(whole):
    untidy = whole.keeping(columns=np.arange(whole.columns) >= 30)
    best, _ = shrunk(untidy, lambda lp: (lengths(lp) == 0).any())
    assert sorted(lengths(best)) == [0, 1]
