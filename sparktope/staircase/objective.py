"""LPs that share their rows differ only in their objective, and in its dual solution."""

from dataclasses import dataclass, field

import numpy as np

from sparktope.staircase.rows import Bits, Integers

WEIGHT_PLACES = 12  # a decimal this short reads back as the very same double


@dataclass(frozen=True, eq=False)
class Objective:
    """Minimise `cost`, less `weight` on the column `weighted`, with the first columns held at `fixed`."""

    cost: Integers
    fixed: Bits = field(default_factory=lambda: np.zeros(0, np.uint8))
    weighted: int = -1
    weight: float = 0

    def value(self, point: Bits) -> int | float:
        """Return the exact value at a 0/1 point."""
        whole = int(np.sum(self.cost, where=point.view(np.bool_), dtype=np.int64))
        return whole - self.weight if self.weight and point[self.weighted] else whole

    def weight_text(self) -> Bits:
        return np.frombuffer(bytearray(f"{-self.weight:.{WEIGHT_PLACES}f}".rstrip("0").encode()), np.uint8)


@dataclass(frozen=True, eq=False)
class Dual:
    """A dual solution is in integers, and satisfies `cost + sum(row_weights * rows) = bound_weights`."""

    rows: Integers
    row_weights: Integers
    bound_weights: Integers  # for each column: positive on its lower bound, negative on its upper
