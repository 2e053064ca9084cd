"""The tables about solves: times, bad answers, missing answers, and the set-up behind them."""

import json
import os
import shlex
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

from sparktope.files import human_bytes
from sparktope.report.merge import Solve
from sparktope.report.outcomes import BAD_ANSWERS, Outcome
from sparktope.report.tables.table import Cell, Column, Table, columns, count_cell, error_cell, three_figures
from sparktope.runs.record import Record, digest


def times_table(objective: str, outcomes: Sequence[Outcome]) -> Table:
    solvers = sorted({outcome.solver for outcome in outcomes})
    by_lp: dict[tuple[str, int], dict[str, Cell]] = defaultdict(dict)
    for outcome in outcomes:
        by_lp[outcome.lp, outcome.record.nonzeros][outcome.solver] = _time_cell(outcome)
    rows = [
        [Cell(lp), count_cell(nonzeros), *(cells.get(solver, Cell("")) for solver in solvers)]
        for (lp, nonzeros), cells in by_lp.items()
    ]
    caption = (
        f"Wall-clock seconds to read and solve the {objective} LPs. A time in brackets is that of a "
        "fractional answer; n/a means unavailable, and a blank not run."
    )
    heads = [Column("LP"), *columns("number", "Non-zeros", *solvers)]
    return Table(f"times-{objective}", caption, heads, rows)


def bad_answers_table(diagnosed: Iterable[tuple[Outcome, Cell]]) -> Table:
    rows = [
        [
            *_identity(outcome),
            error_cell(outcome.record.row_violation),
            error_cell(outcome.record.objective_error),
            error_cell(outcome.record.distance),
            count_cell(outcome.record.wrong_columns),
            Cell({True: "right", False: "wrong", None: ""}[outcome.record.answer_right]),
            diagnosis,
        ]
        for outcome, diagnosis in diagnosed
    ]
    heads = [
        *columns("name", "LP", "Solver", "Verdict"),
        *columns("number", "Row violation", "Objective error", "Distance", "Wrong columns"),
        Column("Rounded outputs"),
        Column("Diagnosis", "prose"),
    ]
    caption = (
        "Answers that were not the optimum. Row violation is the largest in any row, and distance "
        "the largest difference from the optimum in any column."
    )
    return Table("bad-answers", caption, heads, rows)


def no_answers_table(outcomes: Sequence[Outcome], out: Path) -> Table:
    rows = [
        [*_identity(outcome), Cell(outcome.record.message, link=_log_link(outcome, out))]
        for outcome in outcomes
        if outcome.record.verdict in ("timeout", "memout", "error")
    ]
    heads = [*columns("name", "LP", "Solver", "Verdict"), Column("Message", "prose")]
    return Table("no-answers", "Solves that ended without an answer.", heads, rows)


def setup_table(solves: Sequence[Solve]) -> Table:
    """A row for each solver, and more than one if its limits or its machine varied."""
    counts: dict[tuple[str, ...], int] = defaultdict(int)
    for solve in solves:
        record = solve.record
        memory = human_bytes(record.memory_limit) if record.memory_limit else "no memory limit"
        limits = f"{record.time_limit:g} s, {memory}, {record.jobs} at a time"
        version = record.solver_version or "unknown"
        key = solve.solver, version, _options(record), limits, f"{record.tolerance:g}", str(record.machine)
        counts[key] += record.verdict != "unavailable"
    heads = [
        *columns("name", "Solver", "Version"),
        Column("Options", "prose"),
        *columns("name", "Limits", "Tolerance"),
        Column("Machine", "prose"),
        Column("Solves", "number"),
    ]
    rows = [[*map(Cell, texts), count_cell(count)] for texts, count in counts.items()]
    return Table("setup", "Solver versions, options, limits and machines.", heads, rows)


def _options(record: Record) -> str:
    def shown(options: Mapping[str, object]) -> Iterable[str]:
        for name, value in options.items():
            yield f"{name}={value if isinstance(value, str) else json.dumps(value)}"

    command = [shlex.join(record.command)] if record.command else []
    return ", ".join([*command, *shown(record.options)]) or "defaults"


def _anchor(outcome: Outcome) -> str:
    return f"solve-{digest(outcome.lp, outcome.solver)[:12]}"


def _identity(outcome: Outcome) -> list[Cell]:
    verdict = outcome.record.verdict
    share = f" ({outcome.agreeing} of {outcome.repeats})" if outcome.agreeing < outcome.repeats else ""
    lp = Cell(outcome.lp, anchor=_anchor(outcome))
    return [lp, Cell(outcome.solver), Cell(verdict + share, style=verdict)]


def _time_cell(outcome: Outcome) -> Cell:
    record, seconds = outcome.record, outcome.seconds
    if record.verdict == "unavailable":
        return Cell("n/a", style="unavailable", tip=record.message)
    if record.verdict == "correct":
        return Cell("correct") if seconds is None else Cell(three_figures(seconds), seconds)
    cell = Cell(record.verdict, style=record.verdict, link=f"#{_anchor(outcome)}", tip=record.message)
    if record.verdict in BAD_ANSWERS and record.row_violation is not None:
        violation, error = error_cell(record.row_violation), error_cell(record.objective_error)
        cell = replace(cell, tip=f"row violation {violation.text}, objective error {error.text}")
    if record.verdict == "fractional" and seconds is not None:
        # A spreadsheet would read the bracketed time as a negative number.
        text = three_figures(seconds)
        cell = replace(cell, text=f"({text})", number=seconds, plain=f"fractional after {text}")
    return cell


def _log_link(outcome: Outcome, out: Path) -> str:
    log = outcome.origin.directory / outcome.record.log if outcome.record.log else None
    return quote(os.path.relpath(log, out)) if log and log.is_file() else ""
