import pytest

from sparktope.benchmarking.report.attempts import attempts_frame
from sparktope.benchmarking.report.glance import at_fault, fastest, most_precise
from sparktope.benchmarking.report.grades import climbs
from sparktope.benchmarking.report.standings import leading_field, standings
from tests.benchmarking.report.records import graded, outcomes_of, record, tried_of


@pytest.mark.parametrize(
    ("records", "answer", "grounds"),
    [
        (
            [record(seconds=2), record("a", "clp"), record("b", "clp", "timeout", amplification_bits=40)],
            "clp",
            "Solved 1 of 1 well-posed LP, with a mean of 1.00 s. Next is highs, with 2.00 s.",
        ),
        ([record(), record(solver="clp")], "clp and highs", "with a mean of 1.00 s."),
        ([record(), record("b"), record(solver="limited", seconds=0.1)], "highs", "with a mean of 1.00 s."),
        ([record(verdict="timeout")], "Nobody", "No solver solved any of the well-posed LPs."),
    ],
)
def test_who_is_fastest(tmp_path, records, answer, grounds):
    field = leading_field(tried_of(tmp_path, *records))
    found = fastest(field, standings(field.tried, 10))
    assert found.answer == answer
    assert found.grounds.endswith(grounds)


@pytest.mark.parametrize(
    ("records", "answer", "grounds"),
    [
        (
            [graded(8), graded(40, verdict="fractional"), graded(8, "exact"), graded(40, "exact")],
            "exact",
            "Solved every grade up to 40, the highest here. Next is highs, with 8.",
        ),
        (
            [graded(8), graded(40), graded(8, "exact"), graded(40, "exact", "timeout")],
            "highs",
            "exact did not finish, and may reach further.",
        ),
        (
            [record(amplification_bits=50), record("a", "clp", "fractional", amplification_bits=50)],
            "highs",
            "by over 20 bits: 1 of 1.",
        ),
        ([record(amplification_bits=None)], "highs", "with the free objective: 1 of 1."),
        ([record(distance=3e-9), record(solver="clp", distance=1e-7)], "highs", "never further than 3e-9"),
        ([record(solver=name, distance=0) for name in "abcd"], "4 solvers tie", "c and d were never"),
        ([record(verdict="timeout")], "Not measured", "The precision suite"),
    ],
)
def test_who_is_most_precise_by_the_best_evidence_at_hand(tmp_path, records, answer, grounds):
    attempts = outcomes_of(tmp_path, *records)
    found = most_precise(climbs(attempts), attempts_frame(attempts))
    assert found.answer == answer
    assert grounds in found.grounds


def test_giving_up_and_unknown_blame_are_not_faults():
    found = at_fault([], 2, 3)
    assert found.answer == "None found"
    assert found.grounds.endswith("(2 times here) is not a fault. The blame for 3 older results is unknown.")
    assert at_fault(["a", "b", "b"], 0, 0).grounds.endswith("b on 2 LPs and a on 1 LP.")
