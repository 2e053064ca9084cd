"""A solver's author plugs in a command or some options, shuffles the LPs and gates a change."""

import json
import shlex
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import sparktope
from sparktope.benchmarking.runs.store import read_records
from sparktope.cli.main import bench
from tests.benchmarking.building.built import build_suite
from tests.benchmarking.runs.directories import eventually, fake, make_directory, require
from tests.benchmarking.runs.running import started

NAME = "par-m3-odd-circuit-planted"
GLPSOL = "glpsol --freemps {{model}} -w '{{ solution }}'"


@pytest.fixture
def directory(tmp_path, monkeypatch):
    monkeypatch.setattr("sparktope.benchmarking.report.write.write_report", lambda directories: "")
    monkeypatch.chdir(tmp_path)
    build_suite(tmp_path, only=NAME)
    return tmp_path / "out"


def run(directory, *flags):
    return bench(["run", str(directory), *flags])


def line(directory, code):
    return shlex.join(fake(directory, code).command)


def test_a_command_on_a_fetched_directory_is_known_by_its_name_afterwards(directory, tmp_path):
    require("glpsol")
    sparktope.pack(directory, "a.tar")
    sparktope.fetch("a.tar", "theirs")
    assert run("theirs", "--command", GLPSOL, "--promise", "1e-7", "--fail-on", "unsolved") == 0
    assert run("theirs", "--command", GLPSOL + " --dual", "--name", "dual") == 0
    assert run("theirs", "--solver", "DUAL", "--repeats", "2") == 0
    records = read_records(tmp_path / "theirs")
    assert [(each.solver, each.repeat, each.promise.primal) for each in records] == [
        ("glpsol-command", 1, 1e-7),
        ("dual", 1, 1e-6),
        ("dual", 2, 1e-6),
    ]
    assert {(each.verdict, each.file_format) for each in records} == {("correct", "mps")}
    sparktope.pack("theirs", "b.tar")
    assert b"{{model}}" not in (tmp_path / "b.tar").read_bytes()


def test_options_and_accuracy_under_a_name_outlive_a_rebuild(directory, tmp_path):
    flags = ["--option", "solver=ipm", "presolve=off", "--accuracy", "1e-9", "--name", "ipm"]
    assert run(directory, *flags) == run(directory) == 0
    before = (directory / "results.jsonl").read_text()
    assert run("toy.yml", "--out", "out", "--only", NAME, "--solver", "ipm") == 0
    assert (directory / "results.jsonl").read_text() == before
    ipm, plain = read_records(directory)
    assert (ipm.options, ipm.accuracy, ipm.promise.primal) == (
        {"solver": "ipm", "presolve": "off"},
        1e-9,
        1e-9,
    )
    assert (plain.solver, plain.options, plain.accuracy) == ("highs", {}, None)


def test_a_suite_sets_accuracy_and_permutations(tmp_path):
    more = "accuracy: 1e-8\npermutations: 1\nsolvers: [highs, {name: own, plugin: highs, accuracy: 1e-5}]\n"
    build_suite(tmp_path, ("formats:", more + "formats:"), only=NAME)
    found = [(each.accuracy, each.permutation) for each in sparktope.run(tmp_path / "out")]
    assert found == [(1e-8, 0), (1e-5, 0), (1e-8, 1), (1e-5, 1)]


def test_permutations_are_the_same_for_every_solver_and_leave_no_files(directory, tmp_path):
    require("glpsol")
    copy = "import shutil; shutil.copy(model, f'seen{len(list(Path().glob(\"seen*\")))}')"
    before = set(directory.rglob("*"))
    for name in ("one", "two"):
        assert run(directory, "--command", line(tmp_path, copy), "--name", name, "--permutations", "2") == 0
    seen = [(tmp_path / f"seen{number}").read_text() for number in range(6)]
    assert seen[:3] == seen[3:] and len(set(seen)) == 3
    assert {path.relative_to(directory).parts[0] for path in set(directory.rglob("*")) - before} == {
        ".results.lock",
        "logs",
        "named-solvers.json",
        "results.jsonl",
    }
    # glpsol's file has no names, so it is right only if it is read in the shuffled order.
    assert (
        run(
            directory,
            "--command",
            GLPSOL,
            "--solver",
            "highs",
            "--permutations",
            "2",
            "--fail-on",
            "unsolved",
        )
        == 0
    )
    assert [each.permutation for each in read_records(directory) if each.solver == "highs"] == [0, 1, 2]
    assert run(directory, "--time-limit", "9") == 0
    assert [each.permutation for each in read_records(directory) if each.solver == "highs"] == [0]


def test_a_plugin_that_takes_arrays_gets_them_shuffled_too(directory):
    require("clarabel")
    records = sparktope.run(directory, solvers=["clarabel"], permutations=1)
    assert [(each.solved, each.file_format) for each in records] == [(True, "arrays")] * 2


@pytest.mark.parametrize(
    ("code", "statuses"),
    [
        ("solution.write_text('=infeas=')", [0, 1, 1]),
        ("sys.exit(1)", [0, 1, 1]),  # Nothing was judged, so neither gate passes.
        ("solution.write_text(RIGHT)", [0, 0, 0]),
    ],
)
def test_fail_on_counts_the_results_that_were_kept(directory, tmp_path, code, statuses):
    gate = make_directory(tmp_path / "gate")
    flags = ([], ["--fail-on", "fault"], ["--fail-on", "unsolved"])
    assert [run(gate, "--command", line(tmp_path, code), *each) for each in flags] == statuses
    [stored] = (gate / "results.jsonl").read_text().splitlines()
    assert json.loads(stored)["solver"] == "fake"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--command", ""], "has no {{model}}"),
        (["--command", "a {{model}}"], "has no {{solution}}"),
        (["--command", "a {{model}} > {{solution}}"], "without a shell"),
        (["--command", "a {{modle}} {{solution}}"], "did you mean 'model'"),
        (["--command", "a '{{model}} {{solution}}"], "check its quotes"),
        (["--command", GLPSOL, "--name", "HiGHS"], "results stay apart"),
        (["--command", GLPSOL, "--name", "../up"], "cannot be a name"),
        (["--command", GLPSOL, "--format", "sav"], "choose from: mps"),
        (["--command", GLPSOL, "--promise", "nan"], "the promise cannot be nan"),
        (["--command", GLPSOL, "--option", "a=1"], "takes no --option"),
        (
            ["--command", f"{sys.executable} {{{{model}}}} {{{{solution}}}} {{{{accuracy}}}}"],
            "no accuracy is set",
        ),
        (["--format", "lp"], "--format is for --command"),
        (["--option", "solver"], "KEY=VALUE"),
        (["--option", "nonsense=1", "--name", "mine"], "no option 'nonsense'"),
        (["--solver", "highs", "clp", "--name", "both"], "for one solver"),
        (["--accuracy", "0"], "the accuracy cannot be 0"),
        (["--permutations", "-1"], "permutations cannot be -1"),
    ],
)
def test_mistaken_flags(tmp_path, flags, message, capsys):
    assert run(make_directory(tmp_path), *flags) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "results.jsonl").exists() and not (tmp_path / "named-solvers.json").exists()


def test_a_solver_in_a_notebook(directory):
    lp = sparktope.load_lp(directory, NAME)
    rows = LinearConstraint(lp.matrix, lp.row_lower, lp.row_upper)
    found = milp(lp.cost, constraints=rows, bounds=Bounds(lp.lower, lp.upper))
    assert sparktope.check(directory, NAME, found.x).verdict == "correct"
    assert found.fun == pytest.approx(lp.optimum) == lp.cost @ lp.reference
    assert lp.matrix.format == "csr" and np.allclose(found.x, lp.reference)


def test_a_killed_run_leaves_no_unzipped_file_behind(directory, tmp_path):
    code = "Path('new').write_text(str(model)); os.rename('new', 'given'); time.sleep(600)"
    with started(directory, "--command", line(tmp_path, code)):
        eventually((tmp_path / "given").exists, "the solver to start")
        model = Path((tmp_path / "given").read_text())
        assert model.read_text().startswith("NAME")
    eventually(lambda: not model.parent.exists(), "its folder to go")
