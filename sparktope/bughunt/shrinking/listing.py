"""A tiny model and its points as a reader wants them. Lines of plain text, so any name is safe in them."""

import math
from collections.abc import Iterable, Iterator, Mapping

from sparktope.bughunt.shrinking.reproducer import exact_text
from sparktope.models.evidence import Exact, Exacts
from sparktope.models.exact import Breach
from sparktope.models.model import Model
from sparktope.models.writing import number_text

MOST_LINES = 60
MOST_TERMS = 150


def is_tiny(model: Model) -> bool:
    return model.rows + model.columns <= MOST_LINES and model.nonzeros <= MOST_TERMS


def model_lines(model: Model) -> Iterator[str]:
    names = model.names_of_columns()
    costs = [(cost, name) for cost, name in zip(model.cost.tolist(), names, strict=True) if cost]
    yield "maximise" if model.maximise else "minimise"
    yield f"  {_sum([*costs, (model.constant, '')] if model.constant else costs)}"
    yield "subject to"
    for i, row in enumerate(model.names_of_rows()):
        terms = _sum((coefficient, names[j]) for j, coefficient in _terms(model, i))
        yield f"  {row}:  {_between(model.row_lower[i], terms, model.row_upper[i])}"
    yield "with"
    for name, lower, upper, integer in zip(names, model.lower, model.upper, model.integer, strict=True):
        yield f"  {_between(lower, name, upper)}{', integer' * bool(integer)}"


def point_lines(model: Model, points: Mapping[str, tuple[Exacts, Exact]]) -> Iterator[str]:
    """Side by side, each under its file's name and above its objective value."""
    table = [["", *model.names_of_columns(), "objective"]]
    table += [[title, *map(exact_text, values), short_text(cost)] for title, (values, cost) in points.items()]
    widths = [max(map(len, column)) for column in table]
    for name, *values in zip(*table, strict=True):
        yield "   ".join([name.ljust(widths[0]), *map(str.rjust, values, widths[1:])])


def worked_out(model: Model, point: Exacts, breach: Breach) -> Iterator[str]:
    names = model.names_of_columns()
    side = f"{'above' if breach.value > breach.limit else 'below'} {short_text(breach.limit)}"
    if breach.of != "row":
        what = "not whole" if breach.of == "integrality" else side
        yield f"{names[breach.place]} = {exact_text(breach.value)}, which is {what}"
        return
    terms, row = _terms(model, breach.place), model.names_of_rows()[breach.place]
    total = f"{short_text(breach.value)}, which is {side}"
    if len(terms) > MOST_TERMS:
        yield f"{row} = {total}"
        return
    yield f"{row}:  {_sum((coefficient, names[j]) for j, coefficient in terms)}"
    for each in (_sum((coefficient, f"({exact_text(point[j])})") for j, coefficient in terms), total):
        yield f"{'=':>{len(row) + 2}} {each}"


def short_text(value: Exact) -> str:
    """A sum over a solver's doubles has some 30 digits, of which a reader wants few."""
    text = exact_text(value)
    return text if len(text) <= 20 or "/" in text else f"about {float(value):.12g}"


def _terms(model: Model, row: int) -> list[tuple[int, float]]:
    span = slice(*model.matrix.indptr[row : row + 2])
    return list(zip(model.matrix.indices[span].tolist(), model.matrix.data[span].tolist(), strict=True))


def _sum(terms: Iterable[tuple[float, str]]) -> str:
    words: list[str] = []
    for coefficient, name in terms:
        sign = ("- " if coefficient < 0 else "+ ") if words else "-" * (coefficient < 0)
        size = "" if abs(coefficient) == 1 and name else f"{number_text(abs(coefficient))} "
        words.append(f"{sign}{size}{name}".rstrip())
    return " ".join(words) or "0"


def _between(lower: float, text: str, upper: float) -> str:
    if lower == upper:
        return f"{text} = {number_text(upper)}"
    if upper == math.inf:
        return f"{text} >= {number_text(lower)}" if lower > -math.inf else f"{text} free"
    return f"{number_text(lower)} <= " * bool(lower > -math.inf) + f"{text} <= {number_text(upper)}"
