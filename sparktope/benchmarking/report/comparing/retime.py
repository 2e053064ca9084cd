"""Solving both sides again, in turn, so that a change in the machine's load falls on both alike."""

from collections.abc import Sequence
from itertools import cycle, zip_longest
from pathlib import Path

from tqdm import tqdm

from sparktope.benchmarking.report.comparing.pairs import Pair, has_time
from sparktope.benchmarking.runs.record import Record
from sparktope.benchmarking.runs.solve_again import StoredSolves


def retimed(pairs: Sequence[Pair], base: Path, new: Path, progress: bool) -> list[Pair]:
    """The same pairs, with new records for those that have a time. Any other failure stands."""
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

    bar = tqdm(pairs, desc="solving again", unit="LP", leave=False, disable=None if progress else True)
    return [again(pair) for pair in bar]
