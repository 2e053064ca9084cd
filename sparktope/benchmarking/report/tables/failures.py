"""The tables of solves that went amiss, apart by what is to blame."""

import os
import shlex
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from sparktope.benchmarking.report.outcomes import Outcome
from sparktope.benchmarking.runs.record import Record, digest
from sparktope.pages.table import Cell, Column, Table, bits_cell, columns, count_cell, error_cell

Traces = Mapping[str, Cell]  # by `anchor`

_BITS = Column("Amplification (bits)", "number")


def anchor(outcome: Outcome) -> str:
    """Where in the page the row about this ending is."""
    return f"solve-{digest(outcome.lp, outcome.solver, outcome.ending)[:12]}"


def shrinkable_table(name: str, outcomes: Sequence[Outcome], traces: Traces, out: Path) -> Table:
    """Each with its evidence and its `shrink` command. A solver's smallest LP comes first."""
    rows = []
    for outcome in sorted(outcomes, key=lambda each: (each.solver, each.record.nonzeros)):
        trace, log = traces.get(anchor(outcome)), _log_link(outcome, out)
        rows.append(
            [
                Cell(outcome.solver, style=outcome.ending, tip=outcome.record.solver_version),
                Cell(outcome.lp, anchor=anchor(outcome)),
                Cell(_evidence(outcome) + (f" {trace.text}" if trace else "")),
                Cell("log", link=log) if log else Cell(""),
                Cell("trace", link=trace.link) if trace and trace.link else Cell(""),
                Cell(shrink_command(outcome)),
            ]
        )
    heads = [
        *columns("name", "Solver", "LP"),
        Column("Evidence", "prose"),
        *columns("name", "Log", "Trace"),
        Column("To get a small LP that shows it", "command"),
    ]
    caption = "Each command needs the built directory, with its LP files, at the path that it gives."
    return Table(name, caption, heads, rows).without_empty_columns()


def _evidence(outcome: Outcome) -> str:
    record = outcome.record
    sentences = [record.message.rstrip(".") or record.verdict]
    if record.promise is None and record.row_violation is not None:  # or the message has the numbers
        violation, distance = error_cell(record.row_violation).text, error_cell(record.distance).text
        sentences.append(f"Its point violates a row by {violation}, and is {distance} from the optimum")
    if share := _share(outcome):
        sentences.append(f"Seen {share}")
    return ". ".join(sentences) + "."


def _share(outcome: Outcome) -> str:
    order = f", first in permutation {outcome.record.permutation}" if outcome.record.permutation else ""
    some = len(outcome.alike) < len(outcome.records)
    return f"in {len(outcome.alike)} of {len(outcome.records)} solves{order}" if some or order else ""


def shrink_command(outcome: Outcome) -> str:
    record = outcome.record
    directory, folder = _shown_path(outcome.origin.directory), f"faults/{record.instance}-{record.solver}"
    words = ("sparktope-bench", "shrink", directory, record.instance, "--solver", record.solver, "-o", folder)
    return shlex.join(words)


def _shown_path(directory: Path) -> str:
    """From the working directory if it is in there, and otherwise its bare name: reports get published."""
    here, path = Path.cwd(), Path(os.path.normpath(directory.absolute()))
    inside = [each for each in (path, path.resolve()) if each.is_relative_to(here) and here != here.parent]
    text = inside[0].relative_to(here).as_posix() if inside else path.name
    return f"./{text}" if text.startswith("-") else text


def sensitive_lps_table(outcomes: Sequence[Outcome]) -> Table:
    """The answers blamed on tolerance, by LP."""
    by_lp: dict[str, list[Outcome]] = defaultdict(list)
    for outcome in outcomes:
        by_lp[outcome.lp].append(outcome)
    rows = [
        [
            Cell(lp),
            bits_cell(own[0].record.amplification_bits),
            Cell(", ".join(each.solver for each in own if not each.solved)),
            Cell(", ".join(each.solver for each in own if each.solved)),
        ]
        for lp, own in by_lp.items()
    ]
    heads = [Column("LP"), _BITS, *columns("prose", "Too far to round to the optimum", "Near enough: solved")]
    caption = "The LPs, with the solvers whose answers were within their promise but not the optimum."
    return Table("sensitive-lps", caption, heads, rows).without_empty_columns()


def answers_table(name: str, outcomes: Sequence[Outcome], traces: Traces) -> Table:
    rows = [
        [*_identity(each), *_measures(each.record), traces.get(anchor(each), Cell(""))] for each in outcomes
    ]
    heads = [
        *columns("name", "LP", "Solver", "Verdict"),
        *columns("number", "Row violation", "Objective error", "Distance", "Wrong columns"),
        Column("Rounded outputs"),
        Column("Diagnosis", "prose"),
    ]
    caption = (
        "Each answer. Row violation is the largest in any row, and distance the largest difference "
        "from the optimum in any column."
    )
    return Table(name, caption, heads, rows)


def _measures(record: Record) -> list[Cell]:
    return [
        *map(error_cell, (record.row_violation, record.objective_error, record.distance)),
        count_cell(record.wrong_columns),
        Cell({True: "right", False: "wrong", None: ""}[record.answer_right]),
    ]


def no_answers_table(outcomes: Sequence[Outcome], out: Path) -> Table:
    rows = [[*_identity(each), Cell(each.record.message, link=_log_link(each, out))] for each in outcomes]
    heads = [*columns("name", "LP", "Solver", "Verdict"), Column("Message", "prose")]
    return Table("no-answers", "The other solves that ended without an answer.", heads, rows)


def _identity(outcome: Outcome) -> list[Cell]:
    verdict = Cell(f"{outcome.record.verdict} {_share(outcome)}".strip(), style=outcome.ending)
    return [Cell(outcome.lp, anchor=anchor(outcome)), Cell(outcome.solver), verdict]


def _log_link(outcome: Outcome, out: Path) -> str:
    log = outcome.origin.directory / outcome.record.log if outcome.record.log else None
    return quote(os.path.relpath(log, out)) if log and log.is_file() else ""
