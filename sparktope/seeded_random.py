"""Random choices that are the same on every Python version.

Of all its methods, `Random` promises to keep only `random()` unchanged, so these use nothing else.
"""

from collections.abc import Iterable, Sequence
from random import Random
from typing import TypeVar

Item = TypeVar("Item")


def between(rng: Random, least: int, most: int) -> int:
    """An integer from `least` to `most`, both included."""
    return least + int(rng.random() * (most - least + 1))


def one_of(rng: Random, items: Sequence[Item]) -> Item:
    return items[int(rng.random() * len(items))]


def shuffled(rng: Random, items: Iterable[Item]) -> list[Item]:
    return sorted(items, key=lambda _: rng.random())


def some_of(rng: Random, items: Sequence[Item], least: int, most: int) -> list[Item]:
    """From `least` to `most` of them, in any order and without repeats; or all, if there are too few."""
    left = list(items)
    return [
        left.pop(between(rng, 0, len(left) - 1)) for _ in range(min(between(rng, least, most), len(left)))
    ]


def chance(rng: Random, share: float) -> bool:
    return rng.random() < share


def signed(rng: Random, most: int) -> int:
    """An integer other than 0, from `-most` to `most`."""
    return between(rng, 1 - most, most) or -most
