"""The tables with a row for each solver: its speed, its highest grade, and its spread over orders."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import geometric_mean

from sparktope.benchmarking.report.grades import Climb, Reach, reach_on
from sparktope.benchmarking.report.merge import natural_order
from sparktope.benchmarking.report.outcomes import Outcome
from sparktope.benchmarking.report.standings import Standing
from sparktope.benchmarking.report.statistics import SHORTEST_TIME
from sparktope.benchmarking.runs.record import Record
from sparktope.pages.table import (
    Cell,
    Column,
    Table,
    columns,
    count_cell,
    listed,
    short_error,
    three_figures,
)
from sparktope.solvers.plugin import EXACT

# For each way not to solve an LP: its column, and how it reads in a sentence.
_UNSOLVED = {
    "gave-up": ("Gave up", "gave up"),
    "tolerance": ("Off, within tolerance", "off, within tolerance"),
    "timeout": ("Time-out", "time-out"),
    "memout": ("Out of memory", "out of memory"),
    "error": ("Error", "error"),
    "unknown": ("Off, blame unknown", "off, blame unknown"),
}


def standings_table(name: str, ranked: Sequence[Standing], shift: float) -> Table:
    caption = (
        f"Geometric mean times, shifted by {shift:g} s; an LP that is not solved costs the time limit. "
        "Solved means correct, or within the solver's tolerance and rounding to the optimum."
    )
    if any(each.left_out for each in ranked):
        caption += " † is over fewer LPs: those unavailable or not run are left out."
    endings = [ending for ending in _UNSOLVED if any(each.unsolved[ending] for each in ranked)]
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
            *(count_cell(each.unsolved[ending], ending) for ending in endings),
        ]
        for each in ranked
    ]
    titles = ("Mean (s)", "LPs", "Solved", "Correct", "Faults", *(_UNSOLVED[each][0] for each in endings))
    heads = [Column("Solver"), Column("Time, as a multiple of the best", "bar"), *columns("number", *titles)]
    return Table(name, caption, heads, rows)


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
            Cell(promise_text(each.record for each in climb.outcomes())),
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
    endings = [_UNSOLVED[ending][1] if ending in _UNSOLVED else ending for ending in reach.endings]
    style = "fault" if "fault" in reach.endings else "faint" if reach.at_least else ""
    return Cell(f"{reach.next_grade}: {'; '.join(endings)}", style=style)


def promise_text(records: Iterable[Record]) -> str:
    """The feasibility tolerance, and the optimality tolerance where that is of another size."""
    texts: dict[str, None] = {}
    for promise in (record.promise for record in records if record.promise):
        primal = max(promise.primal, promise.relative_primal)
        words = [short_error(primal) + (" relative" if promise.relative_primal else "")]
        if promise.dual and not primal / 3 < promise.dual < primal * 3:
            words.append(f"dual {short_error(promise.dual)}")
        texts["0 (exact)" if promise == EXACT else ", ".join(words)] = None
    return listed(list(texts)) if texts else "unknown"


def orders_table(outcomes: Sequence[Outcome]) -> Table:
    """For the solvers that met an LP in more than one order."""
    shuffled: dict[str, list[Outcome]] = defaultdict(list)
    for outcome in outcomes:
        if len({record.permutation for record in outcome.records}) > 1:
            shuffled[outcome.solver].append(outcome)
    titles = ("LPs", "Solved in every order", "Solved in some", "Shuffled / as built", "Mean spread")
    heads = [Column("Solver"), *columns("number", *titles, "Widest spread"), Column("Widest on")]
    caption = (
        "An LP's spread is its time in the slowest order over that in the fastest. Ratios are geometric "
        "means over the LPs that were solved in every order."
    )
    return Table("orders", caption, heads, [_orders_row(*each) for each in sorted(shuffled.items())])


def _orders_row(solver: str, outcomes: Sequence[Outcome]) -> list[Cell]:
    times = {
        each.lp: {order: max(time, SHORTEST_TIME) for order, time in each.seconds_by_order.items()}
        for each in outcomes
        if each.solved and len(each.seconds_by_order) > 1
    }
    spreads = {lp: max(own.values()) / min(own.values()) for lp, own in times.items()}
    against_built = [
        geometric_mean(time for order, time in own.items() if order) / own[0]
        for own in times.values()
        if 0 in own
    ]
    some = sum(not each.solved and any(record.solved for record in each.records) for each in outcomes)
    widest = max(spreads, key=spreads.__getitem__, default="")
    return [
        Cell(solver),
        *map(count_cell, (len(outcomes), len(times), some)),
        *map(_mean_cell, (against_built, list(spreads.values()), [spreads[widest]] if widest else [])),
        Cell(widest),
    ]


def _mean_cell(ratios: Sequence[float]) -> Cell:
    return Cell(f"{geometric_mean(ratios):.2f}", geometric_mean(ratios)) if ratios else Cell("")
