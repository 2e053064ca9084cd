"""These transforms bring in the large and awkward numbers that people write, for `--numbers wide`.

Each changes many places of a draft at once. The point always stays feasible and keeps its moderate values. An
LP also keeps its dual, and so its optimum. A MIP that may have gained points is only known to be feasible.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from random import Random
from typing import TypeVar

from sparktope.bughunt.generating.transforms.draft import (
    LARGEST_VALUE,
    Column,
    Draft,
    Row,
    add_terms,
    is_finite,
    limits_of,
    plain,
    value_of,
)
from sparktope.bughunt.generating.transforms.shapes import move_bounds, slack_column
from sparktope.models.evidence import Exact
from sparktope.seeded_random import between, chance, one_of, signed

Item = TypeVar("Item")

LARGE_BOUNDS = (10**6, 10**7, 10**8, 10**9, 10**9, 2**31 - 1, 2**31 - 1, 10**10, 10**12, 10**12)
BIG_MS = (10**4, 10**5, 99_999, 10**6)
LARGE_COSTS = (10**5, 10**6, 10**7, 10**9)
TINY = tuple(Fraction(1, 10**places) for places in (4, 5, 6))
SHARES = (0.15, 0.3, 0.6)


def _some(rng: Random, items: list[Item]) -> list[Item]:
    share = one_of(rng, SHARES)
    return [item for item in items if chance(rng, share)]


def large_bounds(draft: Draft, rng: Random) -> bool:
    """Write one large number for every infinite bound."""
    return _bound(draft.columns, one_of(rng, LARGE_BOUNDS))


def large_integer_bounds(draft: Draft, rng: Random) -> bool:
    return _bound([column for column in draft.columns if column.integer], one_of(rng, LARGE_BOUNDS))


def large_sides(draft: Draft, rng: Random) -> bool:
    """Write one large number for the missing side of some rows."""
    rows = [row for row in _some(rng, draft.rows) if abs(float(value_of(row.terms))) <= LARGEST_VALUE]
    return _bound(rows, one_of(rng, LARGE_BOUNDS))


def _bound(places: Sequence[Row | Column], large: int) -> bool:
    unbounded = [each for each in places if not is_finite(each.upper - each.lower)]
    for each in unbounded:
        each.lower, each.upper = max(each.lower, -large), min(each.upper, large)
    return bool(unbounded)


def bounds_as_rows(draft: Draft, rng: Random) -> bool:
    moved = [move_bounds(draft, column, below=chance(rng, 0.5)) for column in _some(rng, draft.columns)]
    return any(moved)


def free_columns(draft: Draft, rng: Random) -> bool:
    """Drop some bounds. An LP keeps those that its dual uses."""
    chosen = _some(rng, draft.columns)
    for column in chosen:
        reduced = draft.reduced_cost(column) if draft.has_dual else 0
        if reduced >= 0:
            column.upper = inf
        if reduced <= 0 and chance(rng, 0.5):
            column.lower = -inf
        draft.may_gain_points()
    return bool(chosen)


def hidden_bounds(draft: Draft, rng: Random) -> bool:
    """Replace x <= u by x + a (y - v) <= u and x - b (y - v) <= u, where v is the value of a column y."""
    chosen = _some(rng, draft.columns)
    if len(chosen) < 2:
        return False
    for column in chosen:
        other = one_of(rng, [each for each in chosen if each is not column])
        lower = column.lower if chance(rng, 0.5) else -inf
        if not is_finite(lower) and not is_finite(column.upper):
            continue
        for slope in (between(rng, 1, 3), -between(rng, 1, 3)):
            moved = slope * other.value
            draft.add_row(Row({column: 1, other: slope}, plain(lower + moved), plain(column.upper + moved)))
        column.lower, column.upper = -inf if is_finite(lower) else column.lower, inf
    return True


def general_integers(draft: Draft, rng: Random) -> bool:
    """Make integers of some continuous columns that are whole at the point."""
    chosen = [each for each in _some(rng, draft.columns) if not each.integer and each.value.denominator == 1]
    for column in chosen:
        column.make_integer()
    return bool(chosen)


def big_ms(draft: Draft, rng: Random) -> bool:
    """Where a bit switches a row off, make its coefficient far larger than it needs to be."""
    big_m, changed = one_of(rng, BIG_MS), False
    for row in draft.rows:
        if is_finite(row.lower) == is_finite(row.upper):
            continue
        sign = 1 if is_finite(row.upper) else -1
        bits = [column for column in row.terms if column.is_binary]
        if not bits or len(row.terms) < 2:
            continue
        bit = max(bits, key=lambda column: abs(float(row.terms[column])))
        coefficient, (least, most) = sign * row.terms[bit], limits_of(row.terms)
        if (most - row.upper if sign > 0 else row.lower - least) > abs(coefficient) or chance(rng, 0.3):
            continue
        row.terms[bit] = sign * (big_m if coefficient > 0 else -big_m)
        if coefficient > 0:
            row.shift(sign * (big_m - coefficient))
        changed = True
    return changed


def slack_columns(draft: Draft, rng: Random) -> bool:
    """Turn some inequalities into equations, whose slacks can then get large bounds."""
    added = [slack_column(draft, rng) for _ in range(between(rng, 1, len(draft.rows)))]
    return any(added)


def decimal_coefficients(draft: Draft, rng: Random) -> bool:
    """Give a coefficient of some inequalities two decimal places, so that a solver's sums are rounded.

    The column is at a bound, and now takes more room as it leaves that bound, so no point is gained.
    """
    changed = False
    for row in draft.rows:
        at_bounds = [column for column in row.terms if column.value in (column.lower, column.upper)]
        if at_bounds and is_finite(row.lower) != is_finite(row.upper) and chance(rng, 0.6):
            column, changed = one_of(rng, at_bounds), True
            sign = 1 if (column.value == column.lower) == is_finite(row.upper) else -1
            _add_term(draft, row, column, Fraction(sign * between(rng, 1, 499), 100))
    return changed


def nearly_whole(draft: Draft, rng: Random) -> bool:
    """Move a coefficient of some rows by a tiny amount, as rounded data would."""
    rows = [row for row in _some(rng, draft.rows) if row.terms]
    for row in rows:
        _add_term(draft, row, one_of(rng, list(row.terms)), signed(rng, 3) * one_of(rng, TINY))
        draft.may_gain_points()
    return bool(rows)


def tiny_coefficients(draft: Draft, rng: Random) -> bool:
    rows = _some(rng, draft.rows)
    for row in rows:
        _add_term(draft, row, one_of(rng, draft.columns), signed(rng, 3) * one_of(rng, TINY))
        draft.may_gain_points()
    return bool(rows)


def _add_term(draft: Draft, row: Row, column: Column, amount: Exact) -> None:
    """The sides and the cost follow, so that the point keeps its slack and the column its reduced cost."""
    add_terms(row.terms, {column: amount}, 1)
    row.shift(amount * column.value)
    if draft.has_dual:
        column.cost = plain(column.cost + row.dual * amount)


def large_costs(draft: Draft, rng: Random) -> bool:
    """Put a penalty on some columns that are at a lower bound of 0, which keeps them there."""
    penalty = one_of(rng, LARGE_COSTS)
    chosen = [column for column in _some(rng, draft.columns) if column.value == column.lower == 0]
    for column in chosen:
        column.cost = penalty
    return bool(chosen)
