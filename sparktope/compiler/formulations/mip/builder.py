"""A MIP under construction, and the finished one.

It has two kinds of rows. Those of a *definition* hold new columns to one value for any values of the
earlier columns, so they rule out no choice, and a definition that nothing uses can be left out. Those of
a *requirement* rule out the runs that the program discards.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import inf

import numpy as np

from sparktope.compiler.asm.intervals import Interval
from sparktope.compiler.formulations.mip.forms import Sum
from sparktope.compiler.formulations.mip.ranges import Ranges
from sparktope.errors import CompilerBugError, InputError, Place
from sparktope.models.model import Floats, Model

LARGE_M = 10**6  # Beyond this, a bit that is off by a solver's usual tolerance moves its row by a whole unit.
MAX_COLUMNS = 1_000_000  # This counts those that are left out in the end.
_LARGEST_EXACT = 2**53

Rule = Callable[[Callable[[Sum], int]], int]  # computes a column from the values of sums of earlier ones


@dataclass(frozen=True, slots=True)
class _Column:
    bounds: Interval
    integer: bool
    rule: Rule | Sum  # For a choice, this is the bit that is 1 if the run makes it.


@dataclass(frozen=True, slots=True)
class _Row:
    excess: Sum  # It is at most 0, or in an equation just 0.
    is_equation: bool = False


@dataclass(slots=True)
class _Part:
    """One definition or requirement, and the place in the program that it comes from."""

    place: Place
    is_needed: bool
    columns: list[int] = field(default_factory=list)
    rows: list[_Row] = field(default_factory=list)
    big_m: int = 0


@dataclass(frozen=True, eq=False)
class Mip:
    """A program's MIP. Its feasible points are the program's runs, and its objective is their cost."""

    model: Model
    warnings: tuple[str, ...]
    _columns: Sequence[_Column]  # all that were made, in order
    _kept: Sequence[int]  # which of them each column of the model is

    def point(self, choices: Sequence[int]) -> list[int]:
        """Return the exact point of the run whose calls of `choose` took these values, in order."""
        remaining = iter(choices)
        values, made = self._evaluate(lambda _: next(remaining, 0))
        if len(made) != len(choices):
            raise CompilerBugError(f"the run makes {len(choices)} choices, but its MIP makes {len(made)}")
        return [values[column] for column in self._kept]

    def columns_of(self, choices: Sequence[int]) -> list[int]:
        """Return the model's column for each choice that such a run makes."""
        remaining, position = iter(choices), {column: j for j, column in enumerate(self._kept)}
        return [position[column] for column in self._evaluate(lambda _: next(remaining, 0))[1]]

    def choices(self, point: Floats) -> list[int]:
        """Return the values that the calls of `choose` take at a solver's point, which is first rounded."""
        rounded = np.rint(np.clip(np.nan_to_num(point), self.model.lower, self.model.upper))
        by_column = dict(zip(self._kept, rounded.tolist(), strict=True))
        values, made = self._evaluate(lambda column: int(by_column[column]))
        return [values[column] for column in made]

    def _evaluate(self, choose: Callable[[int], int]) -> tuple[list[int], list[int]]:
        """Return the value of every column, and the columns of the choices that the run makes."""
        values: list[int] = []
        made: list[int] = []

        def value_of(total: Sum) -> int:
            return int(total.constant + sum(each * values[column] for column, each in total.terms.items()))

        for number, column in enumerate(self._columns):
            if not isinstance(column.rule, Sum):
                values.append(int(column.rule(value_of)))
            elif value_of(column.rule):
                made.append(number)
                values.append(choose(number))
            else:
                values.append(column.bounds[0])
        return values, made


class Builder:
    """It collects columns, rows and costs. `place` is the part of the program that is being translated."""

    def __init__(self, place: Place) -> None:
        self.place, self.ranges = place, Ranges()
        self._columns: list[_Column] = []
        self._parts: list[_Part] = []
        self._requirements: dict[Sum, tuple[int, _Part]] = {}  # the latest constant of each row, by its terms
        self._costs: Counter[int] = Counter()
        self._constant = 0

    def define(self, *, is_needed: bool = False) -> None:
        """Begin a definition. The columns and rows that follow belong to it."""
        self._parts.append(_Part(self.place, is_needed))

    def column(self, bounds: Interval, rule: Rule | Sum, *, integer: bool = False) -> Sum:
        """Add a column. All columns take whole values, but only some must be declared integer for that."""
        if len(self._columns) >= MAX_COLUMNS:
            place = Counter(part.place for part in self._parts for _ in part.columns).most_common(1)[0][0]
            message = f"the MIP passes the limit of {MAX_COLUMNS:,} columns, and most of them come from here"
            raise InputError(message, place, "use a smaller instance, fewer rounds or fewer variable indices")
        self._parts[-1].columns.append(len(self._columns))
        self._columns.append(_Column(bounds, integer, rule))
        self.ranges.bounds.append(bounds)
        return Sum.of(len(self._columns) - 1)

    def choice(self, bounds: Interval, guard: Sum) -> Sum:
        """Add the column of a choice that is made by the runs for which the guard is 1."""
        self.define(is_needed=True)
        return self.column(bounds, guard, integer=True)

    def state(self, lower: float, middle: Sum, upper: float) -> None:
        """Add `lower <= middle <= upper` to the definition, but for a side that the bounds imply."""
        low, high = self.ranges.by_bounds(middle)
        if lower == upper and low < high:
            self._parts[-1].rows.append(_Row(middle - upper, is_equation=True))
            return
        if low < lower:
            self._parts[-1].rows.append(_Row(lower - middle))
        if high > upper:
            self._parts[-1].rows.append(_Row(middle - upper))

    def big_m(self, bit: Sum, excess: Sum) -> int:
        """Return the least M that the ranges allow for `excess <= M * (1 - bit)`."""
        return self.as_big_m(max(self.ranges.of(excess, 1 - bit)[1], 0))

    def as_big_m(self, coefficient: int) -> int:
        """Note a coefficient that magnifies a solver's integrality tolerance."""
        self._parts[-1].big_m = max(self._parts[-1].big_m, coefficient)
        return coefficient

    def require(self, excess: Sum, guard: Sum) -> None:
        """Rule out the runs for which the guard is 1 and `excess` is above 0."""
        self.define(is_needed=True)
        row = excess.plus(1 - guard, -self.big_m(guard, excess)) if guard.terms else excess
        self._drop_weaker(row)
        constant, opposite = self._requirements.get(-Sum(row.terms), (None, None))
        if opposite and opposite.rows and row.terms and constant == -row.constant:
            opposite.rows = [_Row(row, is_equation=True)]
        else:
            self._parts[-1].rows.append(_Row(row))
            self._requirements[Sum(row.terms)] = row.constant, self._parts[-1]
        self.ranges.learn(excess, (self.ranges.of(excess)[0], 0), guard)
        self.ranges.learn(row, (self.ranges.of(row)[0], 0))

    def _drop_weaker(self, row: Sum) -> None:
        """A limit on a growing total is often required in every round, and then only the last row counts."""
        if len(row.terms) > 1:
            newest = Sum({(column := max(row.terms)): row.terms[column]})
            constant, part = self._requirements.get(Sum((row - newest).terms), (0, None))
            if part and constant <= row.constant + self.ranges.by_bounds(newest)[0]:
                part.rows = [each for each in part.rows if each.is_equation]

    def pay(self, amount: Sum) -> None:
        self._costs.update(amount.terms)
        self._constant += amount.constant

    def finish(self) -> Mip:
        """Return the MIP, with the choices as its first columns."""
        from scipy.sparse import csr_array

        parts = self._needed_parts()
        kept = [column for part in parts for column in part.columns]
        kept.sort(key=lambda column: not isinstance(self._columns[column].rule, Sum))
        rows = [row for part in parts for row in part.rows]
        if self._constant or not kept or not all(row.excess.terms for row in rows):
            # File formats have no portable constant, nor an empty row, so a column fixed at 1 stands in.
            self.define()
            one = self.column((1, 1), lambda _: 1)
            self.pay(self._constant * (one - 1))
            kept += one.terms
            rows = [row if row.excess.terms else _Row(row.excess.constant * one) for row in rows]
        _require_exact([*self._costs.values()], Place(self.place.file))
        position = {column: j for j, column in enumerate(kept)}
        # A row is written with its first coefficient positive, as a person would.
        signs = [1 if row.excess.terms[min(row.excess.terms)] > 0 else -1 for row in rows]
        signed = [sign * row.excess for sign, row in zip(signs, rows, strict=True)]
        matrix = csr_array(
            (
                np.array([coefficient for row in signed for coefficient in row.terms.values()], np.float64),
                np.array([position[column] for row in signed for column in row.terms], np.int32),
                np.cumsum([0, *(len(row.terms) for row in signed)], dtype=np.int32),
            ),
            (len(rows), len(kept)),
        )
        matrix.sort_indices()
        sides = np.array([-row.constant for row in signed], np.float64)
        equations, is_upper = np.array([row.is_equation for row in rows], np.bool_), np.array(signs) > 0
        columns = [self._columns[column] for column in kept]
        model = Model(
            cost=np.array([self._costs[column] for column in kept], np.float64),
            matrix=matrix,
            row_lower=np.where(equations | ~is_upper, sides, -inf),
            row_upper=np.where(equations | is_upper, sides, inf),
            lower=np.array([column.bounds[0] for column in columns], np.float64),
            upper=np.array([column.bounds[1] for column in columns], np.float64),
            integer=np.array([column.integer for column in columns], np.bool_),
        )
        return Mip(model, _warnings(parts), self._columns, kept)

    def _needed_parts(self) -> list[_Part]:
        used = {column for column, cost in self._costs.items() if cost}
        needed = []
        for part in reversed(self._parts):
            if part.is_needed or not used.isdisjoint(part.columns):
                needed.append(part)
                numbers = [end for column in part.columns for end in self._columns[column].bounds]
                for row in part.rows:
                    used.update(row.excess.terms)
                    numbers += row.excess.constant, *row.excess.terms.values()
                _require_exact(numbers, part.place)
        return needed[::-1]


def _require_exact(numbers: list[int], place: Place) -> None:
    if (largest := max(map(abs, numbers), default=0)) > _LARGEST_EXACT:
        message = f"the MIP needs the number {largest:,}, which is too large for a solver to hold exactly"
        raise InputError(message, place, "use a smaller 'word', or narrow the ranges with 'require'")


def _warnings(parts: list[_Part]) -> tuple[str, ...]:
    largest: dict[Place, int] = {}
    for part in parts:
        if part.rows and part.big_m > LARGE_M:
            line = Place(part.place.file, part.place.line)
            largest[line] = max(largest.get(line, 0), part.big_m)
    return tuple(
        f"{line}: this line needs a big M of {big_m:,}, so a solver's tolerances may admit a false run; "
        "narrow the ranges with 'choose' or 'require'"
        for line, big_m in largest.items()
    )
