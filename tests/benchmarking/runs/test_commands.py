"""`run`, `check` and `solvers` as a user types them, on LPs compiled from Sparks."""

import json
from pathlib import Path

import pytest

from sparktope.benchmarking.building.build import build
from sparktope.benchmarking.runs.run import run
from sparktope.benchmarking.runs.store import read_records
from sparktope.cli.main import bench
from sparktope.solvers.registry import BUILT_IN
from tests.benchmarking.runs.directories import RIGHT, make_directory, require
from tests.benchmarking.runs.suites import write_suite
from tests.solvers.general import TESTED


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compiled")
    build(write_suite(folder), folder / "out")
    return folder / "out"


@pytest.mark.parametrize("name", TESTED)
def test_every_solver_solves_compiled_lps(built, name):
    require(name)
    records = run(built, solvers=[name], only="*-fixed")
    assert [record.formulation for record in records] == ["stepwise", "circuit"]
    assert all(record.rows <= 1000 for record in records)  # within both size-limited licences
    assert [(record.solved, record.decoded_outputs["z"]) for record in records] == [(True, 3)] * 2
    # SCS promises only 1e-4, which is short of the tolerance of `correct`.
    assert name == "scs" or [record.verdict for record in records] == ["correct"] * 2


def test_run_builds_solves_prints_and_reports(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    script = tmp_path / "suite é" / "mine.sh"
    write_suite(
        script.parent, 'solvers: [HiGHS, {name: Mine, command: [./mine.sh, "{{model}}", "{{solution}}"]}]'
    )
    script.write_text('#!/bin/sh\necho "=infeas=" > "$2"\n')
    script.chmod(0o755)
    assert bench(["run", "suite é/sum.yml", "--only", "*circuit-fixed", "--time-limit", "2m"]) == 0
    table = [line.split()[:3] for line in capsys.readouterr().out.splitlines()]
    name = "sum-word2-in-circuit-fixed"
    assert table[:3] == [
        ["instance", "solver", "verdict"],
        [name, "highs", "correct"],
        [name, "Mine", "wrong"],
    ]
    assert name in Path("out/sum/report.html").read_text()
    assert [record.time_limit for record in read_records(Path("out/sum"))] == [120, 120]


@pytest.mark.parametrize(
    ("solvers", "arguments", "complaint"),
    [
        ("[highs]", ["--solver", "gurobby"], "did you mean 'gurobi'?"),
        ("[cplx]", [], "did you mean 'cplex'?"),
        ("[highs]", ["--time-limit", "soon"], "not a time limit"),
    ],
)
def test_a_bad_request_costs_no_build(tmp_path, capsys, solvers, arguments, complaint):
    suite = write_suite(tmp_path, f"solvers: {solvers}")
    assert bench(["run", str(suite), "--out", str(tmp_path / "out"), *arguments]) == 2
    assert complaint in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_directory_without_a_suite_is_refused(tmp_path, capsys):
    assert bench(["run", str(tmp_path)]) == 2
    assert "no manifest.json" in capsys.readouterr().err
    assert bench(["run", "--solver", "highs", str(tmp_path)]) == 2
    assert "no manifest.json" in capsys.readouterr().err
    assert bench(["run", "--solver", "highs"]) == 2
    assert "name a suite" in capsys.readouterr().err


def test_check(tmp_path, capsys):
    def check(text, *flags):
        (tmp_path / "my.sol").write_text(text)
        status = bench(["check", str(tmp_path), "gate", str(tmp_path / "my.sol"), *flags])
        return status, *capsys.readouterr()

    make_directory(tmp_path)
    assert check(RIGHT)[1].split()[:2] == ["verdict", "correct"]
    status, out, _ = check(RIGHT + "x3 1e-4", "--json")
    assert (status, json.loads(out)["verdict"], json.loads(out)["distance"]) == (0, "fractional", 1e-4)
    assert json.loads(check(RIGHT + "x3 1e-4", "--json", "--tolerance", "1e-3")[1])["verdict"] == "correct"
    assert check(RIGHT, "--tolerance", "0.5")[0] == 2
    status, _, err = check(RIGHT + "x4 1")
    assert status == 2
    assert "my.sol:5: unknown column 'x4'" in err


def test_solvers(capsys):
    assert bench(["solvers"]) == 0
    rows = {line.split()[0]: line.split()[1] for line in capsys.readouterr().out.splitlines()}
    assert rows.keys() >= set(BUILT_IN)
    assert rows["highs"] == "yes"
