"""Steps that leave something out."""

from dataclasses import replace
from itertools import compress

import numpy as np

from sparktope.bughunt.shrinking.search.case import Case
from sparktope.bughunt.shrinking.search.step import Step
from sparktope.models.model import Mask


def _without_terms(case: Case, terms: Mask) -> Case:
    matrix = case.model.matrix.copy()
    matrix.data[terms] = 0
    return case.with_matrix(matrix)


def _without_options(case: Case, options: Mask) -> Case:
    return replace(case, options=dict(compress(case.options.items(), ~options)))


def _relaxing_sides(name: str, to: float) -> Step:
    """Of a row that has both. Without its only side, a row is as good as dropped."""
    return Step(
        lambda case: np.isfinite(case.model.row_lower) & np.isfinite(case.model.row_upper),
        lambda case, rows: case.having(**{name: np.where(rows, to, getattr(case.model, name))}),
    )


def _relaxing_bounds(name: str, to: float) -> Step:
    """Not of an integer, on which a solver may then branch for ever. A lower bound of 0 is no burden."""

    def is_open(case: Case) -> Mask:
        bounds = getattr(case.model, name)
        return np.isfinite(bounds) & ~case.model.integer & ((bounds != 0) | (to > 0))  # type: ignore[no-any-return]

    return Step(
        is_open, lambda case, columns: case.having(**{name: np.where(columns, to, getattr(case.model, name))})
    )


DROP_ROWS = Step(lambda case: np.ones(case.model.rows, np.bool_), lambda case, rows: case.keeping(~rows))
FIX_COLUMNS = Step(
    lambda case: np.ones(case.model.columns, np.bool_), lambda case, columns: case.keeping(columns=~columns)
)
DROP_TERMS = Step(lambda case: np.ones(case.model.nonzeros, np.bool_), _without_terms)
DROP_OPTIONS = Step(lambda case: np.ones(len(case.options), np.bool_), _without_options)
ZERO_COSTS = Step(
    lambda case: case.model.cost != 0,
    lambda case, columns: case.having(cost=np.where(columns, 0.0, case.model.cost)),
)
RELAX_INTEGERS = Step(
    lambda case: case.model.integer, lambda case, columns: case.having(integer=case.model.integer & ~columns)
)
RELAX_SIDES = (_relaxing_sides("row_lower", -np.inf), _relaxing_sides("row_upper", np.inf))
RELAX_BOUNDS = (_relaxing_bounds("upper", np.inf), _relaxing_bounds("lower", -np.inf))
