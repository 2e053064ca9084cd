"""The steps propose simpler cases: they drop parts, merge parts or round numbers. The reducer tries them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import compress

import numpy as np
from scipy.sparse import csr_array, diags_array

from sparktope.bughunt.shrinking.reducer.case import MODERATE, Case, side_at
from sparktope.bughunt.shrinking.reducer.influence import influence_in
from sparktope.judging.findings import ROUNDING
from sparktope.models.evidence import Exact, exact
from sparktope.models.model import Floats, Mask, Model


@dataclass(frozen=True)
class Step:
    """A step simplifies any subset of a case's rows, or of its columns, terms or options."""

    open: Callable[[Case], Mask]  # This marks the items that it can simplify.
    apply: Callable[[Case, Mask], Case]


def _without_terms(case: Case, terms: Mask) -> Case:
    matrix = case.model.matrix.copy()
    matrix.data[terms] = 0
    return case.with_matrix(matrix)


def _without_options(case: Case, options: Mask) -> Case:
    return replace(case, options=dict(compress(case.options.items(), ~options)))


def _relaxing_sides(name: str, to: float) -> Step:
    """Remove one side of a row that has two. Removing its only side would be dropping the row."""
    return Step(
        lambda case: np.isfinite(case.model.row_lower) & np.isfinite(case.model.row_upper),
        lambda case, rows: case.having(**{name: np.where(rows, to, getattr(case.model, name))}),
    )


def _relaxing_bounds(name: str, to: float) -> Step:
    """Remove a bound, but not a lower bound of 0, nor an integer's, since a solver might branch for ever."""

    def is_open(case: Case) -> Mask:
        bounds = getattr(case.model, name)
        return np.isfinite(bounds) & ~case.model.integer & ((bounds != 0) | (to > 0))  # type: ignore[no-any-return]

    return Step(
        is_open, lambda case, columns: case.having(**{name: np.where(columns, to, getattr(case.model, name))})
    )


def _of_the_objective(is_open: Callable[[Model], bool], change: Callable[[Model], Model]) -> Step:
    return Step(
        lambda case: np.array([is_open(case.model)]), lambda case, _: replace(case, model=change(case.model))
    )


SIMPLIFY_OBJECTIVE = (
    _of_the_objective(lambda model: model.constant != 0, lambda model: replace(model, constant=0.0)),
    _of_the_objective(
        lambda model: model.maximise,
        lambda model: replace(model.minimising(), constant=-model.constant + 0.0),
    ),
    _of_the_objective(lambda model: model.constant not in (0, 1), lambda model: replace(model, constant=1.0)),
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


def _merging(most_causes: int) -> Step:
    """A column becomes its most amplified cause, or the negative of that if they are at opposite bounds."""

    def is_open(case: Case) -> Mask:
        return np.array([0 < len(causes) <= most_causes for causes in influence_in(case).causes], np.bool_)

    def merged(case: Case, columns: Mask) -> Case:
        influence, count = influence_in(case), case.model.columns
        into = np.arange(count)
        for column in np.flatnonzero(columns).tolist():
            into[column] = into[max(influence.causes[column], key=influence.bits.item)]
        slopes = influence.inward * influence.inward[into]
        return case.substituting(csr_array((slopes, into, np.arange(count + 1)), (count, count)))

    return Step(is_open, merged)


def _pivots(case: Case) -> Mask:
    """Mark the terms of tight rows that divide every other term of their row."""
    model, owners, sizes = case.model, case.term_rows, np.abs(case.model.matrix.data)
    least = np.full(model.rows, np.inf)
    np.minimum.at(least, owners, sizes)
    ratios = sizes / least[owners]
    divides = np.bincount(owners, np.abs(ratios - np.rint(ratios)) > 1e-12, model.rows) == 0
    rows = divides & np.logical_or(*case.tight) & (np.diff(model.matrix.indptr) > 1)
    return rows[owners] & (ratios == 1)  # type: ignore[no-any-return]


def _eliminated(case: Case, terms: Mask) -> Case:
    """Solve each term's row for its column, and substitute it. Skip terms that interfere with each other."""
    matrix, count = case.model.matrix, case.model.columns
    gone, used, pivots = np.zeros(count, np.bool_), np.zeros(count, np.bool_), []
    for term in np.flatnonzero(terms).tolist():
        row = case.term_rows[term]
        members = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]
        if not used[matrix.indices[term]] and not gone[members].any():
            gone[matrix.indices[term]] = used[members] = True
            pivots.append(term)
    rows, columns = case.term_rows[pivots], matrix.indices[pivots]
    solved = csr_array((1 / matrix.data[pivots], (columns, rows)), matrix.shape[::-1]) @ matrix
    solved.data = np.rint(solved.data)
    change = csr_array(diags_array(np.ones(count)) - solved)
    change.eliminate_zeros()
    return case.keeping(~np.isin(np.arange(case.model.rows), rows)).substituting(change)


def _as_bounds(case: Case, rows: Mask) -> Case:
    model = case.model
    lower, upper = model.lower.copy(), model.upper.copy()
    for row in np.flatnonzero(rows).tolist():
        term = model.matrix.indptr[row]
        column, coefficient = model.matrix.indices[term], float(model.matrix.data[term])
        sides = (model.row_lower[row], model.row_upper[row])[:: 1 if coefficient > 0 else -1]
        for bounds, side, outward in zip((lower, upper), sides, (-1, 1), strict=True):
            if np.isfinite(side):
                limit: Exact = Fraction(exact(side)) / exact(coefficient)
                limit = outward * max(outward * limit, outward * case.anchor[column])
                if model.integer[column]:  # Some solvers refuse bounds that are not whole.
                    limit = outward * max(
                        math.floor(outward * limit), math.ceil(outward * case.anchor[column])
                    )
                bounds[column] = outward * min(outward * bounds[column], outward * side_at(limit, outward))
    return case.having(lower=lower + 0.0, upper=upper + 0.0).keeping(~rows)


SHORTEN_CHAINS = _merging(most_causes=1)  # This keeps the amplification along a chain.
MERGE_COLUMNS = _merging(most_causes=8)
ELIMINATE_COLUMNS = Step(_pivots, _eliminated)
ROWS_AS_BOUNDS = Step(lambda case: np.diff(case.model.matrix.indptr) == 1, _as_bounds)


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
    """Return for each row the divisor that leaves its terms as the smallest whole numbers."""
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


def _clipping_limits(name: str, size: float) -> Step:
    """An extreme side or bound comes in to this size, if the anchor allows. At infinity, it is removed."""
    outward = -1 if name.endswith("lower") else 1

    def is_open(case: Case) -> Mask:
        limits: Floats = outward * getattr(case.model, name)
        if not (is_extreme := np.isfinite(limits) & (limits > MODERATE)).any():
            return is_extreme
        values, matrix = outward * case.point, case.model.matrix
        if name.startswith("row"):  # The sum is in doubles, so it may be a little too low.
            values = matrix @ values + ROUNDING * (abs(matrix) @ np.abs(values))
        return is_extreme & ((limits > size) | (size == math.inf)) & (values < size - 1)

    return Step(
        is_open,
        lambda case, some: case.having(**{name: np.where(some, outward * size, getattr(case.model, name))}),
    )


def _moderating(size: float) -> list[Step]:
    """Each extreme number comes in to this size, or to its inverse if it is a tiny coefficient or cost."""

    def clipped(values: Floats) -> Floats:
        sizes = np.abs(values)
        is_extreme = (sizes > MODERATE) | (sizes < 1 / MODERATE)
        return np.where(is_extreme, np.sign(values) * sizes.clip(1 / size, size), values)

    def nearer(case: Case, columns: Mask) -> Case:
        """A bound that would keep the anchor out there gives way."""
        values = [
            int(math.copysign(size, value)) if far else value
            for value, far in zip(case.anchor, columns, strict=True)
        ]
        lower = np.where(columns & (case.point > 0), np.minimum(case.model.lower, size), case.model.lower)
        upper = np.where(columns & (case.point < 0), np.maximum(case.model.upper, -size), case.model.upper)
        at_lower, at_upper = (columns & (case.point == each) for each in (case.model.lower, case.model.upper))
        there = np.copysign(size, case.point)
        bounded = case.having(lower=np.where(at_lower, there, lower), upper=np.where(at_upper, there, upper))
        return bounded.fitted_to(values)

    anchor = Step(lambda case: np.abs(case.point) > max(size, MODERATE), nearer)
    return [
        anchor,
        *(_clipping_limits(name, size) for name in _LIMITS),
        _of_terms(clipped),
        _of_costs(clipped),
    ]


_LIMITS = ("upper", "lower", "row_upper", "row_lower")
# A limit that is not there is more ordinary than a huge one, so that is tried before the larger sizes.
MODERATE_NUMBERS = (
    *(step for size in (10.0, 1e3, 1e4, 1e5) for step in _moderating(size)),
    *(_clipping_limits(name, math.inf) for name in _LIMITS),
    *(step for power in range(6, 13) for step in _moderating(10.0**power)),
)
# An anchor that is not feasible becomes a witness if the sides move to admit it.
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
