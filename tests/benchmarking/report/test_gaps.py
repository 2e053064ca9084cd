"""What reports and comparisons say of MIPs, on made-up results."""

from matplotlib.figure import Figure
from pytest import approx

from sparktope.benchmarking.report import plots, tables
from sparktope.benchmarking.report.compare import compare
from sparktope.benchmarking.report.gaps import closest, mean_gaps
from sparktope.solvers.plugin import Promise
from tests.benchmarking.report.records import outcomes_of, record, store, tried_of

USUAL = Promise(1e-7, 1e-7, integrality=1e-6, relative_integer_gap=1e-4)
LOOSE = Promise(1e-7, 1e-7, integrality=1e-6, relative_integer_gap=0.9)


def mip(case="a", solver="highs", verdict="correct", gaps=(0, 0), **changes):
    usual = {"formulation": "mip", "objective": "cost", "amplification_bits": None, "promise": USUAL}
    return record(case, solver, verdict, primal_gap=gaps[0], dual_gap=gaps[1], **(usual | changes))


def test_a_solver_that_is_told_to_stop_early_keeps_its_gaps(tmp_path):
    loose = mip(solver="loose", gaps=(0.47, 0.23), promise=LOOSE)
    ranked = mean_gaps(outcomes_of(tmp_path, loose, mip(verdict="timeout", gaps=(0.01, 0.02))))
    assert [(each.solver, each.point, each.bound) for each in ranked] == [
        ("highs", 0.01, 0.02),
        ("loose", 0.47, 0.23),
    ]


def test_solvers_that_stop_at_the_usual_gap_tie(tmp_path):
    results = mip(solver="a"), mip(solver="b", gaps=(2e-5, 7e-5)), mip(solver="c", gaps=(0, None))
    assert "a, b and c" in repr(closest(mean_gaps(outcomes_of(tmp_path, *results))))


def test_the_worst_gaps_of_several_orders_count(tmp_path):
    orders = [
        mip(verdict="timeout", gaps=(gap, 0.1), permutation=order)
        for order, gap in enumerate((0.2, 0.5, 0.3))
    ]
    [attempt] = outcomes_of(tmp_path, *orders)
    assert mean_gaps([attempt])[0].point == approx(0.5)
    assert tables.no_answers_table([attempt], tmp_path).rows[0][2].text == "timeout"


def test_a_comparison_points_out_another_gap_but_not_a_missing_one(tmp_path):
    def notes(name, new):
        found = compare(store(tmp_path / "base", mip()), store(tmp_path / name, new)).notes
        return [note for note in found if "MIP gap" in note]

    assert notes("loose", mip(promise=LOOSE)) == [
        "the new side has another MIP gap: 0.9, where the base has 0.0001"
    ]
    assert notes("late", mip(verdict="timeout", promise=None)) == []


def test_a_solvers_promises_for_lps_and_mips_are_given_once():
    lp = record(promise=USUAL)
    assert tables.promise_text([lp, mip()]) == "1e-7, integrality 1e-6, MIP gap 1e-4"
    assert tables.promise_text([lp, mip(verdict="unavailable")]) == "1e-7"


def test_a_time_out_with_a_doubtful_bound_is_not_shown_as_a_bad_answer(tmp_path):
    attempts = outcomes_of(tmp_path, mip(verdict="timeout", doubtful=True))
    assert tables.times_table("cost", attempts).rows[0][-1].text == "doubtful"


def test_the_tables_of_near_answers_speak_of_mips(tmp_path):
    attempts = outcomes_of(tmp_path, mip(verdict="fractional", integrality_violation=9e-7))
    by_mip, answers = tables.sensitive_lps_table(attempts), tables.answers_table("near", attempts, {})
    assert [each.title for each in by_mip.columns] == ["MIP", "Too far to round to the optimum"]
    assert [each.title for each in answers.columns] == ["MIP", "Solver", "Verdict", "Integrality violation"]


def test_mips_of_one_size_share_a_point_of_the_line_although_their_terms_differ(tmp_path):
    results = mip("a", nonzeros=256), mip("b", nonzeros=260, seconds=3), mip("c", size="m9", nonzeros=900)
    tried, axes = tried_of(tmp_path, *results), Figure().add_subplot()
    plots._draw_times(axes, tried.assign(x=tried["nonzeros"]), plots.look_of(["highs"], "highs"))
    assert axes.lines[0].get_xydata().tolist() == [[258, 2], [900, 1]]
