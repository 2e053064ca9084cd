"""Small LPs and MIPs with every feature that a reader or a plugin might mistake, and their answers."""

from dataclasses import replace
from importlib.util import find_spec

import numpy as np
from scipy.sparse import csr_array

from sparktope.models.model import KnownModel
from sparktope.solvers.registry import BUILT_IN

# cbcbox is large, and its `cbc` script would hide the released one. So no test requires it to be installed.
TESTED = [name for name in BUILT_IN if name != "cbcbox" or find_spec("cbcbox")]
INF = np.inf


def known(cost, rows, bounds, optimum, integer=(), **more):
    """A row is (lower side, coefficients, upper side). `optimum` is the only optimal point, or a status."""
    lower, upper = np.array(bounds, float).T
    cost, point = np.array(cost, float), None if isinstance(optimum, str) else np.array(optimum, float)
    return KnownModel(
        cost,
        csr_array(np.array([row[1] for row in rows], float).reshape(len(rows), len(cost))),
        np.array([row[0] for row in rows], float),
        np.array([row[2] for row in rows], float),
        lower,
        upper,
        np.isin(np.arange(len(cost)), integer),
        status=optimum if point is None else "optimal",
        optimum=None if point is None else cost @ point + more.get("constant", 0),
        reference=point,
        **more,
    )


def renamed(model, names):
    return replace(model, column_names=names, row_names=[f"row.{i}" for i in range(model.rows)])


FREE, POSITIVE = (-INF, INF), (0, INF)
# Columns: free, at most -2, fixed, negative, empty with a cost, at least 1/2, and empty without a cost.
SHAPES = known(
    [1, -3, 5, 2, -1, 1, 0],
    [
        (-4, [3, 1, 0, 0, 0, 0, 0], 9),
        (7, [0, 0, 1, -1, 0, 0, 0], 7),
        (-1, [0, 0, 0, 0, 0, 0, 0], 1),
        (-INF, [1, 1, 1, 0, 0, 1, 0], INF),
        (-10, [0, 0, 0, 1, 0, -0.1, 0], -4.75),
        (-20, [1, 0, 0, 1, 0, 0, 0], INF),
    ],
    [FREE, (-INF, -2), (2.5, 2.5), (-9, -1), (-3, 1200), (0.5, INF), (4, 4)],
    [-2 / 3, -2, 2.5, -4.5, 1200, 2.5, 4],
)
# Columns: a general integer, one that may be negative, a continuous one, a bit, and a free integer.
KNAPSACK = known(
    [-5, 4, -1, -3, 1],
    [(-INF, [6, -4, 3, 2, 0], 27), (1, [1, 2, 0, 0, 0], 6), (-7.5, [0, 0, 0, 1, 2], 40)],
    [POSITIVE, (-3, 5), (0, 0.5), (0, 1), FREE],
    [4, 0, 1 / 3, 1, -4],
    integer=[0, 1, 3, 4],
)
ODD_NAMES = ["x1", "x0", "a(1,2)", "Z" * 100, "b.c#d", "_{q}", "Z" * 99 + "y"]
MODELS = {
    "shapes": SHAPES,
    "odd names": renamed(SHAPES, ODD_NAMES),
    "no rows": known([1, -2], [], [(-3, 4), (-INF, 7)], [-3, 7]),
    "no cost": known([0, 0], [(1, [1, 1], 1), (2, [1, -1], 2)], [FREE, FREE], [1.5, -0.5]),
    "infeasible": known([1, 1], [(3, [1, 1], INF), (-INF, [1, 2], 2)], [POSITIVE] * 2, "infeasible"),
    "infeasible empty row": known([1], [(1, [0], 2), (0, [1], 5)], [POSITIVE], "infeasible"),
    "infeasible both ways": known(
        [-1, -1], [(1, [1, -1], INF), (1, [-1, 1], INF)], [POSITIVE] * 2, "infeasible"
    ),
    "unbounded": known([-1, -1], [(-INF, [1, -2], 3), (-INF, [-2, 1], 3)], [POSITIVE] * 2, "unbounded"),
    "unbounded empty column": known([1, 1], [(1, [1, 0], 2)], [POSITIVE, FREE], "unbounded"),
    "unbounded, with no side": known([1], [], [FREE], "unbounded"),
    "knapsack": KNAPSACK,
    "integers with odd names": renamed(KNAPSACK, ODD_NAMES[:5]),
    "integers in no row": known([1, -2], [], [(-3, 4), (-5, 7)], [-3, 7], integer=[0, 1]),
    "no integer point": known([1, 1], [(1, [3, 5], 2)], [(0, 9)] * 2, "infeasible", [0, 1]),
    "infeasible relaxation": known(
        [1, 1], [(3, [1, 1], INF), (-INF, [1, 2], 2)], [(0, 9)] * 2, "infeasible", [0]
    ),
    "unbounded with integers": known([-1, -1], [(-INF, [2, -3], 1)], [(0, 4), POSITIVE], "unbounded", [0]),
}
# For plugins that say that they read these.
WITH_SENSE = {
    "maximum": known([2, 1], [(-INF, [3, 1], 4)], [(0, 9), (0, 2)], [2 / 3, 2], maximise=True, constant=10),
    "constant": known([-2, -1], [(-INF, [3, 1], 4)], [(0, 9), (0, 2)], [2 / 3, 2], constant=-7.5),
    "integer maximum": known(
        [2, 1], [(-INF, [3, 1], 4)], [(0, 9), (0, 2)], [1, 1], [0], maximise=True, constant=10
    ),
}
# Only MPS can hold these.
NUMERIC_NAMES = renamed(SHAPES, ["3", "1", "2e5", "-x", "a[1]:b/c", "é*", "0"])
