"""`sparktope.judge`, and through it the checks of duals, rays and bounds."""

import re
import subprocess

import numpy as np
import pytest

from sparktope import Answer, InputError, check, draw_model, judge, sample
from sparktope.cli.main import bench
from sparktope.judging.judge import assess
from sparktope.judging.subject import ModelInMemory
from sparktope.models.evidence import Evidence
from sparktope.models.result import Result
from sparktope.solvers.answers import outcome_of
from sparktope.solvers.plugin import Promise, Size, Task
from tests.benchmarking.runs.directories import require
from tests.models.test_exact import INF, model

LPS = [draw_model("lp", seed) for seed in range(120)]
OPTIMAL = next(each for each in LPS if each.status == "optimal" and each.duals.any())


def kinds(given, answer):
    return [fault.kind for fault in judge(given, answer)]


def right(given):
    values = given.reference if given.status == "optimal" else ()
    return Answer(
        given.status, given.optimum, values=values, duals=given.duals, ray=given.ray, bound=given.optimum
    )


def test_the_reference_answer_has_no_fault():
    assert {each.status for each in LPS} == {"optimal", "infeasible", "unbounded"}
    assert [judge(each, right(each)) for each in LPS] == [[]] * len(LPS)


@pytest.mark.parametrize(
    "spoil", [np.negative, lambda duals: 0 * duals + 12345, lambda duals: duals * np.nan]
)
def test_false_duals_are_caught(spoil):
    lps = [each for each in LPS if each.status == "optimal" and each.duals.any()]
    found = [kinds(each, Answer("optimal", values=each.reference, duals=spoil(each.duals))) for each in lps]
    assert sum(set(each) == {"duals"} for each in found) > 0.9 * len(lps)


@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
@pytest.mark.parametrize("spoil", [np.negative, np.zeros_like])
def test_a_false_ray_is_caught(status, spoil):
    for each in (each for each in LPS if each.status == status):
        assert set(kinds(each, Answer(status, ray=spoil(each.ray)))) == {"ray"}


@pytest.mark.parametrize("status", ["timeout", "stopped"])
def test_a_bound_is_refuted_by_a_point_beyond_it(status):
    step = 1 + abs(OPTIMAL.optimum)
    assert kinds(OPTIMAL, Answer(status, bound=OPTIMAL.optimum + step)) == ["bound"]
    assert kinds(OPTIMAL, Answer(status, bound=OPTIMAL.optimum - step)) == []
    unbounded = next(each for each in LPS if each.status == "unbounded")
    assert kinds(unbounded, Answer(status, bound=-1e6)) == ["bound"]
    assert kinds(unbounded, Answer(status, bound=-1e30)) == []


@pytest.mark.parametrize(
    ("duals", "faults"), [([3, 0], 0), ([0, 3], 0), ([1, 2], 0), ([4, -1], 1), ([2, 0], 1)]
)
def test_any_optimal_duals_of_a_maximum_pass(duals, faults):
    twice = model([3], [[-INF, 1, 2], [-INF, 1, 2]], [0], [10], maximise=True)
    said = Result("optimal", np.array([2.0]), duals=np.array(duals, float))
    assert len(assess(said, ModelInMemory(twice, Evidence()), Promise()).faults) == faults


def test_a_false_status_comes_with_its_evidence():
    [fault] = judge(OPTIMAL, Answer("infeasible"))
    assert (fault.kind, fault.evidence) == (
        "infeasible",
        "it says 'infeasible', but the model is known to be optimal",
    )


def test_a_promise_is_a_number_or_a_whole_one():
    answer = Answer(
        "optimal", OPTIMAL.optimum + 1e-3 * max(1, abs(OPTIMAL.optimum)), values=OPTIMAL.reference
    )
    assert (kinds(OPTIMAL, answer), judge(OPTIMAL, answer, 0.01)) == (["objective"], [])
    assert judge(OPTIMAL, answer, Promise(relative_gap=0.01)) == []
    with pytest.raises(InputError, match="the promise cannot be 5"):
        judge(OPTIMAL, answer, 5)


X = OPTIMAL.reference


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (X, "returned a ndarray, and not an Answer"),
        (Answer("Optimal", values=X), "did you mean 'optimal'"),
        (Answer("optimal"), "has no point"),
        (Answer("optimal", values=None), "has no point"),
        (Answer("optimal", X), "give the point as values=x"),
        (Answer("optimal", values=X[1:]), f"{len(X) - 1} values without names for {len(X)} columns"),
        (Answer("optimal", values=X[:, None]), "must have one dimension"),
        (Answer("optimal", values=[None] * len(X)), "not a sequence of numbers"),
        (Answer("optimal", values=dict(enumerate(X))), "it is a dict"),
        (Answer("optimal", names=None, values=X), "'names' is None"),
        (Answer("optimal", values=X, duals=[1.0] * 999), "999 duals"),
        (Answer("unbounded", ray=[1.0] * 999), "999 values"),
    ],
)
def test_a_malformed_answer_gets_a_clear_error(answer, words):
    with pytest.raises(InputError, match=words):
        judge(OPTIMAL, answer)


def test_check_judges_glpsols_files_on_a_sample_duals_included(tmp_path):
    require("glpsol")
    folder, answer = tmp_path / "models", tmp_path / "answer.sol"
    lps = dict(zip(sample(folder, kind="lp", models=len(LPS)), LPS, strict=True))
    for status in ("infeasible", "unbounded", "optimal"):
        name = next(name for name, each in lps.items() if each.status == status and each.columns > 5)
        glpsol = ["glpsol", "--freemps", folder / f"{name}.mps", "--nopresol", "-w", answer]
        subprocess.run(glpsol, check=True, capture_output=True)
        assert check(folder, name, answer).verdict == "correct"
        assert check(folder, name, np.full(lps[name].columns, 1234.5)).blame == "solver"
    answer.write_text(re.sub(r"(?m)^(i .*) \S+$", r"\1 12345", answer.read_text()))
    assert bench(["check", str(folder), name, str(answer), "--fail-on", "fault"]) == 1
    with pytest.raises(InputError, match="there is no model 'lp-999'"):
        check(folder, "lp-999", answer)


def test_an_optimum_of_an_unbounded_model_is_false_in_a_sample_without_rays(tmp_path):
    seed = next(seed for seed, each in enumerate(LPS) if each.status == "unbounded")
    [name] = sample(tmp_path, kind="lp", models=1, seed=seed)
    assert check(tmp_path, name, LPS[seed].reference).blame == "solver"
    (tmp_path / f"{name}.ray").unlink()
    assert check(tmp_path, name, LPS[seed].reference).blame == "solver"


@pytest.mark.parametrize("size", [1, 1e4, 1e6, 1e9])
def test_a_large_cost_or_side_does_not_make_a_false_ray_right(size):
    unbounded = model([-size, -1], [[-INF, 1, 0, 5]], [0, 0], [1, INF])
    infeasible = model([0, 0], [[size, 1, 0, INF], [2, 0, 1, INF]], [0, 0], [INF, 1])
    first_order = Promise(relative_primal=1e-6)
    for given, status in ((unbounded, "unbounded"), (infeasible, "infeasible")):
        claim, subject = Result(status, ray=np.array([1.0, 0])), ModelInMemory(given, Evidence())
        assert [each.kind for each in assess(claim, subject, Promise()).faults] == ["ray"]
        assert not all(each.is_right for each in assess(claim, subject, first_order).findings)


def test_an_infinite_objective_value_at_a_finite_point_is_refused():
    with pytest.raises(InputError, match="its objective value is inf"):
        judge(OPTIMAL, Answer("optimal", INF, values=OPTIMAL.reference))


def test_check_knows_that_bounds_limit_the_cost_of_a_sampled_mip_without_a_known_optimum(tmp_path):
    seed = next(seed for seed in range(200) if draw_model("mip", seed, numbers="wide").status == "bounded")
    [name] = sample(tmp_path, kind="mip", models=1, seed=seed, numbers="wide")
    (answer := tmp_path / "answer.txt").write_text("# Status: unbounded\n")
    assert check(tmp_path, name, answer).blame == "solver"


def test_a_coarsely_printed_bound_does_not_excuse_a_false_objective_value(tmp_path):
    [name] = sample(tmp_path, kind="lp", models=1, seed=LPS.index(OPTIMAL))
    point = (tmp_path / f"{name}.sol").read_text().partition("\n")[2]
    answer = tmp_path / "answer.txt"
    for error, blame in ((0, None), (100.25, "solver")):
        answer.write_text(f"# Objective value: {OPTIMAL.optimum + error}\n# Bound: -1e+09\n{point}")
        assert check(tmp_path, name, answer).blame == blame


@pytest.mark.parametrize("unknown", [-1, 2**64 - 1, float("nan")])
def test_a_count_that_is_not_known_is_left_out(tmp_path, unknown):
    answer = Answer("optimal", values=[0], nodes=unknown, iterations=7)
    outcome = outcome_of(answer, Task(tmp_path, Size(columns=1), 1, tmp_path))
    assert (outcome.ending, outcome.nodes, outcome.iterations) == ("optimal", None, 7)
