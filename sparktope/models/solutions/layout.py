"""Where a solution file keeps its status, its objective value and its columns, and how it names them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from sparktope.errors import InputError
from sparktope.models.model import Numbers
from sparktope.models.status import Status

NUMBER = r"[-+]?+(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
PAIR = r"(\S+) +(\S+)"
HEAD = 4000  # characters, within which a format says what it is
MAX_LINE = 1000
FORMATS_HINT = (
    "give lines like 'x0 1', or one number for each column, or the solution file of "
    "HiGHS, Gurobi, CPLEX, SCIP, SoPlex, Clp, CBC, SYMPHONY, glpsol, lp_solve, esolver or cuOpt"
)
COLUMN = r"x(?:0|[1-9][0-9]{0,14})"
_COLUMNS = re.compile(rf"(?>{COLUMN}\n)*+{COLUMN}")
_ANY_CASE = re.compile(COLUMN, re.IGNORECASE)


@dataclass(frozen=True)
class Columns:
    """A model's columns, which a file may name in another letter case."""

    count: int
    names: Sequence[str] | None = None  # None for x0, x1, and so on

    def name(self, number: int) -> str:
        return f"x{number}" if self.names is None else self.names[number]

    def number(self, name: str) -> int:
        """Return the column with this name, or -1 if there is none. An x<j> may lie past the end."""
        if self.names is None:
            return int(name[1:]) if _ANY_CASE.fullmatch(name) else -1
        return self._exact[name] if name in self._exact else self._in_any_case.get(name.casefold(), -1)

    def numbers(self, names: str) -> Numbers:
        """Look up names that are given one to a line."""
        if self.names is None and _COLUMNS.fullmatch(names):
            return np.fromstring(names.replace("x", ""), np.int64, sep=" ")
        return np.array([self.number(name) for name in names.split("\n")] if names else [], np.int64)

    def __contains__(self, name: str) -> bool:
        return self.number(name) >= 0

    @cached_property
    def _exact(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names or ())}

    @cached_property
    def _in_any_case(self) -> dict[str, int]:
        """Names that differ only in case are left out, since they would be ambiguous."""
        uses = Counter(map(str.casefold, self._exact))
        return {name.casefold(): number for name, number in self._exact.items() if uses[name.casefold()] == 1}


@dataclass(frozen=True)
class StatedStatus:
    """A status that a file states, with the words that explain any but "optimal"."""

    status: Status = "optimal"
    message: str = ""


@dataclass(frozen=True)
class Listing:
    """Where a file may list duals or a ray. It is looked for only if they are wanted.

    Between the patterns `opening` and `closing`, each line that matches `entry` gives a name and a value.
    The name is empty in a format that goes by position.
    """

    opening: str
    closing: str
    entry: str = PAIR
    digits: int | None = None
    omitted: float = 0.0  # the largest value that the format prints as 0
    is_sparse: bool = False  # whether a name that is not listed has the value 0
    objective_row: Literal["first", "last", None] = None  # where the objective may be listed as a row
    is_by_user: bool = False  # whether the lines are in our own notation
    text: str = ""  # where to look, if not in the layout's text


@dataclass(frozen=True)
class Layout:
    """`text[start:end]` lists the columns. Each line matches `entry` (a key, a value) or `skip`.

    A key is a column's name. In a file without names it is a position that counts from `first`, or empty.
    """

    text: str
    start: int = 0
    end: int = 0
    entry: str = PAIR
    skip: str = ""
    stated: StatedStatus | None = None  # None if the file states none
    objective: str | None = None
    count: int | None = None  # of entries, if the file states it
    fewest: int = 1  # with fewer entries, a column that is left out is not known to be 0
    first: int | None = None  # None if the columns have names
    digits: int | None = None  # significant digits of a value, if the format fixes them
    omitted: float = 0.0  # the largest value that the format leaves out, as if it were 0
    decimal_comma: bool = False
    escaped: bool = False  # whether names are written as in XML
    bound: str | None = None
    duals: Listing | None = None
    farkas: Listing | None = None  # the rows' multipliers that show the model to be infeasible
    direction: Listing | None = None  # the ray along which it is unbounded

    @property
    def status(self) -> Status:
        return self.stated.status if self.stated else "optimal"

    def between(self, opening: str, closing: str) -> "Layout":
        """Place the columns between two patterns. Only a file that claims an optimum must have them."""
        before = re.compile(opening).search(self.text, self.start)
        after = before and re.compile(closing).search(self.text, before.end())
        if before and after:
            return replace(self, start=before.end(), end=after.start())
        if self.status == "optimal":
            hint = "have the solver write it again, with the values"
            raise InputError("this solution file is cut off, or lists no columns", hint=hint)
        return replace(self, start=0, end=0, count=None)


def first_match(pattern: str, text: str) -> str | None:
    """Return the pattern's group where it first matches."""
    found = re.search(pattern, text, re.MULTILINE)
    return found[1].strip() if found else None


def stated_count(pattern: str, text: str) -> int | None:
    found = first_match(pattern, text)
    return int(found) if found and len(found) < 18 else None
