"""Real solvers that give up, stop at a limit or are told to be quiet each get the right ending."""

import re

import numpy as np
import pytest

from sparktope.solvers.job import VALUES_FILE
from sparktope.solvers.plugin import OptionError
from sparktope.solvers.registry import load_plugin
from tests.runs.directories import GATE, require
from tests.solvers.jobs import badly_scaled, chain, dense, outcome_of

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
    tmp_path, name, lp, options, words, has_point
):
    outcome = outcome_of(tmp_path, name, lp, options)
    assert (outcome.ending, outcome.objective, outcome.has_vector) == ("gave-up", None, has_point)
    assert "could not get an accurate answer" in outcome.message and words in outcome.message
    if has_point:
        assert len(np.fromfile(tmp_path / VALUES_FILE)) == len(lp.cost)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("highs", {"simplex_iteration_limit": 3}),
        ("clp", {"maxIt": 3}),
        ("glop", {"maxNumberOfIterations": 3}),
        ("pdlp", {"termination_criteria.iteration_limit": 3, "verbosity_level": 0}),
        ("clarabel", {"max_iter": 3}),
        ("scs", {"max_iters": 3}),
        ("cplex", {"simplex.limits.iterations": 3}),
        ("gurobi", {"IterationLimit": 3}),
    ],
)
def test_a_limit_on_iterations_is_no_time_out(tmp_path, name, options):
    outcome = outcome_of(tmp_path, name, SMALL, options)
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
def test_other_limits(tmp_path, name, options, words):
    outcome = outcome_of(tmp_path, name, SMALL, options)
    assert (outcome.ending, outcome.has_vector) == ("stopped", True)
    assert words in outcome.message


@pytest.mark.parametrize(
    ("name", "options"),
    [("clp", {"log": 0}), ("glop", {"log_search_progress": False}), ("gurobi", {"OutputFlag": 0})],
)
def test_a_quiet_solver_is_timed_and_answers_and_its_presolve_is_not_guessed(tmp_path, name, options):
    outcome = outcome_of(tmp_path, name, GATE, options)
    assert (outcome.ending, outcome.objective, outcome.solved_in_presolve) == ("optimal", -2, None)
    assert 0 < outcome.read_seconds <= outcome.seconds


def test_clp_stops_itself_at_a_limit_that_counts_its_reading(tmp_path):
    outcome_of(tmp_path, "clp", dense(1000, 20), seconds=0.02)
    log = (tmp_path / "log").read_text()
    assert log.index("seconds was changed") < log.index("At line 1 ")
    assert re.search(r"Stopped objective \S+ - \d+ iterations", log)


@pytest.mark.parametrize("crossover", [False, True])
def test_clp_counts_each_iteration_once(tmp_path, crossover):
    outcome = outcome_of(tmp_path, "clp", SMALL, {"method": "barrier", "crossover": crossover})
    log = (tmp_path / "log").read_text()
    barrier = len(re.findall(r"(?m)^[1-9]\d* Primal ", log))
    pivots = sum(map(int, re.findall(r"End of values pass after (\d+)", log)))
    assert barrier > 0 and (pivots > 0) == crossover
    assert outcome.iterations == barrier + pivots


def test_cplex_counts_crossover(tmp_path):
    outcome = outcome_of(tmp_path, "cplex", SMALL, {"lpmethod": 4, "barrier.convergetol": 0.1})
    log = (tmp_path / "log").read_text()
    barrier = int(re.findall(r"(?m)^ +(\d+) +-?\d\.\d+e", log)[-1])
    steps = sum(int(a) + int(b) for a, b in re.findall(r"Pushed (\d+), exchanged (\d+)", log))
    pivots = int(re.findall(r"Iteration: +(\d+)", log)[-1])
    assert barrier > 0 and steps > 0 and pivots > 0
    assert outcome.iterations == barrier + steps + pivots


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("clp", "SEC"),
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
