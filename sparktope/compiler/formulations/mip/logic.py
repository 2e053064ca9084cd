"""Bits, and what they control: comparisons, conjunctions, selections, variable indices and requirements.

A *bit* is a sum that is 0 or 1 at every feasible point. The *guard* is the bit that is 1 for the runs that
reach the statement at hand. For other runs a value means nothing, but its rows must still have a solution.
So a shortcut may use the range *here*, where the guard is 1, but a big M needs one that always holds.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from sparktope.compiler.asm.intervals import Interval, hull
from sparktope.compiler.formulations.mip import forms
from sparktope.compiler.formulations.mip.builder import Builder
from sparktope.compiler.formulations.mip.forms import ONE, ZERO, Sum
from sparktope.compiler.formulations.mip.ranges import form_of

Case = tuple[Sum, Sum]  # a bit, and the word that is selected where it is 1

_MOST_PARTS = 16  # in a conjunction that is made by merging others
_MOST_VALUES = 64  # of a sum whose test for equality uses indicators


class Logic:
    def __init__(self, builder: Builder) -> None:
        self.builder, self.ranges, self.guard = builder, builder.ranges, ONE
        self._made: dict[object, Sum] = {}  # An operation that is repeated gets the same column.
        self._indicators: dict[Sum, dict[int, Sum]] = {}  # by form, and then by its value
        self._pairs: dict[tuple[tuple[Sum, ...], ...], dict[tuple[Sum, Sum], Sum]] = {}
        # What some bits and columns mean, so that later rows can do without them:
        self._parts: dict[Sum, tuple[Sum, ...]] = {}  # The bit is 1 just where all these bits are.
        self._tests: dict[Sum, tuple[Sum, ...]] = {}  # The bit is 1 just where all these are at most 0.
        self._families: dict[int, tuple[int, ...]] = {}  # Just one column of a family is 1.
        self._lookups: dict[int, dict[Sum, Sum]] = {}  # The column is the word of the bit that is 1.

    def here(self, total: Sum) -> Interval:
        return self.ranges.of(total, self.guard)

    def plus(self, a: Sum, b: Sum, multiple: int = 1) -> Sum:
        """Return `a + multiple * b`, and note its range, which the bounds of its columns may not show."""
        total = a.plus(b, multiple)
        if a.terms and b.terms:
            for given in dict.fromkeys((ONE, self.guard)):
                (low, high), (less, more) = self.ranges.of(a, given), self.ranges.of(multiple * b, given)
                self.ranges.learn(total, (low + less, high + more), given)
        return total

    def once(self, key: object, make: Callable[[], Sum]) -> Sum:
        if key not in self._made:
            self._made[key] = make()
        return self._made[key]

    # Comparisons

    def not_above(self, excess: Sum) -> Sum:
        """Return the bit for `excess <= 0`."""
        low, high = self.here(excess)
        if high <= 0 or low > 0:
            return ONE if high <= 0 else ZERO
        form, scale = form_of(excess)
        if scale > 0:
            return 1 - self._at_least(form, -excess.constant // scale + 1)
        return self._at_least(form, -(excess.constant // scale))

    def _at_least(self, form: Sum, least: int) -> Sum:
        low, high = self.ranges.of(form)
        if high - low == 1:
            return form - low

        def make() -> Sum:
            if form in self._indicators:
                bit = _total(each for value, each in self._indicators[form].items() if value >= least)
            else:
                self.builder.define()
                bit = self.builder.column((0, 1), lambda value_of: value_of(form) >= least, integer=True)
                forms.comparison(self.builder, bit, least - form)
            self.ranges.learn(form, (least, high), bit)
            self.ranges.learn(form, (low, least - 1), 1 - bit)
            self._tests |= {bit: (least - form,), 1 - bit: (form - (least - 1),)}
            return self.ranges.learn_bit(bit)

        return self.once((">=", form, least), make)

    def is_zero(self, difference: Sum) -> Sum:
        """Return the bit for `difference = 0`."""
        low, high = self.here(difference)
        if low < 0 < high and len(difference.terms) == 1 and self.count(difference) <= _MOST_VALUES:
            return self.indicators(difference).get(0, ZERO)
        return self.both(self.not_above(difference), self.not_above(-difference))

    # Gates

    def both(self, a: Sum, b: Sum, *, merge: bool = False) -> Sum:
        """Return the bit for `a and b`. With `merge`, a chain of conjunctions becomes a single one."""
        for first, second in ((a, b), (b, a)):
            if not (settled := self.ranges.settled(second, self.ranges.learn_bit(first))).terms:
                return self.ranges.settled(first) if settled.constant else ZERO
        parts = tuple(dict.fromkeys((*self._parts.get(a, (a,)), *self._parts.get(b, (b,)))))
        parts = parts if merge and len(parts) <= _MOST_PARTS else (a, b)

        def make() -> Sum:
            self.builder.define()
            bit = self.builder.column((0, 1), lambda value_of: all(map(value_of, parts)), integer=True)
            forms.conjunction(self.builder, bit, parts)
            self._parts[bit], self._tests[1 - bit] = parts, (_total(parts) - (len(parts) - 1),)
            return bit

        return self.ranges.learn_bit(self.once(("and", frozenset(parts)), make), implies=(a, b))

    def either(self, a: Sum, b: Sum) -> Sum:
        return 1 - self.both(1 - a, 1 - b, merge=True)

    def differ(self, a: Sum, b: Sum) -> Sum:
        return self.ranges.learn_bit((a + b).plus(self.both(a, b), -2))

    # Selections

    def select(self, bit: Sum, then: Sum, otherwise: Sum) -> Sum:
        """Return `then` where the bit is 1, and `otherwise` where it is 0."""
        if not bit.terms or then == otherwise:
            return then if bit.constant else otherwise
        cases = (self.ranges.learn_bit(bit), then), (1 - bit, otherwise)
        result = self._select(cases)
        by_case = {holds: self.ranges.of(self._given(word, holds), holds) for holds, word in cases}
        self.ranges.learn(result, hull(*by_case.values()))
        for holds, known in by_case.items():
            self.ranges.learn(result, known, holds)
        self.ranges.learn(result, hull(self.here(then), self.here(otherwise)), self.guard)
        return result

    def _select(self, cases: tuple[Case, Case]) -> Sum:
        """Try the forms that need less than a column for the whole result."""
        either_way = [(bit, word, other) for (bit, word), (_, other) in (cases, cases[::-1])]
        for bit, word, other in either_way:
            if not (change := self._given(word - other, bit)).terms:
                return other.plus(bit, change.constant)
        for bit, word, other in either_way:
            if word in (ZERO, ONE) and set(self.ranges.of(other)) == {0, 1}:
                return self.either(bit, other) if word == ONE else self.both(1 - bit, other, merge=True)
        for bit, word, other in either_way:
            if len((change := self._given(word - other, bit)).terms) < len(other.terms) < len(word.terms):
                return other + self._selection(((bit, change), (1 - bit, ZERO)))
        return self._selection(cases)

    def lookup(self, cases: Sequence[Case]) -> Sum:
        """Return the word of the one case whose bit is 1."""
        if len({word for _, word in cases}) == 1:
            return cases[0][1]
        result = self._selection(tuple(cases))
        if any(self._given(word, bit).terms for bit, word in cases):
            self._lookups[max(result.terms)] = dict(cases)
        self.ranges.learn(result, hull(*(self.here(word) for _, word in cases)), self.guard)
        return result

    def _selection(self, cases: tuple[Case, ...]) -> Sum:
        cases = tuple((bit, self._given(word, bit)) for bit, word in cases)
        bounds = hull(*(self.ranges.of(word, bit) for bit, word in cases))
        if not any(word.terms for _, word in cases):
            self.ranges.learn(result := _total(word.constant * bit for bit, word in cases), bounds)
            return result

        def make() -> Sum:
            self.builder.define()
            result = self.builder.column(
                bounds, lambda value_of: sum(value_of(word) for bit, word in cases if value_of(bit))
            )
            for _, word in cases:
                self.plus(result, word, -1)
            if len(cases) == 2:  # Where a bit is 0 the result is the other word, which gives a smaller M.
                for (bit, word), (_, other) in (cases, cases[::-1]):
                    self.ranges.learn(
                        result - word, self.ranges.of(self.plus(other, word, -1), 1 - bit), 1 - bit
                    )
            forms.selection(self.builder, result, cases)
            return result

        return self.once(("select", cases), make)

    def _given(self, total: Sum, bit: Sum) -> Sum:
        """Return a sum that equals this one where the bit is 1, with what that bit decides filled in."""
        simpler = total
        indicator = max(bit.terms) if len(bit.terms) == 1 and bit == Sum.of(max(bit.terms)) else -1
        family = self._families.get(indicator)
        for column, coefficient in total.terms.items():
            if bit in self._lookups.get(column, ()):
                simpler = simpler.plus(self._lookups[column][bit] - Sum.of(column), coefficient)
            elif family and self._families.get(column) is family:
                simpler = simpler.plus(int(column == indicator) - Sum.of(column), coefficient)
        self.ranges.learn(simpler, self.ranges.of(total, bit), bit)
        return self.ranges.settled(simpler, bit)

    # Variable indices

    def count(self, total: Sum) -> int:
        """Return how many values the sum can take at most."""
        low, high = self.ranges.of(form_of(total)[0] if total.terms else total)
        return high - low + 1

    def indicators(self, index: Sum) -> dict[int, Sum]:
        """Return a bit for each value that the index can take. Just one of them is 1."""
        if not (index := self.ranges.settled(index)).terms:
            return {index.constant: ONE}
        form, scale = form_of(index)
        if form not in self._indicators:
            grouped: dict[int, Sum] = {}
            for value, bit in self._outcomes(form):
                grouped[value] = grouped.get(value, ZERO) + bit
            self._indicators[form] = grouped
            for value, bit in grouped.items():
                self.ranges.learn(form, (value, value), self.ranges.learn_bit(bit))
        return {scale * value + index.constant: bit for value, bit in self._indicators[form].items()}

    def _outcomes(self, form: Sum) -> list[tuple[int, Sum]]:
        """Return values of the form, each with a bit. Existing indicators are used if they can be."""
        low, high = self.ranges.of(form)
        if high - low == 1:
            return [(low, high - form), (high, form - low)]
        family = self._families.get(min(form.terms))
        if family and all(self._families.get(column) is family for column in form.terms):
            return [(form.terms.get(column, 0), Sum.of(column)) for column in family]
        if len(form.terms) == 2:  # This may be a table's row and column, as in `n * i + j`.
            first, second = (Sum({column: coefficient}) for column, coefficient in form.terms.items())
            if self.count(first) * self.count(second) <= high - low + 1:
                pairs = self.pairs(self.indicators(first), self.indicators(second))
                return [(i + j, bit) for (i, j), bit in pairs.items()]
        self.builder.define()
        bits = {
            value: self.builder.column((0, 1), partial(_has_value, form, value), integer=True)
            for value in range(low, high + 1)
        }
        forms.indicators(self.builder, form, bits)
        self.builder.as_big_m(max(-low, high))
        self._tests |= {bit: (form - value, value - form) for value, bit in bits.items()}
        self._note_family(bits.values())
        return list(bits.items())

    def pairs(self, rows: Mapping[int, Sum], columns: Mapping[int, Sum]) -> dict[tuple[int, int], Sum]:
        """Return the indicators of two indices together. Their sums are the indicators of each alone."""
        if len(rows) == 1 or len(columns) == 1:
            return {(i, j): b if len(rows) == 1 else a for i, a in rows.items() for j, b in columns.items()}
        key = tuple(rows.values()), tuple(columns.values())
        if key not in self._pairs:
            self.builder.define()
            self._pairs[key] = bits = {
                (a, b): self.builder.column((0, 1), partial(_has_value, a + b, 2))
                for a in key[0]
                for b in key[1]
            }
            for a in key[0]:
                self.builder.state(0, _total(bits[a, b] for b in key[1]) - a, 0)
            for b in key[1]:
                self.builder.state(0, _total(bits[a, b] for a in key[0]) - b, 0)
            for pair, bit in bits.items():
                self.ranges.learn_bit(bit, implies=pair)
            self._note_family(bits.values())
        return {(i, j): self._pairs[key][a, b] for i, a in rows.items() for j, b in columns.items()}

    def _note_family(self, bits: Iterable[Sum]) -> None:
        family = tuple(column for bit in bits for column in bit.terms)
        self._families |= dict.fromkeys(family, family)

    # Requirements

    def require(self, bit: Sum) -> None:
        """Rule out the runs that come here with the bit at 0. If that is all of them, the guard becomes 0."""
        bit = self.ranges.settled(bit, self.guard)
        if bit == ONE or self.guard == ZERO:
            return
        if bit == ZERO:
            guard, self.guard = self.guard, ONE
            if guard == ONE:
                self.builder.require(ONE, ONE)
            else:
                self.require(1 - guard)
            self.guard = ZERO
            return
        if bit in self._parts:
            for part in self._parts[bit]:
                self.require(part)
        else:
            for excess in self._tests.get(bit, (1 - bit,)):
                self._require_not_above(excess)
        self.ranges.learn(bit, (1, 1), self.guard)

    def _require_not_above(self, excess: Sum) -> None:
        """A requirement on an element at a variable index becomes one on each element, as in a textbook."""
        for bit in self._lookups.get(max(excess.terms, default=-1), (ONE,)):
            guard, in_this_case = self.both(self.guard, bit), self._given(excess, bit)
            if guard != ZERO and self.ranges.of(in_this_case, guard)[1] > 0:
                self.builder.require(in_this_case, guard)
        self.ranges.learn(excess, (self.ranges.of(excess)[0], 0), self.guard)


def _total(words: Iterable[Sum]) -> Sum:
    """Add many sums, in time that is linear in their terms."""
    terms: dict[int, int] = {}
    constant = 0
    for word in words:
        constant += word.constant
        for column, coefficient in word.terms.items():
            terms[column] = terms.get(column, 0) + coefficient
    return Sum({column: coefficient for column, coefficient in terms.items() if coefficient}, constant)


def _has_value(total: Sum, value: int, value_of: Callable[[Sum], int]) -> bool:
    return value_of(total) == value
