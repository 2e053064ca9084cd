"""One of our LPs, loaded into linopy so that it can write it."""

import linopy
import numpy as np
import pandas as pd
import xarray

from benchmarks.highs_rival import Writer
from sparktope.models.model import Model


def linopy_writer(model: Model) -> Writer:
    """Rows are grouped by length, so that linopy's dense arrays hold no padding."""
    lp, matrix = linopy.Model(), model.matrix
    x = lp.add_variables(0, 1, coords=[pd.RangeIndex(len(model.cost), name="column")], name="x")
    costly = np.flatnonzero(model.cost)
    lp.add_objective((x.isel(column=costly) * xarray.DataArray(model.cost[costly], dims="column")).sum())
    kinds = 2 * np.diff(matrix.indptr) + (model.row_lower == model.row_upper)
    for kind in np.unique(kinds):
        rows = np.flatnonzero(kinds == kind)
        terms, dimensions = matrix.indptr[rows, None] + np.arange(kind // 2), (f"row{kind}", "_term")
        data = {
            "coeffs": (dimensions, matrix.data[terms]),
            "vars": (dimensions, matrix.indices[terms]),
        }
        coords = {dimensions[0]: pd.RangeIndex(len(rows))}
        sides = xarray.DataArray(model.row_upper[rows], coords, dimensions[:1])
        lp.add_constraints(
            linopy.LinearExpression(xarray.Dataset(data, coords), lp), "=" if kind % 2 else "<=", sides
        )
    return lambda path: lp.to_file(path, progress=False)
