"""No real solver is blamed for doing what its options ask, and what it documents or warns of is declared."""

import gzip
import re
from dataclasses import replace
from pathlib import Path

import pytest

from sparktope.models.reading import read_model_file
from sparktope.solvers.options import LackingSwitchesWarning
from sparktope.solvers.plugin import Answer, Switch
from sparktope.solvers.plugins import coin, obligations
from sparktope.solvers.registry import load_plugin
from tests.benchmarking.runs.directories import require
from tests.solvers.general import INF, KNAPSACK, MODELS, POSITIVE, SHAPES, TESTED, known

CASES = Path(__file__).parents[1] / "cases"


def case(name):
    return read_model_file(CASES / f"{name}.lp")


@pytest.mark.parametrize(
    ("name", "lower", "upper"),
    [
        ("cbc", "cuto", None),
        ("cplex", "mip.tolerances.uppercutoff", "mip.tolerances.lowercutoff"),
        ("gurobi", "Cutoff", "Cutoff"),
    ],
)
def test_a_cutoff_leaves_a_claim_only_if_a_point_beats_it(bench_of, name, lower, upper):
    model = case("cutoff")  # Its optimum is 7.
    mirrored = replace(model, cost=-model.cost, maximise=True)
    for handed, option in [(model, lower), *[(mirrored, upper)] * bool(upper)]:
        missed, _ = bench_of(name).result(handed, {option: 6 * handed.sign}, format="lp")
        assert (missed.status, missed.bound) == ("stopped", None) and "cutoff" in missed.message.lower()
        beaten, _ = bench_of(name).result(handed, {option: 20 * handed.sign}, format="lp")
        assert (beaten.status, beaten.objective) == ("optimal", 7 * handed.sign)


def test_a_point_that_misses_the_cutoff_is_kept_but_is_not_optimal():
    """HiGHS did this until it came to ignore `objective_bound` in a MIP."""
    answer = obligations.under_cutoff(Answer("optimal", 8, values=[1], bound=8), "objective_bound", 6)
    assert (answer.status, answer.values, answer.bound) == ("stopped", [1], None)


@pytest.mark.parametrize(
    ("name", "model", "options"),
    [
        ("cbc", KNAPSACK, {"fix": 0.1}),
        ("cbc", MODELS["infeasible"], {"preTolerance": 0.01}),
        ("clp", MODELS["infeasible"], {"rhsScale": 1e-6}),
        ("cplex", KNAPSACK, {"simplex.limits.upperobj": 0}),
        ("highs", MODELS["infeasible"], {"small_matrix_value": 0.01}),
        ("scip", MODELS["infeasible"], {"numerics/epsilon": 1e-4}),
        ("pdlp", MODELS["infeasible"], {"termination_criteria.eps_primal_infeasible": 0.1}),
        ("scs", MODELS["unbounded"], {"eps_infeas": 0.1}),
        ("clarabel", MODELS["infeasible"], {"tol_infeas_rel": 0.1}),
    ],
)
def test_a_claim_that_rests_on_a_guess_or_a_coarse_threshold_is_withdrawn(bench_of, name, model, options):
    result, _ = bench_of(name).result(model, options)
    assert (result.status, result.bound, result.ray) == ("stopped", None, None)
    assert "is no claim here" in result.message


@pytest.mark.parametrize(
    ("name", "option", "harmful", "harmless"),
    [
        ("highs", "small_matrix_value", 0.2, 1e-3),
        ("highs", "infinite_cost", 1e15, None),
        ("highs", "large_matrix_value", 2, 1e4),
        ("scip", "numerics/hugeval", 1000, 1e9),
        ("glop", "max_valid_magnitude", 1000, 1e4),
        ("glop", "drop_magnitude", 0.2, 1e-9),
        ("pdlp", "infinite_constraint_bound_threshold", 1000, 1e4),
        ("clp", "preT", 0.2, 1e-6),
    ],
)
def test_a_threshold_matters_only_if_the_model_passes_it(bench_of, name, option, harmful, harmless):
    if harmless is None:  # HiGHS takes no lower threshold, so the model must reach this one.
        model = replace(SHAPES, cost=SHAPES.cost * harmful)
        assert bench_of(name).result(model, {option: harmful * 2})[0].status == "unavailable"
        return
    result, _ = bench_of(name).result(SHAPES, {option: harmful})
    assert result.status == "unavailable" and re.search(r"number (0\.1|1200)$", result.message)
    assert bench_of(name).result(SHAPES, {option: harmless})[0].status == "optimal"


def test_highs_does_not_take_a_huge_coefficient(bench_of):
    model = known([1], [(1, [1e16], INF)], [POSITIVE], [1e-16])
    assert bench_of("highs").result(model)[0].status == "unavailable"


def test_the_numbers_of_a_file_are_found_and_its_names_are_not(tmp_path):
    (file := tmp_path / "a.lp.gz").write_bytes(gzip.compress(b"r7: -2.5e-3 x1 +.5 e9 + 3 a.4 >=1E+30\n"))
    assert obligations.magnitudes_in(file) == {"2.5e-3", ".5", "3", "1E+30"}


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("glpsol", {"max": True}),
        ("glpsol", {"check": True}),
        ("glpsol", {"minisat": True}),
        ("clp", {"direction": "maximize"}),
        ("clp", {"objectiveScale": -1}),
        ("cbc", {"MAX": True}),
        ("cbc", {"reallyO": 2}),
        ("scip", {"constraints/countsols/active": True}),
        ("gurobi", {"IgnoreNames": 1}),
    ],
)
def test_an_option_that_changes_the_problem_is_refused(bench_of, name, options):
    result, _ = bench_of(name).result(SHAPES, options)
    assert result.status == "rejected" and f"'{next(iter(options))}' changes the problem" in result.message


@pytest.mark.parametrize(
    ("name", "options", "primal", "dual"),
    [
        ("highs", {"user_bound_scale": -10, "user_objective_scale": 3}, 1.024e-4, 1e-7),
        ("highs", {"user_objective_scale": -10}, 1e-7, 1.024e-4),
        ("highs", {"small_matrix_value": 1e-3}, 1e-3, 1e-3),
        ("scip", {"numerics/epsilon": 1e-4}, 1e-4, 1e-4),
        ("clp", {"preT": 1e-3}, 1e-3, 1e-3),
        ("cbc", {"objective": 0.01}, 1e-5, 1e-5),
        ("cplex", {"lpmethod": 3, "network.tolerances.feasibility": 1e-2}, 1e-2, 1e-6),
        ("gurobi", {"ObjScale": 100}, 1e-6, 1e-4),
    ],
)
def test_scales_and_further_tolerances_widen_the_promise(name, options, primal, dual):
    require(name)
    promise = load_plugin(name).promise(options)
    assert (promise.primal, promise.dual) == pytest.approx((primal, dual))


def test_glpk_claims_nothing_about_a_model_that_its_exact_mode_rounds(bench_of):
    result, _ = bench_of("glpsol").result(case("glpk-exact"), {"exact": True})
    assert result.status == "stopped" and "0.3333333" in result.message
    assert bench_of("glpsol").result(SHAPES, {"exact": True})[0].status == "optimal"  # It has 0.1 and 4.75.


def logged_caveats(bench):
    return [each for each in bench.plugin.caveats if each.log and re.search(each.log, bench.log)]


def test_glpk_presolves_a_small_bound_away_by_design(bench_of):
    result, _ = bench_of("glpsol").result(case("glpk-presolve"))
    [caveat] = logged_caveats(bench_of("glpsol"))
    assert result.objective == 0 and caveat.violation >= 0.0005 and "1e-3" in caveat.text
    result, _ = bench_of("glpsol").result(case("glpk-presolve"), {"nopresol": True})
    assert result.objective == 0.0005 and not logged_caveats(bench_of("glpsol"))


def test_highs_warns_of_a_tiny_coefficient_and_the_cure_works(bench_of):
    bench, model = bench_of("highs"), case("tiny-coefficient")
    assert bench.result(model)[0].objective == 0
    caveat = logged_caveats(bench)[0]
    assert bench.result(model, {caveat.cure.option: caveat.cure.value})[0].objective == pytest.approx(10.008)
    bench.result(replace(model, matrix=model.matrix * 1e-4))
    assert [each.cure for each in logged_caveats(bench) if each.text == caveat.text] == [None]


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("highs", {"upper": SHAPES.upper * [1, 1, 1, 1, 1e7, 1, 1]}, "large bounds"),
        ("highs", {"cost": SHAPES.cost * 1e10}, "large costs"),
        ("highs", {"cost": SHAPES.cost * 1e-6}, "small costs"),
        ("gurobi", {"cost": SHAPES.cost * 1e10}, "size of this model's numbers"),
        ("pdlp", {"cost": SHAPES.cost * [1e-15, 1, 1, 1, 1e9, 1, 1]}, "range of this model's numbers"),
    ],
)
def test_a_warning_about_extreme_numbers_is_a_caveat(bench_of, name, change, words):
    bench_of(name).result(SHAPES)
    assert not logged_caveats(bench_of(name))
    bench_of(name).result(replace(SHAPES, **change))
    assert [words in each.text for each in logged_caveats(bench_of(name))] == [True]


@pytest.mark.parametrize("name", [name for name in TESTED if load_plugin(name).caveats])
def test_each_caveat_has_a_condition_and_its_solver_takes_its_cure(bench_of, name):
    for caveat in bench_of(name).plugin.caveats:
        assert caveat.log or caveat.cure
        if caveat.cure:
            assert (
                bench_of(name).result(SHAPES, {caveat.cure.option: caveat.cure.value})[0].status == "optimal"
            )


def test_a_switch_that_a_build_lacks_is_named():
    require("cbc")
    known, unknown = Switch("passPresolve", 1, "presolve"), Switch("noSuchCuts", "off", "cuts")
    with pytest.warns(LackingSwitchesWarning, match="^noSuchCuts=off$"):
        assert coin.taken_switches("cbc", [known, unknown]) == [known]
