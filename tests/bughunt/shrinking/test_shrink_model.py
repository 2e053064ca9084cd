"""From a user's file to a bug report."""

import gzip
import json
from dataclasses import replace
from pathlib import Path

import pytest

from sparktope import CheckError, InputError, shrink_model
from sparktope.bughunt.shrinking.rational import exact_point
from sparktope.bughunt.shrinking.reproducer import read_reproducer
from sparktope.cli.main import bench
from sparktope.judging.trials import Trials
from sparktope.models.evidence import Evidence
from sparktope.models.exact import cost_of
from sparktope.models.reading import read_model_file
from sparktope.models.solutions.solution import read_solution
from sparktope.models.writing import write_model
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.probe import usable_solver
from tests.benchmarking.runs.directories import require
from tests.bughunt.hunting import planted
from tests.bughunt.shrinking.bugs import follow_the_readme
from tests.models.test_exact import INF, model
from tests.models.test_reading import PLAN

CASES = Path(__file__).parents[2] / "cases"
# Each with the version that is known to be wrong, how, and the optimum.
FALSE_ANSWERS = {
    "scip-worse": ("10.0.2", "cost", -30),
    "scip-worse-circuit": ("10.0.2", "cost", 3),
    "clp-infeasible": ("1.17.6", "infeasible", 90),
    "cbc-worse": ("2.10.8", "cost", -14),
    "cbc-infeasible-point": ("2.10.8", "violation", -4),
    "highs-infeasible": ("1.14.0", "infeasible", -244),
}
RANGED = replace(
    PLAN, row_lower=PLAN.row_lower.clip(min=-50), column_names=["<b>`flow`", "[x](y)", "open", "level"]
)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    planted.install(tmp_path, monkeypatch)
    monkeypatch.chdir(tmp_path)
    write_model(tmp_path / "plan.mps", RANGED, "plan")


@pytest.mark.parametrize("name", FALSE_ANSWERS)
def test_a_known_false_answer_is_blamed_and_glpsol_is_not(name):
    (version, kind, optimum), given = FALSE_ANSWERS[name], read_model_file(CASES / f"{name}.mps")
    values = read_solution(CASES / f"{name}.sol", given.columns, names=given.column_names).values
    evidence = Evidence("optimal", point := exact_point(given, values), optimum)
    assert cost_of(given, point) == optimum
    for each in ("glpsol", name.split("-")[0]):
        require(each)
        with Trials(solver := usable_solver(each)) as trials:
            faults = [fault.kind for fault in trials.solve(given, evidence, 60).faults[:1]]
        is_known = solver.description.version == version
        assert faults in ([[]] if each == "glpsol" else [[kind]] if is_known else [[], [kind]])


def test_a_users_names_sense_and_cures(monkeypatch, tmp_path, capsys):
    monkeypatch.setenv("BUGS", "ranges")
    Path("plan.gz").write_bytes(gzip.compress(Path("plan.mps").read_bytes()))
    words = ["shrink", "plan.gz", "--solver", "planted", "--option", "equations=0", "-o", "bug", "--json"]
    assert bench(words) == 0
    small = json.loads(capsys.readouterr().out)
    assert (small["rows"], small["columns"], small["failure"], small["repeated"]) == (
        1,
        1,
        "infeasible",
        True,
    )
    assert (small["options"], small["cures"]) == ({}, ["all=off", "ranges=off"])
    case = read_reproducer(Path("bug"))
    left, evidence = case.model, case.evidence
    assert (left.row_names, left.maximise, evidence.witness is None) == (["room"], False, False)
    assert left.column_names[0] in RANGED.column_names
    text = Path("bug/README.md").read_text()
    assert text.startswith("# `planted` calls a feasible") and "`ranges=off`" in text
    assert all(line.startswith("    ") for line in text.splitlines() if left.column_names[0] in line)
    assert not [path for path in Path("bug").iterdir() if str(tmp_path) in path.read_text()]


def test_a_worse_point_is_shown_beside_the_given_one_by_lines_without_sparktope(alone):
    require("glpsol")
    script = 'glpsol --freemps "$1" --max -w "$2"'  # it is handed a minimisation
    write_model(Path("box.lp"), model([1, 2], [[-INF, 3, 3, 4]], [0, 0], [1, 1]), "box")
    Path("mine.sol").write_text("X0 0\nX1 0\n")
    solver = SolverConfig(
        "contrary", command=("sh", "-c", script, "sh", "{{model}}", "{{solution}}"), formats=("mps",)
    )
    small = shrink_model("box.lp", solver, "bug", solution="mine.sol")
    text = small.readme.read_text()
    assert (small.failure, small.cost) == ("cost", 0)
    assert "although a cheaper one exists" in text and "claimed.sol   feasible.sol" in text
    assert "(MAXimum)" in follow_the_readme(Path("bug"))


def test_a_hang_is_shrunk(alone, monkeypatch):
    monkeypatch.setenv("BUGS", "hang")
    write_model(Path("range.mps"), model([1], [[1, 1, 2], [-INF, 1, 5]], [0], [INF]), "range")
    small = shrink_model("range.mps", "planted", "bug", time_limit=0.05, budget=4)
    assert (small.failure, small.repeated) == ("hang", True)
    assert "With a time limit of 0.5 s, it ran on until it was killed" in small.readme.read_text()


@pytest.mark.parametrize(
    ("solver", "solution", "error", "words"),
    [
        ("highs", None, CheckError, "highs is right, as far as other solvers can tell"),
        ("highs", "level 99\n", CheckError, "this point is not feasible: it breaks the row 'link'"),
        ("highs", "nobody 1\n", InputError, "nobody"),
        ("glop", None, InputError, "takes none|unavailable"),
    ],
)
def test_without_evidence_there_is_no_report(solver, solution, error, words):
    require("glpsol")
    Path("mine.sol").write_text(solution or "")
    with pytest.raises(error, match=words):
        shrink_model("plan.mps", solver, "bug", solution=solution and "mine.sol")
    assert not Path("bug").exists()


def test_a_printed_vertex_is_made_exact():
    thirds = model([1, 1], [[1, 1009, 7, 1], [2, 3, 2011, 2]], [0, 0], [1, 1])
    point = exact_point(thirds, thirds.cost * [0.00098419, 0.00099306])
    assert [value.denominator for value in point] == [1009 * 2011 - 21] * 2
    assert exact_point(replace(thirds, upper=thirds.lower), thirds.lower) is None
