"""What a check finds. Two thresholds let the judge be strict and fair at once.

An error within the solver's own tolerances is right. One beyond every explanation is a fault. Between the two
it is doubtful: scaling or a dual tolerance could explain it, so it is neither called right nor blamed.
"""

import math
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal[
    "infeasible",  # The solver called a feasible model infeasible.
    "unbounded",  # It called a bounded model unbounded.
    "crash",
    "hang",
    "error",
    "violation",  # The point that it called optimal is infeasible.
    "cost",  # A better point exists.
    "objective",  # The objective value that it stated is not that of its point.
    "bound",
    "duals",
    "ray",
    "gave-up",  # The last two are failures to answer, in which nothing is false.
    "timeout",
]

FOR_SCALING = 100  # Tolerances hold for a solver's scaled model, so a fault must be this many times them.
FINEST_TOLERANCE = 1e-12  # No tolerance counts as finer than this, whatever the solver was asked for.
ROUNDING = 1e-14  # A right value or sum in doubles may be off by this share of its size.
LOST_DIGITS = 1e-11  # A solver's factors and updates may explain this share.


@dataclass(frozen=True)
class Finding:
    """Two findings are equal if the solver failed in the same way."""

    kind: Kind
    wording: str = ""  # This is the message or signal, less any numbers, which may count iterations or rows.
    evidence: str = field(default="", compare=False)  # It says what was found, and what was promised.
    severity: float = field(default=math.inf, compare=False)  # It is the error over the fault threshold.
    is_right: bool = field(default=False, compare=False)

    @staticmethod
    def weighed(kind: Kind, error: float, tolerated: float, allowed: float, evidence: str) -> "Finding":
        """The error is right up to `tolerated`, and a fault above `allowed` or if it is not a number."""
        allowed = math.inf if math.isnan(allowed) else allowed  # A sum has overflowed.
        if error <= allowed:
            severity = error / allowed if 0 < error < math.inf else 0
        else:
            severity = error / allowed if error > allowed > 0 else math.inf
        return Finding(kind, "", evidence, float(severity), bool(error <= min(tolerated, allowed, 1e300)))

    @property
    def is_fault(self) -> bool:
        return self.severity > 1

    @property
    def is_doubtful(self) -> bool:
        return not self.is_right and not self.is_fault

    @property
    def is_in_the_point(self) -> bool:
        return self.kind in ("violation", "cost", "objective")
