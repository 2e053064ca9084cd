"""Each real solver in a run: its record, its options and its licence."""

from dataclasses import replace
from functools import cache

import pytest

from sparktope.benchmarking.directory.settings import Limits
from sparktope.benchmarking.runs.solve import solve_and_judge, solve_instance
from sparktope.benchmarking.runs.solve_request import SolveRequest
from sparktope.errors import CheckError, InputError
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.probe import probe
from tests.benchmarking.runs.directories import GATE, make_instance, require
from tests.solvers.general import TESTED

GIVEN_ARRAYS = ("clarabel", "scs")
every_solver = pytest.mark.parametrize("name", TESTED)


@cache
def probed(name):
    require(name)
    return probe(SolverConfig(name, name, accuracy=1e-9 if name in ("pdlp", *GIVEN_ARRAYS) else None))


def solve(directory, instance, name, seconds=60):
    return solve_and_judge(SolveRequest(directory, instance, probed(name), Limits(time=seconds), 1e-6))


@every_solver
def test_optimal(tmp_path, name):
    dialect = "mps" if name in ("glop", "pdlp", *GIVEN_ARRAYS) else "lp"
    directory = tmp_path / "thé suite"
    instance = make_instance(directory, formats=[f"{dialect}.gz"])
    record = solve(directory, instance, name).record
    assert (record.verdict, record.claim, record.answer_right) == ("correct", "optimal", True), record.message
    assert record.claimed_objective == pytest.approx(-2)
    assert record.read_seconds > 0
    assert record.seconds == pytest.approx(record.read_seconds + record.solve_seconds, abs=1e-5)
    assert record.peak_memory > 10**6
    assert record.iterations is not None
    assert record.solver_version[0].isdigit()
    assert record.restricted == (name in ("cplex", "gurobi"))
    given = "arrays" if name in GIVEN_ARRAYS else dialect if name == "qsopt-ex" else f"{dialect}.gz"
    assert (record.file_format, record.lp_sha256) == (given, instance.files[dialect].content_sha256)
    assert (directory / record.log).stat().st_size > 0


@pytest.mark.parametrize(
    ("name", "dialect"), [("highs", "lp"), ("glpsol", "mps"), ("glop", "mps"), ("scs", "mps")]
)
def test_infeasible(tmp_path, name, dialect):
    lp = replace(GATE, rows=(*GATE.rows, ({0: -1, 1: -1, 3: -1}, -3)))
    record = solve(tmp_path, make_instance(tmp_path, lp, formats=[dialect]), name).record
    assert (record.verdict, record.claim, record.claimed_objective) == ("wrong", "infeasible", None)


@pytest.mark.parametrize("name", ["highs", "scs"])
def test_a_file_that_lost_a_row_gives_no_answer(tmp_path, name):
    shorter = make_instance(tmp_path, replace(GATE, rows=GATE.rows[:-1]), formats=["mps"])
    record = solve(tmp_path, shorter.model_copy(update={"rows": 5, "nonzeros": 11}), name).record
    assert (record.verdict, record.message) == ("error", "the solver read 4 rows, but the model has 5")


@pytest.mark.parametrize(
    ("name", "dialect"), [("highs", "lp"), ("highs", "mps"), ("qsopt-ex", "lp"), ("scs", "mps")]
)
@pytest.mark.parametrize("packing", ["", ".gz"])
def test_a_cut_off_file_gives_no_verdict_even_if_its_hash_matches(tmp_path, name, dialect, packing):
    def cut(text):
        return "".join(text.splitlines(keepends=True)[:-2])

    with pytest.raises(CheckError, match="cut off"):
        solve(tmp_path, make_instance(tmp_path, formats=[dialect + packing], edit=cut), name)


@pytest.mark.parametrize("name", ["glop", "pdlp"])
def test_a_solver_without_a_readable_format_is_unavailable(tmp_path, name):
    record = solve(tmp_path, make_instance(tmp_path, formats=["lp"]), name).record
    assert (record.verdict, record.seconds) == ("unavailable", None)
    assert record.message == "it reads mps.gz or mps, and the directory's formats are lp"


@pytest.mark.parametrize(("name", "most"), [("cplex", 1000), ("gurobi", 2000)])
def test_an_lp_beyond_the_licence_is_unavailable(tmp_path, name, most):
    def verdict(rows):
        lp = replace(GATE, rows=(GATE.rows * most)[:rows])
        return solve(tmp_path, make_instance(tmp_path, lp), name).record

    assert verdict(most).verdict == "correct"
    record = verdict(most + 1)
    if "size-limited" in record.solver_version:
        assert (record.verdict, record.seconds) == ("unavailable", None)
        assert f"limited to {most} rows" in record.message
    else:
        assert record.verdict == "correct"


def test_an_option_is_recorded_and_a_bad_one_is_an_error(tmp_path):
    config = SolverConfig("mine", "highs", {"presolve": False})
    record = solve_instance(tmp_path, make_instance(tmp_path), config).record
    assert (record.verdict, record.options, record.solved_in_presolve) == ("correct", config.options, False)
    require("clp")
    with pytest.raises(InputError, match=r"solver 'mine': .*maxIterations"):  # which only a solve shows
        probe(SolverConfig("mine", "clp", {"maxIterations": -5}))


def test_a_time_limit_among_the_options_is_refused():
    with pytest.raises(InputError, match="--time-limit"):
        probe(SolverConfig(name="mine", plugin="highs", options={"time_limit": 5}))


def test_esolver_is_not_misled_by_the_name_of_a_folder(tmp_path):
    directory = tmp_path / "my.lp files"
    record = solve(directory, make_instance(directory, formats=["mps"]), "qsopt-ex").record
    assert record.verdict == "correct", record.message


def test_exact_means_glpsol_in_rational_arithmetic(tmp_path):
    require("glpsol")
    instance = make_instance(tmp_path)
    record = solve_instance(tmp_path, instance, exact=True).record
    assert (record.solver, record.verdict, record.distance) == ("glpsol-exact", "correct", 0)
    assert "glp_exact" in (tmp_path / record.log).read_text()
    with pytest.raises(InputError, match="only glpsol"):
        solve_instance(tmp_path, instance, "HiGHS", exact=True)
