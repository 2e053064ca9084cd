"""Where a solution file keeps its status, its objective value and its columns."""

import re
from dataclasses import dataclass, replace

from sparktope.errors import InputError
from sparktope.models.solutions.endings import Ending
from sparktope.models.status import Status

NUMBER = r"[-+]?+(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
PAIR = r"(\S+) +(\S+)"
HEAD = 4000  # characters, within which a format says what it is
MAX_LINE = 1000
FORMATS_HINT = (
    "give lines like 'x0 1', or one number for each column, or the solution file of "
    "HiGHS, Gurobi, CPLEX, SCIP, SoPlex, Clp, CBC, glpsol, lp_solve, esolver or cuOpt"
)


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
    ending: Ending | None = None  # None if the file states none
    objective: str | None = None
    count: int | None = None  # of entries, if the file states it
    fewest: int = 1  # with fewer entries, a column that is left out is not known to be 0
    first: int | None = None  # None if the columns have names
    digits: int | None = None  # significant digits of a value, if the format fixes them
    omitted: float = 0.0  # the largest value that the format leaves out, as if it were 0
    decimal_comma: bool = False
    escaped: bool = False  # whether names are written as in XML

    @property
    def status(self) -> Status:
        return self.ending.status if self.ending else "optimal"

    def between(self, opening: str, closing: str) -> "Layout":
        """With its columns between two patterns. Only an optimal file must have them."""
        before = re.compile(opening).search(self.text, self.start)
        after = before and re.compile(closing).search(self.text, before.end())
        if before and after:
            return replace(self, start=before.end(), end=after.start())
        if self.status == "optimal":
            hint = "have the solver write it again, with the values"
            raise InputError("this solution file is cut off, or lists no columns", hint=hint)
        return replace(self, start=0, end=0, count=None)


def first_match(pattern: str, text: str) -> str | None:
    """The pattern's group, where it first matches."""
    found = re.search(pattern, text, re.MULTILINE)
    return found[1].strip() if found else None


def stated_count(pattern: str, text: str) -> int | None:
    found = first_match(pattern, text)
    return int(found) if found and len(found) < 18 else None
