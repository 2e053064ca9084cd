"""What is known of a model, in exact numbers. `exact.py` checks it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from sparktope.models.model import Floats

Exact = int | Fraction
Exacts = Sequence[Exact]

# "bounded" is feasible with some optimum, "feasible" may be unbounded too, and "unknown" may be anything.
Known = Literal["optimal", "infeasible", "unbounded", "bounded", "feasible", "unknown"]


@dataclass(frozen=True, eq=False)
class Evidence:
    """The status, and what shows it.

    `dual` has a multiplier for each row: positive to use its lower side, and negative for its upper one.
    With the columns' bounds, they bound `model.sign * cost` from below; for "infeasible", they give 0 > 0.
    A MIP's optimum, or its having none, comes from running a program on every input, and needs no dual.
    """

    status: Known = "unknown"
    witness: Exacts | None = None  # a feasible point
    optimum: Exact | None = None  # in the model's sense, with its constant
    dual: Exacts | None = None  # for "bounded", none means that the columns' bounds suffice
    ray: Exacts | None = None  # along which the witness stays feasible and gets better

    @cached_property
    def point(self) -> Floats:
        """The witness, in doubles."""
        assert self.witness is not None
        return np.array(self.witness, np.float64)


@lru_cache(maxsize=4096)
def exact(value: float) -> Exact:
    """The decimal that a model's finite double stands for."""
    number = Fraction(repr(float(value)))
    return number.numerator if number.denominator == 1 else number
