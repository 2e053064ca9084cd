"""What is known of the values that a sum can take: always, and wherever some bit is 1.

Every fact here holds for all values of the choice columns that meet the requirements stated so far.
Facts are kept for *forms*. A sum's form is its terms without their common factor, so that what is learnt
of `x - y` also bounds `2y - 2x + 7`.
"""

from collections.abc import Iterable
from functools import lru_cache
from math import gcd

from sparktope.compiler.asm.intervals import Interval
from sparktope.compiler.formulations.mip.forms import ONE, Sum

_MOST_IMPLIED = 512  # Deeper in a loop the oldest conditions are forgotten, so that memory stays linear.


@lru_cache(maxsize=64)  # A long sum is asked about many times in a row.
def form_of(total: Sum) -> tuple[Sum, int]:
    """Return the form and the scale for which `total = scale * form + total.constant`."""
    terms = total.terms
    scale = gcd(*terms.values()) * (1 if terms[min(terms)] > 0 else -1)
    return Sum(terms if scale == 1 else {column: each // scale for column, each in terms.items()}), scale


class Ranges:
    def __init__(self) -> None:
        self.bounds: list[Interval] = []  # of each column
        self._always: dict[Sum, Interval] = {}
        self._given: dict[Sum, dict[Sum, Interval]] = {}  # by form, and then by bit
        self._implied: dict[Sum, frozenset[Sum]] = {}

    def by_bounds(self, total: Sum) -> Interval:
        """Return the range that follows from the columns' bounds alone."""
        low = high = total.constant
        for column, coefficient in total.terms.items():
            low += coefficient * self.bounds[column][coefficient < 0]
            high += coefficient * self.bounds[column][coefficient > 0]
        return low, high

    def of(self, total: Sum, given: Sum = ONE) -> Interval:
        """Return a range that holds wherever the given bit is 1."""
        if not total.terms:
            return total.constant, total.constant
        form, scale = form_of(total)
        low, high = self._of_form(form, given)
        ends = scale * low + total.constant, scale * high + total.constant
        return ends if scale > 0 else (ends[1], ends[0])

    def settled(self, total: Sum, given: Sum = ONE) -> Sum:
        """Return the sum's value if it has only one where the given bit is 1, and else the sum itself."""
        low, high = self.of(total, given)
        return Sum({}, low) if low == high and total.terms else total

    def learn(self, total: Sum, known: Interval, given: Sum = ONE) -> None:
        """Note that the sum lies in this range wherever the given bit is 1."""
        if not total.terms:
            return
        form, scale = form_of(total)
        low, high = (end - total.constant for end in known[:: 1 if scale > 0 else -1])
        before = self._of_form(form, given)
        after = _within(before, -(-low // scale), high // scale)
        if after != before and given == ONE:
            self._always[form] = after
        elif after != before:
            self._given.setdefault(form, {})[given] = after

    def learn_bit(self, bit: Sum, implies: Iterable[Sum] = ()) -> Sum:
        """Note that the sum is always 0 or 1, and which other bits are 1 wherever it is."""
        self.learn(bit, (0, 1))
        self.learn(bit, (1, 1), bit)
        self.learn(bit, (0, 0), 1 - bit)
        if (others := list(implies)) and bit.terms:
            implied = self._implied_by(bit).union(*map(self._implied_by, others))
            self._implied[bit] = implied if len(implied) <= _MOST_IMPLIED else frozenset((bit, *others))
        return bit

    def _implied_by(self, bit: Sum) -> frozenset[Sum]:
        return self._implied.get(bit) or frozenset((bit,))

    def _of_form(self, form: Sum, given: Sum) -> Interval:
        always = self._always.get(form) or self.by_bounds(form)
        facts = self._given.get(form)
        if not facts or not (bits := facts.keys() & self._implied_by(given)):
            return always
        return _within(always, max(facts[bit][0] for bit in bits), min(facts[bit][1] for bit in bits))


def _within(known: Interval, low: int, high: int) -> Interval:
    """Intersect two ranges. If they do not meet then no run is concerned, so any one value will do."""
    low = min(max(known[0], low), known[1])
    return low, max(min(known[1], high), low)
