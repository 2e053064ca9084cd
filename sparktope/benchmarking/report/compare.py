"""`compare` tells whether a change to a solver made it fail on more instances, or made it slower."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import cycle, zip_longest
from pathlib import Path
from statistics import median
from typing import Literal

from tqdm import tqdm

from sparktope.benchmarking.directory.names import noun_for
from sparktope.benchmarking.report.timings import (
    CONFIDENCE,
    FEWEST,
    SHORTEST_USEFUL,
    Pair,
    Ratio,
    Timing,
    has_time,
    is_comparable,
    is_short,
    pair_up,
    ratio_of,
    single_solves,
    timing_of,
)
from sparktope.benchmarking.runs.record import Record
from sparktope.benchmarking.runs.store import RESULTS, read_records
from sparktope.errors import InputError, Place, nearest
from sparktope.files import human_bytes
from sparktope.pages.table import counted, listed


@dataclass(frozen=True)
class Side:
    directory: Path
    solver: str | None  # `None` while the records are those of several
    records: Sequence[Record]

    def __str__(self) -> str:
        return f"{self.directory}:{self.solver}"

    def solvers(self) -> list[str]:
        return sorted({record.solver for record in self.records})

    def of(self, solver: str) -> "Side":
        known = self.solvers()
        alike = [solver] if solver in known else [name for name in known if name.lower() == solver.lower()]
        if len(alike) != 1:
            place = Place(str(self.directory))
            raise InputError(f"there is no result of '{solver}' here", place, nearest(solver, known))
        return Side(self.directory, alike[0], [each for each in self.records if each.solver == alike[0]])


def read_sides(base: str | Path, new: str | Path) -> tuple[Side, Side]:
    """A side that has several solvers and names none takes the name from the other directory."""
    first, second = _read(str(base)), _read(str(new))
    return _settled(first, second), _settled(second, first)


def _read(text: str) -> Side:
    folder, _, solver = text.rpartition(":")
    if not folder or Path(text).is_dir():
        folder, solver = text, ""
    directory = Path(folder)
    side = Side(directory, None, read_records(directory) if (directory / RESULTS).is_file() else [])
    if not side.records:
        hint = "give DIR or DIR:SOLVER, where DIR is a directory that 'sparktope-bench run' wrote to"
        raise InputError("there are no results here", Place(folder), hint)
    return side.of(solver or side.solvers()[0]) if solver or len(side.solvers()) == 1 else side


def _settled(side: Side, other: Side) -> Side:
    if side.solver:
        return side
    if other.solver and other.solver in side.solvers() and not side.directory.samefile(other.directory):
        return side.of(other.solver)
    message = f"there are results of several solvers here: {', '.join(side.solvers())}"
    hint = f"name one, as in {side.directory}:{side.solvers()[0]}"
    raise InputError(message, Place(str(side.directory)), hint)


_LONGEST_PAUSE = 30  # seconds between two solves that still count as taking turns
# Each reads a condition from a record, and gives nothing if the record does not say.
_CONDITIONS: dict[str, Callable[[Record], str]] = {
    "machine, so its times may not compare": lambda each: str(each.machine),
    "number of solves at once": lambda each: str(each.jobs),
    "time limit": lambda each: f"{each.time_limit:g} s",
    "memory limit": lambda each: human_bytes(each.memory_limit) if each.memory_limit else "none",
    "tolerance for 'correct'": lambda each: f"{each.tolerance:g}",
    "accuracy": lambda each: f"{each.accuracy:g}" if each.accuracy else "the solver's own",
    "MIP gap": lambda each: (
        f"{each.promise.relative_integer_gap:g}" if each.promise and each.formulation == "mip" else ""
    ),
    "file format": lambda each: each.file_format or "unknown",
}


def unpaired(base: Side, new: Side, pairs: Sequence[Pair]) -> Iterator[str]:
    """Yield a note on why each instance that is in no pair is left out."""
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
    """Yield a note if one side was done before the other began, or most paired solves were far apart."""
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
    """Return the time at which a solve ended, or 0 if its record does not say."""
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
        stated = ([set(map(read, side)) - {""} for side in (pair.base, pair.new)] for pair in pairs)
        if any(base and new and base != new for base, new in stated):
            before, after = ("; ".join(sorted(set(map(read, side)) - {""})) for side in sides)
            yield f"the new side has another {condition}: {after}, where the base has {before}"
    for name, side in zip(("base", "new side"), sides, strict=True):
        if len({(each.solver_version, each.command, repr(each.options)) for each in side}) > 1:
            yield f"the {name} mixes results from different versions or options"


def _naming(opening: str, records: Iterable[Record]) -> Iterator[str]:
    if names := {record.instance: record.formulation for record in records}:
        yield f"{opening} {counted(len(names), noun_for(names.values()))}: {listed(sorted(names), 4)}"


def retimed(pairs: Sequence[Pair], base: Path, new: Path, progress: bool) -> list[Pair]:
    """Return the same pairs, with new records for those that have a time. Any other failure stands."""
    from sparktope.benchmarking.runs.solve_again import StoredSolves  # slow to import

    stored = (
        StoredSolves(base, [each for pair in pairs for each in pair.base]),
        StoredSolves(new, [each for pair in pairs for each in pair.new]),
    )
    # They go first by turns, so that neither gains from a warm cache or from a load that rises.
    orders = cycle([(0, 1), (1, 0)])

    def again(pair: Pair) -> Pair:
        if not any(each.solved for each in (*pair.base, *pair.new)):
            return pair  # both would only use up their limits
        fresh: tuple[list[Record], list[Record]] = [], []
        for both in zip_longest(pair.base, pair.new):
            for side in next(orders):
                if record := both[side]:
                    fresh[side].append(stored[side].solve_again(record) if has_time(record) else record)
        return Pair(*fresh)

    bar = tqdm(pairs, desc="solving again", unit="instance", leave=False, disable=None if progress else True)
    return [again(pair) for pair in bar]


MAX_SLOWDOWN = 1.1

Speed = Literal["slower", "within-limit", "too-little-data"]


@dataclass(frozen=True)
class FailedSolve:
    instance: str
    permutation: int
    verdict: str
    blame: str | None
    message: str


@dataclass(frozen=True)
class Comparison:
    base: str
    new: str
    passed: bool  # no LP newly failed, and `speed` is not "slower"
    lps: int
    newly_failed: Sequence[FailedSolve]
    newly_solved: Sequence[FailedSolve]  # each as the base failed on it
    speed: Speed
    ratio: float | None  # of the new times to the base's
    low: float | None
    high: float | None
    confidence: float
    max_slowdown: float
    timings: Sequence[Timing]  # the most slowed first
    notes: Sequence[str]
    retimed: bool
    noun: str = "LP"  # for the instances that were compared


def compare(
    base: str | Path,
    new: str | Path,
    *,
    max_slowdown: float = MAX_SLOWDOWN,
    retime: bool = False,
    progress: bool = False,
) -> Comparison:
    """Compare two builds or settings of a solver, each given as `DIR` or `DIR:SOLVER`.

    It passes unless an LP newly fails, or the whole interval of the ratio of times is above `max_slowdown`.
    With `retime`, both solve the LPs again, taking turns, and those times are judged. They are not stored.
    """
    if not 1 <= max_slowdown < float("inf"):
        hint = "give a ratio of 1 or more, such as 1.1 for 10% slower"
        raise InputError(f"the slowdown allowed cannot be {max_slowdown:g}", hint=hint)
    return compare_sides(*read_sides(base, new), max_slowdown, retime, progress)


def compare_sides(
    base: Side, new: Side, max_slowdown: float, retime: bool = False, progress: bool = False
) -> Comparison:
    pairs = pair_up(base.records, new.records)
    notes = list(unpaired(base, new, pairs))
    if not pairs:
        message = "\n".join([f"{base} and {new} have no LP in common to compare", *notes])
        raise InputError(message, hint="run both on the same directory, or on builds of the same suite")
    if retime:
        pairs = retimed(pairs, base.directory, new.directory, progress)
    else:
        notes += timed_apart(pairs)
    notes += weaknesses(pairs)
    by_lp: dict[str, list[Pair]] = defaultdict(list)
    for pair in sorted(pairs, key=lambda pair: pair.instance):
        by_lp[pair.lp_id].append(pair)
    lps = list(by_lp.values())
    # LPs are independent, and their scatter includes the noise of their repeats and orders.
    samples = timings = [timing for orders in lps if (timing := timing_of(orders))]
    if sum(not is_short(each.base) for each in timings) < FEWEST:
        samples = [each for pair in pairs for each in single_solves(pair)]
    ratio, noun = ratio_of(samples), noun_for(pair.new[0].formulation for pair in pairs)
    timings = [each for each in timings if not (is_short(each.base) and is_short(each.new))]
    if ratio and ratio.low and len(timings) < FEWEST:
        notes.append(f"with {counted(len(timings), noun)} timed, the interval says nothing of other {noun}s")
    speed, failed = _speed(ratio, max_slowdown), _failures(lps, Pair.new_failure)
    return Comparison(
        base=str(base),
        new=str(new),
        passed=not failed and speed != "slower",
        lps=len(lps),
        newly_failed=failed,
        newly_solved=_failures(
            [orders for orders in lps if all(each.solved for pair in orders for each in pair.new)],
            Pair.old_failure,
        ),
        speed=speed,
        ratio=ratio.mean if ratio else None,
        low=ratio.low if ratio else None,
        high=ratio.high if ratio else None,
        confidence=ratio.confidence if ratio else CONFIDENCE,
        max_slowdown=max_slowdown,
        timings=sorted(timings, key=lambda each: each.base / each.new),
        notes=notes,
        retimed=retime,
        noun=noun,
    )


def _failures(lps: Sequence[Sequence[Pair]], find: Callable[[Pair], Record | None]) -> list[FailedSolve]:
    """Return the first failure that `find` gives for each instance."""
    found = filter(None, (next(filter(None, map(find, orders)), None) for orders in lps))
    return [
        FailedSolve(each.instance, each.permutation, each.verdict, each.blame, each.message) for each in found
    ]


def _speed(ratio: Ratio | None, max_slowdown: float) -> Speed:
    if ratio and ratio.low and ratio.low > max_slowdown:
        return "slower"
    return "within-limit" if ratio and ratio.high and ratio.high <= max_slowdown else "too-little-data"
