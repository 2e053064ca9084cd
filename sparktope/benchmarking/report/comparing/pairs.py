"""The solves of one file by both sides, and what changed between them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from sparktope.benchmarking.runs.record import Record

# Below this many seconds, a time is mostly the machine's jitter.
SHORTEST_USEFUL = 0.05


@dataclass(frozen=True)
class Pair:
    """One LP in one order of its rows and columns, with each side's repeats."""

    base: Sequence[Record]
    new: Sequence[Record]

    @property
    def lp_id(self) -> str:
        return self.new[0].lp_id

    @property
    def instance(self) -> str:
        return self.new[0].instance

    def new_failure(self) -> Record | None:
        """A fault where the base had none, or no solution where the base always had one."""
        if not any(each.blame == "solver" for each in self.base):
            for each in self.new:
                if each.blame == "solver":
                    return each
        if not all(each.solved for each in self.base):
            return None
        return next((each for each in self.new if not each.solved and not self._close_call(each)), None)

    def has_close_call(self) -> bool:
        return all(each.solved for each in self.base) and any(map(self._close_call, self.new))

    def _close_call(self, new: Record) -> bool:
        """Noise can explain a time-out, unless the base took under half the limit."""
        return new.verdict == "timeout" and max(map(_seconds, self.base)) >= new.time_limit / 2

    def old_failure(self) -> Record | None:
        """A failure of the base that is gone, and not merely because the limit is longer."""
        if not all(each.solved for each in self.new):
            return None
        slowest = max(map(_seconds, self.new))
        failed = (each for each in self.base if not each.solved)
        return next((each for each in failed if each.verdict != "timeout" or slowest < each.time_limit), None)

    def times(self) -> tuple[list[float], list[float]] | None:
        """Each side's times, or `None` if they say nothing about speed.

        A time-out counts as the limit. So that neither side gains from a longer limit, both are cut at
        the shorter one, and likewise raised to the shortest useful time. Where the base reached that limit,
        the new side cannot be seen to be slower.
        """
        limit = min(each.time_limit for each in (*self.base, *self.new))
        base, new = (
            [max(SHORTEST_USEFUL, min(_seconds(each), limit)) for each in side if has_time(each)]
            for side in (self.base, self.new)
        )
        return (base, new) if base and new and median(base) < limit else None


def has_time(record: Record) -> bool:
    return bool(record.solved) or record.verdict == "timeout"


def _seconds(record: Record) -> float:
    return record.time_limit if record.verdict == "timeout" or record.seconds is None else record.seconds


def is_comparable(record: Record) -> bool:
    return record.verdict != "unavailable" and record.solved is not None


def pair_up(base: Sequence[Record], new: Sequence[Record]) -> list[Pair]:
    """LPs are matched by their content, never by their names."""
    found: dict[tuple[str, int], tuple[list[Record], list[Record]]] = defaultdict(lambda: ([], []))
    for side, records in enumerate((base, new)):
        for record in sorted(filter(is_comparable, records), key=lambda each: each.repeat):
            found[record.lp_id, record.permutation][side].append(record)
    return [Pair(*sides) for _, sides in sorted(found.items()) if all(sides)]
