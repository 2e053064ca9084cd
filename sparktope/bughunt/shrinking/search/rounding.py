"""Steps that make numbers shorter."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from sparktope.bughunt.shrinking.search.case import Case
from sparktope.bughunt.shrinking.search.sides import side_at
from sparktope.bughunt.shrinking.search.step import Step
from sparktope.models.evidence import exact
from sparktope.models.model import Floats, Mask

Rounding = Callable[[Floats], Floats]


def _leading_digit(values: Floats) -> Floats:
    distinct, places = np.unique(values, return_inverse=True)
    return np.array([float(f"{value:.0e}") for value in distinct.tolist()])[places]


def _of_terms(rounding: Rounding) -> Step:
    def rounded(case: Case, terms: Mask) -> Case:
        matrix = case.model.matrix.copy()
        matrix.data[terms] = rounding(matrix.data[terms])
        return case.with_matrix(matrix)

    return Step(lambda case: rounding(case.model.matrix.data) != case.model.matrix.data, rounded)


def _of_costs(rounding: Rounding) -> Step:
    return Step(
        lambda case: rounding(case.model.cost) != case.model.cost,
        lambda case, some: case.having(cost=np.where(some, rounding(case.model.cost), case.model.cost)),
    )


def _of_limits(name: str, outward: int) -> Step:
    """A side or a bound goes outward, to a whole number with one digit that is not 0. An equation stays."""

    def rounded(case: Case) -> Floats:
        limits: Floats = getattr(case.model, name)
        units = 10 ** np.floor(np.log10(np.abs(np.nan_to_num(limits, posinf=1, neginf=1)).clip(min=1)))
        beyond = outward * np.maximum(np.ceil(outward * limits / units) * units, outward * limits) + 0.0
        other = name.replace("lower", "upper") if outward < 0 else name.replace("upper", "lower")
        return np.where(limits == getattr(case.model, other), limits, beyond)

    return Step(
        lambda case: rounded(case) != getattr(case.model, name),
        lambda case, some: case.having(**{name: np.where(some, rounded(case), getattr(case.model, name))}),
    )


def _of_the_anchor(places: int) -> Step:
    def rounded(case: Case, columns: Mask) -> Case:
        pairs = zip(case.anchor.tolist(), columns.tolist(), strict=True)
        return case.fitted_to([round(value, places) if chosen else value for value, chosen in pairs])

    return Step(lambda case: (case.anchor * 10**places % 1).astype(np.bool_), rounded)


def _divisors(case: Case) -> list[Fraction]:
    """For each row, what leaves its terms as the least whole numbers."""
    divisors = []
    for terms in np.split(case.model.matrix.data, case.model.matrix.indptr[1:-1]):
        values = [exact(value) for value in terms.tolist()] or [1]
        numerators, denominators = zip(*(value.as_integer_ratio() for value in values), strict=True)
        divisors.append(Fraction(math.gcd(*numerators), math.lcm(*denominators)))
    return divisors[: case.model.rows]


def _divided(case: Case, rows: Mask) -> Case:
    model, divisors = case.model, _divisors(case)
    matrix, lower, upper = model.matrix.copy(), model.row_lower.copy(), model.row_upper.copy()
    for row in np.flatnonzero(rows).tolist():
        terms = slice(matrix.indptr[row], matrix.indptr[row + 1])
        quotients = [exact(value) / divisors[row] for value in matrix.data[terms].tolist()]
        if max(map(abs, quotients)) < 2**53:
            matrix.data[terms] = quotients
            for sides, outward in ((lower, -1), (upper, 1)):
                if math.isfinite(sides[row]):
                    sides[row] = side_at(exact(sides[row]) / divisors[row], outward)
    return replace(case, model=replace(model, matrix=matrix, row_lower=lower, row_upper=upper))


# A witness that is feasible only to a tolerance becomes exact if the sides may move by as much.
MAKE_EXACT = Step(
    lambda case: np.array([not case.is_exact]),
    lambda case, _: case.fitted_to([round(value, 7) for value in case.anchor.tolist()]),
)
ROUND_NUMBERS = (
    _of_the_anchor(places=0),
    _of_the_anchor(places=2),
    Step(lambda case: np.array([divisor != 1 for divisor in _divisors(case)], np.bool_), _divided),
    *(step(rounding) for rounding in (np.sign, _leading_digit) for step in (_of_terms, _of_costs)),
    *(_of_limits(f"{of}{name}", out) for of in ("row_", "") for name, out in (("lower", -1), ("upper", 1))),
)
