"""These functions make a report's tables, of failures, instances, rankings, times and set-ups."""

import json
import os
import shlex
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean
from urllib.parse import quote

import pandas as pd
from pydantic import JsonValue

from sparktope.benchmarking.directory.manifest import Instance
from sparktope.benchmarking.directory.names import noun_for
from sparktope.benchmarking.report.attempts import BAD_ANSWERS, Attempt
from sparktope.benchmarking.report.grades import Climb, Reach, reach_on
from sparktope.benchmarking.report.results import Solve, natural_order
from sparktope.benchmarking.report.standings import SHORTEST_TIME, Standing, standings
from sparktope.benchmarking.runs.record import Record, digest
from sparktope.files import human_bytes
from sparktope.pages.table import (
    Cell,
    Column,
    Table,
    bits_cell,
    columns,
    count_cell,
    error_cell,
    short_error,
    three_figures,
)
from sparktope.solvers.plugin import EXACT

Traces = Mapping[str, Cell]  # by `anchor`

_BITS = Column("Amplification (bits)", "number")


def _noun(attempts: Iterable[Attempt]) -> str:
    return noun_for(attempt.record.formulation for attempt in attempts)


def anchor(attempt: Attempt) -> str:
    """Return the page's anchor for the row about this attempt."""
    return f"solve-{digest(attempt.lp, attempt.solver, attempt.category)[:12]}"


def shrinkable_table(name: str, attempts: Sequence[Attempt], traces: Traces, out: Path) -> Table:
    """List failures with their evidence and `shrink` commands. A solver's smallest instance is first."""
    rows = []
    for attempt in sorted(attempts, key=lambda each: (each.solver, each.record.nonzeros)):
        trace, log = traces.get(anchor(attempt)), _log_link(attempt, out)
        rows.append(
            [
                Cell(attempt.solver, style=attempt.category, tip=attempt.record.solver_version),
                Cell(attempt.lp, anchor=anchor(attempt)),
                Cell(_evidence(attempt) + (f" {trace.text}" if trace else "")),
                Cell("log", link=log) if log else Cell(""),
                Cell("trace", link=trace.link) if trace and trace.link else Cell(""),
                Cell(shrink_command(attempt)),
            ]
        )
    heads = [
        *columns("name", "Solver", _noun(attempts)),
        Column("Evidence", "prose"),
        *columns("name", "Log", "Trace"),
        Column(f"To get a small {_noun(attempts)} that shows it", "command"),
    ]
    caption = "Each command needs the built directory, with its model files, at the path that it gives."
    return Table(name, caption, heads, rows).without_empty_columns()


def _evidence(attempt: Attempt) -> str:
    record = attempt.record
    sentences = [record.message.rstrip(".") or record.verdict]
    if record.promise is None and record.row_violation is not None:  # or the message has the numbers
        violation, distance = error_cell(record.row_violation).text, error_cell(record.distance).text
        sentences.append(f"Its point violates a row by {violation}, and is {distance} from the optimum")
    if share := _share(attempt):
        sentences.append(f"Seen {share}")
    return ". ".join(sentences) + "."


def _share(attempt: Attempt) -> str:
    first = min(each.permutation for each in attempt.alike)
    order = f", first in permutation {first}" if first else ""
    some = len(attempt.alike) < len(attempt.records)
    return f"in {len(attempt.alike)} of {len(attempt.records)} solves{order}" if some or order else ""


def shrink_command(attempt: Attempt) -> str:
    record = attempt.record
    directory, folder = _shown_path(attempt.origin.directory), f"faults/{record.instance}-{record.solver}"
    words = ("sparktope-bench", "shrink", directory, record.instance, "--solver", record.solver, "-o", folder)
    return shlex.join(words)


def _shown_path(directory: Path) -> str:
    """Shorten a path, since reports get published: from the working directory, or to its bare name."""
    here, path = Path.cwd(), Path(os.path.normpath(directory.absolute()))
    inside = [each for each in (path, path.resolve()) if each.is_relative_to(here) and here != here.parent]
    text = inside[0].relative_to(here).as_posix() if inside else path.name
    return f"./{text}" if text.startswith("-") else text


def sensitive_lps_table(attempts: Sequence[Attempt]) -> Table:
    """List the answers that are blamed on tolerance, by LP."""
    by_lp: dict[str, list[Attempt]] = defaultdict(list)
    for attempt in attempts:
        by_lp[attempt.lp].append(attempt)
    rows = [
        [
            Cell(lp),
            Cell("") if own[0].record.formulation == "mip" else bits_cell(own[0].record.amplification_bits),
            Cell(", ".join(each.solver for each in own if not each.solved)),
            Cell(", ".join(each.solver for each in own if each.solved)),
        ]
        for lp, own in by_lp.items()
    ]
    noun = _noun(attempts)
    heads = [Column(noun), _BITS, *columns("prose", "Too far to round to the optimum", "Near enough: solved")]
    caption = f"The {noun}s, with the solvers whose answers were within their promise but not the optimum."
    return Table("sensitive-lps", caption, heads, rows).without_empty_columns()


def answers_table(name: str, attempts: Sequence[Attempt], traces: Traces) -> Table:
    rows = [
        [*_identity(each), *_measures(each.record), traces.get(anchor(each), Cell(""))] for each in attempts
    ]
    heads = [
        *columns("name", _noun(attempts), "Solver", "Verdict"),
        *columns("number", "Row violation", "Integrality violation"),
        *columns("number", "Objective error", "Distance", "Wrong columns"),
        Column("Rounded outputs"),
        Column("Diagnosis", "prose"),
    ]
    caption = (
        "Each answer. Row violation is the largest in any row, and distance the largest difference "
        "from the optimum in any column."
    )
    table = Table(name, caption, heads, rows)
    return (
        table.without("Integrality violation") if _noun(attempts) == "LP" else table.without_empty_columns()
    )


def no_answers_table(attempts: Sequence[Attempt], out: Path) -> Table:
    rows = [[*_identity(each), Cell(each.record.message, link=_log_link(each, out))] for each in attempts]
    heads = [*columns("name", _noun(attempts), "Solver", "Verdict"), Column("Message", "prose")]
    return Table("no-answers", "The other solves that ended without an answer.", heads, rows)


def _measures(record: Record) -> list[Cell]:
    return [
        *map(error_cell, (record.row_violation, record.integrality_violation)),
        *map(error_cell, (record.objective_error, record.distance)),
        count_cell(record.wrong_columns),
        Cell({True: "right", False: "wrong", None: ""}[record.answer_right]),
    ]


def _identity(attempt: Attempt) -> list[Cell]:
    verdict = Cell(f"{attempt.record.verdict} {_share(attempt)}".strip(), style=attempt.category)
    return [Cell(attempt.lp, anchor=anchor(attempt)), Cell(attempt.solver), verdict]


def _log_link(attempt: Attempt, out: Path) -> str:
    log = attempt.origin.directory / attempt.record.log if attempt.record.log else None
    return quote(os.path.relpath(log, out)) if log and log.is_file() else ""


_LONGEST_OUTPUT = 60


def sizes_table(lps: Iterable[Instance | Record], noun: str) -> Table:
    """List each set of rows once, since the LPs of one size and formulation share it."""
    groups = {
        (
            lp.family,
            lp.size,
            lp.formulation,
            lp.rows,
            lp.columns,
            lp.nonzeros,
            lp.formulation == "mip" and lp.case,
        ): lp
        for lp in lps
    }
    rows = [
        [
            Cell(f"{lp.family}-{lp.size}" + (f"-{lp.case}" if lp.formulation == "mip" else "")),
            Cell(", ".join(f"{name} = {value}" for name, value in lp.params.items())),
            Cell(lp.formulation),
            count_cell(lp.bound.steps if isinstance(lp, Instance) else None),
            *map(count_cell, (lp.rows, lp.columns, lp.integer_columns or None, lp.nonzeros)),
            _file_size(lp),
        ]
        for lp in groups.values()
    ]
    heads = [
        *columns("name", "Name", "Parameters", "Formulation"),
        *columns("number", "Step bound", "Rows", "Columns", "Integer", "Non-zeros", "File"),
    ]
    caption = f"Sizes of the {noun}s. Files are measured uncompressed, in LP format where there is one."
    return Table("sizes", caption, heads, rows).without(
        *{"LP": ["Integer"], "MIP": ["Step bound"]}.get(noun, [])
    )


def outputs_table(lps: Iterable[Instance | Record]) -> Table:
    rows: dict[Sequence[Cell], None] = {}
    for lp in lps:
        name = Cell(f"{lp.family}-{lp.size}")
        rows[name, Cell(lp.case), count_cell(lp.steps), Cell(_outputs(lp.outputs))] = None
    heads = [*columns("name", "Name", "Input"), *columns("number", "Steps"), *columns("prose", "Outputs")]
    return Table("outputs", "The steps that each run takes, and its outputs.", heads, list(rows))


def _file_size(lp: Instance | Record) -> Cell:
    file = (lp.files.get("lp") or lp.files.get("mps")) if isinstance(lp, Instance) else None
    return Cell(human_bytes(file.content_bytes), file.content_bytes) if file else Cell("")


def _outputs(outputs: Mapping[str, JsonValue]) -> str:
    shown = []
    for name, value in outputs.items():
        text = json.dumps(value, separators=(",", ":"))
        if isinstance(value, list) and len(text) > _LONGEST_OUTPUT:
            shape = f"{len(value)} by {len(value[0])}" if isinstance(value[0], list) else len(value)
            text = f"({shape} bits)"
        shown.append(f"{name} = {text}")
    return ", ".join(shown)


# For each way not to solve an LP: its column, and how it reads in a sentence.
_UNSOLVED = {
    "gave-up": ("Gave up", "gave up"),
    "tolerance": ("Off, within tolerance", "off, within tolerance"),
    "timeout": ("Time-out", "time-out"),
    "memout": ("Out of memory", "out of memory"),
    "error": ("Error", "error"),
    "unknown": ("Off, blame unknown", "off, blame unknown"),
}


def standings_table(name: str, tried: pd.DataFrame, shift: float) -> Table:
    ranked, noun = standings(tried, shift), noun_for(tried["formulation"])
    caption = (
        f"Geometric mean times, shifted by {shift:g} s; each {noun} that is not solved costs the time limit. "
        "Solved means correct, or within the solver's tolerance and rounding to the optimum."
    )
    if any(each.left_out for each in ranked):
        caption += f" † is over fewer {noun}s: those unavailable or not run are left out."
    categories = [category for category in _UNSOLVED if any(each.unsolved[category] for each in ranked)]
    slowest = max((each.scaled or 0) for each in ranked if each.solved or each is ranked[0])
    rows = [
        [
            Cell(each.solver),
            # A solver that solved nothing has a mean, the time limit, but no speed to compare.
            _figure(each, each.scaled, each.scaled / slowest) if each.solved and each.scaled else Cell(""),
            _figure(each, each.mean),
            count_cell(each.tried),
            count_cell(each.solved, "all-solved" if each.solved == each.tried else ""),
            count_cell(each.correct),
            count_cell(each.faults, "fault"),
            count_cell(each.doubtful, "doubtful"),
            *(count_cell(each.unsolved[category], category) for category in categories),
        ]
        for each in ranked
    ]
    titles = ["Mean (s)", f"{noun}s", "Solved", "Correct", "Faults", "Doubtful"]
    titles += [_UNSOLVED[each][0] for each in categories]
    heads = [Column("Solver"), Column("Time, as a multiple of the best", "bar"), *columns("number", *titles)]
    table = Table(name, caption, heads, rows)
    return table if any(each.doubtful for each in ranked) else table.without("Doubtful")


def _figure(standing: Standing, value: float, bar: float = 0) -> Cell:
    return Cell(("†" if standing.left_out else "") + three_figures(value), value, bar=bar)


def precision_table(climbs: Sequence[Climb]) -> Table:
    names = sorted({name for climb in climbs for name in climb.ladders}, key=natural_order)
    apart = names if 1 < len(names) <= 4 else []
    top = max(grade for climb in climbs for ladder in climb.ladders.values() for grade in ladder)
    rows = [
        [
            Cell(climb.solver + (" †" if climb.left_out else "")),
            _reach_cell(climb.reach, top),
            Cell(promise_text(each.record for each in climb.attempts())),
            _end_cell(climb.reach),
            *(_reach_cell(reach_on([climb.ladders[n]])) if n in climb.ladders else Cell("") for n in apart),
        ]
        for climb in climbs
    ]
    caption = (
        'The grade up to which every LP was solved. "At least": a limit ended the climb, or the grades did.'
    )
    if any(climb.left_out for climb in climbs):
        caption += " † took fewer LPs."
    heads = [
        Column("Solver"),
        Column("Highest grade solved", "bar"),
        *columns("name", "Its tolerance", "What ended the climb"),
        *columns("number", *apart),
    ]
    return Table("highest-grades", caption, heads, rows)


def _reach_cell(reach: Reach, top: int | None = None) -> Cell:
    bar = (reach.grade or 0) / top if top else 0
    return Cell(str(reach), reach.grade or 0, bar=bar, plain=str(reach))


def _end_cell(reach: Reach) -> Cell:
    if reach.next_grade is None:
        return Cell("the grades ran out", style="faint")
    categories = [
        _UNSOLVED[category][1] if category in _UNSOLVED else category for category in reach.categories
    ]
    style = "fault" if "fault" in reach.categories else "faint" if reach.at_least else ""
    return Cell(f"{reach.next_grade}: {'; '.join(categories)}", style=style)


def promise_text(records: Iterable[Record]) -> str:
    """Give the feasibility tolerance, the optimality tolerance if it differs much, and those of a MIP."""
    texts: dict[str, None] = {}
    tried = (each for each in records if each.verdict != "unavailable")
    for promise, formulation in ((each.promise, each.formulation) for each in tried if each.promise):
        primal = max(promise.primal, promise.relative_primal)
        words = [short_error(primal) + (" relative" if promise.relative_primal else "")]
        if promise.dual and not primal / 3 < promise.dual < primal * 3:
            words.append(f"dual {short_error(promise.dual)}")
        if formulation == "mip":
            words += [f"integrality {short_error(promise.integrality)}"]
            words += [f"MIP gap {short_error(promise.relative_integer_gap)}"]
        texts["0 (exact)" if promise == EXACT else ", ".join(words)] = None
    fullest = [text for text in texts if not any(other.startswith(f"{text}, integ") for other in texts)]
    return "; ".join(fullest) or "unknown"


def orders_table(attempts: Sequence[Attempt]) -> Table:
    """Show how the order of rows and columns changed the times of the solvers that met several."""
    shuffled: dict[str, list[Attempt]] = defaultdict(list)
    for attempt in attempts:
        if len({record.permutation for record in attempt.records}) > 1:
            shuffled[attempt.solver].append(attempt)
    noun = _noun(attempts)
    titles = (f"{noun}s", "Solved in every order", "Solved in some", "Shuffled / as built", "Mean spread")
    heads = [Column("Solver"), *columns("number", *titles, "Widest spread"), Column("Widest on")]
    caption = (
        f"Each {noun}'s spread is its time in the slowest order over that in the fastest. Ratios are "
        f"geometric means over the {noun}s that were solved in every order."
    )
    return Table("orders", caption, heads, [_orders_row(*each) for each in sorted(shuffled.items())])


def _orders_row(solver: str, attempts: Sequence[Attempt]) -> list[Cell]:
    times = {
        each.lp: {order: max(time, SHORTEST_TIME) for order, time in each.seconds_by_order.items()}
        for each in attempts
        if each.solved and len(each.seconds_by_order) > 1
    }
    spreads = {lp: max(own.values()) / min(own.values()) for lp, own in times.items()}
    against_built = [
        geometric_mean(time for order, time in own.items() if order) / own[0]
        for own in times.values()
        if 0 in own
    ]
    some = sum(not each.solved and any(record.solved for record in each.records) for each in attempts)
    widest = max(spreads, key=spreads.__getitem__, default="")
    return [
        Cell(solver),
        *map(count_cell, (len(attempts), len(times), some)),
        *map(_mean_cell, (against_built, list(spreads.values()), [spreads[widest]] if widest else [])),
        Cell(widest),
    ]


def _mean_cell(ratios: Sequence[float]) -> Cell:
    return Cell(f"{geometric_mean(ratios):.2f}", geometric_mean(ratios)) if ratios else Cell("")


def times_table(objective: str, attempts: Sequence[Attempt]) -> Table:
    solvers = sorted({attempt.solver for attempt in attempts})
    by_lp: dict[tuple[str, int, float | None], dict[str, Cell]] = defaultdict(dict)
    for each in attempts:
        by_lp[each.lp, each.record.nonzeros, each.record.amplification_bits][each.solver] = _time_cell(each)
    rows = [
        [Cell(lp), count_cell(nonzeros), bits_cell(bits), *(cells.get(name, Cell("")) for name in solvers)]
        for (lp, nonzeros, bits), cells in by_lp.items()
    ]
    kind = "MIPs" if objective == "cost" else f"{objective} LPs"
    caption = (
        f"Wall-clock seconds to read and solve the {kind}. A time in brackets is that of an answer "
        "too far from the optimum to count; n/a means unavailable, and a blank not run."
    )
    if any(len(attempt.seconds_by_order) > 1 for attempt in attempts):
        caption += " A range is from the fastest order of rows and columns to the slowest."
    heads = [Column(_noun(attempts)), Column("Non-zeros", "number"), _BITS, *columns("number", *solvers)]
    table = Table(f"times-{objective}", caption, heads, rows)
    return table.without(_BITS.title) if objective == "cost" else table


def _time_cell(attempt: Attempt) -> Cell:
    category, seconds, tip = attempt.category, attempt.seconds, attempt.record.message
    if category == "unavailable":
        return Cell("n/a", style=category, tip=tip)
    cell = Cell(category, tip=tip)
    if category != "correct":
        cell = replace(cell, style=category, link=f"#{anchor(attempt)}")
    if seconds is None:
        return cell
    text = three_figures(seconds)
    if attempt.solved:
        times = attempt.seconds_by_order.values()
        spread = f"{three_figures(min(times))} to {three_figures(max(times))}" if len(times) > 1 else ""
        return replace(cell, text=text, number=seconds, aside=spread)
    if category in ("tolerance", "doubtful", "unknown") and attempt.record.verdict in BAD_ANSWERS:
        # A spreadsheet would read the bracketed time as a negative number.
        return replace(cell, text=f"({text})", number=seconds, plain=f"{attempt.record.verdict} after {text}")
    return cell


def setup_table(solves: Sequence[Solve]) -> Table:
    """List each solver's set-up, in more than one row if its limits or its machine varied."""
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
    table = Table("setup", "Solver versions, options, limits and machines.", heads, rows)
    has_lps = any(solve.record.formulation != "mip" for solve in solves)
    return table if has_lps else table.without("Correct within")


def _options(record: Record) -> str:
    words = [shlex.join(record.command)] if record.command else []
    words += [f"accuracy {record.accuracy:g}"] if record.accuracy else []
    for name, value in record.options.items():
        words.append(f"{name}={value if isinstance(value, str) else json.dumps(value)}")
    return ", ".join(words) or "defaults"
