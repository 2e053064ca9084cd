"""One set of LPs and MIPs that every real solver must get right, in each format that it reads."""

import re
from dataclasses import replace

import numpy as np
import pytest

from sparktope.solvers.config import SolverConfig
from sparktope.solvers.plugin import Size
from sparktope.solvers.probe import probe
from tests.benchmarking.runs.directories import GATE, Lp
from tests.solvers.general import KNAPSACK, MODELS, NUMERIC_NAMES, SHAPES, TESTED, WITH_SENSE
from tests.solvers.jobs import dense

FEWEST = {"highs": 25, "scip": 120, "cbc": 50, "cbcbox": 50, "clp": 15, "glop": 20, "glpsol": 20}  # switches
# A method without a basis is only as precise as it is asked to be.
PRECISE = {
    "pdlp": {
        f"termination_criteria.simple_optimality_criteria.eps_optimal_{kind}": 1e-15
        for kind in ("absolute", "relative")
    },
    "clarabel": dict.fromkeys(("tol_feas", "tol_gap_abs", "tol_gap_rel"), 1e-15),
    "scs": dict.fromkeys(("eps_abs", "eps_rel"), 1e-15),
}


@pytest.fixture(scope="module", params=TESTED)
def bench(request, bench_of):
    return bench_of(request.param)


def check(bench, model, label, **how):
    outcome = bench.outcome(model, **how)
    label = f"{label}: {outcome.message}"
    if model.status != "optimal":
        assert outcome.ending in (model.status, "infeasible-or-unbounded"), label
        return
    claim, promise = bench.claim(outcome, model), outcome.description.promise
    assert claim.status == "optimal", label
    slack = max(promise.primal, promise.relative_primal * np.abs(model.reference).max()) * 10 + 1e-11
    assert claim.values == pytest.approx(model.reference, abs=slack), label
    assert claim.objective == pytest.approx(model.optimum, abs=10 * slack), label


def test_general_models(bench):
    for format in bench.formats:
        # An LP file has a constant as a column of its own, so no solver is handed one.
        models = MODELS | (WITH_SENSE if bench.plugin.reads_sense and format != "lp" else {})
        for name, model in (models | ({"numeric names": NUMERIC_NAMES} if format == "mps" else {})).items():
            crashes = bench.name == "cbcbox" and not model.nonzeros  # a fault of 2.937
            if (bench.plugin.integers or not model.has_integers) and not crashes:
                check(bench, model, f"{name}, as {format}", format=format)


def test_gzipped_files_and_a_maximum_in_an_lp_file(bench):
    for format in bench.plugin.formats:
        check(bench, SHAPES, format, format=format)
    if "lp" in bench.formats:
        maximum = WITH_SENSE["integer maximum" if bench.plugin.integers else "maximum"]
        check(bench, replace(maximum, constant=0, optimum=maximum.optimum - 10), "maximum", format="lp")


def test_every_switch_is_taken_and_leaves_the_answer_right(bench):
    description = probe(SolverConfig(bench.name, bench.name)).description
    switches = description.switches
    assert description.lacking_switches == ""
    assert len({(each.option, each.value) for each in switches}) == len(switches) >= FEWEST.get(bench.name, 2)
    for each in switches:
        assert not re.search(r"(?i)limit|tol|gap|^sec|time", each.option)
        model = KNAPSACK if bench.plugin.integers and each.only != "lp" else SHAPES
        check(bench, model, each, options={each.option: each.value})


def test_a_third_arrives_at_full_precision_in_the_column_of_its_name(bench):
    rows = (({0: 3, 1: 1}, 1), ({1: 1, 10: 7}, 2), ({2: 1, 3: 1}, 1))
    lp = Lp((-1, 1, 1, -1, *[1] * 6, -1), rows, (0,) * 11, order=(3, 10, 9, 1, 8, 7, 0, 6, 5, 4, 2))
    for format in bench.formats:
        values = bench.claim(bench.outcome(lp, PRECISE.get(bench.name), format=format), lp).values
        assert values.tolist() == pytest.approx([1 / 3, 0, 0, 1, *[0] * 6, 2 / 7], abs=1e-14, rel=0)


def test_time_out(bench):
    outcome = bench.outcome(dense(1000, 20), seconds=0.01)
    assert (outcome.ending, outcome.objective) == ("timeout", None), outcome.message
    check(bench, SHAPES, "after a time-out")


def test_a_file_that_lost_a_row_gives_no_answer(bench):
    for format in bench.formats:
        outcome = bench.outcome(replace(GATE, rows=GATE.rows[:-1]), format=format, size=Size(5, 4, 11))
        assert (outcome.ending, outcome.message) == (
            "error",
            "the solver read 4 rows, but the model has 5",
        )


# Options that turn off presolve, or else scaling, as YAML would give them; then a bad value.
OPTIONS = {
    "highs": ({"presolve": False, "primal_feasibility_tolerance": "1e-9"}, {"solver": "magic"}),
    "glpsol": ({"nopresol": True, "dual": True}, {"seed": "many"}),
    "clp": ({"presolve": False, "method": "primal"}, {"maxIterations": -5}),
    "cbc": ({"presolve": False}, {"preprocess": "magic"}),
    "cbcbox": ({"presolve": False}, {"preprocess": "magic"}),
    "scip": ({"presolving/maxrounds": 0, "misc/usesymmetry": 0}, {"lp/threads": -7}),
    "glop": ({"use_preprocessing": False}, {"primal_feasibility_tolerance": -1}),
    "pdlp": ({"presolve_options.use_glop": False}, {"major_iteration_frequency": -2}),
    "clarabel": ({"equilibrate_enable": "off"}, {"direct_solve_method": "magic"}),
    "scs": ({"normalize": False, "eps_abs": "1e-9", "eps_rel": 0}, {"alpha": 7}),
    "qsopt-ex": ({"S": True, "d": 7}, {"d": 99}),
    "cplex": ({"preprocessing.presolve": False, "lpmethod": 2}, {"lpmethod": 99}),
    "gurobi": ({"Presolve": 0, "method": 1}, {"Method": 99}),
}

# What the log of a solver without a presolve says, unless it has those options.
SCALING = {"clarabel": "equilibrate: on", "scs": "normalize: 1", "qsopt-ex": "scaled_lp"}


def test_options_take_effect_and_are_forgotten(bench):
    lp = Lp((-1, -1, 1), (({0: -1}, 0), ({1: -1}, 0), ({2: 1}, 1)), (1, 1, 0))
    presolved, scaled = [], []
    for options in (OPTIONS[bench.name][0], {}):
        outcome = bench.outcome(lp, options)
        assert bench.claim(outcome, lp).values == pytest.approx(lp.reference, abs=1e-3)
        presolved.append(outcome.solved_in_presolve)
        scaled.append(SCALING.get(bench.name, "") in bench.log)
    if bench.name != "cbcbox":  # whose log does not say
        assert presolved == ([None, None] if bench.name in ("pdlp", *SCALING) else [False, True])
    assert scaled == [bench.name not in SCALING, True]


def test_an_option_that_the_solver_rejects_is_an_error(bench):
    for options in ({"no_such_option": 1}, OPTIONS[bench.name][1]):
        outcome = bench.outcome(GATE, options)
        assert outcome.ending == "rejected", options
        assert re.search(r"option|parameter|keyword|seed|frequency|tolerance|maxIter", outcome.message)


@pytest.mark.parametrize(
    ("name", "options", "sign"),
    [
        ("glpsol", {"interior": True}, "interior"),
        ("glpsol", {"xcheck": True, "nopresol": True}, "glp_exact"),
        ("clp", {"method": "barrier", "presolve": False}, "Cholesky"),
        ("highs", {"solver": "ipm", "presolve": False}, "IPX"),
    ],
)
def test_other_methods(bench_of, name, options, sign):
    bench = bench_of(name)
    assert bench.claim(bench.outcome(GATE, options), GATE).values == pytest.approx(GATE.reference, abs=1e-6)
    assert sign in bench.log
