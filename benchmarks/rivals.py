"""One of our LPs, loaded into HiGHS and into linopy so that they can write it."""

from collections.abc import Callable
from pathlib import Path

import highspy
import linopy
import numpy as np
import pandas as pd
import xarray
from numpy.typing import NDArray

from sparktope.directory.manifest import Instance
from sparktope.lp.reading.model import read_model
from sparktope.lp.rows import Integers

Writer = Callable[[Path], object]


class WholeModel:
    """All of an LP file in memory, as compressed sparse rows."""

    def __init__(self, directory: Path, instance: Instance) -> None:
        self._parts: list[list[NDArray[np.generic]]] = [[] for _ in range(5)]
        path = directory / instance.files["lp"].path
        self.cost = read_model(path, instance.columns, self).cost.astype(np.float64)
        self.lengths, self.columns, self.values, self.rhs, self.equal = map(np.concatenate, self._parts)
        self.starts = np.concatenate(([0], np.cumsum(self.lengths))).astype(np.int32)
        self._parts.clear()

    def open(self, first: int, count: int) -> None:
        self._count = count

    def add(self, rows: Integers, columns: Integers, values: Integers) -> None:
        for part, array in zip(
            self._parts, (np.bincount(rows, minlength=self._count), columns, values), strict=False
        ):
            part.append(array)

    def close(self, rhs: Integers, equal: NDArray[np.bool_]) -> None:
        self._parts[3].append(rhs)
        self._parts[4].append(equal)


def highs_writer(model: WholeModel) -> Writer:
    highs, columns = highspy.Highs(), len(model.cost)
    highs.silent()
    highs.addVars(columns, np.zeros(columns), np.ones(columns))
    highs.changeColsCost(columns, np.arange(columns, dtype=np.int32), model.cost)
    upper = model.rhs.astype(np.float64)
    lower = np.where(model.equal, upper, -np.inf)
    highs.addRows(len(upper), lower, upper, len(model.values), model.starts[:-1], model.columns, model.values)
    if highs.getNumNz() != len(model.values):
        raise RuntimeError("HiGHS did not take the whole model")
    return lambda path: highs.writeModel(str(path))


def linopy_writer(model: WholeModel) -> Writer:
    """Rows are grouped by length, so that linopy's dense arrays hold no padding."""
    lp = linopy.Model()
    x = lp.add_variables(0, 1, coords=[pd.RangeIndex(len(model.cost), name="column")], name="x")
    costly = np.flatnonzero(model.cost)
    lp.add_objective((x.isel(column=costly) * xarray.DataArray(model.cost[costly], dims="column")).sum())
    kinds = 2 * model.lengths + model.equal
    for kind in np.unique(kinds):
        rows = np.flatnonzero(kinds == kind)
        terms, dimensions = model.starts[rows, None] + np.arange(kind // 2), (f"row{kind}", "_term")
        data = {
            "coeffs": (dimensions, model.values[terms].astype(np.float64)),
            "vars": (dimensions, model.columns[terms]),
        }
        coords = {dimensions[0]: pd.RangeIndex(len(rows))}
        sides = xarray.DataArray(model.rhs[rows].astype(np.float64), coords, dimensions[:1])
        lp.add_constraints(
            linopy.LinearExpression(xarray.Dataset(data, coords), lp), "=" if kind % 2 else "<=", sides
        )
    return lambda path: lp.to_file(path, progress=False)
