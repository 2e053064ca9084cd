import json
from datetime import UTC, datetime

import pytest
from pytest import approx

from sparktope.benchmarking.report.compare import compare
from sparktope.cli.main import bench
from sparktope.errors import InputError
from tests.benchmarking.report.records import MACHINE, fault, record, store


@pytest.fixture
def compared(tmp_path):
    def run(base, new, **options):
        return compare(store(tmp_path / "base", *base), store(tmp_path / "new", *new), **options)

    return run


def timed(*seconds, **changes):
    return [record(f"r{case}", seconds=time, **changes) for case, time in enumerate(seconds)]


@pytest.mark.parametrize(
    ("base", "new", "failed", "solved"),
    [
        (record(), record(verdict="error"), 1, 0),
        (record(), record(verdict="fractional"), 1, 0),
        (record(), record(verdict="fractional", solved=True), 0, 0),
        (record(), record(blame="solver"), 1, 0),
        (record(verdict="timeout"), fault(), 1, 0),
        (fault(), fault(), 0, 0),
        (record(verdict="error"), record(verdict="timeout"), 0, 0),
        (record(seconds=44), record(verdict="timeout"), 1, 0),
        (record(seconds=45), record(verdict="timeout"), 0, 0),
        (record(seconds=6), record(verdict="timeout", time_limit=10), 0, 0),
        (fault(), record(), 0, 1),
        (record(verdict="timeout"), record(seconds=89), 0, 1),
        (record(verdict="timeout"), record(seconds=91, time_limit=200), 0, 0),
    ],
)
def test_what_counts_as_newly_failed_and_newly_solved(compared, base, new, failed, solved):
    found = compared([base], [new])
    assert (len(found.newly_failed), len(found.newly_solved), found.passed) == (failed, solved, not failed)


def test_one_failing_repeat_is_new_unless_the_base_had_one_too(compared):
    flaky = [record(), record(verdict="error", repeat=2)]
    assert not compared([record(), record(repeat=2)], flaky).passed
    assert compared(flaky, flaky).passed


def test_an_order_is_compared_only_with_the_same_order(compared):
    new = [record(seconds=2), record(verdict="error", permutation=1), record(seconds=80, permutation=2)]
    found = compared([record(), record(seconds=10, permutation=2)], new)
    assert (found.newly_failed, found.ratio) == ([], approx(4))
    assert [each.permutation for each in compared([record(permutation=1)], new).newly_failed] == [1]


def test_lps_are_paired_by_content_and_not_by_name(compared):
    base = [record("a", lp_id="1"), record("b", lp_id="2"), record("c")]
    found = compared(base, [record("renamed", seconds=3, lp_id="1"), fault("b", lp_id="3")])
    assert (found.lps, found.ratio, found.passed) == (1, approx(3), True)
    assert "results for 1 LP: ms-m5-c-" in found.notes[0]
    assert "differ for 1 LP: ms-m5-b-" in found.notes[1]


@pytest.mark.parametrize(
    ("new", "allowed", "speed"),
    [
        ((1.5, 3.1, 4.4), 1.1, "slower"),
        ((1.5, 3.1, 4.4), 1.6, "within-limit"),
        ((1.5, 3.1, 4.4), 1.5, "too-little-data"),
        ((0.9, 6.0, 4.4), 1.1, "too-little-data"),
        ((9.0, 18.0), 1.1, "too-little-data"),
    ],
)
def test_only_a_slowdown_that_the_interval_supports_fails(compared, new, allowed, speed):
    found = compared(timed(1, 2, 3), timed(*new), max_slowdown=allowed)
    assert (found.speed, found.passed) == (speed, speed != "slower")


@pytest.mark.parametrize("new", [[1.3] * 6 + [10] * 2, [2] * 6 + [30] * 2, [1.3] * 2 + [50], [1, 10] * 6])
def test_a_build_that_is_far_slower_on_some_lps_fails(tmp_path, capsys, new):
    store(tmp_path, *timed(*[1] * len(new), solver="before"), *timed(*new, solver="after"))
    assert bench(["compare", f"{tmp_path}:before", f"{tmp_path}:after", "--json"]) == 1
    found = json.loads(capsys.readouterr().out)
    assert 1.29 < found["low"] < found["ratio"] < found["high"]


@pytest.mark.parametrize(("base", "new"), [(0.01, 0.01), (0.01, 0.051), (90, 90), (90, 89)])
def test_times_at_the_ends_of_the_scale_do_not_water_down_a_slowdown(compared, base, new):
    found = compared(timed(1, 1, 1, *[base] * 9), timed(2, 2, 2, *[new] * 9))
    assert (found.passed, found.low) == (False, approx(2))


@pytest.mark.parametrize(
    ("base", "new", "apart"),
    [
        ((1, 4, 7), (2, 5, 8), False),
        ((1, 1, 1), (1, 1, 2), False),
        ((1, 2, 3), (3, 4, 5), True),
        ((6, 7, 8), (1, 2, 3), True),
        ((1, 900, 901), (2, 3, 4), True),  # a run of both, then the base again on two LPs
        ((1,), (3,), False),
        ((1,), (100,), True),
    ],
)
def test_builds_that_were_timed_at_different_times_are_pointed_out(compared, base, new, apart):
    sides = (
        [
            record(f"r{case}", finished=datetime.fromtimestamp(10**9 + end, UTC).isoformat())
            for case, end in enumerate(ends)
        ]
        for ends in (base, new)
    )
    assert (
        any("at different times" in note and "--retime" in note for note in compared(*sides).notes) == apart
    )


def test_repeats_of_a_single_lp_give_an_interval_for_that_lp(compared):
    base, new = ([record(seconds=time + n / 100, repeat=n) for n in (1, 2, 3)] for time in (1, 2))
    found = compared(base, new)
    assert found.speed == "slower"
    assert found.notes == ["with 1 LP timed, the interval says nothing of other LPs"]


def test_a_time_out_counts_as_the_shorter_limit_and_a_failure_has_no_time(compared):
    base = [record("a", seconds=20), record("b", seconds=50), record("c"), record("d", verdict="timeout")]
    new = [record(case, verdict="error" if case == "c" else "timeout", time_limit=30) for case in "abcd"]
    found = compared(base, new)
    assert [(each.base, each.new) for each in found.timings] == [approx((20, 30))]
    assert "another time limit: 30 s, where the base has 90 s" in found.notes[-1]


def test_tiny_times_tell_nothing_until_one_side_is_slow(compared):
    found = compared(timed(0.001, 0.002, 0), timed(0.01, 0.02, 0.03))
    assert (found.ratio, found.speed, found.passed) == (None, "too-little-data", True)
    assert "0.05 s or less on both sides, on 3 LPs" in found.notes[0]
    assert compared(timed(0.001, 0.002, 0), timed(1, 1, 1)).low == approx(20)


def test_another_machine_is_pointed_out(compared):
    [note] = compared([record()], [record(machine=MACHINE.model_copy(update={"cores": 64}))]).notes
    assert "another machine, so its times may not compare: Test CPU, 64 cores" in note


def test_a_solver_that_never_ran_does_not_pass(compared):
    absent = record(verdict="unavailable", message="not installed")
    with pytest.raises(InputError, match=r"(?s)no LP in common.*unavailable \(not installed\)"):
        compared([record()], [absent])
    assert "unavailable" in compared([record(), record("b")], [absent, record("b")]).notes[0]


def test_the_command_prints_what_changed_and_exits_with_1(tmp_path, capsys):
    new = [*timed(2, 4, 6, solver="after"), fault("x", "after"), record("y", "after")]
    base = [*timed(1, 2, 3, solver="before"), record("x", "before"), record("y", "before", "error")]
    directory = store(tmp_path / "a:b", *base, *new)
    words = ["compare", f"{directory}:before", f"{directory}:After"]
    assert bench(words) == 1
    printed = capsys.readouterr().out
    assert "newly solved: 1\n  ms-m5-y-circuit-free: was error" in printed
    assert "newly failed: 1\n  ms-m5-x-circuit-free: wrong, a fault: called infeasible" in printed
    assert "time: 2.00 times the base's (75% interval 2.00 to 2.00): slower than the 1.1 allowed" in printed
    assert bench([*words, "--json", "--max-slowdown", "3"]) == 1
    found = json.loads(capsys.readouterr().out)
    assert (found["speed"], found["ratio"], len(found["newly_failed"])) == ("within-limit", approx(2), 1)
    assert bench(["compare", str(store(tmp_path / "one", record("x", "after"))), str(directory)]) == 1
    assert bench(["compare", words[1], words[1]]) == 0
    assert "the very same results" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["out", "out:clp"], "name one, as in out:clp"),
        (["out:higs", "out:clp"], "did you mean 'highs'"),
        (["nowhere:clp", "out:clp"], "nowhere: there are no results here"),
        (["out:highs", "out:clp", "--max-slowdown", "0.1"], "1.1 for 10% slower"),
        (["out:highs", "out:clp", "--max-slowdown", "nan"], "1.1 for 10% slower"),
    ],
)
def test_bad_requests_get_a_remedy(tmp_path, monkeypatch, capsys, words, complaint):
    monkeypatch.chdir(tmp_path)
    store(tmp_path / "out", record(), record(solver="clp"))
    assert bench(["compare", *words]) == 2
    assert complaint in capsys.readouterr().err
