"""The operators of Sparks, on sums of columns.

A sum or a product may leave the range of a word. It is wrapped round only when its value matters, so that
`a - b + c` costs nothing if the whole is in range.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import zip_longest

from sparktope.compiler.formulations.mip import forms
from sparktope.compiler.formulations.mip.forms import ONE, ZERO, Sum
from sparktope.compiler.formulations.mip.logic import Logic
from sparktope.compiler.lang.operators import OPERATORS, Operator

_MOST_PRODUCTS = 64  # A factor that is a sum of at most this many binary columns is multiplied out.
_LONGEST_FACTOR = 3  # The other factor is in the rows of every product, so a longer one gets a column.


class Arithmetic:
    def __init__(self, logic: Logic, word: int) -> None:
        self.logic, self.builder, self.ranges = logic, logic.builder, logic.ranges
        self.word, self.modulus = word, 1 << word
        self._binary: dict[Sum, Sequence[Sum]] = {}  # the bits of a sum, least significant first
        self._linear: dict[Operator, Callable[..., Sum]] = {
            "addw": logic.plus,
            "subw": lambda a, b: logic.plus(a, b, -1),
            "incw": lambda a: a + 1,
            "decw": lambda a: a - 1,
            "notw": lambda a: (self.modulus - 1) - a,
        }
        self._others: dict[Operator, Callable[..., Sum]] = {
            "not": lambda a: 1 - a,
            "and": partial(logic.both, merge=True),
            "or": logic.either,
            "xor": logic.differ,
            "eq": lambda a, b: 1 - logic.differ(a, b),
            "eqw": lambda a, b: logic.is_zero(logic.plus(a, b, -1)),
            "lew": lambda a, b: logic.not_above(logic.plus(a, b, -1)),
            "ltw": lambda a, b: logic.not_above(logic.plus(a, b, -1) + 1),
            "minw": partial(self._extreme, -1),
            "maxw": partial(self._extreme, 1),
            "mulw": self._multiply,
            "divw": lambda a, b: self._divide(a, b)[0],
            "modw": lambda a, b: self._divide(a, b)[1],
            "andw": partial(self._bitwise, logic.both),
            "orw": partial(self._bitwise, logic.either),
            "xorw": partial(self._bitwise, logic.differ),
            "shlw": lambda a, b: self._multiply(a, self._by_shift(b, lambda by: Sum({}, 2**by))),
            "shrw": lambda a, b: self._by_shift(b, lambda by: self._divide(a, Sum({}, 2**by))[0]),
        }

    def apply(self, operator: Operator, operands: Sequence[Sum]) -> Sum:
        """Return the operator's result. Neither it nor the operands need be wrapped round yet."""
        if operator in self._linear:
            return self._linear[operator](*operands)
        if OPERATORS[operator].takes == "int":
            operands = [self.wrap(operand) for operand in operands]
        if any(operand.terms for operand in operands):
            return self._others[operator](*operands)
        return Sum({}, int(OPERATORS[operator].compute(operands[0].constant, operands[-1].constant)))

    def wrap(self, total: Sum) -> Sum:
        """Return the sum modulo 2^word. That takes a column only if its range crosses a multiple."""
        modulus, (low, high) = self.modulus, self.logic.here(total)
        if low == high:
            return Sum({}, low % modulus)
        if low // modulus == high // modulus:
            return total - low // modulus * modulus
        if any(abs(coefficient) >= modulus for coefficient in total.terms.values()):
            terms = {column: each % modulus for column, each in total.terms.items() if each % modulus}
            total = Sum(terms, total.constant % modulus)
        return self._divide_by(total, modulus)[1]

    def shortened(self, total: Sum, most_terms: int) -> Sum:
        """Return the sum, or a column that equals it if it has more terms than this."""
        if len(total.terms) <= most_terms:
            return total
        self.builder.define()
        column = self.builder.column(self.ranges.of(total), lambda value_of: value_of(total))
        self.builder.state(0, total - column, 0)
        self.ranges.learn(column, self.logic.here(total), self.logic.guard)
        return column

    def indicators(self, index: Sum, size: int) -> dict[int, Sum]:
        """Return a bit for each value of an index. The values from `size` up may all have that of `size`."""
        low, high = (min(max(end, 0), size) for end in self.logic.here(index))
        if low == high:
            return {low: ONE}
        if self.logic.count(index) > 2 * (high - low) + 8:
            index = self._extreme_always(-1, self._extreme_always(1, index, Sum({}, low)), Sum({}, high))
        return self.logic.indicators(index)

    def _extreme(self, sign: int, a: Sum, b: Sum) -> Sum:
        """Return the greater of the two, or the lesser if `sign` is -1."""
        logic = self.logic
        low, high = logic.here(sign * logic.plus(a, b, -1))
        if low >= 0 or high <= 0:
            return a if low >= 0 else b
        result, pick = self._extreme_always(sign, a, b), max if sign > 0 else min
        low, high = map(pick, logic.here(a), logic.here(b))
        self.ranges.learn(result, (low, high), logic.guard)
        return result

    def _extreme_always(self, sign: int, a: Sum, b: Sum) -> Sum:
        builder, ranges, pick = self.builder, self.ranges, max if sign > 0 else min
        lead = sign * self.logic.plus(a, b, -1)
        behind, ahead = ranges.of(lead)
        if behind >= 0 or ahead <= 0:
            return a if behind >= 0 else b

        def make() -> Sum:
            builder.define()
            low, high = map(pick, ranges.of(a), ranges.of(b))
            result = builder.column((low, high), lambda value_of: pick(value_of(a), value_of(b)))
            chooser = builder.column((0, 1), lambda value_of: value_of(lead) >= 0, integer=True)
            ranges.learn(sign * (result - a), (0, -behind))
            ranges.learn(sign * (result - b), (0, ahead))
            forms.extreme(builder, result, chooser, a, b, sign)
            return result

        return self.logic.once(("extreme", sign, frozenset((a, b))), make)

    def _multiply(self, a: Sum, b: Sum) -> Sum:
        """Write one factor as a sum of bits, and multiply the other by each of them."""
        logic = self.logic
        if not a.terms or not b.terms:
            return ZERO.plus(b, a.constant) if b.terms else ZERO.plus(a, b.constant)
        a, b = sorted((a, b), key=self._count_products)
        if self._is_sum_of_bits(a):
            constant, bits = a.constant, [(each, Sum.of(column)) for column, each in a.terms.items()]
        else:
            constant = self.ranges.of(a)[0]
            bits = [(2**k, bit) for k, bit in enumerate(self._expand(a - constant))]
        b = self.shortened(b, _LONGEST_FACTOR) if len(bits) > 1 else b
        product = sum((weight * logic.select(bit, b, ZERO) for weight, bit in bits), ZERO.plus(b, constant))
        for given in (ONE, logic.guard):
            corners = [x * y for x in self.ranges.of(a, given) for y in self.ranges.of(b, given)]
            self.ranges.learn(product, (min(corners), max(corners)), given)
        return product

    def _is_sum_of_bits(self, factor: Sum) -> bool:
        bounds = self.ranges.bounds
        return len(factor.terms) <= _MOST_PRODUCTS and all(bounds[each] == (0, 1) for each in factor.terms)

    def _count_products(self, factor: Sum) -> tuple[bool, int]:
        """Order factors by the work of multiplying them out. Bits that exist give the tighter model."""
        low, high = self.ranges.of(factor)
        return (False, len(factor.terms)) if self._is_sum_of_bits(factor) else (True, high - low)

    def _divide(self, dividend: Sum, divisor: Sum) -> tuple[Sum, Sum]:
        """Return the quotient and the remainder. By a variable, this is long division."""
        logic, (low, high) = self.logic, self.logic.here(dividend)
        if not divisor.terms and (by := divisor.constant):
            if low // by == high // by:
                return Sum({}, low // by), dividend - low // by * by
            quotient, remainder = self._divide_by(dividend, by)
            self.ranges.learn(quotient, (low // by, high // by), logic.guard)
            return quotient, remainder
        if divisor == ZERO:
            return Sum({}, self.modulus - 1), dividend
        remainder, fits = ZERO, []
        for digit in reversed(self.digits(dividend)):
            remainder = logic.plus(digit, remainder, 2)
            fits.append(logic.not_above(logic.plus(divisor, remainder, -1)))
            remainder = logic.select(fits[-1], remainder - divisor, remainder)
        self.ranges.learn(remainder, (0, high), logic.guard)
        higher = [logic.not_above(divisor)] * (self.word - len(fits))  # Dividing by 0 sets every bit.
        return self.number(fits[::-1] + higher), remainder

    def _divide_by(self, dividend: Sum, divisor: int) -> tuple[Sum, Sum]:
        """Return q and r with `dividend = divisor * q + r` and `0 <= r < divisor`."""
        low, high = (end // divisor for end in self.ranges.of(dividend))
        if low == high:
            return Sum({}, low), dividend - low * divisor
        if not any(coefficient % divisor for coefficient in dividend.terms.values()):
            terms = {column: coefficient // divisor for column, coefficient in dividend.terms.items()}
            return Sum(terms, dividend.constant // divisor), Sum({}, dividend.constant % divisor)

        def make() -> Sum:
            self.builder.define()
            column = self.builder.column(
                (low, high), lambda value_of: value_of(dividend) // divisor, integer=True
            )
            self.builder.state(0, dividend.plus(column, -self.builder.as_big_m(divisor)), divisor - 1)
            return column

        quotient = self.logic.once(("/", dividend, divisor), make)
        self.ranges.learn(remainder := dividend.plus(quotient, -divisor), (0, divisor - 1))
        return quotient, remainder

    def _by_shift(self, shift: Sum, result: Callable[[int], Sum]) -> Sum:
        """Look up the result for each distance. A shift by a whole word or more gives 0."""
        cases = self.indicators(shift, self.word).items()
        return self.logic.lookup([(bit, result(by) if 0 <= by < self.word else ZERO) for by, bit in cases])

    def _bitwise(self, gate: Callable[[Sum, Sum], Sum], a: Sum, b: Sum) -> Sum:
        return self.number(
            [gate(*pair) for pair in zip_longest(self.digits(a), self.digits(b), fillvalue=ZERO)]
        )

    def digits(self, total: Sum) -> Sequence[Sum]:
        """Return the bits of a word, least significant first. Leading zeros may be left out."""
        if total in self._binary:
            return self._binary[total][: self.word]
        width = min(max(self.logic.here(total)[1], 0).bit_length(), self.word)
        return self._expand(self._divide_by(total, 2**width)[1])[:width]

    def _expand(self, total: Sum) -> Sequence[Sum]:
        """Return the bits of a sum that is never negative."""
        low, high = self.ranges.of(total)
        width = high.bit_length()
        if high - low <= 1:
            ends = [(low >> k & 1, high >> k & 1) for k in range(width)]
            return [self.ranges.learn_bit(Sum({}, a).plus(total - low, b - a)) for a, b in ends]
        if total not in self._binary:
            self.builder.define()
            bits = [
                self.builder.column((0, 1), partial(_digit, total, k), integer=True) for k in range(width)
            ]
            self.builder.state(0, total - self.number(bits), 0)
            self.builder.as_big_m(2 ** (width - 1))
            self._binary[total] = bits
        return self._binary[total]

    def number(self, bits: Sequence[Sum]) -> Sum:
        """Return the word that has these bits, least significant first."""
        total = ZERO
        for k, bit in enumerate(bits):
            total = self.logic.plus(total, bit, 2**k)
        self._binary[total] = bits
        return total


def _digit(total: Sum, position: int, value_of: Callable[[Sum], int]) -> int:
    return value_of(total) >> position & 1
