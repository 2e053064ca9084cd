"""Duals, rays and bounds in solution files. `certificates/` has what programs that CI lacks wrote."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from sparktope.errors import InputError
from sparktope.models.solutions.solution import parse_solution, read_solution
from sparktope.models.writing import write_model, written_rows
from tests.benchmarking.runs.directories import require
from tests.models.test_exact import INF, model

KEPT = Path(__file__).parent / "certificates"
LEAST = model(
    [2, 3, 1],
    [[4, 3, 1, 0, INF], [-INF, 1, 1, 1, 50], [-INF, 1, -2, 0, -1], [1, 0, 1, 7, 1.5]],
    [0, 0, -5],
    [10] * 3,
)
MOST = replace(LEAST, cost=-LEAST.cost, maximise=True)
DUALS = np.array([48 / 49, 0, -46 / 49, 1 / 7])  # of LEAST. Those of MOST are their negatives
ROWS = LEAST.names_of_rows()

# Each writes files whose names begin with "out", for the file `model`.
WRITERS = {
    "highs": """
import highspy
for method in ("simplex", "ipm"):
    highs = highspy.Highs(); highs.readModel(model); highs.setOptionValue("solver", method)
    highs.setOptionValue("run_crossover", "off"); highs.setOptionValue("presolve", "off"); highs.run()
    for style in range(-1, 4):  # without a basis, style 3 leaves the duals blank
        highs.writeSolution(f"out-{method}{style}" + "-none" * ((method, style) == ("ipm", 3)), style)
""",
    "glpsol": """
for method in ("--simplex", "--interior"):
    run(["glpsol", "--lp", model, method, "-w", f"out{method}-w", "-o", f"out{method}-o"])
""",
    "clp": """
run(["clp", model, "-solve", "-printingOptions", "all", "-solution", "out"])
run(["clp", model, "-solve", "-solution", "out-none"])
""",
    "cbc": 'run(["cbc", model, "-solve", "-printingOptions", "all", "-solution", "out"])',
    "esolver": 'run(["esolver", "-L", "-O", "out", model])',
    "lp_solve": """
run(["lp_solve", "-fmps", model, "-S4"], stdout=open("out", "w"))
run(["lp_solve", "-fmps", model, "-S4", "-presolve"], stdout=open("out-none", "w"))
""",
    "cplex": 'import cplex; lp = cplex.Cplex(model); lp.solve(); lp.solution.write("out")',
    "gurobi": """
import gurobipy
lp = gurobipy.read(model); lp.Params.JSONSolDetail = 1; lp.optimize(); lp.write("out.json")
""",
}


@pytest.mark.parametrize("lp", [LEAST, MOST], ids=["min", "max"])
@pytest.mark.parametrize(
    ("solver", "format"),
    [(each, "lp") for each in ("highs", "glpsol", "clp", "cbc", "esolver")]
    + [(each, "mps") for each in ("highs", "lp_solve", "cplex", "gurobi")],
)
def test_real_solvers_duals_come_in_our_convention(tmp_path, solver, format, lp):
    if solver not in ("lp_solve", "esolver"):
        require(solver)
    lp = replace(lp, row_names=["a_long_name_for_a_row", "x0", "c", "d"])
    write_model(tmp_path / f"model.{format}", lp, "model")
    code = f"from subprocess import run; model = 'model.{format}'\n{WRITERS[solver]}"
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True, capture_output=True)
    rows, paths = written_rows(lp, format), list(tmp_path.glob("out*"))
    assert paths
    for path in paths:
        found = read_solution(path, 3, rows=rows.names)
        assert read_solution(path, 3).duals is None
        assert (found.duals is None) == path.name.endswith("none"), path.name
        if found.duals is not None:
            error = np.abs(rows.by_model_row(found.duals) - lp.sign * DUALS)
            is_interior = "ipm" in path.name or "interior" in path.name
            assert (error <= rows.by_model_row(found.dual_slack) + 1e-7 * is_interior).all(), path.name
            assert found.dual_slack.max() < 1e-6
            assert_no_other_duals_when_cut_off(path.read_text(), rows.names, found.duals)


def assert_no_other_duals_when_cut_off(text, rows, duals):
    lines = text.splitlines(keepends=True)
    for kept in range(len(lines)):
        try:
            found = parse_solution("".join(lines[:kept]), "out", 3, rows=rows)
        except InputError:
            continue
        assert found.duals is None or found.duals.tolist() == duals.tolist()


@pytest.mark.parametrize(
    ("name", "status", "values", "duals", "ray"),
    [
        ("min", None, [1, 1, 0], DUALS, None),
        ("min-exact", None, [1, 1, 0], DUALS, None),
        ("max", None, [1, 1, 0], -DUALS, None),
        ("point", None, [4, 0, 3], None, None),  # of an unbounded LP
        ("ray", "infeasible-or-unbounded", [], None, [3, 1, 0]),
        ("ray-printed", "unbounded", [], None, [3, 1, 0]),
        ("ray-and-point", "unbounded", [0, 0, 3], None, [1.5, 0.5, 0]),
        ("farkas", "infeasible", [], None, [1 / 7, 0, -3 / 7, 0]),
        ("farkas-max", "infeasible", [], None, [1 / 7, 0, -3 / 7, 0]),
        ("nothing", "stopped", [], None, None),
    ],
)
def test_all_that_soplex_writes(name, status, values, duals, ray):
    found = read_solution(KEPT / f"soplex-8-{name}", 3, rows=ROWS)
    assert (found.status, found.states_status) == (status or "optimal", status is not None)
    assert found.values.tolist() == values
    for vector, expected in ((found.duals, duals), (found.ray, ray)):
        assert vector is None if expected is None else vector == pytest.approx(expected, abs=1e-15)


def test_the_newest_cbc():
    rows = written_rows(MOST, "lp")
    found = read_solution(KEPT / "cbc-2.10.13-max", 3, rows=rows.names)
    assert rows.by_model_row(found.duals) == pytest.approx(-DUALS, abs=1e-8)


@pytest.mark.parametrize("rows", [ROWS[:2], ["r0", "r1", "other", "r3"]])
def test_the_duals_of_another_models_rows_are_not_taken(rows):
    assert read_solution(KEPT / "soplex-8-min", 3, rows=rows).duals is None
    assert read_solution(KEPT / "cbc-2.10.13-max", 3, rows=["other", *rows]).duals is None


@pytest.mark.parametrize(
    "text",
    [
        "# Status: optimal\n# Bound: 4.5\nx0 1\nx1 1\n# Dual: r0 1/2\n#dual: r2 = -2e0\n",
        "# Dual: r0 0.5\n# Dual: r2 -2\n# Dual bound: 4.5\n1\n1\n0\n",
        json.dumps({"values": {"x0": 1, "x1": 1}, "duals": {"r0": 0.5, "r2": -2}, "ray": None, "bound": 4.5}),
    ],
)
def test_a_users_own_duals_and_bound(text):
    found = parse_solution(text, "s.sol", 3, rows=ROWS)
    assert (found.values.tolist(), found.duals.tolist(), found.bound) == ([1, 1, 0], [0.5, 0, -2, 0], 4.5)


@pytest.mark.parametrize(
    ("text", "ray"),
    [
        ("# Status: infeasible\n# Ray: r1 -1\n", [0, -1, 0, 0]),
        ("# Status: unbounded\n# Ray: x1 2\n", [0, 2, 0]),
        ('{"status": "unbounded", "ray": {"x2": 1}}', [0, 0, 1]),
    ],
)
def test_a_users_own_ray(text, ray):
    assert parse_solution(text, "s.sol", 3, rows=ROWS).ray.tolist() == ray


@pytest.mark.parametrize(
    ("lines", "complaint"),
    [
        ("# Dual: r9 1", "s.sol:2: 'r9' is not"),
        ("# Dual: r0 nan", "s.sol:2: 'nan' is not a finite number"),
        ("# Dual: r0 1\n# Dual: r0 1", "s.sol:3: r0 is listed twice"),
    ],
)
def test_a_mistake_in_a_users_duals_is_reported(lines, complaint):
    with pytest.raises(InputError, match=complaint):
        parse_solution(f"x0 1\n{lines}\n", "s.sol", 3, rows=ROWS)


@pytest.mark.parametrize(
    ("text", "bound"),
    [
        ("# Status: time limit\n# Bound: -7.25\n", -7.25),
        ("# Status: time limit\n# Bound: -1e30\n", None),
        ("# Status: infeasible\n# Bound: 0\n", None),
        ('{"SolutionInfo": {"Status": 9, "ObjBound": 3}}', 3),
        ("Model status\nOptimal\n# Primal\nObjective 5\nObjective_bound 4\n# Columns 1\nx0 1\n", 4),
        ((KEPT.parent / "files/optimal/scip-10.1-printed").read_text(), pytest.approx(-43 / 3)),
    ],
    ids=range(6),
)
def test_a_bound_is_read_if_it_means_something(text, bound):
    names = ["obj", "x0", "x[1,2]", "7", "a_long_column_name"]
    assert parse_solution(text, "s.sol", 5, names=names).bound == bound
