import math
import random
from itertools import product
from pathlib import Path

import pytest
from pytest import approx

from sparktope.benchmarking.report.compare import MAX_SLOWDOWN, Side, compare_sides
from sparktope.benchmarking.report.timings import Ratio, mean_ratio
from tests.benchmarking.report.noisy import share_flagged
from tests.benchmarking.report.records import record


@pytest.mark.parametrize(
    ("logs", "expected", "confidence"),
    [
        ([0, 1, 5], (0, 2, 5), 0.75),  # the outer two of 8 gaps are left out
        ([0, 1, 2, 6, 9, 12], (1, 5, 9), 0.9),  # 3 of 64 at each end: 0, 0.5 and 1; 12, 10.5 and 9
        ([-50, 0, 6, 6, 6, 6, 12, 70], (2, 6, 10), 0.9),  # as 0, 0, 6, ...; 6 of 256: three 0s, then 2s
    ],
)
def test_small_intervals(logs, expected, confidence):
    ratio = mean_ratio([math.exp(each) for each in logs])
    assert [math.log(each) for each in (ratio.low, ratio.mean, ratio.high)] == approx(expected)
    assert ratio.confidence == confidence


def test_two_ratios_have_a_mean_but_no_interval():
    assert mean_ratio([2, 8]) == Ratio(approx(4), None, None)


@pytest.mark.parametrize("count", [6, 8, 16])
def test_a_ratio_right_at_the_limit_is_flagged_about_one_time_in_twenty(count):
    rng = random.Random(1)
    lows = [mean_ratio([rng.lognormvariate(0, 0.2) for _ in range(count)]).low for _ in range(1000)]
    assert sum(low > 1 for low in lows) / len(lows) == approx(0.05, abs=0.02)


@pytest.mark.parametrize("repeats", [1, 3])
def test_on_a_noisy_machine_the_gate_passes_the_same_solver_and_stops_a_slower_one(repeats):
    rng = random.Random(repeats)
    assert share_flagged(rng, 300, 1, repeats=repeats) <= 0.05
    assert share_flagged(rng, 300, 1.5, repeats=repeats) >= 0.95


@pytest.mark.parametrize("seed", range(40))
def test_a_slower_solve_never_turns_a_failure_into_a_pass(seed):
    """With times below the shortest useful one and beyond the limit, repeats, orders, and few LPs or many."""
    rng = random.Random(seed)
    repeats, orders = rng.choice([(1, 1), (1, 1), (2, 1), (3, 2)])
    usual = [rng.choice([0.01, 0.04, 1, 1, 1, 60, 200]) for _ in range(rng.choice([1, 2, 3, 4, 5, 7, 8, 14]))]
    solves = list(product(range(len(usual)), range(1, repeats + 1), range(orders)))

    def solve(case, repeat, order, seconds):
        verdict = "correct" if seconds < 90 else "timeout"
        return record(f"r{case}", verdict=verdict, seconds=seconds, repeat=repeat, permutation=order)

    base, new = (
        [solve(*each, factor * usual[each[0]] * rng.lognormvariate(0, 0.2)) for each in solves]
        for factor in (1, 0.9)
    )
    was = 0, False
    for _ in range(40):
        found = compare_sides(Side(Path(), "highs", base), Side(Path(), "highs", new), MAX_SLOWDOWN)
        now = found.low or 0, not found.passed
        assert now[0] >= was[0] * (1 - 1e-12) and now[1] >= was[1]
        was, index = now, rng.randrange(len(solves))
        new[index] = solve(*solves[index], new[index].seconds * rng.choice([1.05, 1.3, 1.3, 2, 10]))
