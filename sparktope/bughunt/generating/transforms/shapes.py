"""These transforms state the same model in other columns or rows."""

from math import inf
from random import Random

from sparktope.bughunt.generating.transforms.draft import (
    Column,
    Draft,
    Row,
    Terms,
    is_finite,
    is_whole,
    limits_of,
    plain,
    quotient,
    scaled,
    value_of,
)
from sparktope.bughunt.generating.transforms.redundancy import add_equation_to
from sparktope.seeded_random import between, chance, one_of, signed, some_of


def slack_column(draft: Draft, rng: Random) -> bool:
    row = one_of(rng, draft.rows)
    if row.is_equation:
        return False
    side, sign = (row.upper, 1) if is_finite(row.upper) else (row.lower, -1)
    lower, upper = scaled(plain(side - row.upper), plain(side - row.lower), sign)
    whole = is_whole(row.terms) and all(each.denominator == 1 for each in (side, upper) if is_finite(each))
    slack = Column(lower, upper, plain(sign * (side - value_of(row.terms))))
    slack.integer = whole and not draft.has_dual and chance(rng, 0.5)
    row.terms[draft.add_column(slack)] = sign
    row.lower = row.upper = side
    return True


def two_rows(draft: Draft, rng: Random) -> bool:
    """Write an equation or a range as one row for each side."""
    if not (rows := [row for row in draft.rows if is_finite(row.lower) and is_finite(row.upper)]):
        return False
    row = one_of(rng, rows)
    draft.add_row(Row(dict(row.terms), row.lower, inf, max(row.dual, 0)))
    row.lower, row.dual = -inf, min(row.dual, 0)
    return True


def split_row(draft: Draft, rng: Random) -> bool:
    """a + b <= c becomes a <= z and z + b <= c: Fourier and Motzkin's elimination, backwards."""
    row = one_of(rng, draft.rows)
    if is_finite(row.lower) == is_finite(row.upper):
        return False
    part = {column: row.terms.pop(column) for column in some_of(rng, list(row.terms), 1, 3)}
    row.terms[stand_in := _stand_in(draft, rng, part)] = 1
    lower, upper = (-inf, 0) if is_finite(row.upper) else (0, inf)
    draft.add_row(Row(part | {stand_in: -1}, lower, upper, row.dual))
    return True


def split_cost(draft: Draft, rng: Random) -> bool:
    """A part of the cost is paid by a column that is at least as large."""
    part = {column: column.cost for column in some_of(rng, list(draft.costs()), 1, 4)}
    for column in part:
        column.cost = 0
    stand_in = _stand_in(draft, rng, part)
    stand_in.cost = 1
    draft.add_row(Row(part | {stand_in: -1}, -inf, 0, -1))
    return True


def _stand_in(draft: Draft, rng: Random, terms: Terms) -> Column:
    """Add a column with the value of a sum. It may get the bounds that the sum implies."""
    lower, upper = limits_of(terms)
    column = Column(lower if chance(rng, 0.6) else -inf, upper if chance(rng, 0.6) else inf, value_of(terms))
    column.integer = (
        is_whole(terms) and is_finite(column.upper - column.lower) and not draft.has_dual and chance(rng, 0.6)
    )
    return draft.add_column(column)


def bound_as_row(draft: Draft, rng: Random) -> bool:
    below, above = one_of(rng, ((True, True), (True, False), (False, True)))
    return move_bounds(draft, one_of(rng, draft.columns), below=below, above=above)


def move_bounds(draft: Draft, column: Column, *, below: bool = True, above: bool = True) -> bool:
    """Move a column's bounds into a new row, whose dual takes over from the reduced cost."""
    below, above = below and is_finite(column.lower), above and is_finite(column.upper)
    if not below and not above:
        return False
    reduced, row = draft.reduced_cost(column), Row({column: 1}, -inf, inf)
    if below:
        row.lower, column.lower = column.lower, -inf
    if above:
        row.upper, column.upper = column.upper, inf
    if draft.has_dual and (below if reduced > 0 else above):
        row.dual = reduced
    draft.add_row(row)
    return True


def difference_of_columns(draft: Draft, rng: Random) -> bool:
    """Write x = p - n, with p, n >= 0. Both could grow for ever, so an integer must have bounds."""
    column = one_of(rng, draft.columns)
    if not column.integer and chance(rng, 0.5):
        move_bounds(draft, column)
    if not column.lower < 0 < column.upper or (column.integer and not is_finite(column.upper - column.lower)):
        return False
    negative = draft.add_column(Column(0, -column.lower, max(-column.value, 0), integer=column.integer))
    draft.spread(column, negative, -1)
    column.lower, column.value = 0, max(column.value, 0)
    return True


def parallel_columns(draft: Draft, rng: Random) -> bool:
    """Write x = x' + k y, for a new y. The range of x' spans a step of y, so no value of x is lost."""
    column = one_of(rng, draft.columns)
    step, steps = one_of(rng, (1, 1, 2, 3, 5)), between(rng, 1, 3)
    upper = column.upper - step * steps
    if upper - column.lower < step - column.integer:
        return False
    taken = one_of(rng, [y for y in range(steps + 1) if column.lower <= column.value - step * y <= upper])
    integer = column.integer or (not draft.has_dual and chance(rng, 0.3))
    draft.spread(column, draft.add_column(Column(0, steps, taken, integer=integer)), step)
    column.upper, column.value = upper, column.value - step * taken
    return True


def mix_columns(draft: Draft, rng: Random) -> bool:
    """Write x = x' + k y, for a y that is there already. The bounds of x become a row."""
    column, other = one_of(rng, draft.columns), one_of(rng, draft.columns)
    if column is other or (column.integer and not other.integer):
        return False
    multiple = one_of(rng, (1, 1, -1, -1, 2, -2, 3))
    lower, upper = limits_of({column: 1, other: -multiple})
    move_bounds(draft, column)
    draft.spread(column, other, multiple)
    column.value = plain(column.value - multiple * other.value)
    if chance(rng, 0.7 if column.integer else 0.3):
        column.lower, column.upper = lower, upper
    return True


def defined_column(draft: Draft, rng: Random) -> bool:
    """Define a new column as a sum of others, and use it in some rows in place of the sum's first term."""
    parts = some_of(rng, draft.columns, 1, one_of(rng, (1, 2, 4)))
    is_word = chance(rng, 0.4)
    terms: Terms = {part: 2**place if is_word else signed(rng, 3) for place, part in enumerate(parts)}
    terms[parts[0]] = one_of(rng, (1, -1, 2))
    users = some_of(rng, draft.rows_with(parts[0]), 0, 4)
    equation = draft.add_row(Row(terms | {_stand_in(draft, rng, terms): -1}, 0, 0))
    for row in users:
        add_equation_to(row, equation, quotient(-row.terms[parts[0]], terms[parts[0]]))
    return True


def digits_of_column(draft: Draft, rng: Random) -> bool:
    """Write an integer in binary, or with a bit for each of its values. The bits then keep it whole."""
    column = one_of(rng, draft.columns)
    if not column.integer or not 2 <= (width := column.upper - column.lower) <= 64:
        return False
    offset = int(column.value - column.lower)
    if width <= 6 and chance(rng, 0.5):
        digits = {weight: int(weight == offset) for weight in range(width + 1)}
    else:
        digits = {2**place: offset >> place & 1 for place in range(width.bit_length())}
    bits = {draft.add_column(Column(0, 1, bit, integer=True)): weight for weight, bit in digits.items()}
    if 0 in digits:
        draft.add_row(Row(dict.fromkeys(bits, 1), 1, 1))
    terms: Terms = {bit: -weight for bit, weight in bits.items() if weight}
    draft.add_row(Row({column: 1} | terms, column.lower, column.lower))
    column.integer = chance(rng, 0.5)
    return True
