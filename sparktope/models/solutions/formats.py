"""The solvers' own solution files. Each function gives one format's layout, and `find_layout` picks one."""

import json
import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

from sparktope.errors import InputError
from sparktope.models.solutions.entries import number_of
from sparktope.models.solutions.layout import (
    FORMATS_HINT,
    HEAD,
    PAIR,
    Columns,
    Layout,
    Listing,
    StatedStatus,
    first_match,
    stated_count,
)
from sparktope.models.solutions.statuses import NO_POINT, said, status_of
from sparktope.models.solutions.tables import pair_entry, table_layout

_COIN_OPENING = r"([A-Za-z][\w ()-]{0,100}?) - objective value +(\S+)"

# '**' marks an infeasible entry. `-printingOptions allcsv` has commas for spaces, and names may have commas.
_COIN_INDEX = r"[* ,]*+(\d{1,18}+)[ ,]++"
_COIN_ENTRY = r"[* ,]*+\d++[ ,]++(\S+)[ ,]++([^\s,]++)[ ,]++[^\s,]++"
_COIN_DUAL = r"[* ]*+\d++ ++(\S+) ++\S++ ++(\S+)"
_CBC_ALWAYS_WHOLE = 50  # below so many columns CBC lists the zeros too


def _coin(text: str, columns: Columns) -> Layout:
    """Clp and CBC may list the rows first, in the same form as the columns, and even under their names."""
    head = re.match(rf"\s*{_COIN_OPENING}", text)
    assert head
    # CBC, known by its eight decimals, lists only some columns under `-printingOptions integer`.
    must_be_whole = bool(re.search(r"\.\d{8}$", head[2])) and columns.count < _CBC_ALWAYS_WHOLE
    if (start := _coin_restart(text, head.end())) is None:
        lines = enumerate(re.compile(rf"\n{_COIN_ENTRY}").finditer(text, head.end()))
        rows, start = next(((k, line.start()) for k, line in lines if line[1] in columns), (0, head.end()))
        must_be_whole |= rows > 0 and columns.names is not None  # the next lines may be rows too
    return Layout(
        text,
        start,
        len(text),
        _COIN_ENTRY,
        stated=status_of(head[1]),
        objective=head[2],
        fewest=columns.count if must_be_whole else 1,
        digits=8,
        omitted=1e-8,
        duals=Listing(_COIN_OPENING, r"\Z", _COIN_DUAL, digits=8, text=text[:start]),
    )


def _coin_restart(text: str, start: int) -> int | None:
    """Find where the numbers start again after the rows. With zeros left out, they may go on rising."""
    previous = -1
    for line in re.compile(rf"\n{_COIN_INDEX}").finditer(text, start):
        if (index := int(line[1])) <= previous:
            return line.start()
        previous = index
    return None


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


def _cplex(text: str, columns: Columns) -> Layout:
    """CPLEX writes XML, one element to a line. Of a pool of solutions, the first is read."""
    head = text[:HEAD]
    if "<CPLEXSolution" not in head:
        raise InputError("this is XML or HTML, but not a CPLEX solution", hint=FORMATS_HINT)
    constraint = r'<constraint(?=[^>\n]*\sname="([^"\n]*)")[^>\n]*\sdual="([^"\n]*)"[^>\n]*>'
    only_integers = first_match(r'writeLevel="(\d)"', head) in ("2", "4")
    layout = Layout(
        text,
        entry=r'<variable(?=[^>\n]*\sname="([^"\n]*)")[^>\n]*\svalue="([^"\n]*)"[^>\n]*>',
        stated=status_of(first_match(r'solutionStatusString="([^"]*)"', head)),
        objective=first_match(r'objectiveValue="([^"]*)"', head),
        fewest=columns.count if only_integers else 1,
        digits=17,
        escaped=True,
        duals=Listing("<linearConstraints>", "</linearConstraints>", constraint, digits=17),
    )
    return layout.between("<variables>", "</variables>")


def _gurobi_start(text: str, columns: Columns) -> Layout:
    """An `.mst` file has only the integer columns."""
    return replace(table_layout(text, columns), fewest=columns.count)


def _json(text: str, columns: Columns) -> Layout:
    """A JSON file is Gurobi's, which leaves out the zeros, or one object from names to values."""
    try:
        pairs = json.loads(text, parse_float=str, object_pairs_hook=list)
        if "SolutionInfo" not in (data := dict(pairs)):
            return table_layout("".join(_json_lines(key, value, columns) for key, value in pairs), columns)
        info = dict(data["SolutionInfo"])
        status = _GUROBI_STATUSES.get(info["Status"], f"status {info['Status']}")
        lines = "".join(f"{column['VarName']} {column['X']}\n" for column in map(dict, data.get("Vars", ())))
        duals = "".join(
            f"{row.get('ConstrName')} {row.get('Pi')}\n" for row in map(dict, data.get("Constrs", ()))
        )
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError("this is not a whole JSON solution with named columns", hint=FORMATS_HINT) from error
    objective, bound = (str(info[key]) if key in info else None for key in ("ObjVal", "ObjBound"))
    return Layout(
        lines,
        end=len(lines),
        stated=status_of(status),
        objective=objective,
        fewest=0 if "Vars" in data else 1,
        digits=16,
        bound=bound,
        duals=Listing("", r"\Z", digits=15, text=duals) if duals else None,
    )


def _json_lines(key: str, value: Any, columns: Columns) -> str:
    """Spell one member of a JSON object as the lines of a plain file."""
    prefix = {"values": "", "duals": "# Dual: ", "ray": "# Ray: ", "bound": "# Bound: "}.get(key)
    if prefix is None or (key in columns and not isinstance(value, list)):
        return f"{key} = {value}\n"
    if key == "bound":
        return f"{prefix}{value}\n"
    return "".join(f"{prefix}{name} = {number}\n" for name, number in value or ())


# These give glpsol's status in a file without its comments. A basic solution has a primal and a dual flag.
_GLPK_FLAGS = {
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
_GLPK_NO_POINT = ("UNDEFINED", "INTEGER UNDEFINED", "INTEGER EMPTY")  # the zeros that follow mean nothing


def _glpk_raw(text: str, columns: Columns) -> Layout:
    """This is what glpsol -w writes, and HiGHS's style 2, which gives its status only in the comment."""
    head = re.sub(" +", " ", text[:HEAD])
    found = re.search(r"(?m)^ ?s (bas|ipt|mip) \d+ \d+ (f [fn]|[a-z]) (?:[a-z] )?(\S+)", head)
    kind, flags, objective = found.groups() if found else ("", "", None)
    status = first_match(r"^ ?c Status:(.+)", head) or _GLPK_FLAGS.get(f"{kind} {flags}", flags)
    layout = Layout(
        text,
        entry=r"j +(\d+) +(?>[blufs] +)?+(\S+)(?: +\S+)?",
        skip=r"[ci] .*",
        stated=_glpk_status(status, interior=kind == "ipt"),
        objective=objective,
        first=1,
        digits=12,  # HiGHS's; glpsol has 15
        duals=Listing(
            r"s ++(?:bas|ipt) .*",
            r"\n *+j ",
            r"i +\d+ +()(?>[blufs] +)?+\S+ +(\S+)",
            digits=12,
            objective_row=_glpk_objective_row(text, objective),
        ),
    )
    if status in _GLPK_NO_POINT or flags == "u":
        return layout
    return layout.between(r"s ++(?:bas|ipt|mip) .*", r"\n *+e +o +f")


def _glpk_objective_row(text: str, objective: str | None) -> Literal["first", "last", None]:
    """HiGHS lists the objective too, as a basic row at one end. If either end could be it, none is chosen."""
    start, value = text.find("\ni 1 "), number_of(objective or "")
    first, last = (
        (row := re.compile(r"\ni \d+ b (\S+) 0\b").match(text, max(place, 0))) is not None
        and math.isclose(number_of(row[1]) or 0, value or 0, rel_tol=1e-9, abs_tol=1e-9)
        for place in (start, text.rfind("\ni "))
    )
    return None if first == last else "first" if first else "last"


def _glpk_table(text: str, columns: Columns) -> Layout:
    """This is what glpsol -o writes, and HiGHS's style 3."""
    head = re.sub(" +", " ", text[:HEAD])
    status = first_match(r"^ ?Status:(.+)", head)
    # A dual is in the last field, which ends past the 75th character. A basic row has none.
    row = r"\d+ +(\S+)\s+(?:B .*+|.* (?=\S+(?<=.{75}) *$))(\S*)"
    duals = Listing(
        r"Row +name .*Marginal", "Column +name", row, 6, omitted=1e-9, objective_row="first", text=text
    )
    if columns.names is not None:  # a long name has its line to itself
        text = re.sub(r"(?m)^( *+\d++ ++\S{13,}+) *+\n\s*+", r"\1 ", text)
    layout = Layout(
        text,
        entry=r"\d+ +(\S+) +(?>(?:B|N[LUFS]|\*) +)?+(\S+).*",
        skip=r"-[- ]*",
        stated=_glpk_status(status, interior="Row name Activity" in head),  # a basis has 'St' between them
        objective=first_match(r"^ ?Objective: (?:\S+ = )?(\S+) \(", head),
        count=stated_count(r"^ ?Columns: (\d+)", head),
        digits=6,
        duals=duals,
    )
    if status in _GLPK_NO_POINT:
        return layout
    return layout.between(r"Column +name .*", r"\n *+(?:Karush|Integer feas|End of output)")


def _glpk_status(status: str | None, interior: bool) -> StatedStatus | None:
    match status:
        case "UNDEFINED" | "INTEGER UNDEFINED":
            return said(status, "stopped", "it cannot tell a limit from a model that has no optimum")
        case "INTEGER NON-OPTIMAL":
            return said(status, "stopped", "the solver did not finish")
        case "INTEGER EMPTY":
            return said(status, "infeasible")
        case "INFEASIBLE (FINAL)" if interior:
            return said(status, "infeasible-or-unbounded", "the interior-point method says so of both")
    return status_of(status or "no status")


def _highs_raw(text: str, columns: Columns) -> Layout:
    """In HiGHS's styles 0 and 4, the dual values and the basis come later, under the same names."""
    head = text[:HEAD]
    layout = Layout(
        text,
        entry=PAIR + r"(?: +\d+)?",
        stated=status_of(first_match(r"Model status:?\s+(.+)", head)),
        objective=first_match(r"^ *Objective +(\S+)", head),
        count=stated_count(r"# +Columns +-?(\d+)", head),
        fewest=0,
        digits=13,
        bound=first_match(r"^ *Objective_bound +(\S+)", head),
        duals=Listing(r"# Dual solution values\s+Feasible\s[\s\S]*?# +Rows .*", r"\n *+# +[A-Z]", digits=13),
    )
    if re.search(r"Primal solution values\s+None", head):
        return Layout(text, stated=NO_POINT if layout.status == "optimal" else layout.stated)
    return layout.between(r"# +Columns +-?\d.*", r"\n *+# +[A-Z]|\Z")


def _highs_pretty(text: str, columns: Columns) -> Layout:
    """HiGHS's style 1 has the name last, and the status at the very end."""
    tail = text[-HEAD:]
    status = first_match(r"Model status:(.+)", tail)
    layout = Layout(
        text,
        entry=r"(?=.* (\S+) *$)\d+(?> +[A-Z]{2})?+(?: +\S+){2} +(\S+) +\S.*",
        stated=status_of(status),
        objective=first_match(r"Objective value: *(\S+)", tail),
        digits=6,
        duals=Listing(
            r"\n *+Rows\s", "Model status", r"(?=.* (\S+) *$)\d+(?> +[A-Z]{2})?+(?: +\S+){3} +(\S+) +\S+", 6
        ),
    )
    return layout.between(r"Index .*", r"\n *+Rows" if status else "(?!)")


def _highs_old(text: str, columns: Columns) -> Layout:
    """HiGHS's style -1 has no names and no status."""
    if re.search(r"F +Primal solution", text[:HEAD]):
        return Layout(text, stated=NO_POINT)
    duals = Listing(r"T +Dual solution[\s\S]*\n *+Rows", r"\Z", r"()\S+ +(\S+)(?: +\d)?", digits=15)
    return Layout(text, entry=r"()(\S+).*", first=0, digits=15, duals=duals).between(
        r"Columns *\n", r"\n *+Rows"
    )


_LP_SOLVE_STATUSES = (
    r"This problem is \w+|Suboptimal solution|Timeout|Out of memory|User aborted|Accuracy error"
    r"|lp_solve failed|The B&B routine failed"
)
# It may print warnings before these, which no other format has.
_LP_SOLVE_PHRASES = ("This problem is ", "Accuracy error", "lp_solve failed", "The B&B routine failed")
_LP_SOLVE_INFINITE = 1e20  # a cost times its infinity, which is 1e30
_LP_SOLVE_SECTIONS = r"\n *+(?:Actual values|Objective function|Dual value|Tableau at|CPU Time)|\Z"


def _lp_solve(text: str, columns: Columns) -> Layout:
    """With -S2 or more, lp_solve prints its best solution last, and says nothing of an optimum."""
    start = max(0, text.rfind("Value of objective function"))
    status = first_match(rf"^ *+({_LP_SOLVE_STATUSES}) *$", text)
    objective = first_match(r"Value of objective function: *(\S+)", text[start : start + HEAD])
    stated = status_of(status) or StatedStatus()
    if status == "Suboptimal solution":  # which it calls the point that it had at a limit
        stated = said(status, "stopped", "the solver did not finish")
    elif not status and abs(number_of(objective or "") or 0) >= _LP_SOLVE_INFINITE:
        stated = said("1e30", "unbounded", "that is lp_solve's infinity")  # from a column that is in no row
    # -ia leaves out the zeros, but so does a file that is cut off.
    layout = Layout(text, start, stated=stated, objective=objective, fewest=columns.count, digits=6)
    duals = Listing(
        r"Dual value +From +Till(?![\s\S]*Value of objective)", r"\Z", PAIR + r" +\S+ +\S+", digits=7
    )
    return replace(layout, duals=duals).between("Actual values of the variables:", _LP_SOLVE_SECTIONS)


def _esolver(text: str, columns: Columns) -> Layout:
    """esolver writes exact fractions, without the zeros. The later sections use the same names."""
    head = text[:HEAD]
    layout = Layout(
        text,
        entry=r"(\S+) += +(\S+)",
        stated=status_of(first_match(r"status += +(.+)", head)),
        objective=first_match(r"Value += +(\S+)", head),
        fewest=0,
        digits=17,
        duals=Listing(r"\nPI:", r"\nSLACK:", r"(\S+) += +(\S+)", digits=17, is_sparse=True),
    )
    return layout.between("VARS:", "REDUCED COST:")


def _scip(text: str, columns: Columns) -> Layout:
    """SCIP writes a plain table. No option leaves out values, so an empty one of cost 0 is all zeros."""
    layout = table_layout(text, columns)
    return replace(layout, fewest=0 if number_of(layout.objective or "") == 0 else 1, omitted=1e-9)


def _scip_log(text: str, columns: Columns) -> Layout:
    """SCIP's program prints its status and its bound, and then, with -f, the lines of its solution file."""
    stated = status_of(first_match(r"^SCIP Status *+:(.{1,200})", text))
    solution = re.findall(r"(?m)^objective value:.*(?:\n\s*+\S+ +\S+ +\(obj:.*)*", text)
    if not solution and stated and stated.status == "optimal":
        raise InputError(
            "this log of SCIP lists no values", hint="run it with -f, or with 'display solution'"
        )
    layout = _scip(solution[-1], columns) if solution else Layout(text)
    return replace(layout, stated=stated, bound=first_match(r"^Dual Bound *+: *(\S+)", text))


def _soplex(text: str, columns: Columns) -> Layout:
    """SoPlex prints a status, but writes none with -x= or -y=. It writes a ray only if it ended with one."""
    has_point = "Primal solution (name" in text
    stated = status_of(first_match(r"SoPlex status *+:(.{1,200})", text))
    if stated is None and "Primal ray (name" in text:
        stated = said("Primal ray", "unbounded" if has_point else "infeasible-or-unbounded")
    elif stated is None and not has_point:
        stated = said("Dual ray", "infeasible") if "Dual ray (name" in text else NO_POINT
    duals, farkas, direction = (
        Listing(rf"{title} \(name, value\):", "All other", digits=16, is_sparse=True)
        for title in ("Dual solution", "Dual ray", "Primal ray")
    )
    layout = Layout(
        text,
        stated=stated,
        objective=first_match(r"Objective value *+: *(\S+)", text),
        count=stated_count(r"Solution has (\d+) nonzero", text),
        fewest=0,
        duals=duals,
        farkas=farkas,
        direction=direction,
    )
    return layout.between(r"Primal solution \(name, value\):", "All other variables are zero")


def _symphony(text: str, columns: Columns) -> Layout:
    """SYMPHONY writes no file. It prints its status in a box of stars, and the values at the very end."""
    words = first_match(r"^ *The problem is (infeasible)!", text) or first_match(
        r"^ *\*{9,}\s+\* (.+)\*", text
    )
    stated = status_of(words or "no status")
    if words and "Unbounded" in words:
        stated = said(words, "infeasible-or-unbounded", "it has looked only at the relaxation")
    layout = Layout(text, stated=stated, objective=first_match(r"^ *Solution Cost: *(\S+)", text), fewest=0)
    if "All columns are zero" in text:
        return layout
    return replace(layout, omitted=1e-7).between(r"Column names and values of nonzeros.*\s+\++", r"\Z")


_BY_OPENING: dict[str, Callable[[str, Columns], Layout]] = {
    _COIN_OPENING: _coin,
    r"<": _cplex,
    r"\{": _json,
    r"Model status\s*\n|Model status:.*\s+# Primal": _highs_raw,
    r"Columns\s+Index": _highs_pretty,
    r"\d+ +\d+ +: +Number of columns": _highs_old,
    r"c +Problem:|s +(?:bas|ipt|mip) ": _glpk_raw,
    r"Problem:.*\s+Rows:": _glpk_table,
    r"status += +\w+\s+(?:status +\w+\s+)?(?:Value += +\S+\s+)?VARS:": _esolver,
    r"status += +OPTIMAL\s+status ": _esolver,
    r"# MIP start": _gurobi_start,
    rf"Model name:.*\s+.*\s+M(?:in|ax)imize |(?:{_LP_SOLVE_STATUSES})\s*\Z": _lp_solve,
    r"(?:solution status:.*\s+)?objective value: {10}": _scip,
    r"No primal (?:information|\(rational\))|(?:Primal|Dual) ray \(name": _soplex,
    r"==  Welcome to the SYMPHONY": _symphony,
}

# These begin a line, which may come after a log of any length.
_BY_PHRASE: dict[str, Callable[[str, Columns], Layout]] = {
    "Value of objective function": _lp_solve,
    **dict.fromkeys(_LP_SOLVE_PHRASES, _lp_solve),
    "Primal solution (name, value)": _soplex,
    "SoPlex status": _soplex,
    "SCIP Status": _scip_log,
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
