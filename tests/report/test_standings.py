from pytest import approx

from sparktope.report.merge import merge
from sparktope.report.outcomes import fold_repeats, outcomes_frame
from sparktope.report.standings import headline, standings
from tests.report.records import record, store


def ranked(directory, *records):
    frame = outcomes_frame(fold_repeats(merge([store(directory, *records)]).solves))
    return standings(frame.dropna(subset="charged"), shift=10)


def test_anything_not_correct_is_charged_the_limit_of_90_seconds(tmp_path):
    failures = ["fractional", "wrong", "timeout", "memout", "error"]
    records = [record("a", solver, seconds=6) for solver in ["good", *failures]]
    records += [record("b", "good", seconds=15), *(record("b", each, each, seconds=0.1) for each in failures)]
    found = {each.solver: each for each in ranked(tmp_path, *records)}
    assert (found["good"].mean, found["good"].scaled) == approx((10, 1))
    for failure in failures:
        assert (found[failure].mean, found[failure].scaled) == approx((30, 3))
        assert found[failure].verdicts == {"correct": 1, failure: 1}


def test_claimed_optimal_is_counted_apart_from_correct(tmp_path):
    found = ranked(
        tmp_path,
        record("a"),
        record("b", verdict="fractional"),
        record("c", verdict="wrong", claim="infeasible"),
        record("d", verdict="timeout"),
    )
    assert (found[0].tried, found[0].claimed, found[0].correct) == (4, 2, 1)
    assert (
        headline(found)
        == "highs was right on 1 of 4 LPs. Of 2 answers called optimal, 1 was not the optimum."
    )


def test_unavailable_is_left_out_and_does_not_make_a_solver_the_fastest(tmp_path):
    found = ranked(
        tmp_path,
        *(record("a", solver, seconds=6) for solver in ("fast", "slow")),
        record("a", "limited", seconds=3),
        record("b", "fast", seconds=15),
        record("b", "slow", seconds=26),
        record("b", "limited", "unavailable"),
    )
    assert [(each.solver, each.tried, each.left_out) for each in found] == [
        ("fast", 2, 0),
        ("slow", 2, 0),
        ("limited", 1, 1),
    ]
    assert [each.mean for each in found] == approx([10, 14, 3])
    assert headline(found) == (
        "fast and slow were right most often, on 2 of 2 LPs. "
        "Among those that took every LP, fast had the smallest mean time, 10.0 s."
    )


def test_repeats_count_once_with_their_median_time(tmp_path):
    [only] = ranked(tmp_path, *(record(seconds=time, repeat=n) for n, time in enumerate([50, 2, 3], start=1)))
    assert (only.tried, only.claimed, only.correct, only.mean) == approx((1, 1, 1, 3))


def test_one_bad_repeat_spoils_the_lp(tmp_path):
    [only] = ranked(tmp_path, record(), record(verdict="fractional", repeat=2), record(repeat=3))
    assert only.verdicts == {"fractional": 1}


def test_tied_solvers_are_named_together(tmp_path):
    found = ranked(tmp_path, record(solver="a"), record(solver="b"))
    assert (
        headline(found) == "Every solver was right on 1 of 1 LP. a and b had the smallest mean time, 1.00 s."
    )


def test_when_nobody_solved_anything_nobody_is_called_fast(tmp_path):
    found = ranked(tmp_path, record("a", "a", "timeout"), record("a", "b", "error"))
    assert [each.mean for each in found] == approx([90, 90])
    assert headline(found) == "No solver was right on any LP."
