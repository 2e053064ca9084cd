"""The sections RHS, RANGES and BOUNDS of an MPS file, on which readers differ most."""

import math
from collections.abc import Iterator

from sparktope.models.evidence import exact
from sparktope.models.reading.plain import Plain, spelt

OBJECTIVE = -1  # in place of a row's number

# The ends that each kind sets: lower, upper or both.
BOUND_KINDS = {"LO": "l", "LI": "l", "MI": "l", "UP": "u", "UI": "u", "PL": "u"}
BOUND_KINDS |= dict.fromkeys(("FX", "FR", "BV"), "lu")
_WITHOUT_VALUE = ("MI", "PL", "FR", "BV")
_ROW_ENDS = {"G": "l", "L": "u", "E": "lu", "N": ""}
_KEEP_ONE = "readers differ on which counts; keep one"


def plain_name(row: int) -> str:
    return "cost" if row == OBJECTIVE else f"r{row}"


class Limits:
    def __init__(self, plain: Plain) -> None:
        self.plain = plain
        self.rows: dict[str, int] = {}
        self.kinds: list[str] = []  # of the rows
        self.marked: list[str] = []  # the columns between integer markers
        self._sets: dict[str, str] = {}
        self._given: dict[str, dict[int, float]] = {"RHS": {}, "RANGES": {}}
        self._bounds: dict[tuple[str, str], float] = {}  # by column and end
        self._bound_lines: list[str] = []

    def row_called(self, name: str) -> int:
        if name not in self.rows:
            raise self.plain.error(f"ROWS has no row '{name}'")
        return self.rows[name]

    def take_sides(self, section: str, words: list[str]) -> None:
        plain, given = self.plain, self._given[section]
        pairs = self._after_set(section, words, named=len(words) % 2 == 1)
        for name, word in zip(pairs[::2], pairs[1::2], strict=True):
            if (row := self.row_called(name)) in given:
                raise plain.error(f"'{name}' is in {section} twice", _KEEP_ONE)
            if row == OBJECTIVE:
                given[row] = plain.coefficient(word)
            else:
                given[row] = plain.limit(word, _ROW_ENDS[self.kinds[row]] if section == "RHS" else "")

    def take_bound(self, kind: str, words: list[str]) -> None:
        plain, has_value = self.plain, kind not in _WITHOUT_VALUE
        name, *rest = self._after_set("BOUNDS", words, named=len(words) > 1 + has_value)
        if (has_value and not rest) or (name not in plain.columns and words[0] in plain.columns):
            raise plain.error("this line does not fit the section BOUNDS")
        if name not in plain.columns:  # as Pyomo writes a column that is in no row
            plain.doubts["new"] = "A name that is only in BOUNDS was read as one more column."
            plain.columns[name] = len(plain.columns)
        value = plain.limit(rest[0], BOUND_KINDS[kind]) if has_value else 0.0
        for end in BOUND_KINDS[kind]:
            if (name, end) in self._bounds:
                raise plain.error(
                    f"'{name}' gets a second {'lower' if end == 'l' else 'upper'} bound", _KEEP_ONE
                )
            self._bounds[name, end] = value
        self._bound_lines.append(f" {kind} B c{plain.columns[name]} {spelt(value) * has_value}")

    def _after_set(self, section: str, words: list[str], named: bool) -> list[str]:
        if named and self._sets.setdefault(section, words[0]) != words[0]:
            message = f"'{words[0]}' is a second set of {section}, after '{self._sets[section]}'"
            raise self.plain.error(message, _KEEP_ONE)
        return words[named:]

    def lines(self) -> Iterator[str]:
        plain, sides = self.plain, self._given["RHS"]
        yield "RHS"
        for row, side in sides.items():
            if row == OBJECTIVE or self.kinds[row] != "N":
                yield f" R {plain_name(row)} {spelt(side)}"
        for row, kind in enumerate(self.kinds):
            if kind == "N":
                plain.sides[row] = (-math.inf, math.inf)
            elif row in self._given["RANGES"]:
                plain.sides[row] = _ranged(kind, sides.get(row, 0.0), self._given["RANGES"][row])
        yield "BOUNDS"
        for (name, end), value in self._bounds.items():
            if end == "u" and value < 0 and (name, "l") not in self._bounds:
                plain.doubts["negative"] = "A column with only a negative upper bound was given no lower one."
                yield f" MI B c{plain.columns[name]}"
        yield from self._bound_lines
        if any((name, "l") not in self._bounds and (name, "u") not in self._bounds for name in self.marked):
            plain.doubts["binary"] = "An integer column with no bounds was read as binary."


def _ranged(kind: str, side: float, width: float) -> tuple[float, float]:
    """In decimals: the library would make 0.30000000000000004 of 0.1 and 0.2."""
    step = abs(width) if kind == "G" else -abs(width) if kind == "L" else width
    if math.isinf(side):
        return -math.inf, math.inf
    other = step if math.isinf(step) else float(exact(side) + exact(step))
    return min(side, other), max(side, other)
