"""The kinds `integer` and `binary`, wide numbers, and the duals and rays that come with a model."""

from collections import Counter
from fractions import Fraction

import highspy
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from sparktope import InputError, draw_model
from sparktope.bughunt.generating.draw import KINDS, draw, kind_of
from sparktope.bughunt.generating.families import programs
from sparktope.bughunt.generating.transforms import wide
from sparktope.bughunt.generating.transforms.catalogue import WIDENINGS
from sparktope.cli.main import bench
from sparktope.models.exact import cost_of, first_broken

SEEDS = range(100)


@pytest.fixture(scope="module")
def models():
    choices = [*((kind, "wide") for kind in KINDS), ("integer", "moderate"), ("binary", "moderate")]
    return {(kind, numbers): [draw(kind, seed, numbers) for seed in SEEDS] for kind, numbers in choices}


def finite_numbers(model):
    arrays = model.cost, model.matrix.data, model.row_lower, model.row_upper, model.lower, model.upper
    numbers = np.concatenate([*arrays, [model.constant]])
    return numbers[np.isfinite(numbers)]


@pytest.mark.parametrize("numbers", ["moderate", "wide"])
@pytest.mark.parametrize("kind", ["integer", "binary"])
def test_an_integer_model_has_only_whole_numbers_and_finite_bounds(models, kind, numbers):
    for model in (each.model for each in models[kind, numbers]):
        assert model.integer.all() and np.isfinite([model.lower, model.upper]).all()
        assert (finite_numbers(model) % 1 == 0).all()
        assert kind == "integer" or ((model.lower == 0) & (model.upper == 1)).all()
        assert (abs(model.matrix) @ np.maximum(-model.lower, model.upper)).max() <= 2**53


@pytest.mark.parametrize("kind", KINDS)
def test_wide_models_get_every_wide_transform_and_stay_fair(models, kind):
    drawn = models[kind, "wide"]
    assert {name for each in drawn for name in each.transforms} >= {each.__name__ for each in WIDENINGS[kind]}
    for each in drawn:
        model, sizes = each.model, abs(finite_numbers(each.model))
        assert sizes.max() < 1e13 and (abs(model.matrix.data) >= 1e-6).all()
        assert kind != "lp" or each.evidence.status in ("optimal", "infeasible", "unbounded")
        if each.evidence.witness is not None:  # it is feasible in doubles too, by far less than a tolerance
            activities = model.matrix @ each.evidence.point
            assert np.maximum(model.row_lower - activities, activities - model.row_upper).max() < 1e-9


def better_points(drawn):
    """Name the models in which HiGHS finds a point that exactly refutes our status or optimum."""
    for each in drawn:
        model, evidence = each.minimising()
        if evidence.status in ("optimal", "infeasible"):
            rows = LinearConstraint(model.matrix, model.row_lower, model.row_upper)
            bounds, limit = Bounds(model.lower, model.upper), {"time_limit": 1}
            found = milp(
                model.cost, constraints=rows, bounds=bounds, integrality=model.integer, options=limit
            )
            point = [Fraction(x).limit_denominator(10**5) for x in ([] if found.x is None else found.x)]
            if not first_broken(model, point) and (
                evidence.optimum is None or cost_of(model, point) < evidence.optimum
            ):
                yield each.name


def test_no_point_beats_a_stated_optimum(models):
    drawn = [each for (kind, _), some in models.items() for each in some if kind != "lp"]
    assert list(better_points(drawn)) == []
    assert Counter(each.evidence.status for each in models["mip", "wide"])["optimal"] > len(SEEDS) / 2


def test_each_program_that_chooses_gives_a_moderate_model_with_its_optimum(monkeypatch):
    monkeypatch.setattr("sparktope.bughunt.generating.draw.SHARE_PROGRAMS", 1)
    monkeypatch.setitem(WIDENINGS, "mip", {wide.bounds_as_rows: 1})
    for name, sizes in programs.SIZES.items():
        monkeypatch.setattr(
            programs, "SIZES", {name: {param: (low, low) for param, (low, _) in sizes.items()}}
        )
        drawn = [draw("mip", seed, "wide") for seed in range(2)]
        assert {each.family for each in drawn} == {"program"} and list(better_points(drawn)) == []


def test_a_stale_optimum_would_be_noticed(monkeypatch):
    monkeypatch.setitem(WIDENINGS, "integer", {wide.free_columns: 1, wide.large_bounds: 1})
    monkeypatch.setattr(wide.Draft, "may_gain_points", lambda _: None)
    assert any(better_points(draw("integer", seed, "wide") for seed in SEEDS))


def test_a_large_side_never_cuts_off_a_point_that_a_big_m_has_moved(monkeypatch):
    monkeypatch.setitem(WIDENINGS, "binary", {wide.big_ms: 1, wide.large_sides: 1})
    monkeypatch.setattr(wide, "BIG_MS", (10**6,))
    monkeypatch.setattr(wide, "LARGE_BOUNDS", (10**6,))
    drawn = [draw("binary", seed, "wide") for seed in range(40)]  # each passes the exact check
    assert any({"big_ms", "large_sides"} <= {*each.transforms} for each in drawn)


def test_mixed_numbers_are_half_wide_in_each_kind_and_can_be_drawn_again():
    drawn = [draw(kind_of(seed), seed, "mixed") for seed in range(8)]
    assert [each.name for each in drawn[::4] + drawn[3::4]] == ["lp-0", "lp-4-wide", "mip-3", "mip-7-wide"]
    for each in drawn:
        again = draw(each.kind, each.seed, each.numbers)
        assert np.array_equal(finite_numbers(again.model), finite_numbers(each.model))
    with pytest.raises(InputError, match="numbers cannot be 'huge'"):
        draw_model("lp", 0, numbers="huge")


def least_value(multipliers, lower, upper):
    used = abs(multipliers) > 1e-9
    return multipliers[used] @ np.where(multipliers > 0, lower, upper)[used]


def test_a_samples_duals_and_rays_prove_its_answers_in_the_rows_of_its_files(tmp_path):
    assert bench(["sample", "-o", str(tmp_path), "--kind", "lp", "--models", "80", "--numbers", "mixed"]) == 0
    answers = [line.split() for line in (tmp_path / "sample.solu").read_text().splitlines()]
    assert {label for label, *_ in answers} == {"=opt=", "=inf=", "=unbd="}
    for seed, (label, name, *optimum) in enumerate(answers):
        highs, known = highspy.Highs(), draw_model("lp", seed, numbers="mixed")
        highs.silent()
        highs.readModel(str(tmp_path / f"{name}.mps"))
        lp, file = highs.getLp(), tmp_path / f"{name}.{'duals' if label == '=opt=' else 'ray'}"
        names, values = zip(*map(str.split, file.read_text().splitlines()), strict=True)
        values = np.array(values, float)
        assert (known.duals is None, known.ray is None) == (label != "=opt=", label == "=opt=")
        if label == "=unbd=":
            assert list(names) == lp.col_names_ and (values == known.ray).all() and known.cost @ values < 0
            continue
        assert list(names) == lp.row_names_
        reduced = known.cost - known.matrix.T @ known.duals if optimum else -known.matrix.T @ known.ray
        bound = least_value(values, lp.row_lower_, lp.row_upper_)
        bound += least_value(reduced, known.lower, known.upper)
        assert bound == pytest.approx(float(optimum[0]), abs=1e-6) if optimum else bound > 0.5


def test_a_sample_states_no_optimum_that_is_not_proven(tmp_path):
    assert bench(["sample", "-o", str(tmp_path), "--kind", "mip", "--models", "20", "--numbers", "wide"]) == 0
    labels = [line.split()[0] for line in (tmp_path / "sample.solu").read_text().splitlines()]
    known = [draw_model("mip", seed, numbers="wide") for seed in range(20)]
    assert [label == "=opt=" for label in labels] == [each.optimum is not None for each in known]
    assert [label == "=best=" for label in labels] == [
        each.status in ("bounded", "feasible") for each in known
    ]
    assert "=best=" in labels
