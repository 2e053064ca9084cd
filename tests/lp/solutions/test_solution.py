"""Reading what solvers really write, however it was saved."""

import codecs
import gzip
import shutil
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sparktope.errors import InputError
from sparktope.lp.solutions import entries, solution
from sparktope.lp.solutions.solution import parse_solution, read_solution, vector_by_name, write_vector
from tests.runs.directories import Lp, require

# The files list x2 first, so a reader that goes by position is caught.
THIRD = Lp((-1, 1, -1), (({1: 1, 2: 3}, 1), ({0: 1, 1: 1, 2: 1}, 2)), (1, 0, 0), order=(2, 0, 1))
INFEASIBLE = Lp(THIRD.cost, (*THIRD.rows, ({0: -1, 1: -1, 2: -1}, -3)), THIRD.reference, THIRD.order)

# Each runs in a process of its own, since the solvers' libraries can clash.
WRITERS = {
    "highs": """
import highspy
for lp in ("third", "infeasible"):
    highs = highspy.Highs(); highs.readModel(lp + ".lp"); highs.run()
    for style in range(5):
        highs.writeSolution(f"{lp}-{style}.sol", style)
    if lp == "third":
        highs.writeSolution("third-old.sol", -1)
highs = highspy.Highs(); highs.readModel("third.lp")
highs.setOptionValue("presolve", "off"); highs.setOptionValue("simplex_iteration_limit", 0); highs.run()
for style in range(4):
    highs.writeSolution(f"stopped-{style}.sol", style)
""",
    "gurobi": """
import gurobipy
model = gurobipy.read("third.lp"); model.optimize(); model.write("third-0.sol"); model.write("third-1.json")
model = gurobipy.read("infeasible.lp"); model.optimize(); model.write("infeasible-1.json")
""",
    "cplex": """
import cplex
for lp in ("third", "infeasible"):
    model = cplex.Cplex(lp + ".lp"); model.parameters.preprocessing.presolve.set(0); model.solve()
    model.solution.write(lp + "-0.sol")
""",
    "scip": """
import pyscipopt
model = pyscipopt.Model(); model.readProblem("third.lp"); model.optimize()
model.writeBestSol("third-0.sol"); model.writeBestSol("third-1.sol", write_zeros=True)
""",
    "clp": """
import subprocess
for lp in ("third", "infeasible"):
    for style in ("normal", "rows", "all"):
        for model in (".lp", ".mps"):
            name = f"{lp}-{style}{model}.sol"
            subprocess.run(["clp", lp + model, "-solve", "-printingOptions", style, "-solution", name])
""",
    "glpsol": """
import subprocess
for lp, method in (("third", "--simplex"), ("third", "--interior"), ("infeasible", "--nopresol")):
    subprocess.run(["glpsol", "--lp", lp + ".lp", method, "-w", f"{lp}{method}.w", "-o", f"{lp}{method}.o"])
""",
    "lp_solve": """
import subprocess
for lp in ("third", "infeasible"):
    for detail in ("-S2", "-S3", "-S4", "-S7"):
        subprocess.run(["lp_solve", "-fmps", lp + ".mps", detail], stdout=open(lp + detail, "w"))
""",
    "esolver": """
import subprocess
for lp in ("third", "infeasible"):
    subprocess.run(["esolver", "-O", lp + "-0.sol", lp + ".mps"])
""",
}
SAVED = {
    "as written": str.encode,
    "marked": lambda text: codecs.BOM_UTF8 + text.encode(),
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "mac": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "spaced": lambda text: ("\n" + text.replace("\n", " \t\n\n")).encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "pasted": lambda text: text.replace(" ", "\u00a0").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.fixture(scope="module", params=WRITERS)
def written(request, tmp_path_factory):
    if request.param not in ("lp_solve", "esolver"):
        require(request.param)
    elif not shutil.which(request.param):
        pytest.skip(f"{request.param} is not installed")
    folder = tmp_path_factory.mktemp(request.param)
    for name, lp in {"third": THIRD, "infeasible": INFEASIBLE}.items():
        (folder / f"{name}.lp").write_text(lp.lp())
        (folder / f"{name}.mps").write_text(lp.mps())
    subprocess.run(
        [sys.executable, "-c", WRITERS[request.param]], cwd=folder, check=True, capture_output=True
    )
    files = {path.name: path.read_text() for path in folder.glob("*-*")}
    assert files
    return files


@pytest.mark.parametrize("saved", SAVED)
def test_what_solvers_write(written, saved, tmp_path):
    for name, text in written.items():
        (tmp_path / name).write_bytes(SAVED[saved](text))
        found = read_solution(tmp_path / name, 3, np.array(THIRD.order))
        assert found.status == name.split("-")[0].replace("third", "optimal"), name
        if found.status == "optimal":
            assert found.values.tolist() == pytest.approx([1, 0, 1 / 3], abs=1e-6), name
            assert "old" in name or found.objective == pytest.approx(-4 / 3), name
        if found.status == "optimal" and "interior" not in name:
            assert abs(found.values[2] - 1 / 3) <= found.value_slack + 1e-16 < 1e-5, name
            assert "old" in name or abs(found.objective + 4 / 3) <= found.objective_slack + 1e-15, name
        if found.status == "stopped":
            assert found.has_values, name


@pytest.mark.parametrize("written", ["highs", "cplex", "glpsol", "esolver"], indirect=True)
def test_a_file_with_an_end_or_a_count_is_never_misread_when_cut_off(written):
    for name, text in written.items():
        lines = text.splitlines(keepends=True)
        for kept in range(len(lines) if name.startswith("third") else 0):
            with suppress(InputError):
                found = parse_solution("".join(lines[:kept]), name, 3, np.array(THIRD.order))
                assert found.status != "optimal" or found.values == pytest.approx([1, 0, 1 / 3], abs=1e-6)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(data=st.data())
def test_a_damaged_file_is_read_or_refused_without_a_traceback(written, data):
    text = written[data.draw(st.sampled_from(sorted(written)))]
    for _ in range(data.draw(st.integers(1, 3))):
        start, length = data.draw(st.integers(0, len(text))), data.draw(st.sampled_from([0, 1, 5, 10**4]))
        patch = data.draw(
            st.sampled_from(["", "\n", " ", "x", "#", "nan", "1e999", "9" * 30, '"', "-", "٣", "x0 1\n"])
        )
        text = text[:start] + patch + text[start + length :]
    with suppress(InputError):
        assert np.isfinite(parse_solution(text, "s.sol", 3).values).all()


@pytest.mark.parametrize(
    "text",
    [
        "=obj= -1\nx0 1\nx2 0.5\n",
        "x2 .5\nx0 +1.\n=obj= -1",
        "# café\n\n  x0   1e0  # the input\nx1 -0\nx2\t5E-1",
        "name,solution\nx0,1\nx2,0.5\n",
        "solution status: optimal solution found\nobjective value: -1\nx0  1 \t(obj:-1)\nx2  0.5 \t(obj:0)\n",
        "# Status: Optimal\n# Objective value: -1\nx0 1\nx1 0\nx2 0.5\n",
        "\nPrimal solution (name, value):\nx0\t1\nx2\t1/2\nAll other variables are zero.\n",
        "SoPlex 8\nSoPlex status       : problem is solved [optimal]\nObjective value     : -1e+00\n\n"
        "Primal solution (name, value):\nx0\t 1.0e+00\nx2\t 5.0e-01\n"
        "All other variables are zero (within 1.0e-16). Solution has 2 nonzero entries.\n",
        "x0 = 1\nx2 = 1/2;\n",
        "x0: 1\nx2: 5.0D-01\n",
        ",name,value\n0,x0,1.0\n1,x1,0.0\n2,x2,0.5\n",
        ",0\nx0,1.0\nx2,0.5\n",
        '"","name","value"\n"1","x0",1\n"2","x2",0.5\n',
        '"name","value"\n"x0","1"\n"x2","0,5"\n',
        "sep=;\nRun 7 of 9;;\n;;\nVariable;Value;\nx0;1;\nx2;0,5;\n;;\n",
        "name,lower,value,reduced cost\nx0,0,1,-1\nx2,0,0.5,0\n",
        "name;lower;value;dual\nx0;0,25;1;-1\nx2;0,25;0,5;0\n",
        "  name  value\n0   x0    1.0\n1   x2    0.5\n",
        "value,name\n1,x0\n0.5,x2\n",
        "x2,x0,x1\n0.5,1,0\n",
        ",x2,x0,x1\n0,0.5,1,0\n",
        '{"status": "optimal", "x0": 1, "x2": 0.5}',
        "1\n0\n0.5",
        "# numpy\n1.000000000000000000e+00\n0.000000000000000000e+00\n5.000000000000000000e-01\n",
        "value\n1\n0\n0.5\n",
        ",0\n0,1.0\n1,0.0\n2,0.5\n",
        "1 1\n2 0\n3 0.5\n",
        "1 0 0.5\n",
        "1,0,0.5\n",
        "1;0;0,5\n",
        "[1.  0.\n 0.5]\n",
        "[\n  1,\n  0,\n  0.5\n]",
    ],
)
def test_names_and_values(tmp_path, text):
    (tmp_path / "s.sol").write_bytes(text.encode("cp1252"))
    assert read_solution(tmp_path / "s.sol", 3).values.tolist() == [1, 0, 0.5]
    assert read_solution(tmp_path / "s.sol", 3).status == "optimal"


@pytest.mark.parametrize("gap", [" ", ",", ", "])
def test_a_long_vector_on_one_line(gap):
    values = np.arange(5000) / 8
    assert parse_solution(gap.join(map(str, values)), "s.sol", 5000).values.tolist() == values.tolist()


def test_only_a_file_without_names_goes_by_the_models_order():
    order = np.array([2, 0, 1])
    assert parse_solution("0.5\n1\n0\n", "s.sol", 3, order).values.tolist() == [1, 0, 0.5]
    assert parse_solution("x0 1\nx2 0.5\n", "s.sol", 3, order).values.tolist() == [1, 0, 0.5]


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("=obj= 0\n", "optimal"),
        ("=infeas=\n", "infeasible"),
        ("solution status: infeasible\nno solution available\n", "infeasible"),
        ("no solution available\n", "stopped"),
        ("Unbounded - objective value 3\n", "unbounded"),
        ("Model status\nIteration limit reached\n\n# Primal solution values\nNone\n", "stopped"),
        ("Model status\nUnknown\n\n# Primal solution values\nNone\n", "gave-up"),
        ("# Status: Infeasible\n", "infeasible"),
        ("# Status: NumericalError\nx0 nan\n", "gave-up"),
        ("Timeout\n", "timeout"),
        ("No primal information available.\n", "stopped"),
        ("SoPlex status       : solving aborted [time limit reached]\n", "timeout"),
        ("SoPlex status       : problem is solved [infeasible]\n", "infeasible"),
        ("s bas 1 3 u u 0\ni 1 b 0 0\nj 1 l 0 0\nj 2 l 0 0\nj 3 l 0 0\ne o f\n", "stopped"),
    ],
)
def test_statuses_without_a_point(text, status):
    found = parse_solution(text, "s.sol", 3)
    assert (found.status, found.has_values) == (status, status == "optimal")


def cplex_file(status):
    header = f'<CPLEXSolution>\n<header solutionStatusString="{status}"/>\n'
    return header + '<variables>\n<variable name="x0" value="1"/>\n</variables>\n'


def gurobi_file(status):
    return f'{{"SolutionInfo": {{"Status": {status}}}, "Vars": [{{"VarName": "x0", "X": 1}}]}}'


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("# Status: TimeLimit\nx0 1\n", "timeout"),
        ("x0 1\n#status=TIME_LIMIT", "timeout"),
        ("% Termination reason: max_time\n1\n0\n0\n", "timeout"),
        ("# solver=mine status=timeout seconds=60\nx0 1\n", "timeout"),
        ("# Time limit reached\nx0 1\n", "timeout"),
        ("Time limit reached\nname,value\nx0,1\n", "timeout"),
        ("name,value\nstatus,Iteration Limit\nx0,1\n", "stopped"),
        ("# Status: Primal Feasible\nx0 1\n", "stopped"),
        ("# Status: Not Solved\nx0 1\n", "stopped"),
        ("# Status: 4\nx0 1\n", "stopped"),
        ("# Status: ok\n# Termination condition: maxIterations\nx0 1\n", "stopped"),
        ("# Status: Primal Infeasible\nx0 1\n", "infeasible"),
        ("# Status: DualInfeasible\nx0 1\n", "infeasible-or-unbounded"),
        ("# Status: A numerical error was encountered.\nx0 1\n", "gave-up"),
        ("# status: optimal_inaccurate\nx0 1\n", "gave-up"),
        ("# status: infeasible_inaccurate\nx0 1\n", "gave-up"),
        ("# Status: AlmostSolved\nx0 1\n", "gave-up"),
        ("# Status: Optimal, time limit 60 s\nx0 1\n", "optimal"),
        ("# Status: Optimal (time limit 60, primal infeasibility 1e-9)\nx0 1\n", "optimal"),
        ("# time limit: 60\n# dual status: feasible\n# status of the work: draft\nx0 1\n", "optimal"),
        ("# exit status: 0\nNumerical results\nx0 1\n", "optimal"),
        (gurobi_file(12), "gave-up"),
        ("Stopped on difficulties - objective value 3\n  0 x0 1 0\n", "gave-up"),
        (
            "Suboptimal solution\n\nValue of objective function: 0\n\nActual values of the variables:\nx0 1",
            "stopped",
        ),
        (cplex_file("optimal with unscaled infeasibilities"), "gave-up"),
        (cplex_file("non-optimal"), "gave-up"),
        (cplex_file("iteration limit exceeded"), "stopped"),
        (gurobi_file(13), "gave-up"),
        (gurobi_file(7), "stopped"),
        (gurobi_file(9), "timeout"),
    ],
)
def test_statuses_with_a_point(text, status):
    found = parse_solution(text, "s.sol", 3)
    assert (found.status, found.values.tolist(), found.has_values) == (status, [1, 0, 0], True)
    assert found.message.startswith("the solution file says '") == (status != "optimal")


def test_a_status_is_found_in_the_middle_of_a_long_file():
    lines = [f"x{j} 1\n" for j in range(2000)]
    lines.insert(1000, "# Status: TimeLimit\n")
    assert parse_solution("".join(lines), "s.sol", 2000).status == "timeout"


def test_clp_does_not_say_which_limit_stopped_it():
    found = parse_solution("Stopped on iterations or time - objective value 3\n  0 x0 1 0\n", "s.sol", 3)
    assert found.status == "stopped"
    assert "cannot tell an iteration limit from the time limit" in found.message


@pytest.mark.parametrize(
    ("note", "objective", "slack"),
    [
        ("=obj= -700", -700, 0.5),
        ("# Objective value = 1e+03", 1000, 500),
        ("# Objective value: \N{MINUS SIGN}1.25", -1.25, 0.005),
        ("objective,-6.390e2,", -639, 0.05),
        ("# obj = -4/3", -4 / 3, 0),
        ("# Objective value: -1,234", None, 0),
        ("# Objective value: -1 234", None, 0),
        ("# Objective value: 1e999", None, 0),
        ("# Dual objective value: 5", None, 0),
        ("# objective bound: 5", None, 0),
        ("# objective: 5\n# objective: 4", None, 0),
    ],
)
def test_an_objective_value_is_read_only_when_it_is_plain(note, objective, slack):
    found = parse_solution(f"{note}\nx0 1\n", "s.sol", 3)
    assert (found.objective, found.objective_slack) == (objective, pytest.approx(slack))


@pytest.mark.parametrize(
    ("form", "most"),
    [
        ("%.3f", 5e-4),
        ("%f", 5e-7),
        ("%g", 5e-6),
        ("%.3g", 5e-3),
        ("%.4e", 5e-5),
        ("%.12g", 5e-12),
        ("%r", 1e-15),
    ],
)
def test_the_slack_covers_what_printing_lost_and_no_more(form, most):
    values = np.r_[0, 1, 1 + 4e-13, np.random.default_rng(1).random(30)]
    found = parse_solution("".join(f"x{j} {form % v}\n" for j, v in enumerate(values.tolist())), "s.sol", 33)
    assert np.abs(found.values - values).max() <= found.value_slack <= most * 1.001
    assert found.rounded


@pytest.mark.parametrize(
    ("text", "slack"),
    [("=obj= -1\nx0 1\n", 0), ("=obj= -0.9999996\nx0 1\n", 5e-6), ("x0 1.0\nx1 0.5\n", 5e-6)],
)
def test_short_numbers_are_no_sign_of_few_digits(text, slack):
    found = parse_solution(text, "s.sol", 3)
    assert (found.value_slack, found.rounded) == (pytest.approx(slack), False)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("x0 1\n# note\ny 1\n", "s.sol:3: unknown column 'y'"),
        ("=obj= 1\nx0 1\nx3 1\n", "s.sol:3: unknown column 'x3'.*end at x2"),
        ("x01 1\n", "unknown column 'x01'"),
        ("x" + "9" * 30 + " 1\n", "unknown column"),
        ("x0 1\nx1 0\nx0 1\n", "s.sol:3: x0 is listed twice"),
        ("x0 1\nx1 NaN\n", "s.sol:2: x1 is nan"),
        ("x0 1e999\n", "x0 is inf"),
        ("x0 0,5\n", "'0,5' is not a number"),
        ("x0 1_0\n", "'1_0' is not a number"),
        ("x0 1\nx1\n", "s.sol:2: expected a column's name and its value"),
        ("y 1\nx0 1\n", "s.sol:1: unknown column 'y'"),
        ("x0 0 1\nx1 0 1\n", "s.sol:1: expected a column's name and its value"),
        ("name,lower,upper\nx0,0,1\n", "s.sol:2: "),
        ("1,x0\n0.5,x2\n", "s.sol:1: expected a column's name and its value"),
        ("x0 1/0\n", "'1/0' is not a number"),
        ("1\n0\n", "2 values, and the LP has 3 columns"),
        ("0\n1\n0\n1\n", "4 values, and the LP has 3 columns.*header"),
        ("0 1\n2 1\n", "s.sol:2: expected the value of column number 1"),
        ("1\n0\n0,5\n", "s.sol:3: '0,5' is not a number"),
        ("[1. ... 0.]", "cut short"),
        ("x0,x1,x2\n1,0\n", "3 names for 2 values"),
        ("\nValue of objective function: 0\n", "lists no columns"),
        ("Primal solution (name, value):\nx0 1\n", "cut off"),
        ("Segmentation fault\n", "holds no solution"),
        ("# nothing\n", "holds no solution"),
        ("<html>Not found</html>", "not a CPLEX solution"),
        ('<CPLEXSolution>\n<variables>\n<variable name="x0" value="1"/>\n', "cut off"),
        (
            "Model status\nOptimal\n# Primal solution values\nFeasible\n# Columns 3\nx0 1\n",
            "announces 3 columns and lists 1",
        ),
        ('{"SolutionInfo": {"Status": 2}, "Vars": [{"VarName": "x0"', "not a whole JSON"),
        pytest.param("x0 1\nx1 " + "1 " * 10**5, "s.sol:2: this line is longer", id="long"),
    ],
)
def test_refusals(text, complaint):
    with pytest.raises(InputError, match=f"(?s){complaint}"):
        parse_solution(text, "s.sol", 3)


def test_unreadable_and_oversized_files(tmp_path, monkeypatch):
    monkeypatch.setattr(solution, "BASE_BYTES", 0)
    (tmp_path / "cut.gz").write_bytes(gzip.compress(b"x0 1\n")[:-6])
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"\n" * 10**5))
    for name, complaint in {
        "gone": "cannot read",
        ".": "cannot read",
        "cut.gz": "cannot read",
        "bomb.gz": "too much",
    }.items():
        with pytest.raises(InputError, match=complaint):
            read_solution(tmp_path / name, 3)


def test_a_file_of_many_chunks(monkeypatch):
    monkeypatch.setattr(entries, "_CHUNK", 20)
    text = "".join(f"x{j} {j}\n" + "# note\n" * (j % 9 == 0) for j in range(50))
    assert parse_solution(text, "s.sol", 50).values.tolist() == list(range(50))
    with pytest.raises(InputError, match=r"s\.sol:57: x3 is listed twice"):
        parse_solution(text + "x3 1\n", "s.sol", 50)
    bare = parse_solution("".join(f"{j},{j}\n" for j in range(50)), "s.sol", 50, np.arange(50)[::-1])
    assert bare.values.tolist() == list(range(50))[::-1]


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.just(0.0) | st.floats(allow_nan=False, allow_infinity=False), min_size=1))
def test_a_written_vector_reads_back_exactly(tmp_path_factory, values):
    path = tmp_path_factory.getbasetemp() / "vector.sol.gz"
    write_vector(path, np.array(values))
    assert read_solution(path, len(values)).values.tolist() == values


def test_vector_by_name():
    assert vector_by_name("x2\nx0", np.array([0.5, 1]), 3).tolist() == [1, 0, 0.5]
    with pytest.raises(InputError, match="unknown column 'C1'"):
        vector_by_name("x2\nC1", np.array([0.5, 1]), 3)
