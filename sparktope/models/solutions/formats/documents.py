"""The files of CPLEX and Gurobi, whose `.sol` is a plain table."""

import json
from dataclasses import replace

from sparktope.errors import InputError
from sparktope.models.solutions.columns import Columns
from sparktope.models.solutions.endings import ending_of
from sparktope.models.solutions.layout import FORMATS_HINT, HEAD, Layout, first_match
from sparktope.models.solutions.tables import table_layout

_GUROBI_STATUSES = {
    2: "optimal",
    3: "infeasible",
    4: "infeasible or unbounded",
    5: "unbounded",
    7: "iteration limit",
    8: "node limit",
    9: "time limit",
    10: "solution limit",
    11: "interrupted",
    12: "numeric",
    13: "suboptimal",
    16: "work limit",
    17: "memory limit",
}


def cplex(text: str, columns: Columns) -> Layout:
    """XML, which CPLEX writes one element to a line. Of a pool, the first solution."""
    head = text[:HEAD]
    if "<CPLEXSolution" not in head:
        raise InputError("this is XML or HTML, but not a CPLEX solution", hint=FORMATS_HINT)
    only_integers = first_match(r'writeLevel="(\d)"', head) in ("2", "4")
    layout = Layout(
        text,
        entry=r'<variable(?=[^>\n]*\sname="([^"\n]*)")[^>\n]*\svalue="([^"\n]*)"[^>\n]*>',
        ending=ending_of(first_match(r'solutionStatusString="([^"]*)"', head)),
        objective=first_match(r'objectiveValue="([^"]*)"', head),
        fewest=columns.count if only_integers else 1,
        digits=17,
        escaped=True,
    )
    return layout.between("<variables>", "</variables>")


def gurobi_start(text: str, columns: Columns) -> Layout:
    """An `.mst` file has only the integer columns."""
    return replace(table_layout(text, columns), fewest=columns.count)


def json_object(text: str, columns: Columns) -> Layout:
    """Gurobi's, which leaves out the zeros, or one object from names to values."""
    try:
        pairs = json.loads(text, parse_float=str, object_pairs_hook=list)
        if "SolutionInfo" not in (data := dict(pairs)):
            return table_layout("".join(f"{key} = {value}\n" for key, value in pairs), columns)
        info = dict(data["SolutionInfo"])
        status = _GUROBI_STATUSES.get(info["Status"], f"status {info['Status']}")
        lines = "".join(f"{column['VarName']} {column['X']}\n" for column in map(dict, data.get("Vars", ())))
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError("this is not a whole JSON solution with named columns", hint=FORMATS_HINT) from error
    objective = str(info["ObjVal"]) if "ObjVal" in info else None
    fewest = 0 if "Vars" in data else 1
    return Layout(
        lines, 0, len(lines), ending=ending_of(status), objective=objective, fewest=fewest, digits=16
    )
