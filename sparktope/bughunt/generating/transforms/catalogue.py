"""This module lists the transforms, and chooses those that a draft gets."""

from collections.abc import Callable, Mapping
from random import Random

from sparktope.bughunt.generating.transforms import numbers, redundancy, shapes, sides, wide
from sparktope.bughunt.generating.transforms.draft import Draft
from sparktope.seeded_random import between, chance, one_of, some_of

Transform = Callable[[Draft, Random], bool]

FOR_BOTH: tuple[Transform, ...] = (
    numbers.scale_row,
    numbers.negate_row,
    numbers.scale_column,
    numbers.negate_column,
    numbers.shift_column,
    numbers.scale_cost,
    shapes.slack_column,
    shapes.two_rows,
    shapes.split_row,
    shapes.split_cost,
    shapes.bound_as_row,
    shapes.difference_of_columns,
    shapes.parallel_columns,
    shapes.mix_columns,
    shapes.defined_column,
    redundancy.parallel_row,
    redundancy.sum_of_rows,
    redundancy.equation_into_row,
    redundancy.equation_into_cost,
    redundancy.fixed_column,
    redundancy.useless_column,
    redundancy.dominated_column,
    sides.tighter_side,
    sides.tighter_bound,
    sides.row_through_point,
    sides.cost_as_row,
)
FOR_LPS = (*FOR_BOTH, sides.drop_bound, sides.drop_side, sides.idle_column)
FOR_MIPS = (*FOR_BOTH, shapes.digits_of_column, redundancy.fractional_side)

ONCE = (numbers.scale_cost, sides.cost_as_row)  # a second time would add nothing

# For each kind of model, these are the chances of the wide transforms, in the order in which they apply.
# They follow the yield of false answers, which is highest for decimals, slacks and large bounds together.
WIDENINGS: dict[str, dict[Transform, float]] = {
    "lp": {
        wide.large_costs: 0.15,
        wide.decimal_coefficients: 0.25,
        wide.nearly_whole: 0.25,
        wide.tiny_coefficients: 0.2,
        wide.free_columns: 0.5,
        wide.bounds_as_rows: 0.4,
        wide.large_sides: 0.15,
        wide.large_bounds: 0.7,
    },
    "mip": {
        wide.decimal_coefficients: 0.45,
        wide.slack_columns: 0.4,
        wide.big_ms: 0.2,
        wide.large_costs: 0.1,
        wide.general_integers: 0.15,
        wide.nearly_whole: 0.12,
        wide.tiny_coefficients: 0.1,
        wide.free_columns: 0.1,
        wide.hidden_bounds: 0.35,
        wide.bounds_as_rows: 0.55,
        wide.large_sides: 0.15,
        wide.large_integer_bounds: 0.25,
        wide.large_bounds: 0.7,
    },
    "integer": {
        wide.big_ms: 0.2,
        wide.large_costs: 0.1,
        wide.free_columns: 0.1,
        wide.hidden_bounds: 0.35,
        wide.bounds_as_rows: 0.55,
        wide.large_sides: 0.15,
        wide.large_bounds: 1,
    },
    "binary": {wide.big_ms: 0.6, wide.large_costs: 0.4},
}


def apply_transforms(draft: Draft, rng: Random) -> list[Transform]:
    """Apply up to 40 transforms of only a few kinds, since many kinds would mask one another."""
    kinds = some_of(rng, FOR_LPS if draft.has_dual else FOR_MIPS, 2, 8)
    applied: list[Transform] = []
    for _ in range(between(rng, 0, one_of(rng, (20, 40, 40) if draft.has_dual else (5, 15, 40)))):
        kind = one_of(rng, kinds)
        if not (kind in ONCE and kind in applied) and kind(draft, rng):
            applied.append(kind)
    return applied


def widen(draft: Draft, rng: Random, chances: Mapping[Transform, float]) -> list[Transform]:
    """Apply some of the wide transforms to a moderate draft, and return those that changed it."""
    applied = [each for each, share in chances.items() if chance(rng, share) and each(draft, rng)]
    # Rows may no longer hold the integers in, and a solver could branch on an unbounded one for ever.
    if draft.status == "feasible" and wide.large_integer_bounds(draft, rng):
        applied.append(wide.large_integer_bounds)
    return applied
