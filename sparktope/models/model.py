"""The model itself. A solver's process loads this module, so it needs only numpy and scipy."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Floats = NDArray[np.float64]
Numbers = NDArray[np.intp]
Mask = NDArray[np.bool_]

_VECTORS = ("cost", "row_lower", "row_upper", "lower", "upper", "integer")


@dataclass(frozen=True, eq=False)
class Model:
    """Minimise `cost @ x`, with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`.

    Each double stands for the shortest decimal that reads back as it. That is what our files say, and what
    is proven: 0.1 is a tenth. A side or a bound that is not there is infinite.
    """

    cost: Floats
    matrix: "csr_array"
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Mask = field(default_factory=lambda: np.zeros(0, np.bool_))  # by default, no column is
    maximise: bool = False
    constant: float = 0.0  # added to the cost
    row_names: Sequence[str] | None = None  # by default r0, r1, ...
    column_names: Sequence[str] | None = None  # by default x0, x1, ...

    def __post_init__(self) -> None:
        if not len(self.integer):
            object.__setattr__(self, "integer", np.zeros(self.columns, np.bool_))

    @property
    def rows(self) -> int:
        return len(self.row_upper)

    @property
    def columns(self) -> int:
        return len(self.cost)

    @property
    def nonzeros(self) -> int:
        return int(self.matrix.nnz)

    @property
    def has_integers(self) -> bool:
        return bool(self.integer.any())

    @property
    def sign(self) -> int:
        """The cost times this is to be made small."""
        return -1 if self.maximise else 1

    def names_of_rows(self) -> Sequence[str]:
        return self.row_names or [f"r{i}" for i in range(self.rows)]

    def names_of_columns(self) -> Sequence[str]:
        return self.column_names or [f"x{j}" for j in range(self.columns)]

    def named(self) -> "Model":
        """With its present names written down, so that `select` keeps them."""
        return replace(self, row_names=self.names_of_rows(), column_names=self.names_of_columns())

    def minimising(self) -> "Model":
        """With the same optimal points, and no sense or constant for a reader to get wrong."""
        return replace(self, cost=self.sign * self.cost + 0.0, maximise=False, constant=0.0)

    def select(self, rows: Numbers, columns: Numbers) -> "Model":
        """These rows and columns, in the order given."""
        matrix = self.matrix[rows][:, columns]
        matrix.sort_indices()
        return Model(
            self.cost[columns],
            matrix,
            self.row_lower[rows],
            self.row_upper[rows],
            self.lower[columns],
            self.upper[columns],
            self.integer[columns],
            self.maximise,
            self.constant,
            self.row_names and [self.row_names[i] for i in rows.tolist()],
            self.column_names and [self.column_names[j] for j in columns.tolist()],
        )

    def save(self, path: Path) -> None:
        """Write the arrays as an .npz file, whose matrix `scipy.sparse.load_npz` reads."""
        vectors = {name: getattr(self, name) for name in _VECTORS}
        if self.maximise or self.constant:
            vectors |= {"maximise": self.maximise, "constant": self.constant}
        parts = ("data", "indices", "indptr", "shape", "format")
        with path.open("wb") as file:
            np.savez(file, **{name: getattr(self.matrix, name) for name in parts}, **vectors)

    @staticmethod
    def load(path: Path | str) -> "Model":
        from scipy.sparse import csr_array

        with np.load(path) as saved:
            matrix = csr_array((saved["data"], saved["indices"], saved["indptr"]), tuple(saved["shape"]))
            sense = {name: saved[name].item() for name in ("maximise", "constant") if name in saved}
            return Model(matrix=matrix, **{name: saved[name] for name in _VECTORS}, **sense)


@dataclass(frozen=True, eq=False, kw_only=True)
class KnownModel(Model):
    """A model and its answer, as `load_lp` and `draw_model` give them."""

    status: Literal["optimal", "infeasible", "unbounded", "bounded", "feasible"] = "optimal"
    optimum: int | float | None
    reference: Floats | None  # An optimal point, or just a feasible one if there is no known optimum.
    duals: Floats | None = None  # For a drawn LP, the rate at which the optimum changes with each row's side.
    ray: Floats | None = None  # A direction if it is unbounded, or row multipliers for an infeasible LP.
