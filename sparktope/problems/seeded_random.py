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
    return items[between(rng, 0, len(items) - 1)]


def shuffled(rng: Random, items: Iterable[Item]) -> list[Item]:
    return sorted(items, key=lambda _: rng.random())
