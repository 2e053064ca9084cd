"""The solvers' own formats. To add one, write a function that gives its `Layout`, and list it at the end."""

import json
import re
from collections.abc import Callable
from dataclasses import replace

from sparktope.errors import InputError
from sparktope.lp.solutions.columns import Columns
from sparktope.lp.solutions.endings import Ending, ending_of, said
from sparktope.lp.solutions.layout import FORMATS_HINT, PAIR, Layout, first_match
from sparktope.lp.solutions.tables import table_layout

_HEAD = 4000  # characters
_CLP_HEAD = r"([A-Za-z][\w ()-]{0,60}?) - objective value +(\S+)"
_LP_SOLVE_ENDINGS = (
    r"^ *(This problem is \w+|Suboptimal solution|Timeout|Out of memory|User aborted|Accuracy error"
    r"|lp_solve failed) *$"
)
_GLPK_FLAGS = {"f f": "OPTIMAL", "o": "OPTIMAL", "f n": "UNBOUNDED", "n": "INFEASIBLE", "u": "UNDEFINED"}
_GUROBI_STATUSES = {
    2: "optimal",
    3: "infeasible",
    4: "infeasible or unbounded",
    5: "unbounded",
    7: "iteration limit",
    9: "time limit",
    11: "interrupted",
    12: "numeric",
    13: "suboptimal",
    16: "work limit",
    17: "memory limit",
}
_NO_POINT = Ending("stopped", "the solution file says that the solver has no solution")


def find_layout(text: str, columns: Columns) -> Layout:
    head = text[:_HEAD].lstrip()
    for opening, layout_of in _BY_OPENING.items():
        if re.match(opening, head):
            return layout_of(text, columns)
    for phrase, layout_of in _BY_PHRASE.items():
        if phrase in text and re.search(rf"^ *+{re.escape(phrase)}", text, re.MULTILINE):
            return layout_of(text, columns)
    return table_layout(text, columns)


def _between(layout: Layout, opening: str, closing: str) -> Layout:
    """The layout with its columns between two patterns. Only an optimal file must have them."""
    before = re.compile(opening).search(layout.text, layout.start)
    after = before and re.compile(closing).search(layout.text, before.end())
    if before and after:
        return replace(layout, start=before.end(), end=after.start())
    if layout.status == "optimal":
        raise InputError(
            "this solution file is cut off, or lists no columns", hint="have the solver write it again"
        )
    return replace(layout, start=0, end=0, count=None)


def _count(pattern: str, text: str) -> int | None:
    found = first_match(pattern, text)
    return int(found) if found and len(found) < 18 else None


def _highs_raw(text: str, columns: Columns) -> Layout:
    """Styles 0 and 4. The dual values and the basis come later, under the same names."""
    head = text[:_HEAD]
    ending = ending_of(first_match(r"Model status:?\s+(.+)", head))
    if re.search(r"Primal solution values\s+None", head):
        return Layout(text, ending=_NO_POINT if not ending or ending.status == "optimal" else ending)
    layout = Layout(
        text,
        entry=PAIR + r"(?: +\d+)?",
        ending=ending,
        objective=first_match(r"^ *Objective +(\S+)", head),
        count=_count(r"# +Columns +-?(\d+)", head),
        digits=13,
    )
    return _between(layout, r"# +Columns +-?\d.*", r"#|\Z")


def _highs_pretty(text: str, columns: Columns) -> Layout:
    """Style 1, which has the name last."""
    tail = text[-_HEAD:]
    status = first_match(r"Model status:(.+)", tail)
    layout = Layout(
        text,
        entry=r"(?=.* (\S+) *$)\d+(?> +[A-Z]{2})?+(?: +\S+){2} +(\S+) +\S.*",
        ending=ending_of(status),
        objective=first_match(r"Objective value: *(\S+)", tail),
        digits=6,
    )
    return _between(layout, r"Index .*", r"\n *+Rows" if status else "(?!)")


def _highs_old(text: str, columns: Columns) -> Layout:
    """Style -1."""
    if re.search(r"F +Primal solution", text[:_HEAD]):
        return Layout(text, ending=_NO_POINT)
    return _between(Layout(text, entry=r"()(\S+).*", first=0, digits=15), r"Columns *\n", r"\n *+Rows")


def _glpk_ending(words: str | None) -> Ending | None:
    if words == "UNDEFINED":
        return said(words, "stopped", "it cannot tell a limit from an LP that presolve called infeasible")
    return ending_of(words or "no status")


def _glpk_raw(text: str, columns: Columns) -> Layout:
    """glpsol -w, and HiGHS's style 2. HiGHS gives its status only in the comment."""
    head = re.sub(" +", " ", text[:_HEAD])
    flags = first_match(r"^ ?s (?:bas|ipt|mip) \d+ \d+ (f [fn]|[a-z]) ", head)
    status = first_match(r"^ ?c Status:(.+)", head) or _GLPK_FLAGS.get(flags or "", flags)
    layout = Layout(
        text,
        entry=r"j +(\d+) +(?>[blufs] +)?+(\S+)(?: +\S+)?",
        skip=r"[ci] .*",
        ending=_glpk_ending(status),
        objective=first_match(r"^ ?s (?:bas|ipt|mip) \d+ \d+ (?:[a-z] )+(\S+)", head),
        first=1,
        digits=12,  # HiGHS's; glpsol has 15
    )
    if flags == "u":
        return layout
    return _between(layout, r"s ++(?:bas|ipt|mip) .*", r"\n *+e +o +f")


def _glpk_table(text: str, columns: Columns) -> Layout:
    """glpsol -o, and HiGHS's style 3."""
    head = text[:_HEAD]
    status = first_match(r"^ *Status:(.+)", head)
    layout = Layout(
        text,
        entry=r"\d+ +(\S+) +(?>(?:B|N[LUFS]|\*) +)?+(\S+).*",
        skip=r"-[- ]*",
        ending=_glpk_ending(status),
        objective=first_match(r"^ *Objective: +(?:\S+ += +)?(\S+) +\(", head),
        count=_count(r"^ *Columns: +(\d+)", head),
        digits=6,
    )
    if status == "UNDEFINED":
        return layout
    return _between(layout, r"Column +name .*", r"\n *+(?:Karush|Integer feas|End of output)")


def _clp(text: str, columns: Columns) -> Layout:
    """`**` marks an infeasible entry. With `-printingOptions all` the rows come first."""
    head = re.match(rf"\s*{_CLP_HEAD}", text)
    assert head
    index = r"(?:\*\*)? *\d+ +"
    entry, row = index + r"(\S+) +(\S+) +\S+", index + r"(?:cons|r|R)\d+ .*"
    return Layout(text, head.end(), len(text), entry, row, ending_of(head[1]), head[2], digits=8)


def _cplex(text: str, columns: Columns) -> Layout:
    """XML, which CPLEX writes one element to a line."""
    head = text[:_HEAD]
    if "<CPLEXSolution" not in head:
        raise InputError("this is XML or HTML, but not a CPLEX solution", hint=FORMATS_HINT)
    layout = Layout(
        text,
        entry=r'<variable(?=[^>\n]*\sname="([^"\n]*)")[^>\n]*\svalue="([^"\n]*)"[^>\n]*>',
        ending=ending_of(first_match(r'solutionStatusString="([^"]*)"', head)),
        objective=first_match(r'objectiveValue="([^"]*)"', head),
        digits=17,
    )
    return _between(layout, "<variables>", "</variables>")


def _json(text: str, columns: Columns) -> Layout:
    """Gurobi's, or one object from names to values."""
    try:
        data = json.loads(text, parse_float=str, object_pairs_hook=list)
        if "SolutionInfo" not in dict(data):
            return table_layout("".join(f"{key} = {value}\n" for key, value in data), columns)
        info = dict(dict(data)["SolutionInfo"])
        status = _GUROBI_STATUSES.get(info["Status"], f"status {info['Status']}")
        listed = map(dict, dict(data).get("Vars", ()))
        pairs = "".join(f"{column['VarName']} {column['X']}\n" for column in listed)
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError("this is not a whole JSON solution with named columns", hint=FORMATS_HINT) from error
    objective = str(info["ObjVal"]) if "ObjVal" in info else None
    return Layout(pairs, 0, len(pairs), ending=ending_of(status), objective=objective, digits=16)


def _lp_solve(text: str, columns: Columns) -> Layout:
    """What it prints, from -S2 up. Improved solutions come before the last one."""
    start = max(0, text.rfind("Value of objective function"))
    status = first_match(_LP_SOLVE_ENDINGS, text[max(0, start - _HEAD) : start + _HEAD])
    early = status == "Suboptimal solution"  # which it calls the point that it had at a limit
    layout = Layout(
        text,
        start,
        ending=said(status, "stopped", "the solver did not finish")
        if status and early
        else ending_of(status),
        objective=first_match(r"Value of objective function: *(\S+)", text[start : start + _HEAD]),
        digits=6,
    )
    return _between(layout, "Actual values of the variables:", r"\n *+(?:Actual|Objective|Dual|CPU) |\Z")


def _esolver(text: str, columns: Columns) -> Layout:
    """Exact fractions, without the zeros. The later sections use the same names."""
    head = text[:_HEAD]
    layout = Layout(
        text,
        entry=r"(\S+) += +(\S+)",
        ending=ending_of(first_match(r"status += +(.+)", head)),
        objective=first_match(r"Value += +(\S+)", head),
        digits=17,
    )
    return _between(layout, "VARS:", "REDUCED COST:")


def _soplex(text: str, columns: Columns) -> Layout:
    """The file of -x= or -X=, which has no status, or all that it prints with -x or -X."""
    status = first_match(r"SoPlex status *+:(.{1,200})", text)
    if status is None and "Primal solution (name" not in text:
        return Layout(text, ending=_NO_POINT)
    layout = Layout(
        text,
        ending=ending_of(status),
        objective=first_match(r"Objective value *+: *(\S+)", text),
        count=_count(r"Solution has (\d+) nonzero", text),
    )
    return _between(layout, r"Primal solution \(name, value\):", "All other variables are zero")


_BY_OPENING: dict[str, Callable[[str, Columns], Layout]] = {
    r"<": _cplex,
    r"\{": _json,
    r"Model status\s*\n|Model status:.*\s+# Primal": _highs_raw,
    r"Columns\s+Index": _highs_pretty,
    r"\d+ +\d+ +: +Number of columns": _highs_old,
    r"c +Problem:|s +(?:bas|ipt|mip) ": _glpk_raw,
    r"Problem:.*\s+Rows:": _glpk_table,
    r"status += +\w+\s+(?:status +\w+\s+)?(?:Value += +\S+\s+)?VARS:|status += +OPTIMAL\s+status ": _esolver,
    _CLP_HEAD: _clp,
    _LP_SOLVE_ENDINGS.removesuffix("$") + r"\s*\Z": _lp_solve,
    r"No primal (?:information|\(rational\))|Primal ray \(name": _soplex,
}

# These begin a line, which may come after a log of any length.
_BY_PHRASE: dict[str, Callable[[str, Columns], Layout]] = {
    "Value of objective function": _lp_solve,
    "This problem is ": _lp_solve,
    "Primal solution (name, value)": _soplex,
    "SoPlex status": _soplex,
}
