"""What each solver promises under its options, and the one number that sets its tolerances."""

from dataclasses import astuple

import pytest

from sparktope.errors import InputError
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.plugin import EXACT, Promise
from sparktope.solvers.probe import probe
from sparktope.solvers.registry import load_plugin
from tests.benchmarking.runs.directories import require
from tests.solvers.general import TESTED
from tests.solvers.jobs import dense

DETAILED = "termination_criteria.detailed_optimality_criteria.eps_optimal_"


def promise_of(name, options):
    require(name)
    promise = load_plugin(name).promise
    return promise(options) if callable(promise) else promise


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("highs", {}, Promise(1e-7, 1e-7)),
        ("highs", {"solver": "ipm", "dual_feasibility_tolerance": "1e-5"}, Promise(1e-7, 1e-5)),
        ("highs", {"kkt_tolerance": 1e-4, "dual_feasibility_tolerance": 1e-9}, Promise(1e-4, 1e-4)),
        ("highs", {"solver": "ipm", "run_crossover": False}, Promise(*[1e-7] * 5)),
        ("highs", {"solver": "pdlp"}, Promise(*[1e-7] * 5, "l2")),
        ("glpsol", {}, Promise(1e-7, 1e-7, relative_primal=1e-10)),
        ("glpsol", {"interior": True, "exact": True}, Promise(*[1e-8] * 5, "l2")),
        ("glpsol", {"interior": True, "simplex": True, "xcheck": True}, EXACT),
        ("clp", {}, Promise(1e-7, 1e-7)),
        ("clp", {"PRIMALT": 1e-4, "dualTol": "1e-9", "cross": False}, Promise(1e-4, 1e-9)),
        ("clp", {"method": "barrier", "cross": False}, Promise(1e-7, 1e-7, 1e-4, 1e-5, 1e-4)),
        ("scip", {}, Promise(1e-6, 1e-7, 1e-9, 1e-6, norm="row")),
        ("scip", {"numerics/feastol": 1e-13}, Promise(1e-10, 1e-7, 1e-9, 1e-10, norm="row")),
        ("glop", {}, Promise(1e-6, 1e-6, 0, 1e-6, 1e-6, "row")),
        (
            "glop",
            {"changeStatusToImprecise": False, "primalFeasibilityTolerance": 1e-3},
            Promise(1e-3, 1e-6, 0, 1e-3, 1e-6, "row"),
        ),
        ("pdlp", {}, Promise(1e-6, 2e-6, 1e-6, 1e-6, 1e-6, "l2")),
        ("pdlp", {"terminationCriteria.epsOptimalRelative": 0}, Promise(1e-6, 1e-6, 1e-6, 0, 0, "l2")),
        (
            "pdlp",
            {DETAILED + "objective_gap_relative": 0.1, "termination_criteria.optimality_norm": 1},
            Promise(1e-6, 2e-6, 1e-6, 1e-6, 0.1),
        ),
        ("clarabel", {"tol_gap_rel": 1e-3}, Promise(1e-8, 1e-8, 1e-8, 3e-8, 1e-3, "l2")),
        ("scs", {"eps_rel": "1e-3"}, Promise(1e-4, 11e-4, 1e-4, 1e-3, 1e-3)),
        ("qsopt-ex", {}, EXACT),
        ("cplex", {"simplex.tolerances.optimality": 1e-8}, Promise(1e-6, 1e-8)),
        ("cplex", {"lpmethod": 4, "solutiontype": 2}, Promise(1e-6, 1e-6, 1e-8, 1e-6, 1e-8)),
        ("gurobi", {"feasibility_tol": 1e-4}, Promise(1e-4, 1e-6)),
        ("gurobi", {"Method": 2, "Crossover": 0}, Promise(1e-6, 1e-6, 1e-8, 1e-6, 1e-8)),
    ],
)
def test_a_promise_follows_the_options(name, options, expected):
    *numbers, norm = astuple(promise_of(name, options))[:6]
    assert (numbers, norm) == (pytest.approx(astuple(expected)[:5], rel=1e-9, abs=0), expected.norm)


@pytest.mark.parametrize(
    ("name", "options", "integrality", "gap", "relative_gap"),
    [
        ("highs", {}, 1e-6, 2e-6, 1e-4),
        ("highs", {"mip_feasibility_tolerance": 1e-3, "mip_abs_gap": 2, "mip_rel_gap": 0}, 1e-3, 2.001, 0),
        ("scip", {}, 1e-6, 1e-6, 1e-9),
        ("scip", {"numerics/feastol": 1e-4, "limits/absgap": 3}, 1e-4, 3.000001, 1e-9),
        ("glpsol", {}, 1e-5, 1e-7, 1e-7),
        ("cbc", {"INTEGERT": 1e-4, "allow": 2, "increment": 0.5, "ratio": 0.5}, 1e-4, 2.5, 1),
        ("cplex", {}, 1e-5, 1e-6, 1e-4),
        ("gurobi", {"IntFeasTol": 1e-3}, 1e-3, 1e-10, 1e-4),
    ],
)
def test_so_does_a_promise_about_integers(name, options, integrality, gap, relative_gap):
    assert astuple(promise_of(name, options))[6:] == pytest.approx((integrality, gap, relative_gap), abs=0)


@pytest.mark.parametrize("name", [name for name in TESTED if name not in ("glpsol", "qsopt-ex")])
def test_the_accuracy_becomes_the_promise(name):
    require(name)
    promise = promise_of(name, load_plugin(name).accuracy(1e-9))
    assert promise.primal == 1e-9 and 1e-9 <= promise.dual <= 2e-9


def test_the_accuracy_reaches_the_solver_and_an_option_overrides_it(bench_of):
    outcome = bench_of("clp").outcome(dense(60, 10), {"dualT": 1e-5}, accuracy=1e-9)
    assert (outcome.description.accuracy, outcome.description.promise) == (1e-9, Promise(1e-9, 1e-5))
    assert "primalTolerance was changed from 1e-07 to 1e-09" in bench_of("clp").log


def test_the_default_that_we_assume_for_scs_is_its_own(bench_of):
    promise = bench_of("scs").outcome(dense(60, 10)).description.promise
    log = bench_of("scs").log
    assert f"eps_abs: {promise.primal:.1e}, eps_rel: {promise.relative_primal:.1e}" in log


@pytest.mark.parametrize(
    ("name", "reason"),
    [("glpsol", "no tolerances"), ("highs", "does not accept '1e-12'"), ("scip", "no finer than 1e-10")],
)
def test_a_solver_that_cannot_take_the_accuracy_runs_without_it(name, reason, caplog):
    require(name)
    solver = probe(SolverConfig(name, name, accuracy=1e-12))
    assert (solver.missing, solver.config.accuracy, solver.description.accuracy) == ("", None, None)
    assert solver.description.promise == promise_of(name, {})
    assert f"{name} cannot take an accuracy of 1e-12" in solver.warning and reason in solver.warning
    assert caplog.messages == [solver.warning]


def test_a_bad_option_is_not_put_down_to_the_accuracy():
    with pytest.raises(InputError, match="no option 'nonsense'"):
        probe(SolverConfig("mine", "highs", {"nonsense": 1}, accuracy=1e-8))
