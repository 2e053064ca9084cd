"""Reading what solvers really write, however it was saved.

`files/` has what they wrote for `files/model.mps` and for models with the same columns, in a folder for each
ending. The other files are written now, by the versions that are installed.
"""

import codecs
import gzip
import random
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from sparktope.errors import InputError
from sparktope.models.solutions.solution import parse_solution, read_solution
from tests.benchmarking.runs.directories import Lp, require

FILES = Path(__file__).parent / "files"
KEPT = sorted(FILES.glob("*/*"))
NAMES = ["obj", "b", "x[1,2]", "7", "a_long_column_name"]  # the rows are 'status', 'b' and 'slack'
OPTIMUM = [2, 0, 1 / 3, 0, 4]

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
model = gurobipy.read("model.mps"); model.optimize()
model.write("optimal.sol"); model.write("optimal.json"); model.write("partial.mst")
""",
    "cplex": """
import cplex
for lp in ("third", "infeasible"):
    model = cplex.Cplex(lp + ".lp"); model.parameters.preprocessing.presolve.set(0); model.solve()
    model.solution.write(lp + "-0.sol")
model = cplex.Cplex("model.mps"); model.solve()
model.solution.write("optimal.sol"); model.solution.pool.write("optimal.xml")
model.MIP_starts.write("partial.mst")
model.variables.set_upper_bounds("7", cplex.infinity); model.objective.set_linear("7", -1)
model.linear_constraints.delete("slack"); model.parameters.preprocessing.presolve.set(0); model.solve()
model.solution.write("unbounded.sol")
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
def folder(request, tmp_path_factory):
    if request.param not in ("lp_solve", "esolver"):
        require(request.param)
    elif not shutil.which(request.param):
        pytest.skip(f"{request.param} is not installed")
    folder = tmp_path_factory.mktemp(request.param)
    for name, lp in {"third": THIRD, "infeasible": INFEASIBLE}.items():
        (folder / f"{name}.lp").write_text(lp.lp())
        (folder / f"{name}.mps").write_text(lp.mps())
    shutil.copy(FILES / "model.mps", folder)
    subprocess.run(
        [sys.executable, "-c", WRITERS[request.param]], cwd=folder, check=True, capture_output=True
    )
    return folder


@pytest.fixture(scope="module")
def written(folder):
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
            assert found.lists_values, name
            assert "old" in name or found.objective == pytest.approx(-4 / 3), name
        if found.status == "optimal" and "interior" not in name:
            assert abs(found.values[2] - 1 / 3) <= found.value_slack + 1e-16 < 1e-5, name
            assert "old" in name or abs(found.objective + 4 / 3) <= found.objective_slack + 1e-15, name
        if found.status == "stopped":
            assert found.has_values, name


@pytest.mark.parametrize("folder", ["highs", "cplex", "glpsol", "esolver"], indirect=True)
def test_a_file_with_an_end_or_a_count_is_never_misread_when_cut_off(written):
    for name, text in written.items():
        lines = text.splitlines(keepends=True)
        for kept in range(len(lines) if name.startswith("third") else 0):
            with suppress(InputError):
                found = parse_solution("".join(lines[:kept]), name, 3, np.array(THIRD.order))
                assert found.status != "optimal" or found.values == pytest.approx([1, 0, 1 / 3], abs=1e-6)


def assert_ends_as(ending, path):
    found = read_solution(path, 5, names=NAMES)
    statuses = {"zero": "optimal", "partial": "optimal", "incumbent": "stopped"}
    assert found.status == statuses.get(ending, ending), path
    assert found.lists_values == (ending != "partial"), path
    if ending == "optimal":
        assert np.abs(found.values - OPTIMUM).max() <= found.value_slack + 1e-15 < 1e-5, path
        assert found.objective is None or abs(found.objective + 43 / 3) <= found.objective_slack + 1e-14, path
    if ending in ("zero", "incumbent"):
        assert found.has_values, path
        assert found.values.any() == (ending == "incumbent"), path
    return found


@pytest.mark.parametrize("path", KEPT, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_every_ending_of_a_model_with_awkward_names(path, tmp_path):
    no_status = path.name.endswith(("style-1", "-csv", "scip-10")) and path.parent.name != "stopped"
    for saved in SAVED.values():
        (tmp_path / path.name).write_bytes(saved(path.read_text()))
        assert assert_ends_as(path.parent.name, tmp_path / path.name).states_status != no_status


@pytest.mark.parametrize("folder", ["gurobi", "cplex"], indirect=True)
def test_the_endings_of_a_mip_in_files_that_are_not_kept(folder):
    paths = [path for stem in ("optimal", "partial", "unbounded") for path in folder.glob(f"{stem}.*")]
    assert len(paths) >= 3
    for path in paths:
        assert_ends_as(path.stem, path)


def test_a_damaged_file_is_read_or_refused_without_a_traceback(written):
    draw = random.Random(1)
    patches = ["", "\n", " ", "x", "#", "nan", "1e999", "9" * 30, '"', "-", "٣", "x0 1\n"]
    for _ in range(150):
        text, names = draw.choice(
            [(written[draw.choice(sorted(written))], None), (draw.choice(KEPT).read_text(), NAMES)]
        )
        for _ in range(draw.randint(1, 3)):
            start = draw.randint(0, len(text))
            text = text[:start] + draw.choice(patches) + text[start + draw.choice([0, 1, 5, 10**4]) :]
        with suppress(InputError):
            assert np.isfinite(parse_solution(text, "s.sol", 5 if names else 3, names=names).values).all()


@pytest.mark.parametrize(
    "rows",
    [
        "",
        "  0 x1 5 0\n** 1 x0 7 0\n",  # the numbers start again
        "  0 capacity 5 0\n",  # they do not
    ],
)
def test_clp_lists_rows_in_the_form_of_columns(rows):
    found = parse_solution(f"Optimal - objective value 3\n{rows}  1 x1 1 0\n  2 x2 2 0\n", "s.sol", 3)
    assert found.values.tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("text", "omitted"),
    [
        ("Optimal - objective value 0.3\n  0 x0 0.333333333333333 0\n", 1e-8),
        ("objective value:            0.3\nx0 0.333333333333333 \t(obj:1)\n", 1e-9),
    ],
)
def test_the_slack_covers_values_too_small_to_be_listed(text, omitted):
    assert parse_solution(text, "s.sol", 3).value_slack == omitted


def test_clp_is_not_trusted_where_a_row_may_pass_for_a_column():
    text = "Optimal - objective value 3\n  0 capacity 5 0\n  1 b 7 0\n  2 c 2 0\n"
    assert not parse_solution(text, "s.sol", 3, names=["a", "b", "c"]).lists_values


def test_cplex_escapes_names():
    text = '<CPLEXSolution>\n<variables>\n<variable name="a&lt;&amp;lt;&quot;" value="2"/>\n</variables>\n'
    assert parse_solution(text, "s.sol", 1, names=['a<&lt;"']).values.tolist() == [2]


@pytest.mark.parametrize("path", sorted(FILES.glob("*/glpsol*-w")), ids=lambda path: path.parent.name)
def test_glpsol_says_the_same_without_its_comments(path):
    bare = "".join(line for line in path.read_text().splitlines(keepends=True) if line[0] != "c")
    assert parse_solution(bare, "s.sol", 5).status == read_solution(path, 5).status
