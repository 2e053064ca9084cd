import pytest

from sparktope.benchmarking.report.grades import climbs, levelled_off
from tests.benchmarking.report.records import graded, outcomes_of, record

ENDINGS = {
    "+": {},
    "r": {"verdict": "fractional", "solved": True},
    "-": {"verdict": "fractional"},
    "g": {"verdict": "error", "blame": "gave-up"},
    "t": {"verdict": "timeout"},
    "u": {"verdict": "unavailable"},
}


def ladders(solver, *marks):
    """A string for each LP, with a mark for each of the grades 8, 12, 16 and so on."""
    return [
        graded(8 + 4 * step, solver, case=f"r{case}", **ENDINGS[mark])
        for case, ladder in enumerate(marks)
        for step, mark in enumerate(ladder)
    ]


@pytest.mark.parametrize(
    ("marks", "highest"),
    [
        (["+r-"], "12"),
        (["+-+"], "8"),
        (["++g"], "12"),
        (["+++"], "at least 16"),
        (["++t"], "at least 12"),
        (["+t+"], "at least 8"),
        (["+u+"], "at least 8"),
        (["-++"], "none"),
        (["t++"], "unknown"),
        (["+++", "+-+"], "8"),
        (["++t", "++-"], "12"),
        (["+t+", "++-"], "at least 8"),
        (["+++", "uuu"], "at least 16"),
    ],
)
def test_the_highest_grade_is_that_up_to_which_all_were_solved(tmp_path, marks, highest):
    records = [*ladders("mine", *marks), *ladders("exact", *["+++"] * len(marks))]
    found = {each.solver: str(each.reach) for each in climbs(outcomes_of(tmp_path, *records))}
    assert found == {"mine": highest, "exact": "at least 16"}


def test_the_highest_comes_first_but_not_one_that_took_fewer_lps(tmp_path):
    records = [*ladders("a", "+--", "+++"), *ladders("b", "++-", "+++"), *ladders("c", "+++")]
    found = climbs(outcomes_of(tmp_path, *records))
    assert [(each.solver, each.left_out) for each in found] == [("b", 0), ("a", 0), ("c", 1)]


def test_lps_at_one_grade_each_are_no_climb(tmp_path):
    assert climbs(outcomes_of(tmp_path, graded(8), graded(16, case="b"), record())) == []


def test_grades_beyond_an_lps_own_amplification_are_pointed_out(tmp_path):
    capped = [graded(grade, amplification_bits=min(grade, 38.9)) for grade in (8, 40, 52)]
    found = climbs(outcomes_of(tmp_path, *capped, *ladders("highs", "+++")))
    assert levelled_off(found) == {"ms-m5-a-circuit": 38.9}
