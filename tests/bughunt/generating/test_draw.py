"""Drawn models against real solvers, and `sample`."""

import os
import subprocess
import sys
from collections import Counter

import highspy
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from sparktope import InputError, draw_model, sample
from sparktope.bughunt.generating.draw import FAMILIES, draw
from sparktope.bughunt.generating.transforms.catalogue import FOR_LPS, FOR_MIPS
from sparktope.bughunt.shrinking.reducer.reducer import unbounded_integers
from sparktope.cli.main import bench
from sparktope.judging.trials import Trials
from sparktope.models.solutions.solution import read_solution
from sparktope.models.writing import written_rows
from sparktope.solvers.probe import usable_solver
from tests.benchmarking.runs.directories import require
from tests.test_docs import blocks, run_commands

SEEDS = range(300)


@pytest.fixture(scope="module", params=["lp", "mip"])
def drawn(request):
    return [draw(request.param, seed) for seed in SEEDS]


def test_every_family_transform_and_ending_is_drawn(drawn):
    kind = drawn[0].kind
    assert {each.family for each in drawn} == {family.__name__ for family in FAMILIES[kind]}
    wanted = {each.__name__ for each in (FOR_LPS if kind == "lp" else FOR_MIPS)}
    assert {name for each in drawn for name in each.transforms} >= wanted
    assert {each.evidence.status for each in drawn} == {"optimal", "infeasible", "unbounded"}
    assert {each.model.maximise for each in drawn} == {False, True}
    assert {each.model.has_integers for each in drawn} == {kind == "mip"}
    assert np.mean([5 <= each.model.columns <= 40 for each in drawn]) > 0.7


def test_every_integer_is_bounded_by_rows_at_least(drawn):
    assert [each.name for each in drawn if unbounded_integers(each.model).any()] == []


def test_no_solver_beats_a_reference(drawn):
    """The judge raises an error if one does. A solver may be wrong now and then, but not often."""
    require("glpsol")
    with Trials(usable_solver("glpsol")) as trials:
        answers = [(each, trials.solve(each.model, each.evidence, 1)) for each in drawn]
    agreeing = Counter(
        trial.measure.objective == pytest.approx(float(each.evidence.optimum), abs=1e-5)
        if trial.measure and each.evidence.status == "optimal"
        else each.evidence.status in trial.claim.status
        for each, trial in answers
        if trial.claim.status != "timeout"
    )
    assert agreeing[False] == 0 and agreeing[True] > 0.95 * len(SEEDS)


@pytest.mark.parametrize("kind", ["lp", "mip"])
def test_draw_model_has_what_scipy_needs(kind):
    model = draw_model(kind, 1)
    rows, bounds = (
        LinearConstraint(model.matrix, model.row_lower, model.row_upper),
        Bounds(model.lower, model.upper),
    )
    found = milp(model.cost, constraints=rows, bounds=bounds, integrality=model.integer)
    assert model.status == "optimal"
    assert found.fun == pytest.approx(model.optimum) == model.cost @ model.reference


@pytest.mark.parametrize(("kind", "seed"), [("qp", 0), ("lp", -1), ("lp", 1.5), ("lp", True), ("lp", 10**18)])
def test_draw_model_refuses(kind, seed):
    with pytest.raises(InputError, match=r"kind|seed"):
        draw_model(kind, seed)


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_sample_is_laid_out_as_miplib_is_and_is_the_same_in_any_process(tmp_path):
    folder = tmp_path / "a"
    assert bench(["sample", "-o", str(folder), "--models", "60", "--seed", "3"]) == 0
    answers = [line.split() for line in (folder / "sample.solu").read_text().splitlines()]
    assert (folder / "sample.test").read_text().split() == [f"{name}.mps" for _, name, *_ in answers]
    assert {label for label, *_ in answers} == {"=opt=", "=inf=", "=unbd="}
    for label, name, *optimum in answers:
        kind, seed = name.split("-")
        model, highs = draw_model(kind, int(seed)), highspy.Highs()
        highs.silent()
        highs.readModel(str(folder / f"{name}.mps"))
        written = model.matrix[written_rows(model, "mps").origins]  # a range may become two rows
        assert (list(highs.getLp().col_cost_), highs.getNumNz()) == (list(model.cost), written.nnz)
        assert list(map(float, optimum)) == [model.optimum] * (label == "=opt=")
        assert (folder / f"{name}.sol").exists() == (label != "=inf=")
        if label != "=inf=":
            assert (read_solution(folder / f"{name}.sol", model.columns).values == model.reference).all()

    code = "import sparktope; sparktope.sample('b', models=60, seed=3)"
    subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=os.environ | {"PYTHONHASHSEED": "7"}, check=True
    )
    assert contents(tmp_path / "b") == contents(folder)


def test_a_sample_overwrites_nothing(tmp_path):
    assert (
        sample(tmp_path, kind="mip", models=2) == sample(tmp_path, kind="mip", models=2) == ["mip-0", "mip-1"]
    )
    (tmp_path / "mip-1.mps").write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"not of this sample, such as 'mip-1\.mps'"):
        sample(tmp_path, kind="mip", models=2)
    with pytest.raises(InputError, match="not a folder"):
        sample(tmp_path / "mip-1.mps")
    with pytest.raises(InputError, match="cannot write 0 models"):
        sample(tmp_path / "new", models=0)
    assert contents(tmp_path) == before


def test_the_manuals_examples(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    written, checked = run_commands("docs/models.md", capsys)
    assert "has 20 models" in written and "correct" in checked
    exec(blocks("docs/models.md", "python")[0], {})
    assert capsys.readouterr().out.startswith("optimal")
