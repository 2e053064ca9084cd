"""Telling a file's format from its content."""

import re
from collections.abc import Callable

from sparktope.models.solutions.columns import Columns
from sparktope.models.solutions.formats import coin, documents, glpk, highs, printouts
from sparktope.models.solutions.layout import HEAD, Layout
from sparktope.models.solutions.tables import pair_entry, table_layout

_BY_OPENING: dict[str, Callable[[str, Columns], Layout]] = {
    coin.OPENING: coin.solution,
    r"<": documents.cplex,
    r"\{": documents.json_object,
    r"Model status\s*\n|Model status:.*\s+# Primal": highs.raw,
    r"Columns\s+Index": highs.pretty,
    r"\d+ +\d+ +: +Number of columns": highs.old,
    r"c +Problem:|s +(?:bas|ipt|mip) ": glpk.raw,
    r"Problem:.*\s+Rows:": glpk.table,
    r"status += +\w+\s+(?:status +\w+\s+)?(?:Value += +\S+\s+)?VARS:": printouts.esolver,
    r"status += +OPTIMAL\s+status ": printouts.esolver,
    r"# MIP start": documents.gurobi_start,
    rf"Model name:.*\s+.*\s+M(?:in|ax)imize |(?:{printouts.LP_SOLVE_ENDINGS})\s*\Z": printouts.lp_solve,
    r"(?:solution status:.*\s+)?objective value: {10}": printouts.scip,
    r"No primal (?:information|\(rational\))|Primal ray \(name": printouts.soplex,
}

# These begin a line, which may come after a log of any length.
_BY_PHRASE: dict[str, Callable[[str, Columns], Layout]] = {
    "Value of objective function": printouts.lp_solve,
    "This problem is ": printouts.lp_solve,
    "Primal solution (name, value)": printouts.soplex,
    "SoPlex status": printouts.soplex,
}


def find_layout(text: str, columns: Columns) -> Layout:
    head = text[:HEAD].lstrip()
    if pair_entry(head.partition("\n")[0], columns):  # its name may begin like XML or JSON
        return table_layout(text, columns)
    for opening, layout_of in _BY_OPENING.items():
        if re.match(opening, head):
            return layout_of(text, columns)
    for phrase, layout_of in _BY_PHRASE.items():
        if phrase in text and re.search(rf"^ *+{re.escape(phrase)}", text, re.MULTILINE):
            return layout_of(text, columns)
    return table_layout(text, columns)
