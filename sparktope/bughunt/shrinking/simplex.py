"""Simplex pivots in rational arithmetic move a nearly feasible point to a feasible one.

This is the simplex method of SMT solvers (Dutertre and de Moura, 2006). It needs no basis to begin with and
touches only rows that are broken, so it is quick on a point that is wrong only in its last digits.
"""

import math
import time
from collections import defaultdict
from fractions import Fraction
from itertools import count, pairwise

from sparktope.models.evidence import Exact, Exacts, exact
from sparktope.models.model import Model


def pivoted(model: Model, start: Exacts, deadline: float) -> Exacts | None:
    """Look for a feasible point with the integer values of `start`, which must be within the bounds."""
    tableau = _Tableau(model, start)
    for pivots in count():
        if not tableau.broken:
            return [
                each.numerator if each.denominator == 1 else each for each in tableau.values[: model.columns]
            ]
        # The lowest numbers (Bland's rule) rule out cycling, but fill the tableau, so they come last.
        if time.monotonic() > deadline or not tableau.mend(by_number=pivots > 3 * model.rows):
            break
    return None


class _Tableau:
    """Its variables are the columns and then the rows' activities. Only a basic one can be out of bounds."""

    def __init__(self, model: Model, start: Exacts) -> None:
        self.lower = [each if math.isinf(each) else exact(each) for each in (*model.lower, *model.row_lower)]
        self.upper = [each if math.isinf(each) else exact(each) for each in (*model.upper, *model.row_upper)]
        self.values: list[Exact] = list(start)
        self.terms: dict[int, dict[int, Exact]] = {}  # how each basic variable moves with the others
        self.users: dict[int, set[int]] = defaultdict(set)  # the basic variables that move with this one
        self.broken: set[int] = set()
        movable = (~model.integer & (model.lower < model.upper)).tolist()
        entries = list(
            zip(model.matrix.indices.tolist(), map(exact, model.matrix.data.tolist()), strict=True)
        )
        for basic, (begin, end) in enumerate(pairwise(model.matrix.indptr.tolist()), model.columns):
            self.values.append(0)
            self._move(basic, sum(factor * start[j] for j, factor in entries[begin:end]))
            self.terms[basic] = {j: factor for j, factor in entries[begin:end] if movable[j] and factor}
            for j in self.terms[basic]:
                self.users[j].add(basic)

    def mend(self, by_number: bool) -> bool:
        """Put one broken variable on its bound. If it cannot be moved, there is no feasible point."""
        basic = min(self.broken, key=None if by_number else lambda each: len(self.terms[each]))
        rising = self.values[basic] < self.lower[basic]
        free = [j for j, factor in self.terms[basic].items() if self._has_room(j, (factor > 0) == rising)]
        if not free:
            return False
        entering = min(free, key=None if by_number else self._trouble)
        target = self.lower[basic] if rising else self.upper[basic]
        assert not isinstance(target, float)
        step = Fraction(target - self.values[basic]) / self.terms[basic][entering]
        self._move(entering, step)
        for user in self.users[entering]:
            self._move(user, step * self.terms[user][entering])
        self._pivot(basic, entering)
        return True

    def _has_room(self, variable: int, upwards: bool) -> bool:
        return self.values[variable] != (self.upper if upwards else self.lower)[variable]

    def _trouble(self, variable: int) -> tuple[bool, int]:
        """Prefer a variable between its bounds, which was probably basic for the solver too."""
        on_a_bound = not self.lower[variable] < self.values[variable] < self.upper[variable]
        return on_a_bound, len(self.users[variable])

    def _move(self, variable: int, step: Exact) -> None:
        self.values[variable] += step
        inside = self.lower[variable] <= self.values[variable] <= self.upper[variable]
        (self.broken.discard if inside else self.broken.add)(variable)

    def _pivot(self, leaving: int, entering: int) -> None:
        old = self.terms.pop(leaving)
        for j in old:
            self.users[j].discard(leaving)
        inverse = 1 / Fraction(old.pop(entering))
        new: dict[int, Exact] = {j: -factor * inverse for j, factor in old.items()}
        if self.lower[leaving] != self.upper[leaving]:  # an equation never moves again
            new[leaving] = inverse
        self.terms[entering] = {entering: 1}
        for user in (entering, *self.users.pop(entering)):
            terms = self.terms[user]
            weight = terms.pop(entering)
            for j, factor in new.items():
                if total := terms.get(j, 0) + weight * factor:
                    terms[j] = total
                    self.users[j].add(user)
                else:
                    del terms[j]
                    self.users[j].discard(user)
