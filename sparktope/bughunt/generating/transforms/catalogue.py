"""This module lists the transforms, and chooses those that a draft gets."""

from collections.abc import Callable
from random import Random

from sparktope.bughunt.generating.transforms import numbers, redundancy, shapes, sides
from sparktope.bughunt.generating.transforms.draft import Draft
from sparktope.seeded_random import between, one_of, some_of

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


def apply_transforms(draft: Draft, rng: Random) -> list[Transform]:
    """Apply up to 40 transforms of only a few kinds, since many kinds would mask one another."""
    kinds = some_of(rng, FOR_LPS if draft.has_dual else FOR_MIPS, 2, 8)
    applied: list[Transform] = []
    for _ in range(between(rng, 0, one_of(rng, (20, 40, 40) if draft.has_dual else (5, 15, 40)))):
        kind = one_of(rng, kinds)
        if not (kind in ONCE and kind in applied) and kind(draft, rng):
            applied.append(kind)
    return applied
