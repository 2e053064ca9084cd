"""Intervals say what is known of each variable, and so of each expression, without the input.

Every function here may err only by giving too wide an interval. An array's interval covers any row
of it read as an integer; it starts at 0, which is what a read out of range gives.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from sparktope.compiler.lang.operators import MAX_WORD, OPERATORS
from sparktope.compiler.lang.tree import (
    Assign,
    Constant,
    Element,
    Expression,
    Operation,
    Program,
    Scalar,
    Variable,
)

Interval = tuple[int, int]  # both ends included
Facts = Mapping[str, Interval]  # by the variable's name


def hull(first: Interval, *others: Interval) -> Interval:
    low, high = first
    for other in others:
        low, high = min(low, other[0]), max(high, other[1])
    return low, high


def overlap(first: Interval, second: Interval) -> Interval:
    return max(first[0], second[0]), min(first[1], second[1])


def join(first: Facts, second: Facts) -> Facts:
    """Give the facts that hold where two paths meet."""
    return {**first, **{name: hull(first[name], other) for name, other in second.items() - first.items()}}


@dataclass(frozen=True)
class Intervals:
    """This is interval arithmetic for integers that wrap round after `top`."""

    top: int

    def widest(self, variable: Variable) -> Interval:
        return 0, 1 if variable.kind == "bool" else self.top

    def at_start(self, program: Program) -> Facts:
        return {
            each.name: self.widest(each) if each.role == "input" else (0, 0) for each in program.variables
        }

    def wrapped(self, low: int, high: int) -> Interval:
        size = self.top + 1
        return (low % size, high % size) if low // size == high // size else (0, self.top)

    def distance(self, start: Interval, end: Interval) -> Interval:
        """Bound the number of increments that lead from one value to the other, which is `end - start`."""
        return self.wrapped(end[0] - start[1], end[1] - start[0])

    def of(self, expression: Expression, facts: Facts) -> Interval:
        if isinstance(expression, Scalar):
            return facts[expression.variable.name]
        if isinstance(expression, Constant):
            return expression.value, expression.value
        if isinstance(expression, Element):
            high = facts[expression.variable.name][1]
            return 0, high if expression.type == "int" else min(high, 1)
        return self.applied(expression.operator, *(self.of(each, facts) for each in expression.operands))

    def applied(self, operator: str, left: Interval, right: Interval = (1, 1)) -> Interval:
        """Bound the results of an operator on one operand or two."""
        most = self.top if OPERATORS[operator].gives == "int" else 1
        if left[0] == left[1] and right[0] == right[1]:
            value = OPERATORS[operator].compute(left[0], right[0]) & most
            return value, value
        return self._of_operation(operator, left, right) or (0, most)

    def _of_operation(self, operator: str, left: Interval, right: Interval) -> Interval | None:
        """Give None if the result could be anything. For an operator with one operand, `right` is 1."""
        (a, b), (c, d) = left, right
        match operator:
            case "addw" | "incw":
                return self.wrapped(a + c, b + d)
            case "subw" | "decw":
                return self.distance(right, left)
            case "mulw":
                return self.wrapped(a * c, b * d)
            case "divw":
                return a // d if d else self.top, b // c if c else self.top
            case "modw":
                return left if b < c else (0, min(b, d - 1) if c else b)
            case "shlw":
                return self.wrapped(a << min(c, MAX_WORD), b << min(d, MAX_WORD))
            case "shrw":
                return a >> d, b >> c
            case "andw":
                return 0, min(b, d)
            case "orw" | "xorw":
                return max(a, c) if operator == "orw" else 0, 2 ** max(b, d).bit_length() - 1
            case "notw":
                return self.top - b, self.top - a
            case "and" | "minw":
                return min(a, c), min(b, d)
            case "or" | "maxw":
                return max(a, c), max(b, d)
            case "eq" | "eqw":
                return 0, int(a <= d and c <= b)
            case "ltw":
                return int(b < c), int(a < d)
            case "lew":
                return int(b <= c), int(a <= d)
        return None

    def after(self, statement: Assign, facts: Facts) -> Facts:
        target, value = statement.target, self.of(statement.value, facts)
        name = target.variable.name
        if isinstance(target, Element):
            value = 0, max(facts[name][1], value[1] if target.type == "int" else value[1] * self.top)
        return facts if facts[name] == value else {**facts, name: value}

    def given(self, condition: Expression, truth: int, facts: Facts) -> Facts | None:
        """Narrow the facts once a condition is known to be 0 or 1. Give None if it cannot have that value."""
        match condition:
            case Operation("not", (operand,)):
                return self.given(operand, 1 - truth, facts)
            case Operation("and" | "or" as operator, (left, right)):
                first = self.given(left, truth, facts)
                if truth == (operator == "and"):
                    return first and self.given(right, truth, first)
                second = self.given(right, truth, facts)
                return join(first, second) if first and second else first or second
            case Operation("eqw" | "ltw" | "lew" as operator, (left, right)):
                x, y = self.compared(operator, truth, self.of(left, facts), self.of(right, facts))
                narrowed = _narrowed(facts, left, x)
                return narrowed and _narrowed(narrowed, right, y)
        return _narrowed(facts, condition, overlap(self.of(condition, facts), (truth, truth)))

    def compared(self, operator: str, truth: int, x: Interval, y: Interval) -> tuple[Interval, Interval]:
        """Narrow two intervals once their comparison is known to be 0 or 1. They may come out empty."""
        if operator == "eqw":
            return (overlap(x, y), overlap(x, y)) if truth else (_without(x, y), _without(y, x))
        if not truth:
            return self.compared("lew" if operator == "ltw" else "ltw", 1, y, x)[::-1]
        gap = int(operator == "ltw")
        return overlap(x, (0, y[1] - gap)), overlap(y, (x[0] + gap, self.top))


def _without(interval: Interval, other: Interval) -> Interval:
    """An interval can lose a single value only at its ends."""
    low, high = interval
    return low + (other == (low, low)), high - (other == (high, high))


def _narrowed(facts: Facts, expression: Expression, interval: Interval) -> Facts | None:
    if interval[0] > interval[1]:
        return None
    if isinstance(expression, Scalar) and facts[expression.variable.name] != interval:
        return {**facts, expression.variable.name: interval}
    return facts
