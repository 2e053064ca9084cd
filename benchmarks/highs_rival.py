"""One of our LPs, loaded into HiGHS so that it can write it."""

from collections.abc import Callable
from pathlib import Path

import highspy
import numpy as np

from sparktope.models.model import Model

Writer = Callable[[Path], object]


def highs_writer(lp: Model) -> Writer:
    highs, matrix, (rows, columns) = highspy.Highs(), lp.matrix, lp.matrix.shape
    highs.silent()
    highs.addVars(columns, lp.lower, lp.upper)
    highs.changeColsCost(columns, np.arange(columns, dtype=np.int32), lp.cost)
    highs.addRows(
        rows, lp.row_lower, lp.row_upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    )
    if highs.getNumNz() != matrix.nnz:
        raise RuntimeError("HiGHS did not take the whole model")

    def write(path: Path) -> None:
        if highs.writeModel(str(path)) == highspy.HighsStatus.kError:
            raise RuntimeError(f"HiGHS could not write {path}")

    return write
