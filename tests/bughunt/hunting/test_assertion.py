"""`assert_correct` and `hunt` on Python functions, each of which is HiGHS with one planted mistake."""

import os
import re
import time
from dataclasses import replace

import highspy
import numpy as np
import pytest

import sparktope
from sparktope import Answer, UnavailableError
from sparktope.cli.main import bench

STATUSES = {"Optimal": "optimal", "Infeasible": "infeasible", "Unbounded": "unbounded"}


def right(model):
    highs, columns, matrix = highspy.Highs(), np.arange(model.columns), model.matrix
    highs.addVars(model.columns, model.lower, model.upper)
    highs.changeColsIntegrality(model.columns, columns, model.integer.astype(np.uint8))
    highs.changeColsCost(model.columns, columns, model.sign * model.cost)
    sides = model.row_lower, model.row_upper
    highs.addRows(model.rows, *sides, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    highs.run()
    if (status := STATUSES.get(highs.modelStatusToString(highs.getModelStatus()), "gave-up")) != "optimal":
        return Answer(status)
    solution, objective = highs.getSolution(), model.sign * highs.getObjectiveValue() + model.constant
    duals = model.sign * np.array(solution.row_dual) if solution.dual_valid else None
    return Answer(status, values=solution.col_value, objective=objective, duals=duals)


def negated_duals(model):
    answer = right(model)
    return replace(answer, duals=-answer.duals) if model.maximise and answer.duals is not None else answer


def false_bound(model):
    answer = right(model)
    is_hit = answer.status == "optimal" and model.has_integers and model.maximise
    return replace(answer, bound=answer.objective - 1) if is_hit else answer


def false_ray(model):
    answer = right(model)
    return replace(answer, ray=model.sign * model.cost) if answer.status == "unbounded" else answer


def lost_constant(model):
    return right(replace(model, constant=0.0))


def exception(model):
    return right(model) if np.isfinite(model.lower).all() else {}["free column"]


def abort(model):
    return os.abort() if (model.row_lower == model.row_upper).sum() > 1 else right(model)


@pytest.mark.parametrize(
    ("solve", "says"),
    [
        (negated_duals, "gives false duals"),
        (false_bound, "states a false bound"),
        (false_ray, "gives a false ray"),
        (lost_constant, "states a false objective value"),
        (exception, "fails with an error.*KeyError"),
        (abort, "crashes"),
    ],
)
def test_a_planted_mistake_is_caught_within_200_models_and_shrunk_to_three_rows(solve, says):
    with pytest.raises(AssertionError, match=f"(?s){says}") as caught:
        sparktope.assert_correct(solve, models=200)
    message = str(caught.value)
    [rows] = re.findall(r"(?s)subject to\n(.*?) *with\n", message)
    assert len(rows.splitlines()) <= 3
    if solve is lost_constant:
        line = message.splitlines()[-1].strip()
        assert line.startswith("sparktope.assert_correct(lost_constant, models=1, seed=")
        with pytest.raises(AssertionError) as again:
            exec(line)
        assert str(again.value).splitlines()[1:] == message.splitlines()[1:]


def test_a_function_that_answers_too_little_does_not_pass():
    def choosy(model):
        if model.columns > 2:
            raise UnavailableError("too large")
        return right(model)

    with pytest.raises(AssertionError, match=r"(?s)too little was checked.*too large"):
        sparktope.assert_correct(choosy, models=20)


def test_a_function_that_always_hangs_is_refused_at_once(monkeypatch):
    monkeypatch.setattr("sparktope.bughunt.hunting.hunt.TRIVIAL_SECONDS", 0.1)
    with pytest.raises(sparktope.InputError, match="fails on a trivial LP"):
        sparktope.assert_correct(lambda model: time.sleep(100))


def test_a_hunt_turns_a_doubt_into_a_fault(tmp_path):
    def nudged(model):
        """The smaller the model is, the further a column lies below its bound."""
        answer = right(model)
        if answer.status != "optimal" or (model.columns, model.cost[0]) == (2, -3):
            return answer
        values = np.array(answer.values)
        values[np.flatnonzero(values == model.lower)[:1]] -= 5e-6 + 0.1 / model.columns**6
        return Answer("optimal", values=values)

    hunted = sparktope.hunt(nudged, tmp_path, kind="lp", numbers="moderate", seed=12, models=1, jobs=1)
    assert (hunted.endings, hunted.doubtful) == ({"optimal": 1}, 1)
    assert [find.failure for find in hunted.finds] == ["violation"]


def test_a_hunt_on_a_function_says_what_it_did_not_check(tmp_path):
    hunted = sparktope.hunt(
        lambda model: replace(right(model), duals=None), tmp_path, numbers="moderate", models=12, jobs=1
    )
    assert (hunted.finds, hunted.inconclusive) == ([], "")
    assert {"bounds", "duals"} <= set(hunted.unchecked)
    assert "Not checked, since it gave none: bounds, duals" in hunted.page.read_text()


@pytest.mark.parametrize("kind", ["integer", "binary"])
def test_a_function_that_takes_only_integers_is_told_its_kind(tmp_path, monkeypatch, capsys, kind):
    (tmp_path / "whole.py").write_text(
        "from sparktope import UnavailableError\n"
        "from tests.bughunt.hunting.test_assertion import right\n"
        "def solve(model):\n"
        f"    if not model.integer.all() or {kind == 'binary'} and model.upper.max() > 1:\n"
        "        raise UnavailableError('not my kind')\n"
        "    return right(model)\n"
    )
    monkeypatch.chdir(tmp_path)
    words = ["hunt", "--function", "whole:solve", "-o", "finds", "--models", "8", "--jobs", "1"]
    if kind == "integer":
        assert bench(words) == 2
        assert "--kind integer or binary" in capsys.readouterr().err
    assert bench([*words, "--kind", kind, "--numbers", "moderate", "--fail-on", "fault"]) == 0
    assert "does not take" not in capsys.readouterr().out
