"""The tables with every solve in them: the times, and the set-up behind them."""

import json
import shlex
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from sparktope.benchmarking.report.merge import Solve
from sparktope.benchmarking.report.outcomes import Outcome
from sparktope.benchmarking.report.tables.failures import anchor
from sparktope.benchmarking.report.tables.rankings import promise_text
from sparktope.benchmarking.runs.record import Record
from sparktope.files import human_bytes
from sparktope.pages.table import Cell, Column, Table, bits_cell, columns, count_cell, three_figures


def times_table(objective: str, outcomes: Sequence[Outcome]) -> Table:
    solvers = sorted({outcome.solver for outcome in outcomes})
    by_lp: dict[tuple[str, int, float | None], dict[str, Cell]] = defaultdict(dict)
    for each in outcomes:
        by_lp[each.lp, each.record.nonzeros, each.record.amplification_bits][each.solver] = _time_cell(each)
    rows = [
        [Cell(lp), count_cell(nonzeros), bits_cell(bits), *(cells.get(name, Cell("")) for name in solvers)]
        for (lp, nonzeros, bits), cells in by_lp.items()
    ]
    caption = (
        f"Wall-clock seconds to read and solve the {objective} LPs. A time in brackets is that of an answer "
        "too far from the optimum to count; n/a means unavailable, and a blank not run."
    )
    if any(len(outcome.seconds_by_order) > 1 for outcome in outcomes):
        caption += " A range is from the fastest order of rows and columns to the slowest."
    heads = [Column("LP"), *columns("number", "Non-zeros", "Amplification (bits)", *solvers)]
    return Table(f"times-{objective}", caption, heads, rows)


def _time_cell(outcome: Outcome) -> Cell:
    ending, seconds, tip = outcome.ending, outcome.seconds, outcome.record.message
    if ending == "unavailable":
        return Cell("n/a", style=ending, tip=tip)
    cell = Cell(ending, tip=tip)
    if ending != "correct":
        cell = replace(cell, style=ending, link=f"#{anchor(outcome)}")
    if seconds is None:
        return cell
    text = three_figures(seconds)
    if outcome.solved:
        times = outcome.seconds_by_order.values()
        spread = f"{three_figures(min(times))} to {three_figures(max(times))}" if len(times) > 1 else ""
        return replace(cell, text=text, number=seconds, aside=spread)
    if ending in ("tolerance", "unknown"):
        # A spreadsheet would read the bracketed time as a negative number.
        return replace(cell, text=f"({text})", number=seconds, plain=f"{outcome.record.verdict} after {text}")
    return cell


def setup_table(solves: Sequence[Solve]) -> Table:
    """A row for each solver, and more than one if its limits or its machine varied."""
    groups: dict[tuple[str, ...], list[Record]] = defaultdict(list)
    for solve in solves:
        record = solve.record
        memory = human_bytes(record.memory_limit) if record.memory_limit else "no memory limit"
        limits = f"{record.time_limit:g} s, {memory}, {record.jobs} at a time"
        version = record.solver_version or "unknown"
        key = solve.solver, version, _options(record), limits, f"{record.tolerance:g}", str(record.machine)
        groups[key].append(record)
    heads = [
        *columns("name", "Solver", "Version"),
        Column("Options", "prose"),
        *columns("name", "Limits", "Correct within"),
        Column("Machine", "prose"),
        Column("Its tolerance"),
        Column("Solves", "number"),
    ]
    rows = [
        [*map(Cell, (*texts, promise_text(own))), count_cell(sum(r.verdict != "unavailable" for r in own))]
        for texts, own in groups.items()
    ]
    return Table("setup", "Solver versions, options, limits and machines.", heads, rows)


def _options(record: Record) -> str:
    words = [shlex.join(record.command)] if record.command else []
    words += [f"accuracy {record.accuracy:g}"] if record.accuracy else []
    for name, value in record.options.items():
        words.append(f"{name}={value if isinstance(value, str) else json.dumps(value)}")
    return ", ".join(words) or "defaults"
