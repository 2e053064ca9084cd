"""These transforms change the numbers or their order, and leave the pattern of nonzeros as it is."""

from collections.abc import Iterable
from fractions import Fraction
from random import Random

from sparktope.bughunt.generating.transforms.draft import Column, Draft, Row, plain, quotient, scaled
from sparktope.models.evidence import Exact, exact
from sparktope.seeded_random import between, chance, one_of, shuffled, signed

FACTORS = tuple(map(exact, (2, 2, 3, 3, 4, 5, 7, 10, 13, 100, 0.5, 0.1, 0.25, 0.3, 1.5, 2.7, 0.07)))
UNITS = tuple(map(exact, (2, 2, 4, 5, 10, 100, 0.5, 0.5, 0.2, 0.1, 0.25, 2.5)))  # quotients stay short


def scale_row(draft: Draft, rng: Random) -> bool:
    row = one_of(rng, draft.rows)
    return _near_one(row.terms.values()) and multiply_row(row, one_of(rng, FACTORS))


def negate_row(draft: Draft, rng: Random) -> bool:
    return multiply_row(one_of(rng, draft.rows), -1)


def multiply_row(row: Row, factor: Exact) -> bool:
    row.terms = {column: plain(factor * coefficient) for column, coefficient in row.terms.items()}
    row.lower, row.upper = scaled(row.lower, row.upper, factor)
    row.dual = quotient(row.dual, factor)
    return True


def scale_column(draft: Draft, rng: Random) -> bool:
    return _rescale_column(draft, rng, one_of(rng, UNITS))


def negate_column(draft: Draft, rng: Random) -> bool:
    return _rescale_column(draft, rng, -1)


def _rescale_column(draft: Draft, rng: Random, factor: Exact) -> bool:
    column = one_of(rng, draft.columns)
    rows = draft.rows_with(column)
    if factor != -1 and (column.integer or not _near_one(row.terms[column] for row in rows)):
        return False
    return multiply_column(draft, column, factor)


def multiply_column(draft: Draft, column: Column, factor: Exact) -> bool:
    for row in draft.rows_with(column):
        row.terms[column] = plain(factor * row.terms[column])
    column.cost = plain(factor * column.cost)
    column.lower, column.upper = scaled(column.lower, column.upper, quotient(1, factor))
    column.value = quotient(column.value, factor)
    return True


def shift_column(draft: Draft, rng: Random) -> bool:
    column = one_of(rng, draft.columns)
    shift: Exact = signed(rng, one_of(rng, (1, 3, 10)))
    if not column.integer and chance(rng, 0.3):
        shift = plain(Fraction(signed(rng, 30), 10))
    for row in draft.rows_with(column):
        row.shift(row.terms[column] * shift)
    column.lower, column.upper = plain(column.lower + shift), plain(column.upper + shift)
    column.value = plain(column.value + shift)
    draft.constant = plain(draft.constant - column.cost * shift)
    return True


def scale_cost(draft: Draft, rng: Random) -> bool:
    factor = one_of(rng, FACTORS)
    return _near_one(draft.costs().values()) and multiply_cost(draft, factor)


def multiply_cost(draft: Draft, factor: Exact) -> bool:
    for column in draft.columns:
        column.cost = column.cost and plain(factor * column.cost)
    for row in draft.rows:
        row.dual = row.dual and plain(factor * row.dual)
    draft.constant = plain(factor * draft.constant)
    return True


def _near_one(numbers: Iterable[Exact]) -> bool:
    """Say whether numbers may be scaled. Without this limit, repeated scaling would run away."""
    return all(0.5 <= abs(float(number)) <= 50 for number in numbers)


def shuffle(draft: Draft, rng: Random) -> bool:
    """Reorder the rows, the columns, or both."""
    which = between(rng, 0, 3)
    if which != 0:
        draft.rows = shuffled(rng, draft.rows)
    if which != 1:
        draft.columns = shuffled(rng, draft.columns)
    return True
