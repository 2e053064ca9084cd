import pytest
from pytest import approx

from sparktope.benchmarking.report.standings import leading_field, standings
from tests.benchmarking.report.records import fault, record, tried_of


def ranked(directory, *records):
    return standings(tried_of(directory, *records), shift=10)


def test_anything_not_solved_is_charged_the_limit_of_90_seconds(tmp_path):
    failures = {
        "tolerance": record("b", "tolerance", "fractional"),
        "fault": fault("b", "fault"),
        "gave-up": record("b", "gave-up", "error", blame="gave-up"),
        "unknown": record("b", "unknown", "wrong", blame="unknown", solved=None),
        **{verdict: record("b", verdict, verdict) for verdict in ("timeout", "memout", "error")},
    }
    records = [record("a", solver, seconds=6) for solver in ["good", *failures]]
    records += [record("b", "good", seconds=15), *failures.values()]
    found = {each.solver: each for each in ranked(tmp_path, *records)}
    assert (found["good"].mean, found["good"].scaled) == approx((10, 1))
    for failure in failures:
        assert (found[failure].mean, found[failure].scaled) == approx((30, 3))
        assert (found[failure].solved, found[failure].unsolved) == (1, {failure: 1})


def test_an_answer_that_rounds_to_the_optimum_is_solved_though_not_correct(tmp_path):
    found = ranked(tmp_path, record(seconds=5), record("a", "pdlp", "fractional", 2, solved=True))
    assert [(each.solver, each.solved, each.correct) for each in found] == [("pdlp", 1, 0), ("highs", 1, 1)]
    assert found[0].mean == approx(2)


def test_a_fault_is_counted_even_where_the_lp_was_solved(tmp_path):
    [only] = ranked(tmp_path, record(blame="solver"), record(verdict="timeout", repeat=2))
    assert (only.faults, only.unsolved) == (1, {"timeout": 1})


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


def test_repeats_and_orders_count_once_with_the_median_of_each_orders_median(tmp_path):
    repeats = [record(seconds=time, repeat=n) for n, time in enumerate([50, 2, 3], start=1)]
    [only] = ranked(tmp_path, *repeats, record(seconds=4, permutation=1), record(seconds=60, permutation=2))
    assert (only.tried, only.solved, only.mean) == approx((1, 1, 4))


@pytest.mark.parametrize("which", [{"repeat": 2}, {"permutation": 1}])
def test_one_bad_solve_spoils_the_lp(tmp_path, which):
    [only] = ranked(tmp_path, record(), record(verdict="fractional", **which), record(repeat=3))
    assert (only.solved, only.unsolved) == (0, {"tolerance": 1})


@pytest.mark.parametrize(
    ("lps", "name", "chosen"),
    [
        ([("free", 20), ("fixed", 20.01), ("planted", None)], "well-posed LPs", ["free"]),
        ([("free", None), ("fixed", 99), ("planted", None)], "LPs of unknown amplification", ["planted"]),
        ([("fixed", 99), ("free", None)], "LPs not known to be well-posed", ["fixed", "free"]),
    ],
)
def test_the_ranking_is_on_well_posed_lps_or_says_that_it_is_not(tmp_path, lps, name, chosen):
    records = [record(objective=objective, amplification_bits=bits) for objective, bits in lps]
    field = leading_field(tried_of(tmp_path, *records))
    assert (field.name, field.tried["objective"].tolist()) == (name, chosen)
