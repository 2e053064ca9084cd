"""One set of LPs that every real solver must get right, in both formats."""

from dataclasses import replace
from functools import cache

import pytest

from sparktope.directory.settings import Limits
from sparktope.errors import CheckError, InputError
from sparktope.runs.solve import solve_and_judge, solve_instance
from sparktope.runs.solve_request import SolveRequest
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.probe import probe
from sparktope.solvers.registry import BUILT_IN
from tests.runs.directories import GATE, Lp, make_instance, require
from tests.solvers.jobs import dense

GIVEN_ARRAYS = ("clarabel", "scs")
PAIRS = [
    (name, dialect)
    for name in BUILT_IN
    for dialect in ("lp", "mps")
    if dialect == "mps" or name not in ("glop", "pdlp", *GIVEN_ARRAYS)
]
every_solver = pytest.mark.parametrize("name", BUILT_IN)
every_pair = pytest.mark.parametrize(("name", "dialect"), PAIRS)

# A method without a basis is only as precise as it is asked to be.
PRECISE = {
    "pdlp": {
        f"termination_criteria.simple_optimality_criteria.eps_optimal_{kind}": 1e-15
        for kind in ("absolute", "relative")
    },
    "clarabel": dict.fromkeys(("tol_feas", "tol_gap_abs", "tol_gap_rel"), 1e-15),
    "scs": dict.fromkeys(("eps_abs", "eps_rel"), 1e-15),
}


@cache
def probed(name):
    require(name)
    return probe(SolverConfig(name=name, plugin=name, options=PRECISE.get(name, {})))


def solve(directory, instance, name, seconds=60):
    return solve_and_judge(SolveRequest(directory, instance, probed(name), Limits(time=seconds), 1e-6))


@every_pair
def test_optimal(tmp_path, name, dialect):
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


@every_pair
def test_infeasible(tmp_path, name, dialect):
    lp = replace(GATE, rows=(*GATE.rows, ({0: -1, 1: -1, 3: -1}, -3)))
    record = solve(tmp_path, make_instance(tmp_path, lp, formats=[dialect]), name).record
    assert (record.verdict, record.claim, record.claimed_objective) == ("wrong", "infeasible", None), (
        record.message
    )


@every_pair
def test_a_third_arrives_at_full_precision_in_the_column_of_its_name(tmp_path, name, dialect):
    rows = (({0: 3, 1: 1}, 1), ({1: 1, 10: 7}, 2), ({2: 1, 3: 1}, 1))
    lp = Lp((-1, 1, 1, -1, *[1] * 6, -1), rows, (0,) * 11, order=(3, 10, 9, 1, 8, 7, 0, 6, 5, 4, 2))
    if name in GIVEN_ARRAYS:  # which have no names, and are read only from files in column order
        lp = replace(lp, order=())
    solved = solve(tmp_path, make_instance(tmp_path, lp, formats=[dialect]), name)
    assert solved.record.verdict == "fractional", solved.record.message
    assert solved.values.tolist() == pytest.approx([1 / 3, 0, 0, 1, *[0] * 6, 2 / 7], abs=1e-14, rel=0)


@every_pair
def test_time_out(tmp_path, name, dialect):
    record = solve(tmp_path, make_instance(tmp_path, dense(1000, 20), formats=[dialect]), name, 0.01).record
    assert (record.verdict, record.claim, record.claimed_objective) == ("timeout", None, None), record.message


@every_pair
def test_a_file_that_lost_a_row_gives_no_answer(tmp_path, name, dialect):
    shorter = make_instance(tmp_path, replace(GATE, rows=GATE.rows[:-1]), formats=[dialect])
    record = solve(tmp_path, shorter.model_copy(update={"rows": 5, "nonzeros": 11}), name).record
    assert (record.verdict, record.message) == ("error", "the solver read 4 rows, but the manifest lists 5")


@every_pair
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


# Options that turn off presolve, or else scaling, as YAML would give them; then a bad value.
OPTIONS = {
    "highs": ({"presolve": False, "primal_feasibility_tolerance": "1e-9"}, {"solver": "magic"}),
    "glpsol": ({"nopresol": True, "dual": True}, {"seed": "many"}),
    "clp": ({"presolve": False, "method": "primal"}, {"maxIterations": -5}),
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


@every_solver
def test_options_take_effect(tmp_path, name):
    instance = make_instance(tmp_path, Lp((-1, -1, 1), (({0: -1}, 0), ({1: -1}, 0), ({2: 1}, 1)), (1, 1, 0)))
    usual = solve(tmp_path, instance, name).record
    record = solve_instance(
        tmp_path, instance, SolverConfig(name="plain", plugin=name, options=OPTIONS[name][0])
    ).record
    assert (record.verdict, record.options) == ("correct", OPTIONS[name][0])
    assert (usual.solved_in_presolve, record.solved_in_presolve) == (
        (None, None) if name in ("pdlp", *SCALING) else (True, False)
    )
    if name in SCALING:
        assert [SCALING[name] in (tmp_path / each.log).read_text() for each in (usual, record)] == [
            True,
            False,
        ]


@every_solver
def test_an_option_that_the_solver_rejects_is_an_error(name):
    require(name)
    for options in ({"no_such_option": 1}, OPTIONS[name][1]):
        with pytest.raises(
            InputError, match=r"solver 'mine': .*(option|parameter|seed|frequency|tolerance|maxIter)"
        ):
            probe(SolverConfig(name="mine", plugin=name, options=options))


def test_a_time_limit_among_the_options_is_refused():
    with pytest.raises(InputError, match="--time-limit"):
        probe(SolverConfig(name="mine", plugin="highs", options={"time_limit": 5}))


@pytest.mark.parametrize(
    ("name", "options", "sign"),
    [
        ("glpsol", {"interior": True}, "interior"),
        ("glpsol", {"xcheck": True, "nopresol": True}, "glp_exact"),
        ("clp", {"method": "barrier", "presolve": False}, "Cholesky"),
        ("highs", {"solver": "ipm", "presolve": False}, "IPX"),
    ],
)
def test_other_methods(tmp_path, name, options, sign):
    require(name)
    record = solve_instance(
        tmp_path, make_instance(tmp_path), SolverConfig(name="other", plugin=name, options=options)
    ).record
    assert record.verdict == "correct", record.message
    assert sign in (tmp_path / record.log).read_text()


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
