"""Where a solution file keeps its status, its objective value and its columns."""

import re
from dataclasses import dataclass

from sparktope.lp.solutions.endings import Ending, Stated

NUMBER = r"[-+]?+(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
PAIR = r"(\S+) +(\S+)"
MAX_LINE = 1000
FORMATS_HINT = (
    "give lines like 'x0 1', or one number for each column, or the solution file of "
    "HiGHS, Gurobi, CPLEX, SCIP, SoPlex, Clp, glpsol, lp_solve, esolver or cuOpt"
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
    first: int | None = None  # None if the columns have names
    digits: int | None = None  # significant digits of a value, if the format fixes them
    decimal_comma: bool = False

    @property
    def status(self) -> Stated:
        return self.ending.status if self.ending else "optimal"


def first_match(pattern: str, text: str) -> str | None:
    """The pattern's group, where it first matches."""
    found = re.search(pattern, text, re.MULTILINE)
    return found[1].strip() if found else None
