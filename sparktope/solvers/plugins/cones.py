"""Clarabel and SCS both take an LP as `matrix @ x + slack = sides`, with the slack in a cone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from sparktope.solvers.plugin import Answer, Size, SolverError, Task

if TYPE_CHECKING:
    from scipy.sparse import csc_matrix

    from sparktope.models.model import Floats, Numbers


@dataclass(frozen=True)
class ConeProgram:
    """The slack is 0 in the first `equations` rows, and at least 0 in the `inequalities` that follow."""

    cost: "Floats"
    matrix: "csc_matrix"
    sides: "Floats"
    equations: int
    inequalities: int
    size: Size  # This is the size of the LP that it came from.
    origins: "Numbers"  # Each row comes from this row of the LP, or from a bound if the number is too large.
    signs: "Floats"  # It is -1 for a row that was negated, and otherwise 1.

    def with_certificate(
        self, answer: Answer, point: Sequence[float], multipliers: Sequence[float]
    ) -> Answer:
        """Add the duals or the ray. For an upper side, a cone's multiplier is positive and ours negative."""
        import numpy as np

        if answer.status == "infeasible-or-unbounded":
            return replace(answer, ray=list(point))
        rows = self.size.rows or 0
        ours = np.bincount(self.origins, -self.signs * multipliers, rows)[:rows].tolist()
        if answer.status == "infeasible":
            return replace(answer, ray=ours)
        return replace(answer, duals=ours) if answer.status == "optimal" else answer


def cone_program(task: Task) -> ConeProgram:
    """Each finite bound of a column becomes a row."""
    import numpy as np
    from scipy import sparse

    if (lp := task.arrays) is None:
        raise SolverError("this solver must be given its LP as arrays")
    rows = sparse.vstack([lp.matrix, sparse.identity(len(lp.cost))], format="csr")
    lower, upper = np.concatenate([lp.row_lower, lp.lower]), np.concatenate([lp.row_upper, lp.upper])
    if not (np.isfinite(lower) | np.isfinite(upper)).any():  # SCS needs a row, so it gets 0 <= 1.
        rows, lower, upper = sparse.csr_array((1, len(lp.cost))), np.array([-np.inf]), np.ones(1)
    equal = lower == upper
    at_most, at_least = np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal
    return ConeProgram(
        lp.cost,
        sparse.csc_matrix(sparse.vstack([rows[equal], rows[at_most], -rows[at_least]])),
        np.concatenate([upper[equal], upper[at_most], -lower[at_least]]),
        equations=int(equal.sum()),
        inequalities=int(at_most.sum() + at_least.sum()),
        size=Size(len(lp.row_upper), len(lp.cost), lp.matrix.nnz),
        origins=np.concatenate([np.flatnonzero(each) for each in (equal, at_most, at_least)]),
        signs=np.repeat([1.0, -1.0], [equal.sum() + at_most.sum(), at_least.sum()]),
    )


def cone_program_lines(model: str) -> list[str]:
    """Give Python that does what `cone_program` does, for a bug report."""
    return [
        "import numpy as np",
        "from scipy import sparse",
        f"lp = np.load({model!r})",
        "c, low, high = lp['cost'], np.r_[lp['row_lower'], lp['lower']], np.r_[lp['row_upper'], lp['upper']]",
        f"rows = sparse.vstack([sparse.load_npz({model!r}), sparse.identity(len(c))], format='csr')",
        "if np.isinf(np.r_[low, high]).all():",
        "    rows, low, high = sparse.csr_array((1, len(c))), np.array([-np.inf]), np.ones(1)",
        "equal = low == high",
        "at_most, at_least = np.isfinite(high) & ~equal, np.isfinite(low) & ~equal",
        "A = sparse.csc_matrix(sparse.vstack([rows[equal], rows[at_most], -rows[at_least]]))",
        "b, zeros = np.r_[high[equal], high[at_most], -low[at_least]], int(equal.sum())",
    ]
