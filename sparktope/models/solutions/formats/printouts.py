"""What lp_solve, esolver, SCIP and SoPlex print."""

from dataclasses import replace

from sparktope.models.solutions.columns import Columns
from sparktope.models.solutions.endings import NO_POINT, Ending, ending_of, said
from sparktope.models.solutions.entries import number_of
from sparktope.models.solutions.layout import HEAD, Layout, first_match, stated_count
from sparktope.models.solutions.tables import table_layout

LP_SOLVE_ENDINGS = (
    r"This problem is \w+|Suboptimal solution|Timeout|Out of memory|User aborted|Accuracy error"
    r"|lp_solve failed|The B&B routine failed"
)
_LP_SOLVE_INFINITE = 1e20  # a cost times its infinity, which is 1e30
_LP_SOLVE_SECTIONS = r"\n *+(?:Actual values|Objective function|Dual value|Tableau at|CPU Time)|\Z"


def lp_solve(text: str, columns: Columns) -> Layout:
    """From -S2 up. Improved solutions come before the last one, and an optimum gets no word."""
    start = max(0, text.rfind("Value of objective function"))
    status = first_match(rf"^ *+({LP_SOLVE_ENDINGS}) *$", text)
    objective = first_match(r"Value of objective function: *(\S+)", text[start : start + HEAD])
    ending = ending_of(status) or Ending()
    if status == "Suboptimal solution":  # which it calls the point that it had at a limit
        ending = said(status, "stopped", "the solver did not finish")
    elif not status and abs(number_of(objective or "") or 0) >= _LP_SOLVE_INFINITE:
        ending = said("1e30", "unbounded", "that is lp_solve's infinity")  # from a column that is in no row
    # -ia leaves out the zeros, but so does a file that is cut off.
    layout = Layout(text, start, ending=ending, objective=objective, fewest=columns.count, digits=6)
    return layout.between("Actual values of the variables:", _LP_SOLVE_SECTIONS)


def esolver(text: str, columns: Columns) -> Layout:
    """Exact fractions, without the zeros. The later sections use the same names."""
    head = text[:HEAD]
    layout = Layout(
        text,
        entry=r"(\S+) += +(\S+)",
        ending=ending_of(first_match(r"status += +(.+)", head)),
        objective=first_match(r"Value += +(\S+)", head),
        fewest=0,
        digits=17,
    )
    return layout.between("VARS:", "REDUCED COST:")


def scip(text: str, columns: Columns) -> Layout:
    """A plain table. No option leaves out its values, so at a cost of 0 an empty one is all zeros."""
    layout = table_layout(text, columns)
    return replace(layout, fewest=0 if number_of(layout.objective or "") == 0 else 1, omitted=1e-9)


def soplex(text: str, columns: Columns) -> Layout:
    """The file of -x= or -X=, which has no status, or all that it prints with -x or -X."""
    status = first_match(r"SoPlex status *+:(.{1,200})", text)
    if status is None and "Primal solution (name" not in text:
        return Layout(text, ending=NO_POINT)
    layout = Layout(
        text,
        ending=ending_of(status),
        objective=first_match(r"Objective value *+: *(\S+)", text),
        count=stated_count(r"Solution has (\d+) nonzero", text),
        fewest=0,
    )
    return layout.between(r"Primal solution \(name, value\):", "All other variables are zero")
