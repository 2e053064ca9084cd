"""Every real solver's duals, rays and bounds arrive in our one convention."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array

from sparktope.bughunt.generating.draw import draw
from sparktope.judging.judge import assess
from sparktope.judging.subject import ModelInMemory
from sparktope.models.model import Model
from tests.solvers.general import FREE, INF, KNAPSACK, POSITIVE, TESTED, known

# Its rows are at a lower side, free, an equation, slack, at the top of a range and at an upper side.
BINDING = known(
    [3, -3, -7, -6],
    [
        (3, [2, 1, 0, 0], INF),
        (-INF, [1, 1, 1, 1], INF),
        (2, [0, 1, 1, 0], 2),
        (-INF, [1, 1, 1, 1], 50),
        (-5, [0, 0, 1, 2], 3),
        (-INF, [1, 0, 0, 2], 3),
    ],
    [FREE, POSITIVE, (-9, 9), (-INF, 9)],
    [1, 1, 1, 1],
)
DUALS = np.array([2, 0, -5, 0, -2, -1])
# Only one ray, up to its length, shows each of these to have no optimum.
INFEASIBLE = known(
    [1, 2, 1],
    [(3, [1, 1, 0], INF), (-INF, [2, 0, 2], 1), (1, [0, -4, 4], 1), (-50, [1, 3, 1], INF)],
    [FREE] * 3,
    "infeasible",
)
FARKAS = [1, -0.5, 0.25, 0]
UNBOUNDED = known([-1, 1, 1], [(1, [1, 2, 0], 1), (-3, [0, 2, -4], 3)], [POSITIVE, FREE, FREE], "unbounded")
DIRECTION = [1, -0.5, -0.25]

# Under these options a solver offers all that it can.
OPTIONS = {
    "highs": {"presolve": "off"},
    "scip": {
        "presolving/maxrounds": 0,
        "propagating/maxroundsroot": 0,
        "misc/usesymmetry": 0,
        "lp/disablecutoff": 1,
    },
    "cplex": {"preprocessing.presolve": 0},
    "gurobi": {"InfUnbdInfo": 1, "Presolve": 0},
    "cbcbox": {"boundPropLevel": "off"},
}
WITH_FARKAS = ("highs", "pdlp", "clarabel", "scs", "cplex", "gurobi")
WITH_DIRECTION = (*WITH_FARKAS, "scip")
WITH_INTEGERS = [
    name for name in TESTED if name in ("highs", "scip", "cbc", "cbcbox", "glpsol", "cplex", "gurobi")
]


def either_sense(model):
    return model, replace(model, cost=-model.cost, maximise=True, constant=7.0)


def results(bench, model):
    for handed in either_sense(model):
        for format in bench.formats:
            yield handed, bench.result(handed, OPTIONS.get(bench.name), format=format)[0]


@pytest.mark.parametrize("name", TESTED)
def test_a_dual_is_the_rate_at_which_the_optimum_changes_with_its_side(bench_of, name):
    for model, result in results(bench_of(name), BINDING):
        assert result.duals == pytest.approx(model.sign * DUALS, abs=1e-2), result


@pytest.mark.parametrize("name", TESTED)
@pytest.mark.parametrize(
    ("model", "ray", "offering"), [(INFEASIBLE, FARKAS, WITH_FARKAS), (UNBOUNDED, DIRECTION, WITH_DIRECTION)]
)
def test_a_ray_has_our_signs_for_either_sense_or_is_left_out(bench_of, name, model, ray, offering):
    for _, result in results(bench_of(name), model):
        assert result.status in (model.status, "infeasible-or-unbounded") and result.duals is None
        if name in offering:
            assert result.ray / np.abs(result.ray).max() == pytest.approx(ray, abs=1e-4)
        else:
            assert result.ray is None


@pytest.mark.parametrize("name", TESTED)
def test_a_benchmark_run_fetches_no_certificate(bench_of, name):
    for model in (BINDING, INFEASIBLE, UNBOUNDED):
        _, outcome = bench_of(name).result(model, OPTIONS.get(name), wants_certificates=False)
        assert (outcome.duals, outcome.ray, outcome.bound, outcome.nodes) == (None, None, None, None)


@pytest.mark.parametrize(("name", "seed"), [("scs", 48), ("scs", 92), ("clarabel", 1554), ("clarabel", 3672)])
def test_duals_are_right_within_a_tolerance_that_is_relative_to_the_whole_iterate(bench_of, name, seed):
    drawn = draw("lp", seed)
    result, outcome = bench_of(name).result(drawn.model)
    subject, promise = ModelInMemory(drawn.model, drawn.evidence), outcome.description.promise
    for sign in (1, -1):
        findings = assess(replace(result, duals=sign * result.duals), subject, promise).findings
        right = [each.is_right for each in findings if each.kind == "duals"]
        assert right and all(right) == (sign == 1)


def test_scip_gives_no_duals_that_belong_to_another_lp(bench_of):
    bench = bench_of("scip")
    assert bench.result(BINDING)[0].duals is None
    # A row that breaks this model's symmetry would take a share of the duals.
    assert bench.result(draw("lp", 4249).model, OPTIONS["scip"] | {"misc/usesymmetry": 7})[0].duals is None
    with_one_term = known([1, 1], [(1, [2, 0], INF), (2, [1, 1], INF)], [POSITIVE, (1.5, 9)], [0.5, 1.5])
    result, _ = bench.result(with_one_term, OPTIONS["scip"])
    assert (result.status, result.duals) == ("optimal", None)


@pytest.mark.parametrize("name", WITH_INTEGERS)
def test_a_finished_search_has_the_optimum_as_its_bound(bench_of, name):
    for model in either_sense(KNAPSACK):
        for format in bench_of(name).formats:
            result, outcome = bench_of(name).result(model, format=format)
            assert result.bound == pytest.approx(model.sign * KNAPSACK.optimum + model.constant, abs=1e-2)
            assert outcome.nodes >= 0 and result.duals is None


def market_split():
    """Points are easy to find, but no solver here can show in seconds that the least shortfall is 0."""
    random = np.random.default_rng(1)
    weights, ones = random.integers(1000, 9999, (6, 50)).astype(float), np.ones(50)
    sides = weights @ random.integers(0, 2, 50)
    model = Model(
        weights.sum(axis=0), csr_array(weights), -INF * sides, sides, 0 * ones, ones, ones > 0, True
    )
    return model, sides.sum()


# If its time runs out among the root's cuts, cbcbox states its best cost as the bound, which is false.
@pytest.mark.parametrize("name", [name for name in WITH_INTEGERS if name != "cbcbox"])
def test_a_time_out_leaves_the_best_point_the_bound_and_the_nodes(bench_of, name):
    model, optimum = market_split()
    result, outcome = bench_of(name).result(model, seconds=1, format="lp")
    assert result.status == "timeout" and outcome.nodes >= 0
    assert result.values == pytest.approx(result.values.round(), abs=1e-5)
    assert (model.matrix @ result.values <= model.row_upper + 0.1).all()
    assert model.cost @ result.values < optimum == pytest.approx(result.bound, abs=1e-2 + result.bound_slack)
    assert (result.bound_slack > 0) == (name in ("cbc", "glpsol"))
