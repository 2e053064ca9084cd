"""What there is to know of a point in an LP, to hold it against a solver's tolerances."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class PointMeasure:
    objective: float
    row_violation: float  # the largest, absolute
    bound_violation: float
    l2_violation: float  # of the rows and bounds together

    # Of the LP, for tolerances that are relative and for values that were rounded.
    largest_side: float  # among the right-hand sides and upper bounds
    l2_sides: float
    columns: int
    nonzeros: int
    longest_row: int  # as the sum of its coefficients' sizes
    total_cost: float  # the same for the objective
