"""The steps that a set of paths through a program can take, and how such sets combine."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from sparktope.compiler.asm.intervals import Facts, join

Tally = Mapping[tuple[int, str], int]  # (a loop's identity, "steps" or "iterations") -> how many


class Paths(NamedTuple):
    """Paths from one point to another. Where there is no such path, None stands in for this."""

    facts: Facts  # at their end
    least: int = 0
    most: int = 0
    tally: Tally = MappingProxyType({})  # along the path that takes the most

    def plus(self, steps: int) -> "Paths":
        return Paths(self.facts, self.least + steps, self.most + steps, self.tally)

    def then(self, later: "Paths | None") -> "Paths | None":
        if later is None:
            return None
        return Paths(
            later.facts, self.least + later.least, self.most + later.most, _sum(self.tally, later.tally)
        )

    def repeated(self, least: int, most: int) -> "Paths":
        tally = {key: count * most for key, count in self.tally.items()}
        return Paths(self.facts, self.least * least, self.most * most, tally)

    def counting(self, loop: object, what: str, count: int) -> "Paths":
        return Paths(self.facts, self.least, self.most, _sum(self.tally, {(id(loop), what): count}))


def either(first: Paths | None, second: Paths | None) -> Paths | None:
    if first is None or second is None:
        return first or second
    longer = first if first.most >= second.most else second
    return Paths(join(first.facts, second.facts), min(first.least, second.least), longer.most, longer.tally)


class Exits(NamedTuple):
    """The ways out of a statement, or of one round of a loop."""

    onward: Paths | None = None  # to whatever follows the statement
    returned: Paths | None = None
    again: Paths | None = None  # to the loop's next round

    def after(self, earlier: Paths) -> "Exits":
        return Exits(*map(earlier.then, self))

    def merged(self, other: "Exits") -> "Exits":
        return Exits(*map(either, self, other))


def _sum(first: Tally, second: Tally) -> Tally:
    if not first or not second:
        return first or second
    return {**first, **{key: first.get(key, 0) + count for key, count in second.items()}}
