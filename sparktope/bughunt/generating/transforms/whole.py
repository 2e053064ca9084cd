"""These transforms make a MIP fit for solvers that take only whole numbers, or only bits.

They only cut off other points than ours, so it stays optimal.
"""

from fractions import Fraction
from math import lcm
from random import Random

from sparktope.bughunt.generating.transforms.draft import Column, Draft, is_finite, rounded_inward
from sparktope.bughunt.generating.transforms.numbers import multiply_column, multiply_cost, multiply_row
from sparktope.seeded_random import between, one_of

MOST_BITS = 4  # for one integer


def make_whole(draft: Draft, rng: Random) -> bool:
    """Make every column a bounded integer, and every coefficient, side and cost a whole number."""
    reach = one_of(rng, (3, 10, 100, 1000))
    for column in draft.columns:
        if column.value.denominator != 1:
            multiply_column(draft, column, Fraction(1, column.value.denominator))
        if not is_finite(column.lower):
            column.lower = min(column.value, 0) - reach
        if not is_finite(column.upper):
            column.upper = max(column.value, 0) + reach
        column.make_integer()
    for row in draft.rows:
        multiply_row(row, lcm(*(coefficient.denominator for coefficient in row.terms.values())))
        row.lower, row.upper = rounded_inward(row.lower, row.upper)
    multiply_cost(draft, lcm(draft.constant.denominator, *(each.cost.denominator for each in draft.columns)))
    return True


def make_binary(draft: Draft, rng: Random) -> bool:
    """Write each column of a whole draft as its lower bound plus a sum of bits. A wide range is cut down."""
    for column in [column for column in draft.columns if not column.is_binary]:
        value, width = int(column.value), min(column.upper - column.lower, 2**MOST_BITS - 1)
        lowest = between(rng, max(column.lower, value - width), min(value, column.upper - width))
        left = value - lowest
        for weight in _weights(width):
            taken = int(weight <= left)
            draft.spread(column, draft.add_column(Column(0, 1, taken, integer=True)), weight)
            left -= taken * weight
        for row in draft.rows_with(column):
            row.shift(-row.terms.pop(column) * lowest)
        draft.constant += column.cost * lowest
        draft.columns.remove(column)
    draft.rows = [row for row in draft.rows if row.terms]
    return True


def _weights(width: int) -> list[int]:
    """Return weights, from the largest down, whose subsets add up to just the numbers from 0 to `width`."""
    return [(width + 1) // 2, *_weights(width // 2)] if width else []
