"""What Clp and CBC write for `-solution`."""

import re

from sparktope.lp.solutions.columns import Columns
from sparktope.lp.solutions.endings import ending_of
from sparktope.lp.solutions.layout import Layout

OPENING = r"([A-Za-z][\w ()-]{0,100}?) - objective value +(\S+)"

# '**' marks an infeasible entry. `-printingOptions allcsv` has commas for spaces, and names may have commas.
_INDEX = r"[* ,]*+(\d{1,18}+)[ ,]++"
_ENTRY = r"[* ,]*+\d++[ ,]++(\S+)[ ,]++([^\s,]++)[ ,]++[^\s,]++"
_ALWAYS_WHOLE = 50  # below so many columns CBC lists the zeros too


def solution(text: str, columns: Columns) -> Layout:
    head = re.match(rf"\s*{OPENING}", text)
    assert head
    is_cbc = re.search(r"\.\d{8}$", head[2])  # whose `-printingOptions integer` leaves out the other columns
    return Layout(
        text,
        _after_rows(text, head.end(), columns),
        len(text),
        _ENTRY,
        ending=ending_of(head[1]),
        objective=head[2],
        fewest=columns.count if is_cbc and columns.count < _ALWAYS_WHOLE else 1,
        digits=8,
        omitted=1e-8,
    )


def _after_rows(text: str, start: int, columns: Columns) -> int:
    """Rows may come first, in the same form, and under a column's name. Then the numbers start again."""
    previous = -1
    for line in re.compile(rf"\n{_INDEX}").finditer(text, start):
        if (index := int(line[1])) <= previous:
            return line.start()
        previous = index
    # Where zeros are left out, the numbers may happen to go on rising.
    lines = re.compile(rf"\n{_ENTRY}").finditer(text, start)
    return next((line.start() for line in lines if line[1] in columns), start)
