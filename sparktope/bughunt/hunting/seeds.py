"""Keeping track of the seeds that have been tried, as runs from a start up to a stop."""

from collections.abc import Iterable

Span = tuple[int, int]


def joined(spans: Iterable[Span]) -> list[Span]:
    """The same seeds in as few spans as can be, in order."""
    merged: list[Span] = []
    for start, stop in sorted(span for span in spans if span[0] < span[1]):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], stop)
        else:
            merged.append((start, stop))
    return merged


def first_free(taken: Iterable[Span], first: int, most: int) -> range:
    """The earliest run of up to `most` seeds, from `first` on, that are not taken."""
    for start, stop in joined(taken):
        if first < start:
            return range(first, min(first + most, start))
        first = max(first, stop)
    return range(first, first + most)
