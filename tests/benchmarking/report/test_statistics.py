"""Every expected value here was worked by hand."""

from math import inf, nan

import pandas as pd
import pytest
from pytest import approx

from sparktope.benchmarking.report.standings import (
    performance_profiles,
    scaled_means,
    shifted_geometric_mean,
)


@pytest.mark.parametrize(
    ("seconds", "shift", "mean"),
    [
        ([6, 15], 10, 10),  # sqrt(16 * 25) = 20
        ([6, 90], 10, 30),  # sqrt(16 * 100) = 40
        ([7], 10, 7),
        ([1, 3, 7], 1, 3),  # cbrt(2 * 4 * 8) = 4
        ([0.01, 0.04], 0, 0.02),
        ([0.1, 0.7], 0.1, 0.3),  # sqrt(0.2 * 0.8) = 0.4
        ([0, 0.1], 0, 0.01),  # no time counts as less than a millisecond
    ],
)
def test_shifted_geometric_mean(seconds, shift, mean):
    assert shifted_geometric_mean(seconds, shift) == approx(mean)


def test_the_shift_is_ten_seconds_unless_given():
    assert shifted_geometric_mean([6, 15]) == approx(10)


def test_means_are_scaled_by_the_smallest():
    charged = pd.DataFrame({"slow": [6, 90], "fast": [6, 15], "tie": [15, 6]})
    assert scaled_means(charged) == approx({"slow": 3, "fast": 1, "tie": 1})


def test_a_solver_that_took_only_the_small_lp_is_scaled_on_that_lp_alone():
    charged = pd.DataFrame({"slow": [6, 90], "fast": [6, 15], "limited": [3, nan]})
    assert scaled_means(charged) == approx({"slow": 3, "fast": 1, "limited": 0.5})


def test_solvers_with_no_lp_in_common_are_not_compared():
    assert scaled_means(pd.DataFrame({"one": [1, 1, nan], "other": [nan, nan, 2]})) == {"one": 1}


def test_profiles_with_a_tie_a_time_out_and_an_lp_that_nobody_solved():
    seconds = pd.DataFrame({"a": [1, 4, 6, inf], "b": [1, 2, inf, inf], "c": [3, 6, 2, inf]})
    assert performance_profiles(seconds) == {
        "a": {1: 0.25, 2: 0.5, 3: 0.75},
        "b": {1: 0.5},
        "c": {1: 0.25, 3: 0.75},
    }


def test_a_single_solver_is_the_best_wherever_it_is_right():
    assert performance_profiles(pd.DataFrame({"a": [5, 0, inf, 9]})) == {"a": {1: 0.75}}


def test_a_solver_that_solved_nothing_has_a_flat_profile():
    assert performance_profiles(pd.DataFrame({"a": [1, 2], "b": [inf, inf]})) == {"a": {1: 1}, "b": {}}


def test_an_lp_that_is_left_out_does_not_count_against_the_solver():
    seconds = pd.DataFrame({"a": [1, 2], "b": [2, nan], "absent": [nan, nan]})
    assert performance_profiles(seconds) == {"a": {1: 1}, "b": {2: 1}}
