"""Sums of columns, so that a family can state its rows as a textbook does."""

from dataclasses import dataclass

from sparktope.bughunt.generating.transforms.draft import Column, Terms, add_terms


@dataclass(eq=False, slots=True)
class Sum:
    terms: Terms  # with whole coefficients
    constant: float = 0  # a multiple of `runs.STEP`

    @staticmethod
    def of(column: Column) -> "Sum":
        return Sum({column: 1})

    def plus(self, other: "Sum | float", multiple: int) -> "Sum":
        if not isinstance(other, Sum):
            return Sum(self.terms, self.constant + multiple * other)
        terms = dict(self.terms)
        add_terms(terms, other.terms, multiple)
        return Sum(terms, self.constant + multiple * other.constant)

    def __add__(self, other: "Sum | float") -> "Sum":
        return self.plus(other, 1)

    def __sub__(self, other: "Sum | float") -> "Sum":
        return self.plus(other, -1)

    def __rsub__(self, other: float) -> "Sum":
        return Sum({}, other).plus(self, -1)

    def __rmul__(self, factor: int) -> "Sum":
        return ZERO.plus(self, factor)

    def __neg__(self) -> "Sum":
        return ZERO.plus(self, -1)


ZERO = Sum({})
