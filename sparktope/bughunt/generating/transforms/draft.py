"""A draft is a model that can still be changed, in exact numbers, with its point and its dual."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, floor, inf
from typing import Any

import numpy as np

from sparktope.models.evidence import Evidence, Exact, Known, exact
from sparktope.models.model import Floats, Model

Limit = Any  # an `Exact`, or else an infinity; mypy cannot follow arithmetic on that union

# These limit moderate numbers. With at most ten digits, a number and a range's width survive as doubles.
FINEST = 10**4  # a multiple of every denominator
LARGEST_COEFFICIENT = 5_000
SMALLEST_COEFFICIENT = 0.01
LARGEST_VALUE = 10**5  # of a side, a bound, a column or the constant

# These limit wide numbers. Solvers drop coefficients of 1e-9, and some take 1e15 or 1e20 for infinity.
TINIEST = 1e-6  # of a coefficient or a cost
BIGGEST_M = 10**6  # of a coefficient
LARGEST_SUM = 2**53  # of the terms of a row or the cost, at the columns' finite bounds


@dataclass(eq=False, slots=True)
class Column:
    lower: Limit
    upper: Limit
    value: Exact = 0
    cost: Exact = 0
    integer: bool = False

    @property
    def is_binary(self) -> bool:
        return self.integer and (self.lower, self.upper) == (0, 1)

    def make_integer(self) -> None:
        self.lower, self.upper = rounded_inward(self.lower, self.upper)
        self.integer = True


Terms = dict[Column, Exact]  # none of them 0


@dataclass(eq=False, slots=True)
class Row:
    terms: Terms
    lower: Limit
    upper: Limit
    dual: Exact = 0  # positive only at its lower side, and negative only at its upper one

    @property
    def is_equation(self) -> bool:
        return bool(self.lower == self.upper)

    def shift(self, amount: Exact) -> None:
        self.lower, self.upper = plain(self.lower + amount), plain(self.upper + amount)


@dataclass(eq=False)
class Draft:
    """A draft minimises. While its status is "optimal", its columns' values are an optimal point."""

    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    constant: Exact = 0
    has_dual: bool = False  # an LP has, and a MIP has not
    status: Known = "optimal"
    ray: Terms = field(default_factory=dict)

    def add_column(self, column: Column) -> Column:
        self.columns.append(column)
        return column

    def add_row(self, row: Row) -> Row:
        self.rows.append(row)
        return row

    def rows_with(self, column: Column) -> list[Row]:
        return [row for row in self.rows if column in row.terms]

    def costs(self) -> Terms:
        return {column: column.cost for column in self.columns if column.cost}

    def reduced_cost(self, column: Column) -> Exact:
        used = (row.dual * row.terms[column] for row in self.rows if row.dual and column in row.terms)
        return column.cost - sum(used)

    def spread(self, column: Column, other: Column, multiple: Exact) -> None:
        """Write `column + multiple * other` for `column`, in each row and in the cost."""
        for row in self.rows_with(column):
            add_terms(row.terms, {other: row.terms[column]}, multiple)
        other.cost = plain(other.cost + multiple * column.cost)

    def may_gain_points(self) -> None:
        """Give up the claim that the point is optimal, unless a dual proves it."""
        if not self.has_dual:
            self.status = "feasible"

    def is_moderate(self) -> bool:
        """Say whether all numbers are short decimals, of sizes that nobody could call unreasonable."""
        coefficients = [*self.costs().values()]
        values = [self.constant]
        for row in self.rows:
            coefficients += row.terms.values()
            values += row.lower, row.upper
        for column in self.columns:
            values += column.lower, column.upper, column.value
        return _are_short(coefficients, SMALLEST_COEFFICIENT, LARGEST_COEFFICIENT) and _are_short(
            values, 0, LARGEST_VALUE
        )

    def is_fair(self) -> bool:
        """Say whether a wide draft can be written exactly, and has nothing that passes for 0 or infinity."""
        reach = {
            column: max((abs(end) for end in (column.lower, column.upper) if is_finite(end)), default=0)
            for column in self.columns
        }
        sums = [self.costs(), *(row.terms for row in self.rows)]
        coefficients = [coefficient for terms in sums for coefficient in terms.values()]
        sides = [side for row in self.rows for side in (row.lower, row.upper)]
        return (
            all(abs(float(column.value)) <= LARGEST_VALUE for column in self.columns)
            and all(exact(float(each)) == each for each in coefficients + sides if type(each) is Fraction)
            and all(abs(each) >= TINIEST for each in _doubles(coefficients).tolist())
            and all(abs(float(each)) <= BIGGEST_M for row in self.rows for each in row.terms.values())
            and all(sum(abs(float(a)) * reach[x] for x, a in terms.items()) <= LARGEST_SUM for terms in sums)
        )

    def finished(self, *, maximise: bool = False) -> tuple[Model, Evidence]:
        from scipy.sparse import csr_array

        columns, rows, sign = self.columns, self.rows, -1 if maximise else 1
        place = {column: j for j, column in enumerate(columns)}
        matrix = csr_array(
            (
                _doubles(coefficient for row in rows for coefficient in row.terms.values()),
                np.array([place[column] for row in rows for column in row.terms], np.int32),
                np.cumsum([0, *(len(row.terms) for row in rows)], dtype=np.int32),
            ),
            (len(rows), len(columns)),
        )
        matrix.sort_indices()
        model = Model(
            sign * _doubles(column.cost for column in columns) + 0.0,
            matrix,
            _doubles(row.lower for row in rows),
            _doubles(row.upper for row in rows),
            _doubles(column.lower for column in columns),
            _doubles(column.upper for column in columns),
            np.array([column.integer for column in columns], np.bool_),
            maximise,
            float(sign * self.constant),
        )
        point, dual = (
            [column.value for column in columns],
            [row.dual for row in rows] if self.has_dual else None,
        )
        if self.status == "infeasible":
            return model, Evidence("infeasible", dual=dual)
        if self.status == "unbounded":
            return model, Evidence("unbounded", point, ray=[self.ray.get(column, 0) for column in columns])
        if self.status == "feasible":
            is_bounded = is_finite(limits_of(self.costs())[0])
            return model, Evidence("bounded" if is_bounded else "feasible", point)
        return model, Evidence("optimal", point, plain(sign * (value_of(self.costs()) + self.constant)), dual)


def plain(number: Limit) -> Limit:
    """Turn a whole fraction into an int, on which arithmetic is fifty times faster."""
    return number.numerator if type(number) is Fraction and number.denominator == 1 else number


def quotient(number: Limit, divisor: Exact) -> Limit:
    if not number or divisor == 1:
        return number
    return number / divisor if type(number) is float else plain(Fraction(number, divisor))


def is_finite(limit: Limit) -> bool:
    return type(limit) is not float


def value_of(terms: Terms) -> Exact:
    total: Exact = plain(
        sum(coefficient * column.value for column, coefficient in terms.items() if column.value)
    )
    return total


def limits_of(terms: Terms) -> tuple[Limit, Limit]:
    """Return the least and the greatest value of a sum that its columns' bounds allow."""
    ends = [scaled(column.lower, column.upper, coefficient) for column, coefficient in terms.items()]
    return plain(sum(lower for lower, _ in ends)), plain(sum(upper for _, upper in ends))


def scaled(lower: Limit, upper: Limit, factor: Exact) -> tuple[Limit, Limit]:
    """Multiply an interval by a factor other than 0."""
    lower, upper = plain(lower * factor), plain(upper * factor)
    return (lower, upper) if factor > 0 else (upper, lower)


def rounded_inward(lower: Limit, upper: Limit) -> tuple[Limit, Limit]:
    return ceil(lower) if is_finite(lower) else lower, floor(upper) if is_finite(upper) else upper


def is_whole(terms: Terms) -> bool:
    """Say whether the terms add up to an integer at every feasible point."""
    return all(column.integer and coefficient.denominator == 1 for column, coefficient in terms.items())


def add_terms(terms: Terms, others: Terms, multiple: Exact) -> None:
    for column, coefficient in others.items():
        if total := plain(terms.get(column, 0) + multiple * coefficient):
            terms[column] = total
        else:
            terms.pop(column, None)


def _are_short(numbers: list[Limit], smallest: float, largest: int) -> bool:
    if any(FINEST % number.denominator for number in numbers if type(number) is Fraction):
        return False
    sizes = np.abs(_doubles(numbers))
    return bool(((smallest <= sizes) & (sizes <= largest) | (sizes == inf)).all())


def _doubles(numbers: Iterable[Limit]) -> Floats:
    return np.fromiter(numbers, np.float64)
