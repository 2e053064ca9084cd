"""What a model must not turn into on the way, since a failure on it would convince nobody."""

from dataclasses import dataclass

import numpy as np

from sparktope.bughunt.shrinking.search.sides import term_rows
from sparktope.models.model import Floats, Mask, Model

HARMLESS_TERM = 2
HARMLESS_NUMBER = 1e4  # as a cost or a side


@dataclass(frozen=True)
class Fairness:
    """The limits that the first model sets."""

    largest_term: float
    spread: float  # of the terms: the largest over the least
    largest_cost: float
    largest_side: float
    has_terms: bool
    has_false_row: bool

    @staticmethod
    def of(model: Model) -> "Fairness":
        terms = np.abs(model.matrix.data)
        empty = np.diff(model.matrix.indptr) == 0
        return Fairness(
            _largest(terms, HARMLESS_TERM),
            max(HARMLESS_TERM, terms.max(initial=0) / terms.min(initial=np.inf)),
            _largest(model.cost, HARMLESS_NUMBER),
            _largest(np.concatenate([model.row_lower, model.row_upper]), HARMLESS_NUMBER),
            model.nonzeros > 0,
            bool((empty & ((model.row_lower > 0) | (model.row_upper < 0))).any()),
        )

    def admits(self, model: Model) -> bool:
        """Many solvers fail on a model with no terms, or with a row like 0 = 1, but that is another fault."""
        other = Fairness.of(model)
        return (
            other.largest_term <= self.largest_term
            and other.spread <= self.spread
            and other.largest_cost <= self.largest_cost
            and other.largest_side <= 10 * self.largest_side  # a fixed column adds to it
            and other.has_terms >= self.has_terms
            and other.has_false_row <= self.has_false_row
            and model.columns > 0
        )


def _largest(values: Floats, at_least: float) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=at_least))


def unbounded_integers(model: Model) -> Mask:
    """The integer columns that neither their bounds nor a chain of rows hold in on both sides."""
    owners, columns, positive = term_rows(model.matrix), model.matrix.indices, model.matrix.data > 0
    free = np.isinf([model.lower, model.upper])  # downward, and upward
    while True:
        before = np.count_nonzero(free)
        for sides, pressing in ((model.row_upper, positive), (model.row_lower, ~positive)):
            toward = pressing.astype(np.intp)  # the way in which a column moves its row toward this side
            yields = free[1 - toward, columns]
            held = np.isfinite(sides)[owners] & (np.bincount(owners, yields, model.rows)[owners] == yields)
            free[toward[held], columns[held]] = False
        if np.count_nonzero(free) == before:
            return model.integer & free.any(axis=0)
