"""What there is to know of a point in a model, to hold it against a solver's tolerances."""

from dataclasses import dataclass

import numpy as np

from sparktope.models.model import Floats


@dataclass(frozen=True)
class Breaches:
    """Violated rows and bounds. One entry may stand for many, with the largest figures among them."""

    amounts: Floats
    scales: Floats  # by how much scaling may have shrunk each: at least 1, and its largest coefficient
    lengths: Floats  # the sum of its coefficients' sizes

    @staticmethod
    def of_units(amount: float, length: float) -> "Breaches":
        """In a model whose coefficients are all 1 or -1."""
        return Breaches(np.array([amount]), np.ones(1), np.array([length]))


@dataclass(frozen=True, kw_only=True)
class PointMeasure:
    objective: float  # in the model's sense, with its constant
    row_violation: float  # the largest, absolute
    bound_violation: float
    integer_violation: float | None = None  # None if no column is integer
    l2_violation: float  # of the rows and bounds together
    breaches: Breaches

    # For tolerances that are relative, and for values that were rounded.
    largest_side: float  # among the sides and bounds, and the point's values where those leave them open
    l2_sides: float
    largest_value: float = 1
    columns: int
    nonzeros: int
    total_cost: float  # the sum of the costs' sizes
    sign: int = 1  # -1 if the model maximises
    constant: float = 0
    # What a wrong reduced cost can be multiplied by, on the way from this point to the witness. The judge
    # takes at least columns + nonzeros, which bounds it in the unit cube.
    leverage: float = 0
