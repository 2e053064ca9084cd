"""This module writes a bug report's text. Models and points are plain lines, so any name is safe in them."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from sparktope.bughunt.shrinking.opinions import setting
from sparktope.bughunt.shrinking.reduce import HANG_FACTOR, Reduced
from sparktope.bughunt.shrinking.reproducer import CLAIMED, POINT, Reproducer, exact_text
from sparktope.judging.trials import Trial, Trials
from sparktope.machine import anonymous, this_machine
from sparktope.models.evidence import Exact, Exacts
from sparktope.models.exact import Breach, cost_of, worst_breach
from sparktope.models.model import Model
from sparktope.models.writing import number_text
from sparktope.solvers.plugin import Size, Task
from sparktope.solvers.probe import Solver, describe
from sparktope.version import __version__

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
    """Lay the points out side by side, each under its file's name and above its objective value."""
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


LAST_LINES = 3  # of the log, where a failed assertion is


def readme_text(
    trials: Trials,
    reduced: Reduced,
    reproducer: Reproducer,
    opinions: Sequence[tuple[Solver, Trial]],
    origin: str,
    notes: Sequence[str],
) -> str:
    model, claimed, failure = reproducer.model, reproducer.claimed, reduced.failure
    config = replace(trials.solver.config, options=reduced.trial.options)
    time_limit = reduced.time_limit * (HANG_FACTOR if failure.kind == "hang" and reduced.repeated else 1)
    task = Task(Path(trials.file_name), Size(), time_limit, Path(), has_integers=model.has_integers)
    described = describe(config, replace(task, wants_certificates=failure.kind in ("duals", "ray")))
    if (
        (snippet := described.snippet)
        and snippet.point
        and (failure.is_in_the_point or failure.kind in ("duals", "ray"))
    ):
        snippet = replace(snippet, code=f"{snippet.code}\n{snippet.point}")
    shown = {CLAIMED: claimed, POINT: reproducer.evidence.witness}
    points = {name: (point, cost_of(model, point)) for name, point in shown.items() if point is not None}
    breach = worst_breach(model, claimed) if claimed is not None and failure.kind == "violation" else None
    tiny = is_tiny(model)
    return _template().render(
        solver=trials.solver,
        options={} if config.command else described.options,
        system=this_machine().system,
        sparktope=__version__,
        file_name=trials.file_name,
        reduced=reduced,
        failure=failure,
        said=reduced.trial.claim.status,
        last_words=[line[:200] for line in reduced.trial.log.strip().splitlines()[-LAST_LINES:]],
        time_limit=time_limit,
        model=model,
        reproducer=reproducer,
        costs={name: cost for name, (_, cost) in points.items()},
        has_fractions=any("/" in exact_text(value) for value in reproducer.evidence.witness or ()),
        breach=breach,
        worked_out=breach and claimed and worked_out(model, claimed, breach),
        model_lines=tiny and model_lines(model),
        point_lines=tiny and points and point_lines(model, points),
        snippet=snippet,
        fence="`" * max(3, _longest_backticks(snippet.code if snippet else "") + 1),
        opinions=opinions,
        origin=origin,
        notes=notes,
    )


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("sparktope.bughunt.shrinking"), undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters.update(
        code=code,
        name=_as_code,
        block=_block,
        setting=setting,
        number=short_text,
        figure=lambda value: f"{float(value):.2g}",
        grouped="{:,}".format,
    )
    return environment.get_template("README.md.j2")


def code(value: object) -> str:
    """Quote a solver's or a user's words in Markdown, on one line and without paths."""
    return _as_code(anonymous(str(value)))


def _as_code(words: str) -> str:
    text = " ".join(_printable(words).split())
    ticks = "`" * (_longest_backticks(text) + 1)
    return f"{ticks} {text} {ticks}" if "`" in text or not text else f"`{text}`"


def _block(lines: Iterable[str]) -> str:
    """Make an indented block, since no text inside such a block can end it."""
    return "\n".join(f"    {_printable(line)}" for line in lines)


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def _longest_backticks(text: str) -> int:
    return max(map(len, re.findall("`+", text)), default=0)
