"""The two files of glpsol, which HiGHS also writes."""

import re

from sparktope.models.solutions.columns import Columns
from sparktope.models.solutions.endings import Ending, ending_of, said
from sparktope.models.solutions.layout import HEAD, Layout, first_match, stated_count

# For a file without its comments. A basic solution has a primal and a dual flag.
_FLAGS = {
    "bas f f": "OPTIMAL",
    "bas f n": "UNBOUNDED",
    "bas n": "INFEASIBLE (FINAL)",
    "bas u": "UNDEFINED",
    "ipt o": "OPTIMAL",
    "ipt n": "INFEASIBLE (FINAL)",
    "ipt u": "UNDEFINED",
    "mip o": "INTEGER OPTIMAL",
    "mip f": "INTEGER NON-OPTIMAL",
    "mip n": "INTEGER EMPTY",
    "mip u": "INTEGER UNDEFINED",
}
_NO_POINT = ("UNDEFINED", "INTEGER UNDEFINED", "INTEGER EMPTY")  # the zeros that follow mean nothing


def raw(text: str, columns: Columns) -> Layout:
    """glpsol -w, and HiGHS's style 2. HiGHS gives its status only in the comment."""
    head = re.sub(" +", " ", text[:HEAD])
    found = re.search(r"(?m)^ ?s (bas|ipt|mip) \d+ \d+ (f [fn]|[a-z]) (?:[a-z] )?(\S+)", head)
    kind, flags, objective = found.groups() if found else ("", "", None)
    status = first_match(r"^ ?c Status:(.+)", head) or _FLAGS.get(f"{kind} {flags}", flags)
    layout = Layout(
        text,
        entry=r"j +(\d+) +(?>[blufs] +)?+(\S+)(?: +\S+)?",
        skip=r"[ci] .*",
        ending=_ending(status, interior=kind == "ipt"),
        objective=objective,
        first=1,
        digits=12,  # HiGHS's; glpsol has 15
    )
    if status in _NO_POINT or flags == "u":
        return layout
    return layout.between(r"s ++(?:bas|ipt|mip) .*", r"\n *+e +o +f")


def table(text: str, columns: Columns) -> Layout:
    """glpsol -o, and HiGHS's style 3."""
    head = re.sub(" +", " ", text[:HEAD])
    status = first_match(r"^ ?Status:(.+)", head)
    if columns.names is not None:  # a long name has its line to itself
        text = re.sub(r"(?m)^( *+\d++ ++\S{13,}+) *+\n\s*+", r"\1 ", text)
    layout = Layout(
        text,
        entry=r"\d+ +(\S+) +(?>(?:B|N[LUFS]|\*) +)?+(\S+).*",
        skip=r"-[- ]*",
        ending=_ending(status, interior="Row name Activity" in head),  # a basis has 'St' between them
        objective=first_match(r"^ ?Objective: (?:\S+ = )?(\S+) \(", head),
        count=stated_count(r"^ ?Columns: (\d+)", head),
        digits=6,
    )
    if status in _NO_POINT:
        return layout
    return layout.between(r"Column +name .*", r"\n *+(?:Karush|Integer feas|End of output)")


def _ending(status: str | None, interior: bool) -> Ending | None:
    match status:
        case "UNDEFINED" | "INTEGER UNDEFINED":
            return said(status, "stopped", "it cannot tell a limit from a model that has no optimum")
        case "INTEGER NON-OPTIMAL":
            return said(status, "stopped", "the solver did not finish")
        case "INTEGER EMPTY":
            return said(status, "infeasible")
        case "INFEASIBLE (FINAL)" if interior:
            return said(status, "infeasible-or-unbounded", "the interior-point method says so of both")
    return ending_of(status or "no status")
