"""Reading what solvers really write, however it was saved."""

import codecs
import gzip
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sparktope.errors import InputError
from sparktope.lp.solutions import solution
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
}
NAMELESS = ("third-2.sol", "third-3.sol", "infeasible-2.sol", "infeasible-3.sol")  # HiGHS in GLPK's styles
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
    require(request.param)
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
        if name in NAMELESS:
            with pytest.raises(InputError, match="no column names"):
                read_solution(tmp_path / name, 3)
        elif name.startswith("infeasible"):
            assert read_solution(tmp_path / name, 3).status == "infeasible", name
        else:
            found = read_solution(tmp_path / name, 3)
            assert found.values.tolist() == pytest.approx([1, 0, 1 / 3], abs=1e-6), name
            assert (found.status, found.objective) == ("optimal", pytest.approx(-4 / 3)), name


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
    ],
)
def test_names_and_values(tmp_path, text):
    (tmp_path / "s.sol").write_bytes(text.encode("cp1252"))
    assert read_solution(tmp_path / "s.sol", 3).values.tolist() == [1, 0, 0.5]


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("=obj= 0\n", "optimal"),
        ("=infeas=\n", "infeasible"),
        ("solution status: infeasible\nno solution available\n", "infeasible"),
        ("no solution available\n", "unfinished"),
        ("Stopped on iterations or time - objective value 3\n  0 x0 1 0\n", "timeout"),
        ("Stopped on difficulties - objective value 3\n  0 x0 1 0\n", "unfinished"),
        ("Unbounded - objective value 3\n", "unbounded"),
        ("Model status\nIteration limit reached\n\n# Primal solution values\nNone\n", "unfinished"),
    ],
)
def test_statuses(text, status):
    assert parse_solution(text, "s.sol", 3).status == status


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
    monkeypatch.setattr(solution, "_CHUNK", 20)
    text = "".join(f"x{j} {j}\n" + "# note\n" * (j % 9 == 0) for j in range(50))
    assert parse_solution(text, "s.sol", 50).values.tolist() == list(range(50))
    with pytest.raises(InputError, match=r"s\.sol:57: x3 is listed twice"):
        parse_solution(text + "x3 1\n", "s.sol", 50)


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
