"""What weakens a comparison: LPs that it leaves out, and conditions that differ."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from statistics import median

from sparktope.benchmarking.report.comparing.pairs import SHORTEST_USEFUL, Pair, is_comparable
from sparktope.benchmarking.report.comparing.sides import Side
from sparktope.benchmarking.runs.record import Record
from sparktope.files import human_bytes
from sparktope.pages.table import counted, listed

_LONGEST_PAUSE = 30  # seconds between two solves that still count as taking turns
_CONDITIONS: dict[str, Callable[[Record], str]] = {
    "machine, so its times may not compare": lambda each: str(each.machine),
    "number of solves at once": lambda each: str(each.jobs),
    "time limit": lambda each: f"{each.time_limit:g} s",
    "memory limit": lambda each: human_bytes(each.memory_limit) if each.memory_limit else "none",
    "tolerance for 'correct'": lambda each: f"{each.tolerance:g}",
    "accuracy": lambda each: f"{each.accuracy:g}" if each.accuracy else "the solver's own",
    "file format": lambda each: each.file_format or "unknown",
}


def unpaired(base: Side, new: Side, pairs: Sequence[Pair]) -> Iterator[str]:
    """Why each LP that is in no pair is left out."""
    paired = {pair.lp_id for pair in pairs}
    for side, other in ((base, new), (new, base)):
        names, ids = {each.instance for each in other.records}, {each.lp_id for each in other.records}
        left = [each for each in side.records if each.lp_id not in paired]
        if refused := [each for each in left if each.verdict == "unavailable"]:
            yield from _naming(f"{side} was unavailable ({refused[0].message}) for", refused)
        old = [each for each in left if each.verdict != "unavailable" and not is_comparable(each)]
        yield from _naming(f"{side} has old results that do not say whether it solved", old)
        alone = [each for each in left if each.lp_id not in ids]
        yield from _naming(f"only {side} has results for", (r for r in alone if r.instance not in names))
        if side is base:
            changed = (each for each in alone if each.instance in names)
            yield from _naming("the name is the same but the rows, objective or input differ for", changed)


def timed_apart(pairs: Sequence[Pair]) -> Iterator[str]:
    """If one side was done before the other began, or most solves of an LP were far apart."""
    solves = [both for pair in pairs if pair.times() for both in zip(pair.base, pair.new, strict=False)]
    solves = [(base, new) for base, new in solves if base != new and _end(base) and _end(new)]
    if not solves:
        return
    sides = [sorted(map(_end, side)) for side in zip(*solves, strict=True)]
    first, second = sorted(sides)
    pauses = (abs(_end(base) - _end(new)) - (max(base, new, key=_end).seconds or 0) for base, new in solves)
    in_series = len(solves) > 1 and first[-1] <= second[0] and first[0] < second[0]  # ends are whole seconds
    if in_series or median(pauses) > _LONGEST_PAUSE:
        base, new = (f"{datetime.fromtimestamp(median(side), UTC):%Y-%m-%d %H:%M:%S}" for side in sides)
        yield (
            f"the two builds were timed at different times, the base around {base} and the new one around "
            f"{new} UTC, so a change in the machine's load would look like one in speed; "
            "--retime solves both again, in turn"
        )


def _end(record: Record) -> float:
    """0 if the record does not say."""
    with suppress(ValueError):
        return datetime.fromisoformat(record.finished).timestamp()
    return 0


def weaknesses(pairs: Sequence[Pair]) -> Iterator[str]:
    if all(pair.base == pair.new for pair in pairs):
        yield "both sides are the very same results; to keep two builds apart, run each with its own --name"
    close = (pair.new[0] for pair in pairs if pair.has_close_call())
    yield from _naming("a time-out is no failure, since the base took half the limit or more, on", close)
    tiny = (
        pair.new[0]
        for pair in pairs
        if all(each.solved and (each.seconds or 0) <= SHORTEST_USEFUL for each in (*pair.base, *pair.new))
    )
    yield from _naming(f"the ratio leaves out times of {SHORTEST_USEFUL:g} s or less on both sides, on", tiny)
    sides = [each for pair in pairs for each in pair.base], [each for pair in pairs for each in pair.new]
    for condition, read in _CONDITIONS.items():
        if any(set(map(read, pair.base)) != set(map(read, pair.new)) for pair in pairs):
            before, after = ("; ".join(sorted(set(map(read, side)))) for side in sides)
            yield f"the new side has another {condition}: {after}, where the base has {before}"
    for name, side in zip(("base", "new side"), sides, strict=True):
        if len({(each.solver_version, each.command, repr(each.options)) for each in side}) > 1:
            yield f"the {name} mixes results from different versions or options"


def _naming(opening: str, records: Iterable[Record]) -> Iterator[str]:
    if names := sorted({record.instance for record in records}):
        yield f"{opening} {counted(len(names), 'LP')}: {listed(names, 4)}"
