"""The arrays themselves. A solver's process loads this module, so it needs only numpy and scipy."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Floats = NDArray[np.float64]
Numbers = NDArray[np.intp]

_VECTORS = ("cost", "row_lower", "row_upper", "lower", "upper")


@dataclass(frozen=True, eq=False)
class LpArrays:
    """Minimise `cost @ x`, with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`."""

    cost: Floats
    matrix: "csr_array"
    row_lower: Floats  # -inf where a row has only an upper side
    row_upper: Floats
    lower: Floats
    upper: Floats

    def save(self, path: Path) -> None:
        """Write an .npz file, whose matrix `scipy.sparse.load_npz` also reads."""
        matrix, vectors = self.matrix, {name: getattr(self, name) for name in _VECTORS}
        sparse = {name: getattr(matrix, name) for name in ("data", "indices", "indptr", "shape", "format")}
        with path.open("wb") as file:
            np.savez(file, **sparse, **vectors)

    @staticmethod
    def load(path: Path) -> "LpArrays":
        from scipy.sparse import csr_array

        with np.load(path) as saved:
            matrix = csr_array((saved["data"], saved["indices"], saved["indptr"]), tuple(saved["shape"]))
            return LpArrays(matrix=matrix, **{name: saved[name] for name in _VECTORS})

    def select(self, rows: Numbers, columns: Numbers) -> "LpArrays":
        """These rows and columns, in the order given."""
        matrix = self.matrix[rows][:, columns]
        matrix.sort_indices()
        sides = self.row_lower[rows], self.row_upper[rows]
        return LpArrays(self.cost[columns], matrix, *sides, self.lower[columns], self.upper[columns])
