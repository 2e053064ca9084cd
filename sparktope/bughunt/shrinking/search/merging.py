"""Steps that are rid of a column or a row, but keep much of what it did."""

import math
from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array, diags_array

from sparktope.bughunt.shrinking.search.case import Case
from sparktope.bughunt.shrinking.search.influence import influence_in
from sparktope.bughunt.shrinking.search.sides import side_at
from sparktope.bughunt.shrinking.search.step import Step
from sparktope.models.evidence import Exact, exact
from sparktope.models.model import Mask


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
    """The terms of tight rows that divide the rest of their row."""
    model, owners, sizes = case.model, case.term_rows, np.abs(case.model.matrix.data)
    least = np.full(model.rows, np.inf)
    np.minimum.at(least, owners, sizes)
    ratios = sizes / least[owners]
    divides = np.bincount(owners, np.abs(ratios - np.rint(ratios)) > 1e-12, model.rows) == 0
    rows = divides & np.logical_or(*case.tight) & (np.diff(model.matrix.indptr) > 1)
    return rows[owners] & (ratios == 1)  # type: ignore[no-any-return]


def _eliminated(case: Case, terms: Mask) -> Case:
    """Each term's row is solved for its column, and goes with it. Terms that would interfere are left."""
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
                if model.integer[column]:  # some solvers refuse other bounds
                    limit = outward * max(
                        math.floor(outward * limit), math.ceil(outward * case.anchor[column])
                    )
                bounds[column] = outward * min(outward * bounds[column], outward * side_at(limit, outward))
    return case.having(lower=lower + 0.0, upper=upper + 0.0).keeping(~rows)


SHORTEN_CHAINS = _merging(most_causes=1)  # which keeps what they amplify
MERGE_COLUMNS = _merging(most_causes=8)
ELIMINATE_COLUMNS = Step(_pivots, _eliminated)
ROWS_AS_BOUNDS = Step(lambda case: np.diff(case.model.matrix.indptr) == 1, _as_bounds)
