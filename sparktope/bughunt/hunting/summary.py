"""The summary of a hunt, as sentences and as the folder's index page."""

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sparktope.bughunt.hunting.finds import PAGE, Find, options_text
from sparktope.bughunt.hunting.replay import Replayed
from sparktope.bughunt.hunting.scheduler import Scheduler
from sparktope.bughunt.hunting.work import Tally
from sparktope.files import write_text
from sparktope.machine import anonymous
from sparktope.models.status import CLAIMS
from sparktope.pages.markup import cut, render
from sparktope.pages.table import Cell, Table, columns, count_cell, counted
from sparktope.version import __version__

FEWEST_JUDGED = 10  # A hunt that runs out of time must have judged so many answers to count.
LEAST_SHARE_TAKEN, LEAST_SHARE_ANSWERED = 0.1, 0.5  # The second is a share of the models that it takes.

GROUPS = "Each has one kind of failure and the same place or cures, so it is only probably one bug."
NOTHING = "That is no proof that it is right: these models are small, and of a few families."
EXTREME = "These need an extreme number, so a solver's authors may think less of them."

FAILURES = {
    "infeasible": "calls a feasible model infeasible",
    "unbounded": "calls a bounded model unbounded",
    "crash": "crashes",
    "hang": "does not stop",
    "error": "fails with an error",
    "violation": "calls an infeasible point optimal",
    "cost": "calls a worse point optimal",
    "objective": "states a false objective value",
    "duals": "gives false duals",
    "ray": "gives a false ray",
    "bound": "states a false bound",
    "gave-up": "gives up",
    "timeout": "runs out of time",
}
ENDINGS = {
    "false": "false answers",
    "timeout": "time-outs",
    "gave-up": "give-ups",
    "stopped": "ended without a claim",
    "memout": "out of memory",
    "unavailable": "models that it does not take",
    "rejected": "options that it does not take together",
    "error": "errors",
}


@dataclass(frozen=True)
class Hunted:
    models: int
    solves: int  # Those for shrinking and for old finds are not counted.
    seconds: float
    finds: list[Find]  # The solver fails on these, old or new. The commonest come first, extreme ones last.
    mended: list[Find]
    endings: dict[str, int]  # It counts the solves by their status, or as "false" if they had a fault.
    unshrunk: int  # There was no time for so many faults that are like no known one.
    unrepeated: int  # So many faults could not be confirmed, such as hangs that did not repeat.
    first_find_seconds: float | None
    interrupted: bool
    page: Path
    new: list[str]  # The folder did not have the finds of these names, or had them as mended.
    replayed: int  # So many old finds got an answer or a fault.
    of_others: list[str]  # These finds are open under another solver's name, and did not fail here.
    doubtful: int
    doubts: list[str]  # These describe the gravest doubtful answer of each kind.
    unchecked: list[str]  # The solver never gave these: any of "duals", "rays" and "bounds".
    inconclusive: str  # It says why too little was judged to pass a gate, if that is so.

    def sentences(self) -> list[str]:
        said = [self._tried()]
        if self.doubtful:
            beyond = "They are beyond its tolerances, but scaling could explain them, so they are not blamed."
            said += [f"Doubtful answers: {self.doubtful:,}. {beyond} The gravest:", *self.doubts]
        if self.unchecked:
            said.append(f"Not checked, since it gave none: {', '.join(self.unchecked)}.")
        if self.unrepeated:
            said.append(f"Not reported, since they could not be confirmed: {self.unrepeated:,}.")
        if self.unshrunk:
            said.append(f"Not shrunk yet: {self.unshrunk:,}. The same command goes on with them.")
        if self.of_others:
            said.append(
                f"Open under another solver's name, and not failing here: {', '.join(self.of_others)}."
            )
        if self.finds:
            said.append(f"{counted(len(self.finds), 'group')} of finds, {len(self.new):,} new. {GROUPS}")
        if self.inconclusive:
            said.append(f"This hunt is inconclusive: {self.inconclusive}.")
        elif not self.finds:
            old = "None of them fails." if self.replayed else "The folder has no finds to try."
            said.append(f"Nothing was found. {NOTHING}" if self.models else old)
        return said

    def _tried(self) -> str:
        tried = f"{counted(self.models, 'model')} and {counted(self.solves, 'solve')}"
        if self.replayed:
            tried = counted(self.replayed, "old find") + f", {tried}" * bool(self.models)
        tried += f" in {self.seconds:g} s" + ", until it was interrupted" * self.interrupted
        amiss = (
            f"{words}: {self.endings[each]:,}" for each, words in ENDINGS.items() if each in self.endings
        )
        return "; ".join([tried, *amiss]) + "."


def summarise(
    scheduler: Scheduler,
    replayed: Sequence[Replayed],
    began: float,
    *,
    interrupted: bool,
    replay: bool,
) -> Hunted:
    tally, solver = scheduler.tally, scheduler.solver
    others = [each for each in replayed if each.find.solver != solver]
    failing = [each.find for each in others if each.passes is False] + scheduler.finds
    finds = in_order(list({find.name: find for find in failing}.values()))
    known = {each.find.name for each in replayed if not each.is_back}
    judged = sum(each.passes is not None for each in replayed)
    unshrunk = len(scheduler.leads) + scheduler.dropped
    if replay:
        inconclusive = _too_little_replayed(replayed)
    elif scheduler.is_deserted:
        inconclusive = "the cluster had no workers left"
    elif unshrunk:
        inconclusive = "some faults that may be new were left unshrunk"
    else:
        inconclusive = too_little_judged(tally, scheduler.gone, scheduler.has_drawn_all)
    return Hunted(
        models=tally.models.total(),
        solves=tally.endings.total(),
        seconds=round(time.monotonic() - began, 1),
        finds=finds,
        mended=[each.find for each in replayed if each.passes and (replay or each.find.solver == solver)],
        endings=tally.by_ending(),
        unshrunk=unshrunk,
        unrepeated=scheduler.gone,
        first_find_seconds=scheduler.first_find and round(scheduler.first_find - began, 1),
        interrupted=interrupted,
        page=scheduler.folder.path / PAGE,
        new=[find.name for find in finds if find.name not in known],
        replayed=judged,
        of_others=[each.find.name for each in others if each.passes is not False and not each.find.mended],
        doubtful=tally.doubtful,
        doubts=[doubt.words for doubt in tally.gravest_doubts.values()],
        unchecked=sorted({name for name, _ in tally.certificates if not tally.certificates[name, True]}),
        inconclusive="Sparktope itself failed on some models" if tally.own_errors else inconclusive,
    )


def _too_little_replayed(replayed: Sequence[Replayed]) -> str:
    if any(each.passes is False for each in replayed):
        return ""
    if unanswered := [each.find.name for each in replayed if each.passes is None and not each.is_declined]:
        return f"there was no answer to {', '.join(unanswered)}"
    return (
        "the solver takes none of the finds"
        if replayed and all(each.is_declined for each in replayed)
        else ""
    )


def too_little_judged(tally: Tally, unrepeated: int, has_drawn_all: bool) -> str:
    """Say why finding nothing in these solves would mean too little, or return an empty text."""
    endings, solves = Counter(tally.by_ending()), tally.endings.total()
    taken = solves - endings["unavailable"]
    judged = max(0, sum(endings[each] for each in ("false", *CLAIMS)) - unrepeated)
    if taken < LEAST_SHARE_TAKEN * solves:
        return f"the solver took the model in only {taken:,} of {counted(solves, 'solve')}; draw another kind"
    if judged < LEAST_SHARE_ANSWERED * taken:
        return f"only {judged:,} of {counted(taken, 'solve')} ended with an answer"
    if judged < (1 if has_drawn_all else FEWEST_JUDGED):
        return f"there was time to judge only {counted(judged, 'answer')}"
    return ""


def in_order(finds: Sequence[Find]) -> list[Find]:
    return sorted(finds, key=lambda find: (bool(find.extreme), -find.count))


def what_it_does(find: Find) -> str:
    return FAILURES[find.failure] + ", at times" * find.is_erratic


def write_page(hunted: Hunted, scheduler: Scheduler) -> None:
    setup, tally = scheduler.setup, scheduler.tally
    finds = sorted(in_order(scheduler.folder.contents.finds), key=lambda find: (find.mended, find.solver))
    caption = "The smallest case of each group, from every hunt in this folder."
    tables = [
        _finds("finds", caption, [find for find in finds if not find.extreme]),
        _finds("extreme", EXTREME, [find for find in finds if find.extreme]),
    ]
    text = render(
        "hunt.html.j2",
        title=f"A hunt on {scheduler.solver} {setup.solver.description.version}",
        sparktope=__version__,
        sentences=hunted.sentences(),
        restricted=setup.solver.description.restricted,
        finds=[table for table in tables if table.rows],
        method=f"Each solve had {setup.time_limit:g} s, and {tally.varied:,} of them had other switches set.",
        tried=[_endings(tally), _models(tally.models)] if tally.models else [],
    )
    write_text(hunted.page, text)


def _finds(name: str, caption: str, finds: list[Find]) -> Table:
    heads = [*columns("name", "Report", "Solver", "It"), *columns("number", "Rows", "Columns", "Seen")]
    rows = [
        [
            Cell(find.name, link=find.inside(Path()).readme.as_posix()),
            Cell(find.solver, aside=find.version),
            Cell(
                what_it_does(find),
                style="faint" if find.mended else "fault",
                aside="mended" if find.mended else find.extreme or "as documented" * bool(find.caveats),
            ),
            *map(count_cell, (find.rows, find.columns, find.count)),
            Cell(options_text(find.options, "\n") or "none", style="lines" if find.options else "faint"),
            Cell("\n".join(find.cures) or "none found", style="lines" if find.cures else "faint"),
        ]
        for find in finds
    ]
    return Table(name, caption, [*heads, *columns("name", "Options needed", "Cures")], rows)


def _endings(tally: Tally) -> Table:
    kinds = sorted({kind for kind, _ in tally.endings})
    rows = [
        [
            Cell(
                ENDINGS.get(ending, f"said {ending.replace('-', ' ')}"), style="fault" * (ending == "false")
            ),
            *(count_cell(tally.endings[kind, ending]) for kind in kinds),
            Cell(cut(anonymous(tally.examples.get(ending, "")), 200) if ending in ENDINGS else ""),
        ]
        for ending in tally.by_ending()
    ]
    counts = columns("number", *map(_title, kinds))
    return Table(
        "endings",
        "The solves.",
        [*columns("name", "Ending"), *counts, *columns("prose", "For example")],
        rows,
    )


def _models(models: Counter[tuple[str, str, str]]) -> Table:
    statuses = sorted({key[2] for key in models}, key=lambda status: (status != "optimal", status))
    rows = [
        [Cell(_title(kind)), Cell(family), *(count_cell(models[kind, family, each]) for each in statuses)]
        for kind, family in sorted({key[:2] for key in models})
    ]
    heads = [*columns("name", "Kind", "Family"), *columns("number", *map(str.capitalize, statuses))]
    return Table("models", "The models, by what is known of them.", heads, rows)


def _title(kind: str) -> str:
    return kind.upper() if kind in ("lp", "mip") else kind.capitalize()
