"""Where each solver's solution file keeps its status, its objective value and its columns."""

import json
import re
from dataclasses import dataclass

from sparktope.errors import InputError, Place

KNOWN = "MIPLIB's 'name value' lines, or a solution file of HiGHS, Gurobi, CPLEX, SCIP or Clp"


@dataclass(frozen=True)
class Layout:
    """`text[start:end]` lists the columns. Each line matches `entry` (a name, a value) or `skip`."""

    text: str
    start: int
    end: int
    entry: str
    skip: str = ""
    status: str | None = None  # in the solver's words
    objective: str | None = None
    count: int | None = None  # of entries, if the file states it


_PAIR = r"([^\s,;]+)[ ,;]+(\S+?)"
_PLAIN_OBJECTIVE = r"(?:=obj=|objective value:|# *Objective value *=)"
_PLAIN_STATUS = r"(?:=(infeas)=|solution status: *(.*))"
_PLAIN_NOTES = (
    r"#.*|=obj= +\S+|=infeas=|(?:objective value|solution status):.*|no solution available|name,solution"
)
_CLP_HEAD = r"\s*([A-Za-z][\w ()]*?) - objective value +(\S+)"


def find_layout(text: str, name: str) -> Layout:
    head = text[:1000].lstrip()
    if head.startswith("<"):
        return _cplex(text, name)
    if head.startswith("{"):
        return _gurobi_json(text, name)
    if head.startswith("Model status"):
        return _highs_raw(text, name)
    if re.match(r"Columns\s+Index", head):
        return _highs_pretty(text, name)
    if re.match(_CLP_HEAD, head):
        return _clp(text)
    if re.match(r"c Problem:|Problem:|s (bas|ipt) |\d+ \d+ : Number of columns", head):
        message = "this style of solution file has no column names, or too few digits"
        raise InputError(message, Place(name), f"give {KNOWN}; for glpsol, use 'sparktope-bench run'")
    return _pairs(text)


def _first(pattern: str, text: str) -> str | None:
    found = re.search(pattern, text, re.MULTILINE)
    return found and next(group for group in found.groups() if group is not None).strip()


def _cut_off(name: str) -> InputError:
    return InputError("this solution file is cut off", Place(name), "have the solver write it again")


def _pairs(text: str) -> Layout:
    """MIPLIB, Gurobi's .sol, SCIP, and Clp's CSV."""
    ends = text[:2000] + "\n" + text[-2000:]
    return Layout(
        text,
        0,
        len(text),
        entry=_PAIR + r"(?: +(?:\(obj:[^)\n]*\)|#.*))?",
        skip=_PLAIN_NOTES,
        status=_first(rf"^ *{_PLAIN_STATUS}", ends) or _first(r"^(no solution) available", ends),
        objective=_first(rf"^ *{_PLAIN_OBJECTIVE} *(\S+)", ends),
    )


def _highs_raw(text: str, name: str) -> Layout:
    """Styles 0 and 4. The dual values and the basis come later, under the same names."""
    head = text[:1000]
    status = _first(r"Model status:?\s+(.+)", head)
    columns = re.search(r"^ *# +Columns +-?(\d{1,18}).*", head, re.MULTILINE)
    if re.search(r"Primal solution values\s+None", head):
        return Layout(text, 0, 0, _PAIR, status="no solution" if status == "Optimal" else status)
    if not columns:
        raise _cut_off(name)
    end = text.find("#", columns.end())
    entry = _PAIR + r"(?: +\d+)?"
    objective = _first(r"^ *Objective +(\S+)", head)
    return Layout(
        text, columns.end(), len(text) if end < 0 else end, entry, "", status, objective, int(columns[1])
    )


def _highs_pretty(text: str, name: str) -> Layout:
    tail, rows = text[-1000:], re.search(r"^ *Rows", text, re.MULTILINE)
    status = _first(r"Model status:(.+)", tail)
    if not rows or not status:
        raise _cut_off(name)
    entry = r"(?=.* (\S+) *$)\d+(?: +[A-Z]{2})?(?: +\S+){2} +(\S+) .*"
    objective = _first(r"Objective value: *(\S+)", tail)
    return Layout(text, 0, rows.start(), entry, r"Columns|Index .*", status, objective)


def _clp(text: str) -> Layout:
    """`**` marks an infeasible entry. With `-printingOptions all` the rows come first."""
    head = re.match(_CLP_HEAD, text)
    assert head
    index = r"(?:\*\*)? *\d+ +"
    entry, row = index + r"(\S+) +(\S+) +\S+", index + r"(?:cons|r|R)\d+ .*"
    return Layout(text, head.end(), len(text), entry, row, head[1], head[2])


def _cplex(text: str, name: str) -> Layout:
    """XML, which CPLEX writes one element to a line."""
    head = text[:4000]
    if "<CPLEXSolution" not in head:
        raise InputError("this is XML or HTML, but not a CPLEX solution", Place(name), f"give {KNOWN}")
    start, end = text.find("<variables>"), text.find("</variables>")
    if not 0 <= start < end:
        raise _cut_off(name)
    entry = r'<variable(?=[^>\n]*\sname="([^"\n]*)")[^>\n]*\svalue="([^"\n]*)"[^>\n]*>'
    status, objective = (
        _first(rf'{key}="([^"]*)"', head) for key in ("solutionStatusString", "objectiveValue")
    )
    return Layout(text, start + len("<variables>"), end, entry, "", status, objective)


def _gurobi_json(text: str, name: str) -> Layout:
    statuses = {2: "optimal", 3: "infeasible", 4: "infeasible", 5: "unbounded", 9: "time limit"}
    try:
        data = json.loads(text)
        info = data["SolutionInfo"]
        status = statuses.get(info["Status"], f"status {info['Status']}")
        pairs = "".join(f"{column['VarName']} {column['X']}\n" for column in data.get("Vars", ()))
        objective = str(info["ObjVal"]) if "ObjVal" in info else None
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        message = "this is not a whole JSON solution of Gurobi's with named columns"
        raise InputError(message, Place(name), "have Gurobi write a .sol file") from error
    return Layout(pairs, 0, len(pairs), _PAIR, "", status, objective)
