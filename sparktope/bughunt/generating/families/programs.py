"""This family is middle-sized instances of the shipped programs that choose.

They make a solver cut, restart and branch in earnest. The search gives the optimum, as it does for a suite.
"""

from functools import cache

import numpy as np

from sparktope.bughunt.generating.families.runs import Runs
from sparktope.bughunt.generating.transforms.draft import Column
from sparktope.compiler.asm.instructions import Assembly
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.formulations.mip.forms import Sum
from sparktope.compiler.formulations.mip.formulation import formulate_mip
from sparktope.compiler.lang.inputs import format_inputs, parse_inputs
from sparktope.compiler.lang.load import load_program
from sparktope.problems.registry import find_problem
from sparktope.seeded_random import between, one_of
from sparktope.shipped_files import shipped_root

# These are the least and the greatest value of each parameter. A good solver needs well under a second.
SIZES = {
    "knapsack": {"n": (20, 40)},
    "lot-sizing": {"periods": (8, 20)},
    "makespan-any": {"m": (6, 10), "n": (3, 3)},
    "spin-glass": {"length": (3, 7), "width": (3, 4)},
    "tardiness": {"n": (3, 4)},
    "tour": {"n": (5, 7)},
}
# These options of the generators keep the costs moderate.
OPTIONS = {"lot-sizing": {"demand": 15, "setup": 150}, "tour": {"largest": 100}}


def program(runs: Runs) -> None:
    from sparktope.compiler.search.cheapest import cheapest_run  # slow to import

    name = one_of(runs.rng, list(SIZES))
    params = {param: between(runs.rng, *limits) for param, limits in SIZES[name].items()}
    assembly = _assembly(name, **params)
    inputs = find_problem(name).generate("random", assembly.program.params, runs.rng, OPTIONS.get(name))
    inputs = parse_inputs(format_inputs(dict(inputs), assembly.program), name, assembly.program)
    mip = formulate_mip(assembly.program, inputs)
    model, point = mip.model, mip.point(cheapest_run(assembly, inputs).choices)
    for j, value in enumerate(point):
        column = Column(
            int(model.lower[j]), int(model.upper[j]), cost=int(model.cost[j]), integer=bool(model.integer[j])
        )
        runs.private(column, np.array([value]))
    columns, matrix = runs.draft.columns, model.matrix
    for i in range(model.rows):
        terms = {columns[matrix.indices[k]]: int(matrix.data[k]) for k in range(*matrix.indptr[i : i + 2])}
        runs.state(model.row_lower[i], Sum(terms), model.row_upper[i])


@cache
def _assembly(name: str, **params: int) -> Assembly:
    return lower(load_program(shipped_root() / "programs" / f"{name}.spk", params))
