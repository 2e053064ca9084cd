"""Small LPs that put real solvers in trouble, and running one job on them with no judge."""

import random
from functools import cache

import numpy as np
from scipy.sparse import csr_array

from sparktope.models.model import Model
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.plugin import ARRAYS, Size
from sparktope.solvers.probe import job_for
from sparktope.solvers.registry import load_plugin
from sparktope.solvers.supervisor import supervise
from tests.runs.directories import Lp, require


@cache
def dense(size, terms):
    rng = random.Random(1)
    rows = [
        ({j: rng.randint(-40, 99) or 1 for j in sorted(rng.sample(range(size), terms))}, rng.randint(50, 99))
        for _ in range(size)
    ]
    return Lp(tuple(-rng.randint(1, 99) for _ in range(size)), tuple(rows), (0,) * size)


def chain(length, factor):
    """Every column must be 1, and an error in one is `factor` times as large in the next."""
    rows = [({0: 1}, 1), ({0: -1}, -1), *(({j - 1: factor, j: -1}, factor - 1) for j in range(1, length))]
    return Lp((*[0] * (length - 1), 1), tuple(rows), (1,) * length)


def badly_scaled():
    rng = random.Random(15)

    def power(most):
        return rng.choice([-1, 1]) * 10 ** rng.randint(0, most)

    cost = tuple(power(6) for _ in range(20))
    rows = [({j: power(14) for j in sorted(rng.sample(range(20), 3))}, rng.randint(0, 1)) for _ in range(40)]
    return Lp(cost, tuple(rows), (0,) * 20)


def arrays_of(lp):
    columns = len(lp.cost)
    matrix = csr_array([[float(row.get(j, 0)) for j in range(columns)] for row, _ in lp.rows])
    sides = np.array([side for _, side in lp.rows], float)
    no_sides = np.full(len(sides), -np.inf)
    return Model(np.array(lp.cost, float), matrix, no_sides, sides, np.zeros(columns), np.ones(columns))


def outcome_of(folder, name, lp, options=None, seconds=60, **settings):
    """The solver's log is left in `folder / "log"`."""
    require(name)
    if ARRAYS in load_plugin(name).formats:
        arrays_of(lp).save(model := folder / "model.npz")
    else:
        (model := folder / "model.mps").write_text(lp.mps())
    config = SolverConfig(name, name, options or {}, **settings)
    return supervise(
        job_for(config, model, Size(len(lp.rows), len(lp.cost)), seconds, folder), folder / "log"
    )
