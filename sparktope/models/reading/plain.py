"""A model file spelt so that every release of the library reads it alike, and what had to be left out."""

import math
import re
from dataclasses import dataclass, field

from sparktope.errors import InputError, Place

INFINITE = 1e20  # from here on, solvers take a number for infinite
TINY = 1e-12  # the library drops a coefficient up to this, whatever its options

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_NUMBER = re.compile(rf"[-+]?(?:{NUMBER}|inf|infinity)", re.IGNORECASE)


@dataclass
class Plain:
    """In `lines`, row i is called `r{i}` and column j `c{j}`, and no sense is given."""

    file: str
    source: list[str]
    at: int = 0  # the number of the source's line that is being read
    lines: list[str] = field(default_factory=list)
    rows: list[str] = field(default_factory=list)  # the user's names; empty for a row that has none
    columns: dict[str, int] = field(default_factory=dict)
    maximise: bool = False
    tiny: list[tuple[int, int, float]] = field(default_factory=list)  # row, column, coefficient
    sides: dict[int, tuple[float, float]] = field(default_factory=dict)  # of rows that have two, or none
    binaries: set[int] = field(default_factory=set)  # columns to hold within 0 and 1, whatever their bounds
    doubts: dict[str, str] = field(default_factory=dict)  # the first of each kind

    def error(self, message: str, hint: str = "correct the line, or write the model again") -> InputError:
        return InputError(message, Place(self.file, self.at, text=self.source[self.at - 1]), hint)

    def beyond_us(self, what: str) -> InputError:
        hint = "only linear rows and costs, bounds and integers can be shrunk; restate the model with those"
        return self.error(f"this model has {what}", hint)

    def cut_off(self, ending: str) -> InputError:
        self.at = max((number for number, line in enumerate(self.source, 1) if line.strip()), default=1)
        return self.error(f"this file has no {ending}, so it may be cut off", "write or copy it again")

    def note_optional_rows(self) -> None:
        self.doubts["lazy"] = "Lazy constraints and user cuts were read as ordinary rows."

    def limit(self, word: str, ends: str) -> float:
        """A side or a bound. `ends` has an "l" if it is a lower one, and a "u" if it is an upper one."""
        if abs(value := self._number(word)) < INFINITE:
            return value
        if ("l" if value > 0 else "u") in ends:
            raise self.error(f"solvers take {word} for infinite, and then no value can keep to it")
        return math.copysign(math.inf, value)

    def coefficient(self, word: str) -> float:
        if abs(value := self._number(word)) >= INFINITE:
            message = f"the coefficient {word} is so large that solvers take it for infinite"
            raise self.error(message, f"scale it to below {INFINITE:g}")
        return value

    def _number(self, word: str) -> float:
        if not _NUMBER.fullmatch(spelt := word.replace("D", "E").replace("d", "e")):  # as Fortran writes it
            raise self.error(f"'{word[:100]}' is not a number", "write numbers like -1234.5 or 1e-3")
        return float(spelt)


def spelt(limit: float) -> str:
    """With a sign, and with the infinity that the library knows in every place."""
    return f"{max(-1e30, min(limit, 1e30)):+}"
