"""The simplex method in rational arithmetic repairs nearly feasible points, and solves tiny models.

Its first phase is that of SMT solvers (Dutertre and de Moura, 2006). It needs no basis to begin with and
touches only rows that are broken, so it is quick on a point that is wrong only in its last digits.
"""

import math
import time
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import count, pairwise

import numpy as np

from sparktope.bughunt.shrinking.reducer.case import with_row, within
from sparktope.models.evidence import Evidence, Exact, Exacts, exact
from sparktope.models.exact import cost_of, require_evidence
from sparktope.models.model import Model

MOST_NONZEROS = 300  # No larger model is solved exactly.
MOST_NODES = 200


def pivoted(model: Model, start: Exacts, deadline: float) -> Exacts | None:
    """Look for a feasible point with the integer values of `start`, which must be within the bounds."""
    tableau = _Tableau(model, start)
    for pivots in count():
        if not tableau.broken:
            return _plain(tableau.values[: model.columns])
        # The lowest numbers (Bland's rule) rule out cycling, but fill the tableau, so they come last.
        if time.monotonic() > deadline or not tableau.mend(by_number=pivots > 3 * model.rows):
            break
    return None


def solved_exactly(model: Model, witness: Exacts | None, seconds: float) -> Evidence | None:
    """Settle a tiny model's status and optimum by branch and bound. Give up if that takes too long.

    Every relaxation's answer is checked by `require_evidence`. A witness that is optimal stays the witness.
    """
    if model.nonzeros > MOST_NONZEROS or (model.lower > model.upper).any():
        return None
    deadline, best, dual = time.monotonic() + seconds, witness, None
    nodes = [(replace(model, integer=np.zeros(model.columns, np.bool_)), best or [0] * model.columns)]
    for _ in range(MOST_NODES):
        node, start = nodes.pop()
        found = _solved_lp(node, start, deadline)
        if found.status == "unknown":
            return None
        if found.status == "infeasible" and node.lower is model.lower and node.upper is model.upper:
            return found
        if found.ray is not None and best is not None:
            return Evidence("unbounded", best, ray=found.ray)
        if (point := found.witness) is not None:
            dual = None if model.has_integers else found.dual
            if best is None or model.sign * (cost_of(model, point) - cost_of(model, best)) < 0:
                fractional = [j for j in np.flatnonzero(model.integer).tolist() if point[j].denominator != 1]
                if not fractional and found.ray is not None:
                    return Evidence("unbounded", point, ray=found.ray)
                if not fractional:
                    best = point
                elif abs(float(point[fractional[0]])) > 2**52:  # No double could hold the new bounds.
                    return None
                else:
                    nodes += [
                        (child, point) for child in _branches(node, fractional[0], point[fractional[0]])
                    ]
        if not nodes:
            return (
                Evidence("infeasible")
                if best is None
                else Evidence("optimal", best, cost_of(model, best), dual)
            )
    return None


def _branches(node: Model, column: int, value: Exact) -> list[Model]:
    """Split a node at a fractional value. The branch towards 0 comes last, so that it is taken first."""
    lower, upper = node.lower.copy(), node.upper.copy()
    lower[column], upper[column] = math.ceil(value), math.floor(value)
    both = [replace(node, lower=lower), replace(node, upper=upper)][:: 1 if value > 0 else -1]
    return [each for each in both if each.lower[column] <= each.upper[column]]


def _solved_lp(model: Model, start: Exacts, deadline: float) -> Evidence:
    limits = zip(start, model.lower.tolist(), model.upper.tolist(), strict=True)
    tableau = _Tableau(model, [within(*each, integer=False) for each in limits], with_cost=True)
    rows = range(model.columns, model.columns + model.rows)
    while time.monotonic() < deadline:
        if tableau.broken:
            if tableau.mend(by_number=True):
                continue
            stuck = min(tableau.broken)
            sign = 1 if tableau.values[stuck] < tableau.lower[stuck] else -1
            farkas = [sign * (1 if i == stuck else -tableau.terms[stuck].get(i, 0)) for i in rows]
            found = Evidence("infeasible", dual=farkas)
        elif (entering := tableau.improving()) is None:
            point, dual = (
                _plain(tableau.values[: model.columns]),
                [tableau.terms[rows.stop].get(i, 0) for i in rows],
            )
            found = Evidence("optimal", point, cost_of(model, point), _plain(dual))
        elif (rates := tableau.advance(entering)) is None:
            continue
        else:
            scale = math.lcm(*(rate.denominator for j, rate in rates.items() if j < model.columns))
            ray = _plain([scale * rates.get(j, 0) for j in range(model.columns)])
            found = Evidence("unbounded", _plain(tableau.values[: model.columns]), ray=ray)
        require_evidence(model, found)
        return found
    return Evidence()


def _plain(values: Exacts) -> Exacts:
    return [each.numerator if each.denominator == 1 else each for each in values]


class _Tableau:
    """Its variables are the columns and then the rows' activities. Only a basic one can be out of bounds."""

    def __init__(self, model: Model, start: Exacts, with_cost: bool = False) -> None:
        """`with_cost` adds the cost as a last variable, and keeps the equations, whose duals are wanted."""
        self._with_cost = with_cost
        if with_cost:
            model = with_row(model, model.sign * model.cost, -math.inf, math.inf)
        self.lower = [each if math.isinf(each) else exact(each) for each in (*model.lower, *model.row_lower)]
        self.upper = [each if math.isinf(each) else exact(each) for each in (*model.upper, *model.row_upper)]
        self.values: list[Exact] = list(start)
        self.terms: dict[int, dict[int, Exact]] = {}  # Each basic variable moves with others at these rates.
        self.users: dict[int, set[int]] = defaultdict(set)  # These basic variables move with this one.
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

    def improving(self) -> int | None:
        """Return the first variable that can move so as to lower the cost."""
        rates = self.terms[len(self.values) - 1]
        return min((j for j, rate in rates.items() if self._has_room(j, rate < 0)), default=None)

    def advance(self, entering: int) -> dict[int, Exact] | None:
        """Move that variable until one meets a bound. If none ever does, return the rate of each."""
        way = 1 if self.terms[len(self.values) - 1][entering] < 0 else -1
        rates = {entering: way} | {user: way * self.terms[user][entering] for user in self.users[entering]}
        limits = {j: (self.upper if rate > 0 else self.lower)[j] for j, rate in rates.items()}
        steps = [
            (Fraction(limit - self.values[j]) / rates[j], j)
            for j, limit in limits.items()
            if not isinstance(limit, float)
        ]
        if not steps:
            return rates
        step, leaving = min(steps)
        for j, rate in rates.items():
            self._move(j, step * rate)
        if leaving != entering:
            self._pivot(leaving, entering)
        return None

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
        if self._with_cost or self.lower[leaving] != self.upper[leaving]:  # An equation never moves again.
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
