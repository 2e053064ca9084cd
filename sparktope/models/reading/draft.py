"""What the two parsers share: the file's lines and numbers, and the model that grows as they are read."""

import math
import re
from array import array
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

import numpy as np

from sparktope.errors import InputError, Place
from sparktope.files import decode_text, marked_encoding
from sparktope.models.evidence import exact
from sparktope.models.model import Model
from sparktope.models.status import INFINITE

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_NUMBER = re.compile(rf"[-+]?(?:{NUMBER}|inf|infinity)", re.IGNORECASE)
_PIECE = re.compile(rb"(?s).{1,262144}[^\r\n]*+\r*+\n?")  # whole lines, which are decoded together
_INFINITE_TO_ALL = 1e30

# What readers differ on, and how we read it.
DIFFERENCES = {
    "lazy": "Lazy constraints and user cuts were read as ordinary rows.",
    "after the end": "What follows the end of the model was ignored.",
    "huge limit": "A side or a bound of 1e20 or more was read as infinite. To CBC and glpsol it is not.",
    "sense in a comment": "It maximises only by PuLP's comment *SENSE, which solvers ignore.",
    "sense": "It maximises by OBJSENSE, which Clp and CBC ignore and glpsol refuses.",
    "sense on one line": "OBJSENSE MAX is on one line, which was read as maximising. CPLEX then minimises.",
    "MPS constant": "The objective's RHS was read as its constant negated. "
    "glpsol and lp_solve do not negate it.",
    "lp_solve's constant": "The objective's RHS was read as its constant negated, as most solvers read it. "
    "But lp_solve wrote this file, and means the opposite sign.",
    "second set": "Only the first set of RHS, RANGES or BOUNDS was read. glpsol refuses a second one, and "
    "HiGHS and Gurobi take from it what the first leaves open.",
    "only in BOUNDS": "A name that is only in BOUNDS was read as one more column.",
    "negative upper bound": "A column with only a negative upper bound was given no lower one. "
    "HiGHS and SCIP keep the 0.",
    "no bounds": "An integer column with no bounds was read as binary.",
    "only a lower bound": "An integer column with only a lower bound was given no upper one. "
    "glpsol gives it 1.",
    "LP constant": "A bare number in the objective was read as its constant. Gurobi takes it for a column, "
    "Clp and CBC negate or drop it, and glpsol refuses it.",
    "constant in a row": "A constant among a row's terms was moved to its other side.",
    "two sides": "A row with a relation on each side was read as a range. Most solvers refuse or misread it.",
    "repeated column": "The terms of a column that is twice in one sum were added up. "
    "CBC and glpsol fail on it.",
    "bound, then free": "A column that is called free after it got an upper bound keeps that bound, "
    "as in CBC, Gurobi and SCIP. CPLEX, HiGHS and glpsol drop it.",
    "integer": "The columns under Integers or Int were read as general integers. CPLEX gives them bounds of "
    "0 and 1, and not every solver knows the heading Int.",
    "wide binary": "A binary column with wider bounds was held within 0 and 1.",
}


def lines_of(content: bytes, file: str) -> Iterator[str]:
    """Yield a file's lines without ever holding them all, which would take many times its size."""
    if marked_encoding(content):
        content = decode_text(content, file).encode()
    for piece in _PIECE.finditer(content):
        yield from decode_text(piece[0], file).removesuffix("\n").split("\n")


class Draft:
    """A model that is being read, in compact arrays, with the place in the file for errors to name."""

    def __init__(self, content: bytes, file: str) -> None:
        self.content, self.file = content, file
        self.line = 0  # the number of the line that is being read
        self.maximise, self.constant = False, 0.0
        self.row_names: list[str] = []  # "" for a row that has no name
        self.row_lower, self.row_upper = array("d"), array("d")
        self.columns: dict[str, int] = {}
        self.cost, self.lower, self.upper, self.integer = array("d"), array("d"), array("d"), bytearray()
        self._rows, self._columns, self._values = array("i"), array("i"), array("d")
        self.differences: dict[str, None] = {}  # the keys of `DIFFERENCES` that apply, in order

    def lines(self) -> Iterator[tuple[int, str]]:
        return enumerate(lines_of(self.content, self.file), 1)

    def column(self, name: str) -> int:
        """Return the number of the column with this name, adding it if it is new."""
        if (number := self.columns.setdefault(name, len(self.columns))) == len(self.cost):
            self.cost.append(0.0)
            self.lower.append(0.0)
            self.upper.append(math.inf)
            self.integer.append(False)
        return number

    def add_row(self, name: str, lower: float, upper: float) -> int:
        self.row_names.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self.row_names) - 1

    def add_entry(self, row: int, column: int, value: float) -> None:
        if value:
            self._rows.append(row)
            self._columns.append(column)
            self._values.append(value)

    def model(self) -> Model:
        from scipy.sparse import csr_array

        place, names = Place(self.file), list(self.columns)
        if not names:
            raise InputError("this model has no columns", place, "check that it is the file you meant")
        limits = [np.asarray(each) for each in (self.row_lower, self.row_upper, self.lower, self.upper)]
        for what, labels, (lower, upper) in (
            ("bounds of the column", names, limits[2:]),
            ("sides of the row", self.row_names, limits[:2]),
        ):
            for at in np.flatnonzero(lower > upper)[:1]:  # readers refuse or mend these, each in its own way
                message = f"the {what} '{labels[at] or at + 1}' cross: {lower[at]:g} is above {upper[at]:g}"
                raise InputError(message, place, "as it stands the model is infeasible; give both limits")
        entries = np.asarray(self._values), (np.asarray(self._rows), np.asarray(self._columns))
        matrix = csr_array(entries, (len(self.row_names), len(names)))
        row_lower, row_upper, lower, upper = limits
        vectors = (row_lower, row_upper, lower, upper, np.array(self.integer, np.bool_))
        return Model(
            np.asarray(self.cost), matrix, *vectors, self.maximise, self.constant, self.row_names, names
        )

    def limit(self, word: str, ends: str) -> float:
        """Read a side or a bound. `ends` has an "l" if it is a lower one, and a "u" if it is an upper one."""
        if abs(value := self._number(word)) < INFINITE:
            return value
        if ("l" if value > 0 else "u") in ends:
            raise self.error(f"solvers take {word} for infinite, and then no value can keep to it")
        if abs(value) < _INFINITE_TO_ALL:
            self.warn("huge limit")
        return math.copysign(math.inf, value)

    def coefficient(self, word: str) -> float:
        if abs(value := self._number(word)) >= INFINITE:
            message = f"the coefficient {word} is so large that solvers take it for infinite"
            raise self.error(message, f"scale it to below {INFINITE:g}")
        return value

    def _number(self, word: str) -> float:
        if (value := _parsed(word)) is None:
            raise self.error(f"'{word[:100]}' is not a number", "write numbers like -1234.5 or 1e-3")
        return value

    def warn(self, difference: str) -> None:
        self.differences[difference] = None

    def error(self, message: str, hint: str = "correct the line, or write the model again") -> InputError:
        _, text = next(islice(self.lines(), self.line - 1, None))
        return InputError(message, Place(self.file, self.line, text=text), hint)

    def unsupported(self, what: str) -> InputError:
        hint = "only linear rows and costs, bounds and integers can be shrunk; restate the model with those"
        return self.error(f"this model has {what}", hint)

    def cut_off(self, ending: str) -> InputError:
        self.line = max((number for number, line in self.lines() if line.strip()), default=1)
        return self.error(f"this file has no {ending}, so it may be cut off", "write or copy it again")


@lru_cache(maxsize=4096)
def _parsed(word: str) -> float | None:
    spelt = word.replace("D", "E").replace("d", "e")  # as Fortran writes it
    return float(spelt) + 0.0 if _NUMBER.fullmatch(spelt) else None


def decimal_sum(first: float, second: float) -> float:
    """Add as the file's author meant it: in doubles, 0.1 and 0.2 would make 0.30000000000000004."""
    if first and second and math.isfinite(first + second):
        return float(exact(first) + exact(second))
    return first + second
