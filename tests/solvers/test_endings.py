"""Real solvers that give up, stop at a limit or are told to be quiet each get the right ending."""

import os
import re
import shutil
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array

from sparktope.judging.trials import Trials
from sparktope.models import writing
from sparktope.models.evidence import Evidence
from sparktope.models.model import Model
from sparktope.solvers.job import unpacked
from sparktope.solvers.plugin import OptionError
from sparktope.solvers.probe import usable_solver
from sparktope.solvers.registry import load_plugin
from tests.benchmarking.runs.directories import GATE, require
from tests.solvers.general import KNAPSACK, MODELS, SHAPES, renamed
from tests.solvers.jobs import badly_scaled, chain, dense

SMALL = dense(60, 10)
NO_CROSSOVER = {"lpmethod": 4, "solutiontype": 2, "preprocessing.presolve": 0}


@pytest.mark.parametrize(
    ("name", "lp", "options", "words", "has_point"),
    [
        ("highs", chain(10, 1000), {}, "'Unknown'", True),
        ("glpsol", chain(3, 1000), {"interior": True}, "'NUMERIC INSTABILITY; SEARCH TERMINATED'", True),
        ("glop", SMALL, {"solution_feasibility_tolerance": 1e-30}, "IMPRECISE", False),
        ("clarabel", SMALL, {"tol_feas": 1e-30}, "AlmostSolved", True),
        ("cplex", badly_scaled(), {}, "status 5", True),
        ("cplex", badly_scaled(), NO_CROSSOVER, "status 6", True),
        ("gurobi", SMALL, {"Method": 2, "Crossover": 0, "BarConvTol": 0}, "13, SUBOPTIMAL", True),
    ],
)
def test_an_imprecise_ending_claims_nothing_and_keeps_its_point(
    bench_of, name, lp, options, words, has_point
):
    outcome = bench_of(name).outcome(lp, options)
    assert (outcome.ending, outcome.objective, outcome.has_vector) == ("gave-up", None, has_point)
    assert "could not get an accurate answer" in outcome.message and words in outcome.message
    if has_point:
        assert len(np.frombuffer(unpacked(outcome.values))) == len(lp.cost)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("highs", {"simplex_iteration_limit": 3}),
        ("clp", {"maxIt": 3}),
        ("cbc", {"maxIt": 3}),
        ("glop", {"maxNumberOfIterations": 3}),
        ("pdlp", {"termination_criteria.iteration_limit": 3, "verbosity_level": 0}),
        ("clarabel", {"max_iter": 3}),
        ("scs", {"max_iters": 3}),
        ("cplex", {"simplex.limits.iterations": 3}),
        ("gurobi", {"IterationLimit": 3}),
    ],
)
def test_a_limit_on_iterations_is_no_time_out(bench_of, name, options):
    outcome = bench_of(name).outcome(SMALL, options)
    assert (outcome.ending, outcome.iterations, outcome.objective) == ("stopped", 3, None)
    assert re.search(r"(?i)limit.*iter", outcome.message)


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("glop", {"max_deterministic_time": 1e-7}, "deterministic time"),
        ("glop", {"max_number_of_iterations": 3, "log_search_progress": False}, "iterations"),
        ("scip", {"limits/solutions": 1}, "sollimit"),
    ],
)
def test_other_limits(bench_of, name, options, words):
    outcome = bench_of(name).outcome(SMALL, options)
    assert (outcome.ending, outcome.has_vector) == ("stopped", True)
    assert words in outcome.message


@pytest.mark.parametrize(
    ("name", "options"),
    [("clp", {"log": 0}), ("glop", {"log_search_progress": False}), ("gurobi", {"OutputFlag": 0})],
)
def test_a_quiet_solver_is_timed_and_answers_and_its_presolve_is_not_guessed(bench_of, name, options):
    outcome = bench_of(name).outcome(GATE, options)
    assert (outcome.ending, outcome.objective, outcome.solved_in_presolve) == ("optimal", -2, None)
    assert 0 < outcome.read_seconds <= outcome.seconds


def test_clp_stops_itself_at_a_limit_that_counts_its_reading(bench_of):
    bench_of("clp").outcome(dense(1000, 20), seconds=0.02)
    log = bench_of("clp").log
    assert log.index("seconds was changed") < log.index("At line 1 ")
    assert re.search(r"Stopped objective \S+ - \d+ iterations", log)


@pytest.mark.parametrize("crossover", [False, True])
def test_clp_counts_each_iteration_once(bench_of, crossover):
    outcome = bench_of("clp").outcome(SMALL, {"method": "barrier", "crossover": crossover})
    log = bench_of("clp").log
    barrier = len(re.findall(r"(?m)^[1-9]\d* Primal ", log))
    pivots = sum(map(int, re.findall(r"End of values pass after (\d+)", log)))
    assert barrier > 0 and (pivots > 0) == crossover
    assert outcome.iterations == barrier + pivots


def test_cplex_counts_crossover(bench_of):
    outcome = bench_of("cplex").outcome(SMALL, {"lpmethod": 4, "barrier.convergetol": 0.1})
    log = bench_of("cplex").log
    barrier = int(re.findall(r"(?m)^ +(\d+) +-?\d\.\d+e", log)[-1])
    steps = sum(int(a) + int(b) for a, b in re.findall(r"Pushed (\d+), exchanged (\d+)", log))
    pivots = int(re.findall(r"Iteration: +(\d+)", log)[-1])
    assert barrier > 0 and steps > 0 and pivots > 0
    assert outcome.iterations == barrier + steps + pivots


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("clp", "SEC"),
        ("cbc", "seconds"),
        ("scip", "limits/time"),
        ("glop", "maxTimeInSeconds"),
        ("pdlp", "terminationCriteria.timeSecLimit"),
        ("clarabel", "time_limit"),
        ("scs", "time_limit_secs"),
        ("cplex", "timelimit"),
        ("gurobi", "TIME_LIMIT"),
    ],
)
def test_a_time_limit_is_refused_in_any_spelling(name, option):
    require(name)
    with pytest.raises(OptionError, match="--time-limit"):
        load_plugin(name).promise({option: 5})


def hard_knapsack():
    """No solver here closes it at the root."""
    weights = np.random.default_rng(1).integers(10, 99, (3, 24)).astype(float)
    sides, ones = weights.sum(axis=1) // 2, np.ones(24)
    cost = -weights.sum(axis=0) - 20
    return Model(cost, csr_array(weights), -np.inf * sides, sides, 0 * ones, ones, ones > 0)


@pytest.mark.parametrize(
    ("name", "limit", "gap"),
    [
        ("highs", {"mip_max_nodes": 0}, {"mip_rel_gap": 0.2}),
        ("scip", {"limits/nodes": 1}, {"limits/gap": 0.2}),
        ("cbc", {"maxNodes": 1}, {"ratioGap": 0.2}),
        ("glpsol", None, {"mipgap": 0.2}),
        ("cplex", {"mip.limits.solutions": 1}, {"mip.tolerances.mipgap": 0.2}),
        ("gurobi", {"SolutionLimit": 1}, {"MIPGap": 0.2}),
    ],
)
def test_a_search_that_is_cut_short_is_optimal_only_at_a_gap_that_the_promise_has(bench_of, name, limit, gap):
    outcome = bench_of(name).outcome(hard_knapsack(), gap)
    assert outcome.ending == "optimal" and 0.2 <= outcome.description.promise.relative_integer_gap < 0.26
    if limit:
        outcome = bench_of(name).outcome(hard_knapsack(), limit)
        assert (outcome.ending, outcome.objective) == ("stopped", None)


@pytest.mark.parametrize(
    ("name", "model", "options", "words"),
    [
        ("highs", KNAPSACK, {"solve_relaxation": True}, "ignores integrality"),
        ("glpsol", KNAPSACK, {"nomip": True}, "only LPs"),
        ("glpsol", KNAPSACK, {"exact": True}, "only LPs"),
        ("glpsol", KNAPSACK, {"interior": True}, "only LPs"),
        ("glpsol", replace(KNAPSACK, upper=KNAPSACK.upper + 0.5), {}, "non-integer upper bound"),
    ],
)
def test_a_model_that_is_not_solved_as_given_has_no_answer(bench_of, name, model, options, words):
    outcome = bench_of(name).outcome(model, options)
    assert outcome.ending == "unavailable" and words in outcome.message


@pytest.mark.parametrize(
    ("name", "model", "options", "ending"),
    [
        ("glop", "unbounded", {"use_preprocessing": False}, "unbounded"),
        ("glop", "unbounded empty column", {}, "infeasible-or-unbounded"),
        ("glop", "infeasible", {"log_search_progress": False}, "infeasible-or-unbounded"),
        ("glpsol", "unbounded", {"interior": True}, "infeasible-or-unbounded"),
        ("glpsol", "unbounded with integers", {"nointopt": True}, "infeasible-or-unbounded"),
        ("glpsol", "infeasible relaxation", {"nointopt": True}, "infeasible"),
        ("clp", "unbounded", {}, "infeasible-or-unbounded"),
    ],
)
def test_an_ending_says_no_more_than_the_solver_knows(bench_of, name, model, options, ending):
    assert bench_of(name).outcome(MODELS[model], options).ending == ending


@pytest.mark.parametrize(
    ("name", "format", "column", "words"),
    [
        ("cbc", "mps", "Z" * 300, "could not read the file"),
        ("glpsol", "mps", "Z" * 300, "could not read the file: line"),
    ],
    ids=["cbc", "glpsol"],
)
def test_a_name_that_a_reader_cannot_take_is_no_fault(bench_of, name, format, column, words):
    outcome = bench_of(name).outcome(renamed(SHAPES, [column, *"bcdfgh"]), format=format)
    assert outcome.ending == "error" and words in outcome.message


def test_names_that_clp_replaces_are_no_fault(bench_of, monkeypatch):
    monkeypatch.setattr(writing, "with_legal_names", lambda model, _: model)
    outcome = bench_of("clp").outcome(renamed(SHAPES, ["a[1]", *"bcdfgh"]), format="lp")
    assert outcome.ending == "error" and "did not keep the names" in outcome.message


def test_highs_takes_another_number_of_threads_in_the_same_process(bench_of):
    for options in ({}, {"threads": 2}, {}):
        assert bench_of("highs").outcome(SHAPES, options).ending == "optimal"


@pytest.mark.parametrize(
    ("rows", "row_lower", "row_upper"),
    [
        ([[0, 0, 1, 1], [-1, 0, 1, 1]], [-14, -1], [np.inf, -1]),  # by its preprocessing
        (
            [[0, 1, 1, 0], [0, -1, 1, 1], [0, 0, 1, 1]],
            [-np.inf, -np.inf, 0],
            [1, 0, np.inf],
        ),  # by its first LP
    ],
)
def test_cbc_is_not_blamed_for_a_file_that_says_infeasible_where_its_log_says_unbounded(
    rows, row_lower, row_upper
):
    require("cbc")
    unbounded = Model(
        np.array([0.0, 0, 1, 0]),
        csr_array(np.array(rows, float)),
        np.array(row_lower, float),
        np.array(row_upper, float),
        np.array([1, -np.inf, -np.inf, 0]),
        np.array([6, 201, 2, np.inf]),
        np.array([True, False, False, False]),
    )
    with Trials(usable_solver("cbc")) as trials:
        trial = trials.solve(unbounded, Evidence("feasible", [1, 0, 0, 0]), 60)
    assert (trial.claim.status, trial.faults) == ("infeasible-or-unbounded", [])


WITHOUT_A_ROW = """
import os, struct, subprocess, sys
subprocess.run([CBC, *sys.argv[1:]], check=True)
if os.path.exists("values"):
    data, lines = open("values", "rb").read(), open("names").readlines()
    open("values", "wb").write(struct.pack("i", struct.unpack("i", data[:4])[0] - 1) + data[4:16] + data[32:])
    open("names", "w").writelines(lines[:1] + lines[2:])
"""


def test_cbc_may_drop_a_row_once_it_has_read_them_all_as_its_development_build_does(tmp_path, monkeypatch):
    require("cbc")
    (tmp_path / "cbc").write_text(f"#!{sys.executable}\nCBC = {shutil.which('cbc')!r}{WITHOUT_A_ROW}")
    (tmp_path / "cbc").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    twice = Model(
        -np.ones(1), csr_array(np.ones((2, 1))), np.full(2, -np.inf), np.ones(2), np.zeros(1), np.full(1, 9.0)
    )
    with Trials(usable_solver("cbc")) as trials:
        claim = trials.solve(twice, Evidence("optimal", [1], -1), 60).claim
    assert (claim.status, claim.values.tolist()) == ("optimal", [1])
