"""These transforms add what the model already implies, or what its optimum does not need."""

from fractions import Fraction
from math import inf
from random import Random

from sparktope.bughunt.generating.transforms.draft import (
    Column,
    Draft,
    Row,
    add_terms,
    is_finite,
    is_whole,
    plain,
    scaled,
)
from sparktope.models.evidence import Exact
from sparktope.seeded_random import between, chance, one_of, signed, some_of

MULTIPLES = (1, 1, 1, -1, -1, -1, 2, -2, 3, -5)
ROOM = (0, 0, 0, 1, 1, 2, 5)  # between a side and what it must allow


def parallel_row(draft: Draft, rng: Random) -> bool:
    return _add_sum(draft, rng, {one_of(rng, draft.rows): one_of(rng, MULTIPLES)})


def sum_of_rows(draft: Draft, rng: Random) -> bool:
    """Add the sum of some rows that share a column, each negated if it has no upper side."""
    rows = some_of(rng, draft.rows_with(one_of(rng, draft.columns)), 2, 3)
    weights = {row: one_of(rng, (1, 1, 1, 2, 3)) * (1 if is_finite(row.upper) else -1) for row in rows}
    return len(rows) > 1 and _add_sum(draft, rng, weights)


def _add_sum(draft: Draft, rng: Random, weights: dict[Row, int]) -> bool:
    total = Row({}, -one_of(rng, ROOM), one_of(rng, ROOM))
    for row, weight in weights.items():
        add_terms(total.terms, row.terms, weight)
        lower, upper = scaled(row.lower, row.upper, weight)
        total.lower, total.upper = plain(total.lower + lower), plain(total.upper + upper)
    draft.add_row(total)
    return True


def equation_into_row(draft: Draft, rng: Random) -> bool:
    row, equation = one_of(rng, draft.rows), any_equation(draft, rng)
    if equation is None or equation is row:
        return False
    add_equation_to(row, equation, one_of(rng, MULTIPLES))
    return True


def equation_into_cost(draft: Draft, rng: Random) -> bool:
    if (equation := any_equation(draft, rng)) is None:
        return False
    multiple = one_of(rng, MULTIPLES)
    for column, coefficient in equation.terms.items():
        column.cost = plain(column.cost + multiple * coefficient)
    draft.constant = plain(draft.constant - multiple * equation.upper)
    equation.dual += multiple
    return True


def any_equation(draft: Draft, rng: Random) -> Row | None:
    equations = [row for row in draft.rows if row.is_equation]
    return one_of(rng, equations) if equations else None


def add_equation_to(row: Row, equation: Row, multiple: Exact) -> None:
    add_terms(row.terms, equation.terms, multiple)
    row.shift(multiple * equation.upper)
    equation.dual -= multiple * row.dual


def fractional_side(draft: Draft, rng: Random) -> bool:
    """Move the sides of a sum of integers out by less than 1, which lets no point in."""
    row = one_of(rng, draft.rows)
    sides = [side for side in (row.lower, row.upper) if is_finite(side)]
    if not is_whole(row.terms) or any(side.denominator != 1 for side in sides):
        return False
    row.lower -= Fraction(between(rng, 1, 9), 10)
    row.upper += Fraction(between(rng, 1, 9), 10)
    return True


def fixed_column(draft: Draft, rng: Random) -> bool:
    """Add a fixed column to a few rows, or to none."""
    value = between(rng, -3, 3)
    column = Column(value, value, value, between(rng, -5, 5), not draft.has_dual and chance(rng, 0.5))
    for row in some_of(rng, draft.rows, 0, 3):
        row.terms[column] = coefficient = signed(rng, 5)
        row.lower, row.upper = row.lower + coefficient * value, row.upper + coefficient * value
    draft.constant -= column.cost * value
    draft.add_column(column)
    return True


def useless_column(draft: Draft, rng: Random) -> bool:
    """Add a column that gains nothing and only takes room from a few rows, so it may as well be 0."""
    integer = not draft.has_dual and chance(rng, 0.5)
    column = Column(0, one_of(rng, (1, 4) if integer else (1, 4, inf)), 0, one_of(rng, ROOM), integer)
    for row in some_of(rng, draft.rows, 0, 3):
        if is_finite(row.lower) != is_finite(row.upper):
            row.terms[column] = between(rng, 1, 5) * (1 if is_finite(row.upper) else -1)
    draft.add_column(column)
    return True


def dominated_column(draft: Draft, rng: Random) -> bool:
    """Add a copy of a column that is no cheaper and may take more room, so it is never needed."""
    column = one_of(rng, draft.columns)
    copy = Column(0, between(rng, 1, 3), 0, column.cost + one_of(rng, ROOM), column.integer)
    for row in draft.rows_with(column):
        worse = one_of(rng, (0, 0, 0, 1, 2)) * (is_finite(row.upper) - is_finite(row.lower))
        add_terms(row.terms, {copy: row.terms[column] + worse}, 1)
    if is_finite(column.upper):
        dual = min(draft.reduced_cost(column), 0) if draft.has_dual else 0
        draft.add_row(Row({column: 1, copy: 1}, -inf, column.upper, dual))
    draft.add_column(copy)
    return True
