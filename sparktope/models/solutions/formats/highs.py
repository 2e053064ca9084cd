"""HiGHS's solution styles, but for 2 and 3, which are glpsol's."""

import re

from sparktope.models.solutions.columns import Columns
from sparktope.models.solutions.endings import NO_POINT, ending_of
from sparktope.models.solutions.layout import HEAD, PAIR, Layout, first_match, stated_count


def raw(text: str, columns: Columns) -> Layout:
    """Styles 0 and 4. The dual values and the basis come later, under the same names."""
    head = text[:HEAD]
    layout = Layout(
        text,
        entry=PAIR + r"(?: +\d+)?",
        ending=ending_of(first_match(r"Model status:?\s+(.+)", head)),
        objective=first_match(r"^ *Objective +(\S+)", head),
        count=stated_count(r"# +Columns +-?(\d+)", head),
        fewest=0,
        digits=13,
    )
    if re.search(r"Primal solution values\s+None", head):
        return Layout(text, ending=NO_POINT if layout.status == "optimal" else layout.ending)
    return layout.between(r"# +Columns +-?\d.*", r"\n *+# +[A-Z]|\Z")


def pretty(text: str, columns: Columns) -> Layout:
    """Style 1, which has the name last, and the status at the very end."""
    tail = text[-HEAD:]
    status = first_match(r"Model status:(.+)", tail)
    layout = Layout(
        text,
        entry=r"(?=.* (\S+) *$)\d+(?> +[A-Z]{2})?+(?: +\S+){2} +(\S+) +\S.*",
        ending=ending_of(status),
        objective=first_match(r"Objective value: *(\S+)", tail),
        digits=6,
    )
    return layout.between(r"Index .*", r"\n *+Rows" if status else "(?!)")


def old(text: str, columns: Columns) -> Layout:
    """Style -1, which has no status."""
    if re.search(r"F +Primal solution", text[:HEAD]):
        return Layout(text, ending=NO_POINT)
    return Layout(text, entry=r"()(\S+).*", first=0, digits=15).between(r"Columns *\n", r"\n *+Rows")
