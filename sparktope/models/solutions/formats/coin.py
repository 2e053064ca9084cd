"""What Clp and CBC write for `-solution`."""

import re

from sparktope.models.solutions.columns import Columns
from sparktope.models.solutions.endings import ending_of
from sparktope.models.solutions.layout import Layout

OPENING = r"([A-Za-z][\w ()-]{0,100}?) - objective value +(\S+)"

# '**' marks an infeasible entry. `-printingOptions allcsv` has commas for spaces, and names may have commas.
_INDEX = r"[* ,]*+(\d{1,18}+)[ ,]++"
_ENTRY = r"[* ,]*+\d++[ ,]++(\S+)[ ,]++([^\s,]++)[ ,]++[^\s,]++"
_ALWAYS_WHOLE = 50  # below so many columns CBC lists the zeros too


def solution(text: str, columns: Columns) -> Layout:
    """Rows may come first, in the same form as the columns, and even under a column's name."""
    head = re.match(rf"\s*{OPENING}", text)
    assert head
    # CBC, known by its eight decimals, lists only some columns under `-printingOptions integer`.
    must_be_whole = bool(re.search(r"\.\d{8}$", head[2])) and columns.count < _ALWAYS_WHOLE
    if (start := _restart(text, head.end())) is None:
        lines = enumerate(re.compile(rf"\n{_ENTRY}").finditer(text, head.end()))
        rows, start = next(((k, line.start()) for k, line in lines if line[1] in columns), (0, head.end()))
        must_be_whole |= rows > 0 and columns.names is not None  # the next lines may be rows too
    return Layout(
        text,
        start,
        len(text),
        _ENTRY,
        ending=ending_of(head[1]),
        objective=head[2],
        fewest=columns.count if must_be_whole else 1,
        digits=8,
        omitted=1e-8,
    )


def _restart(text: str, start: int) -> int | None:
    """Where the numbers start again after the rows. With zeros left out, they may happen to go on rising."""
    previous = -1
    for line in re.compile(rf"\n{_INDEX}").finditer(text, start):
        if (index := int(line[1])) <= previous:
            return line.start()
        previous = index
    return None
