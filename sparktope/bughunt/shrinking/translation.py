"""Between the search's cases and the models that a solver gets, which have its order and the user's names."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from sparktope.bughunt.shrinking.search.case import Case, rationals, within
from sparktope.judging.faults import better_witness
from sparktope.judging.trials import Trial
from sparktope.models.evidence import Evidence, Exacts
from sparktope.models.exact import first_broken
from sparktope.models.model import Model, Numbers

LARGEST_ANCHOR = 1e4  # a column that is fixed further out would spoil the sides


@dataclass(frozen=True, eq=False)
class Translation:
    """A case keeps a shuffled LP in the order of its program's run, which guides the search."""

    first: Trial
    shuffle: tuple[Numbers, Numbers] | None

    def first_case(self) -> Case:
        model = self.first.model
        rows, columns = map(np.argsort, self.shuffle) if self.shuffle else map(np.arange, model.matrix.shape)
        anchor = rationals(list(self._anchor()))
        is_exact = not first_broken(model, anchor.tolist())
        plain = replace(model, row_names=None, column_names=None).select(rows, columns)
        plain.matrix.eliminate_zeros()
        return Case(plain, anchor[columns], is_exact, self.first.options, rows, columns)

    def _anchor(self) -> Exacts:
        """The witness; without one, something near the solver's point, or near 0."""
        model, evidence, claim = self.first.model, self.first.evidence, self.first.claim
        values = claim.values if claim.has_values else np.zeros(model.columns)
        if evidence.status == "unbounded" and claim.status == "optimal":
            return better_witness(model, evidence, values)
        if evidence.witness is not None:
            return evidence.witness
        values = np.where(np.abs(values) <= LARGEST_ANCHOR, values, 0)
        near = [round(Fraction(value), 3) if value else 0 for value in values.tolist()]
        return list(map(within, near, model.lower.tolist(), model.upper.tolist(), model.integer.tolist()))

    def handed(self, case: Case) -> tuple[Model, Evidence]:
        """Like a built LP, a model that had no names is numbered with no gaps, and a shuffle keeps those."""
        first, model, anchor = self.first.model, case.model, case.anchor
        if self.shuffle:
            rows, columns = np.argsort(case.row_numbers), np.argsort(case.column_numbers)
            model, anchor = model.named().select(rows, columns), anchor[columns]
        else:
            row_names = first.row_names and [first.row_names[i] for i in case.row_numbers.tolist()]
            names = first.column_names and [first.column_names[j] for j in case.column_numbers.tolist()]
            model = replace(model, row_names=row_names, column_names=names)
        has_witness = case.is_exact or self.first.evidence.witness is not None
        return model, Evidence("feasible", anchor.tolist()) if has_witness else Evidence()
