"""`Runs` holds a model under construction, and the values that its columns take on every input.

Once the inputs are given, the rows leave a column no choice, or else the family gives it its cheapest value
and nothing else uses it. So the cheapest run that the rows allow is an optimum.
"""

from dataclasses import replace
from math import ceil, floor, inf
from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sparktope.bughunt.generating.transforms.draft import Column, Draft, Limit, Row
from sparktope.compiler.formulations.mip.forms import ZERO, Sum
from sparktope.models.evidence import exact
from sparktope.seeded_random import between, chance, one_of, signed

Values = NDArray[Any]  # one for each run

STEP = 0.25  # every value is a multiple of this, so doubles add them without rounding
SAMPLED = 12  # runs, where not all are needed


class NoRunsError(Exception):
    """A row has ruled out every run that was sampled, so the model must be begun again."""


class Runs:
    """With `sampled`, only a few runs are kept. That is enough for an LP, which needs one feasible point."""

    def __init__(self, rng: Random, *, sampled: bool) -> None:
        self.rng, self.sampled, self.draft = rng, sampled, Draft()
        self.words: list[Sum] = []  # what later rows may use
        self.bits: list[Sum] = []  # those of them that are 0 or 1
        # Each change of the runs lists the old run that each new one comes from. A column's values are kept
        # with the number of changes that they have followed, since most columns are never used again.
        self._changes: list[Values] = []
        self._values: dict[Column, tuple[int, Values]] = {}
        self._costs = np.zeros(1)
        # A model keeps to one manner of writing, as a person would.
        self._integer_share = one_of(rng, (0, 0.5, 1))
        self._unbounded_share = one_of(rng, (0, 0, 0.3, 0.8))
        self._cost_share, self._cost_size = one_of(rng, (0.3, 0.7, 1)), one_of(rng, (1, 3, 9, 9, 50))
        self._spare = one_of(rng, ((0,), (0,), (0, 1, 5), (10,), (0, 30, 200)))  # in a big M or a bound

    def __len__(self) -> int:
        return len(self._costs)

    def input(self, lower: int, upper: int, *, cost: int | None = None, integer: bool = True) -> Sum:
        """Add an input, and split each run into one for each of its whole values.

        A continuous input is sound only if some optimum gives it a whole value.
        """
        values = self._branch(upper - lower + 1) + lower
        column = Column(lower, upper, cost=self.any_cost() if cost is None else cost, integer=integer)
        return self.offer(self.private(column, values), is_bit=integer and (lower, upper) == (0, 1))

    def join(self, other: "Runs", outputs: list[Sum]) -> list[Sum]:
        """Add a copy of another model, each of whose runs goes with each of these. Return its outputs."""
        chosen, copies = self._branch(len(other)), {}
        for column in other._values:
            copies[column] = replace(column)
            self.private(copies[column], other._current(column)[chosen])
        for row in other.draft.rows:
            self.draft.add_row(
                Row({copies[column]: each for column, each in row.terms.items()}, row.lower, row.upper)
            )
        return [Sum({copies[j]: each for j, each in word.terms.items()}, word.constant) for word in outputs]

    def result(self, values: Values, *, integer: bool = False, is_bit: bool = False) -> Sum:
        """Add a column that the rows to come hold at these values. Pass `integer` if they rely on that."""
        column = Column(0, 1, cost=self.any_cost(), integer=integer or self.may_be_integer(values))
        if not is_bit:
            column.lower = -inf if self._unbounded() else floor(values.min()) - self.spare()
            column.upper = inf if self._unbounded() else ceil(values.max()) + self.spare()
        return self.offer(self.private(column, values), is_bit=is_bit)

    def private(self, column: Column, values: Values) -> Sum:
        """Add a column that no later row may use, since its own rows leave it a choice."""
        self._values[self.draft.add_column(column)] = len(self._changes), values
        if column.cost:
            self._costs = self._costs + column.cost * values
        return Sum.of(column)

    def offer(self, word: Sum, *, is_bit: bool) -> Sum:
        self.words.append(word)
        if is_bit:
            self.bits.append(word)
        return word

    def values(self, of: Sum) -> Values:
        total: Values = np.zeros(len(self._costs))
        for column, coefficient in of.terms.items():
            total += self._current(column) if coefficient == 1 else coefficient * self._current(column)
        return total + of.constant if of.constant else total

    def state(self, lower: float, middle: Sum, upper: float) -> Row:
        """Add a row that every run satisfies."""
        sides = (_limit(side - middle.constant) for side in (lower, upper))
        return self.draft.add_row(Row(dict(middle.terms), *sides))

    def big_m(self, bit: Sum, excess: Sum) -> int:
        """Return a number that `excess` passes in no run, whatever the bit is, often with some to spare."""
        return max(ceil(float(self.values(excess).max())), 0) + self.spare()

    def require(self, lower: float, middle: Sum, upper: float) -> Row:
        """Add a row, and drop the runs that break it."""
        values = self.values(middle)
        self.keep((lower <= values) & (values <= upper))
        return self.state(lower, middle, upper)

    def keep(self, allowed: Values) -> None:
        """Drop the runs that a row rules out."""
        if not allowed.any():
            raise NoRunsError
        if not allowed.all():
            self._keep(np.flatnonzero(allowed))

    def keep_cheapest(self, state: list[Sum]) -> None:
        """Keep the cheapest run for each value of `state`. Later rows may use nothing else."""
        keys = np.array([self.values(each) for each in state or [ZERO]])
        order = np.lexsort((self._costs, *keys))
        self._keep(order[np.append(True, np.diff(keys[:, order]).any(axis=0))])

    def any_run(self) -> int:
        return between(self.rng, 0, len(self) - 1)

    def any_cost(self) -> int:
        return signed(self.rng, self._cost_size) if chance(self.rng, self._cost_share) else 0

    def spare(self) -> int:
        return one_of(self.rng, self._spare)

    def may_be_integer(self, values: Values) -> bool:
        return chance(self.rng, self._integer_share) and are_whole(values)

    def draft_at(self, run: int) -> Draft:
        places = [run]  # The run had these places before each change, and then its present one.
        for origins in reversed(self._changes):
            places.insert(0, origins.item(places[0]))
        for column, (followed, values) in self._values.items():
            column.value = exact(values.item(places[followed]))
        return self.draft

    def cheapest(self) -> int:
        return int(self._costs.argmin())

    def _unbounded(self) -> bool:
        return chance(self.rng, self._unbounded_share)

    def _branch(self, ways: int) -> Values:
        """Split each run into `ways` runs, and return the way that each new one took."""
        choices = np.arange(len(self) * ways)
        if self.sampled and len(choices) > SAMPLED:
            choices = np.array([between(self.rng, 0, len(choices) - 1) for _ in range(SAMPLED)])
        self._keep(choices // ways)
        return choices % ways

    def _keep(self, runs: Values) -> None:
        self._changes.append(runs)
        self._costs = self._costs[runs]

    def _current(self, column: Column) -> Values:
        followed, values = self._values[column]
        for origins in self._changes[followed:]:
            values = values[origins]
        self._values[column] = len(self._changes), values
        return values


def are_whole(values: Values) -> bool:
    return bool((values == np.floor(values)).all())


def _limit(side: float) -> Limit:
    return float(side) if abs(side) == inf else exact(side)
