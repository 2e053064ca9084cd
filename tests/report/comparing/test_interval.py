import math
import random
from pathlib import Path

import pytest
from pytest import approx

from sparktope.report.comparing.compare import MAX_SLOWDOWN, compare_sides
from sparktope.report.comparing.interval import Ratio, mean_ratio
from sparktope.report.comparing.sides import Side
from tests.report.records import record

TRIES = 500


@pytest.mark.parametrize(
    ("logs", "mean", "margin"),
    [
        ([0, 1, 2], 1, 2.920 * math.sqrt(2 / 6)),  # t from a table, with 2 degrees of freedom
        ([-9, 0, 1, 2, 3, 50], 1.5, 2.353 * math.sqrt(9.5 / 12)),  # as 0, 0, 1, 2, 3, 3, with 3 degrees
    ],
)
def test_intervals_worked_by_hand(logs, mean, margin):
    ratio = mean_ratio([math.exp(each) for each in logs])
    found = [math.log(each) for each in (ratio.low, ratio.mean, ratio.high)]
    assert found == approx([mean - margin, mean, mean + margin], abs=1e-3)


def test_two_ratios_have_a_mean_but_no_interval():
    assert mean_ratio([2, 8]) == Ratio(approx(4), None, None)


def test_a_ratio_right_at_the_limit_is_flagged_one_time_in_twenty():
    rng = random.Random(1)
    lows = [mean_ratio([rng.lognormvariate(0, 0.2) for _ in range(8)]).low for _ in range(4000)]
    assert sum(low > 1 for low in lows) / len(lows) == approx(0.05, abs=0.012)


@pytest.mark.parametrize("repeats", [1, 3])
def test_on_a_noisy_machine_the_gate_passes_the_same_solver_and_stops_a_slower_one(repeats):
    """Each solve jitters by 8%, each whole run drifts by 4%, and 3 solves in 100 stall for up to 3 times."""
    rng = random.Random(repeats)
    solves = [record(f"r{case}", repeat=n + 1) for case in range(8) for n in range(repeats)]

    def run(seconds):
        drift = seconds * rng.lognormvariate(0, 0.04)
        stalls = [rng.uniform(1.3, 3) if rng.random() < 0.03 else 1 for _ in solves]
        times = [drift * stall * rng.lognormvariate(0, 0.08) for stall in stalls]
        made = [each.model_copy(update={"seconds": time}) for each, time in zip(solves, times, strict=True)]
        return Side(Path(), "highs", made)

    def flagged(seconds):
        return sum(not compare_sides(run(1), run(seconds), MAX_SLOWDOWN).passed for _ in range(TRIES))

    assert flagged(1) <= TRIES / 20
    assert flagged(1.5) >= TRIES * 19 / 20
