"""The summary of a hunt, as sentences and as the folder's index page."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from sparktope.bughunt.hunting.finds import Find
from sparktope.bughunt.hunting.scheduler import Scheduler
from sparktope.files import write_text
from sparktope.machine import anonymous
from sparktope.pages.markup import cut, render
from sparktope.pages.table import Cell, Table, columns, count_cell, counted
from sparktope.solvers.options import as_word
from sparktope.version import __version__

GROUPS = "Each has one kind of failure and the same cures, so it is only probably one bug."
NOTHING = "That is no proof that it is right: these models are small, and of a few families."

FAILURES = {
    "infeasible": "calls a feasible model infeasible",
    "unbounded": "calls a bounded model unbounded",
    "crash": "crashes",
    "hang": "ignores its time limit",
    "violation": "calls an infeasible point optimal",
    "cost": "calls a worse point optimal",
    "objective": "states a false objective value",
}
ENDINGS = {
    "false": "false answers",
    "timeout": "time-outs",
    "gave-up": "give-ups",
    "stopped": "stopped at another limit",
    "memout": "out of memory",
    "unavailable": "models that it does not take",
    "rejected": "options that it does not take together",
    "error": "errors, which claim nothing",
}


@dataclass(frozen=True)
class Hunted:
    models: int
    solves: int  # without those for shrinking
    seconds: float
    finds: list[Find]  # this solver's, old ones too unless they are mended; the commonest first
    mended: list[Find]
    endings: dict[str, int]  # of the solves: "false", or else the status
    unshrunk: int  # false answers that there was no time for
    unrepeated: int  # false answers that did not come again in a fresh process
    first_find_seconds: float | None
    interrupted: bool
    page: Path

    def sentences(self) -> list[str]:
        tried = f"{counted(self.models, 'model')} and {counted(self.solves, 'solve')} in {self.seconds:g} s"
        amiss = [
            f"{words}: {self.endings[each]:,}" for each, words in ENDINGS.items() if each in self.endings
        ]
        said = ["; ".join([tried + ", until it was interrupted" * self.interrupted, *amiss]) + "."]
        if self.unrepeated:
            said.append(f"Not reported, since they did not repeat in a fresh process: {self.unrepeated:,}.")
        if self.unshrunk:
            said.append(f"Not shrunk yet: {self.unshrunk:,}. The same command goes on with them.")
        if self.finds:
            said.append(f"{counted(len(self.finds), 'group')} of finds. {GROUPS}")
        elif not self.unshrunk:
            said.append(f"Nothing was found. {NOTHING}")
        return said


def options_text(find: Find, between: str = " ") -> str:
    return between.join(f"{name}={as_word(value)}" for name, value in find.options.items())


def write_page(hunted: Hunted, scheduler: Scheduler) -> None:
    setup, tally = scheduler.setup, scheduler.tally
    solver = f"{scheduler.solver} {setup.solver.description.version}"
    finds = sorted(scheduler.folder.contents.finds, key=lambda find: (find.mended, find.solver, -find.count))
    text = render(
        "hunt.html.j2",
        title=f"A hunt on {solver}",
        sparktope=__version__,
        sentences=hunted.sentences(),
        restricted=setup.solver.description.restricted,
        finds=_finds(finds) if finds else None,
        method=f"Each solve had {setup.time_limit:g} s, and {tally.varied:,} of them had other switches set.",
        tried=[_endings(scheduler), _models(tally.models)],
    )
    write_text(hunted.page, text)


def _finds(finds: list[Find]) -> Table:
    heads = [*columns("name", "Report", "Solver", "It"), *columns("number", "Rows", "Columns", "Seen")]
    rows = [
        [
            Cell(find.name, link=f"{find.name}/{find.readme.name}"),
            Cell(find.solver, aside=find.version),
            Cell(
                FAILURES[find.failure],
                style="faint" if find.mended else "fault",
                aside="mended" * find.mended,
            ),
            *map(count_cell, (find.rows, find.columns, find.count)),
            Cell(options_text(find, "\n") or "none", style="lines" if find.options else "faint"),
            Cell("\n".join(find.cures) or "none found", style="lines" if find.cures else "faint"),
        ]
        for find in finds
    ]
    caption = "The smallest case of each group, from every hunt in this folder."
    return Table("finds", caption, [*heads, *columns("name", "Options needed", "Cures")], rows)


def _endings(scheduler: Scheduler) -> Table:
    tally = scheduler.tally
    rows = [
        [
            Cell(
                ENDINGS.get(ending, f"said {ending.replace('-', ' ')}"), style="fault" * (ending == "false")
            ),
            *(count_cell(tally.endings[kind, ending]) for kind in ("lp", "mip")),
            Cell(cut(anonymous(tally.examples.get(ending, "")), 200) if ending in ENDINGS else ""),
        ]
        for ending in tally.by_ending()
    ]
    heads = [*columns("name", "Ending"), *columns("number", "LP", "MIP"), *columns("prose", "For example")]
    return Table("endings", "The solves.", heads, rows)


def _models(models: Counter[tuple[str, str, str]]) -> Table:
    statuses = ("optimal", "infeasible", "unbounded")
    rows = [
        [Cell(kind.upper()), Cell(family), *(count_cell(models[kind, family, each]) for each in statuses)]
        for kind, family in sorted({key[:2] for key in models})
    ]
    heads = [*columns("name", "Kind", "Family"), *columns("number", *map(str.capitalize, statuses))]
    return Table("models", "The models, by their true answer.", heads, rows)
