"""A slip in any transform is caught by the exact check. So the drawn models, which pass it, show none."""

import inspect
from random import Random

import pytest

from sparktope.bughunt.generating.families.runs import Runs
from sparktope.bughunt.generating.families.words import words
from sparktope.bughunt.generating.transforms import catalogue, numbers, optimum, shapes
from sparktope.bughunt.generating.transforms.optimum import plant_dual
from sparktope.errors import CheckError
from sparktope.models.exact import require_evidence

# For each, the function in which to put a slip, if that is another; then the right text and the wrong.
SLIPS = {
    "scale_row": ("multiply_row", "quotient(row.dual, factor)", "row.dual * factor"),
    "negate_row": ("multiply_row", "scaled(row.lower, row.upper, factor)", "row.lower, row.upper"),
    "scale_column": ("multiply_column", "plain(factor * column.cost)", "column.cost"),
    "negate_column": ("multiply_column", "quotient(column.value, factor)", "column.value"),
    "shift_column": ("row.terms[column] * shift", "shift"),
    "scale_cost": ("multiply_cost", "plain(factor * row.dual)", "row.dual"),
    "shuffle": ("shuffled(rng, draft.rows)", "shuffled(rng, draft.rows)[1:]"),
    "slack_column": ("plain(sign * (side - value_of(row.terms)))", "0"),
    "two_rows": ("max(row.dual, 0)", "0"),
    "split_row": ("lower, upper, row.dual", "lower, upper"),
    "split_cost": ("-inf, 0, -1", "0, inf, -1"),
    "bound_as_row": ("move_bounds", "row.dual = reduced", "pass"),
    "difference_of_columns": ("spread(column, negative, -1)", "spread(column, negative, 1)"),
    "parallel_columns": ("column.value - step * taken", "column.value - taken"),
    "mix_columns": ("column.value - multiple", "column.value + multiple"),
    "defined_column": ("rng, terms): -1}", "rng, terms): 1}"),
    "digits_of_column": ("column.lower, column.lower))", "0, 0))"),
    "parallel_row": ("_add_sum", "scaled(row.lower, row.upper, weight)", "row.lower, row.upper"),
    "sum_of_rows": ("_add_sum", "row.terms, weight)", "row.terms, 1)"),
    "equation_into_row": ("add_equation_to", "shift(multiple *", "shift(-multiple *"),
    "equation_into_cost": ("equation.dual += multiple", "pass"),
    "fractional_side": ("row.upper +=", "row.upper -="),
    "fixed_column": ("row.upper + coefficient * value", "row.upper"),
    "useless_column": ("(1 if is_finite(row.upper) else -1)", "-1"),
    "dominated_column": ("column.cost + one_of", "column.cost - one_of"),
    "tighter_side": ("_close_in", "value + one_of", "value - one_of"),
    "tighter_bound": ("_close_in", "value - one_of", "value + one_of"),
    "row_through_point": ("value_of(terms)", "0"),
    "cost_as_row": ("value_of(costs) +", "value_of(costs) -"),
    "drop_bound": ("reduced <= 0", "reduced >= 0"),
    "drop_side": ("row.dual > 0", "row.dual < 0"),
    "idle_column": ("ceil(-draft", "ceil(draft"),
    "large_bounds": ("_bound", "min(each.upper, large)", "-large"),
    "large_sides": ("_bound", "max(each.lower, -large)", "large"),
    "decimal_coefficients": ("_add_term", "row.shift(amount", "row.shift(-amount"),
    "bounds_as_rows": ("move_bounds", "row.dual = reduced", "pass"),
    "free_columns": ("reduced <= 0", "reduced >= 0"),
    "nearly_whole": ("_add_term", "row.shift(amount * column.value)", "pass"),
    "tiny_coefficients": ("_add_term", "row.dual * amount", "0"),
    "large_costs": ("column.value == column.lower == 0", "column.lower == 0"),
    "make_infeasible": ("value_of(costs) - shortfall", "value_of(costs)"),
    "make_unbounded": ("undoing, -step", "undoing, step"),
}
EVERY = {
    *catalogue.FOR_LPS,
    *catalogue.FOR_MIPS,
    *catalogue.WIDENINGS["lp"],
    numbers.shuffle,
    optimum.make_infeasible,
    optimum.make_unbounded,
}


def checks(transform):
    """Whether each of some drafts passes, after a few applications."""
    for seed in range(25):
        is_lp = transform in catalogue.FOR_LPS or transform not in catalogue.FOR_MIPS
        words(runs := Runs(rng := Random(seed), sampled=is_lp))
        draft = runs.draft_at(runs.cheapest())
        if not draft.rows:
            continue
        if is_lp:
            plant_dual(draft, rng)
            shapes.slack_column(draft, rng)  # some need an equation
        for _ in range(1 if transform.__module__ == optimum.__name__ else 4):
            transform(draft, rng)
        try:
            require_evidence(*draft.finished())
            yield True
        except CheckError:
            yield False


@pytest.mark.parametrize("transform", sorted(EVERY, key=lambda each: each.__name__))
def test_a_transform_passes_the_exact_check_and_fails_it_with_a_slip(transform, monkeypatch):
    assert all(checks(transform))
    *other, right, wrong = SLIPS[transform.__name__]
    function = transform.__globals__[other[0]] if other else transform
    source, namespace = inspect.getsource(function), {}
    assert right in source
    exec(source.replace(right, wrong), function.__globals__, namespace)
    monkeypatch.setattr(function, "__code__", namespace[function.__name__].__code__)
    assert not all(checks(transform))
