"""Sums of columns, and the textbook's big-M forms over them.

The formulation `mip` and the hunt's word programs both state their rows through these forms. Each form
holds its result to one value, whatever the objective is. A stored hunt names its models by their seeds,
so the rows, and the order in which they are stated, must not change.
"""

from collections.abc import Iterable, Mapping, Sequence
from math import inf
from typing import Any, Protocol


class Sum:
    """A constant, and a whole multiple of each of some columns. It is never changed, so it can be a key.

    The formulation's columns are numbers and its constants are whole. The hunt has objects and quarters.
    """

    __slots__ = ("_hash", "constant", "terms")

    def __init__(self, terms: Mapping[Any, int], constant: Any = 0) -> None:
        self.terms, self.constant, self._hash = terms, constant, 0

    @staticmethod
    def of(column: object) -> "Sum":
        return Sum({column: 1})

    def plus(self, other: "Sum | float", multiple: int) -> "Sum":
        """Return `self + multiple * other`."""
        if not isinstance(other, Sum):
            return Sum(self.terms, self.constant + multiple * other)
        terms = dict(self.terms)
        for column, coefficient in other.terms.items():
            if total := terms.get(column, 0) + multiple * coefficient:
                terms[column] = total
            else:
                terms.pop(column, None)
        return Sum(terms, self.constant + multiple * other.constant)

    def __add__(self, other: "Sum | float") -> "Sum":
        return self.plus(other, 1)

    def __sub__(self, other: "Sum | float") -> "Sum":
        return self.plus(other, -1)

    def __rsub__(self, other: float) -> "Sum":
        return Sum({}, other).plus(self, -1)

    def __rmul__(self, factor: int) -> "Sum":
        return ZERO.plus(self, factor)

    def __neg__(self) -> "Sum":
        return ZERO.plus(self, -1)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sum) and self.constant == other.constant and self.terms == other.terms

    def __hash__(self) -> int:
        self._hash = self._hash or hash((frozenset(self.terms.items()), self.constant))
        return self._hash


ZERO, ONE = Sum({}), Sum({}, 1)


class Rows(Protocol):
    """What a form needs from the model that it is stated in."""

    def state(self, lower: float, middle: Sum, upper: float) -> object:
        """Add the row `lower <= middle <= upper`."""

    def big_m(self, bit: Sum, excess: Sum) -> int:
        """Return a number that is not negative, and that `excess` never passes where the bit is 0."""


def not_above_if(rows: Rows, bit: Sum, excess: Sum) -> None:
    """Where the bit is 1, `excess` is at most 0."""
    big_m = rows.big_m(bit, excess)
    rows.state(-inf, excess.plus(bit, big_m), big_m)


def comparison(rows: Rows, bit: Sum, excess: Sum, step: float = 1) -> None:
    """The bit is 1 just where `excess` is at most 0. Its values are multiples of `step`."""
    not_above_if(rows, bit, excess)
    not_above_if(rows, 1 - bit, step - excess)


def extreme(rows: Rows, result: Sum, chooser: Sum, a: Sum, b: Sum, sign: int) -> None:
    """The result is the greater of `a` and `b`, or the lesser if `sign` is -1. The chooser is 1 for `a`."""
    for word, wins in ((a, chooser), (b, 1 - chooser)):
        rows.state(0, sign * (result - word), inf)
        not_above_if(rows, wins, sign * (result - word))


def selection(rows: Rows, result: Sum, cases: Iterable[tuple[Sum, Sum]]) -> None:
    """Each case is a bit and a word. Just one of the bits is 1, and the result is its word."""
    for bit, word in cases:
        not_above_if(rows, bit, result - word)
        not_above_if(rows, bit, word - result)


def conjunction(rows: Rows, result: Sum, bits: Sequence[Sum], *, aggregated: bool = False) -> None:
    """The result is 1 just where all the bits are. The aggregated form is weaker, and needs an integer."""
    total = sum(bits, ZERO)
    rows.state(-inf, total - result, len(bits) - 1)
    for room in [total.plus(result, -len(bits))] if aggregated else [bit - result for bit in bits]:
        rows.state(0, room, inf)


def indicators(rows: Rows, index: Sum, bits: Mapping[int, Sum]) -> None:
    """There is a bit for each value that the index can take, and only that of its value is 1."""
    rows.state(1, sum(bits.values(), ZERO), 1)
    rows.state(0, index - sum((value * bit for value, bit in bits.items()), ZERO), 0)
