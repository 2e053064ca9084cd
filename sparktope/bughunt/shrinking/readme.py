"""This module writes a bug report's text. Models and points are plain lines, so any name is safe in them."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from sparktope.bughunt.shrinking.opinions import setting
from sparktope.bughunt.shrinking.reduce import Reduced, knows_its_limit
from sparktope.bughunt.shrinking.reproducer import (
    CLAIMED,
    CLAIMED_DUALS,
    CLAIMED_FARKAS,
    CLAIMED_RAY,
    DUAL,
    POINT,
    RAY,
    FalseDual,
    Reproducer,
    combination,
    cone_of,
    exact_text,
    names_in,
    worst_dual,
)
from sparktope.bughunt.shrinking.review import Review
from sparktope.judging.findings import Finding
from sparktope.judging.trials import Trials
from sparktope.machine import anonymous, this_machine
from sparktope.models.evidence import Exact, Exacts, exact
from sparktope.models.exact import Breach, cost_of, dual_bound, gain_along, worst_breach
from sparktope.models.model import Floats, Model
from sparktope.models.writing import number_text
from sparktope.solvers.plugin import Size, Switch, Task
from sparktope.solvers.probe import describe
from sparktope.version import __version__

MOST_LINES = 60
MOST_TERMS = 150
MOST_QUOTED = 4  # So many lines of a log are quoted at most.
EXTREME = 1e6

_WARNING = re.compile(r"(?i:\bwarning\b)|^[A-Z][a-z]+\d{4}W ")  # The second is COIN-OR's form.
_ENDING = re.compile(r"(?i)(?<!=> )\b(infeasible|unbounded|no (primal |dual |integer )?feasible)\b")
_CAUSE = re.compile(
    r"\bSIG[A-Z]{3,4}\b|Sanitizer|what\(\)|(?i:\b(assert\w*|error|fatal|panicked|segmentation|corrupt\w*)\b)"
)
_STACK_FRAME = re.compile(r"(\(_Z|#\d+ 0x\w+ in )(?!\w*(Handler|abort|assert|raise|sanitizer|interceptor))")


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


def _tables(reproducer: Reproducer) -> Iterator[list[str]]:
    """Lay the vectors out side by side, each under its file's name: first by column, and then by row."""
    model, evidence = reproducer.model, reproducer.evidence
    vectors = {**reproducer.claims, POINT: evidence.witness, RAY: evidence.ray, DUAL: evidence.dual}
    if CLAIMED_DUALS in vectors and evidence.dual:  # Beside the solver's duals, ours must have their signs.
        vectors |= {DUAL: None, "right": [model.sign * each for each in evidence.dual]}
    for files in ((CLAIMED, CLAIMED_RAY, POINT, RAY), (CLAIMED_DUALS, CLAIMED_FARKAS, DUAL, "right")):
        has_costs = POINT in files
        table = [["", *names_in(files[0], model), *["objective"] * has_costs]]
        for file in files:
            if (values := vectors.get(file)) is not None:
                cost = (
                    [cost_of(model, values) - exact(model.constant) * (file not in (CLAIMED, POINT))]
                    if has_costs
                    else []
                )
                table.append(
                    [
                        file,
                        *map(_as_printed if file in reproducer.claims else exact_text, values),
                        *map(short_text, cost),
                    ]
                )
        widths = [max(map(len, column)) for column in table]
        if len(table) > 1:
            yield [
                "   ".join([name.ljust(widths[0]), *map(str.rjust, rest, widths[1:])])
                for name, *rest in zip(*table, strict=True)
            ]


def _explanation(reproducer: Reproducer, failure: Finding) -> Iterator[str]:
    """Work out by the numbers what is false in a point, in duals or in a ray."""
    model, point, claims = reproducer.model, reproducer.claimed, reproducer.claims
    if failure.kind == "violation" and point and (breach := worst_breach(model, point)):
        yield from _breach_lines(model, point, breach)
    elif point and (duals := claims.get(CLAIMED_DUALS)) and (false := worst_dual(model, point, duals)):
        yield from _dual_lines(model, duals, false)
    elif farkas := claims.get(CLAIMED_FARKAS):
        yield from _farkas_lines(model, farkas)
    elif ray := claims.get(CLAIMED_RAY):
        if (gain := gain_along(model, ray)) <= 0:
            yield f"the objective changes by {short_text(-model.sign * gain)}, which is no improvement"
        elif breach := worst_breach(cone_of(model), ray):
            yield from _breach_lines(model, ray, breach)
            yield f"and so it runs into its {'upper' if breach.value > 0 else 'lower'} limit"


def _dual_lines(model: Model, duals: Exacts, false: FalseDual) -> Iterator[str]:
    name = (model.names_of_rows() if false.is_row else model.names_of_columns())[false.place]
    if false.is_row:
        yield f"the dual of {name} is {_as_printed(false.dual)},"
    else:
        column = model.matrix[:, [false.place]].tocoo()
        paid = [
            (-value, f"({_as_printed(duals[i])})")
            for i, value in zip(column.row.tolist(), column.data.tolist(), strict=True)
        ]
        worked = f"{_sum([(float(model.cost[false.place]), ''), *paid])} = " * (0 < len(paid) <= MOST_TERMS)
        yield f"the reduced cost of {name} is {worked}{short_text(false.dual)},"
    limit = f"{'lower' if false.is_lower else 'upper'} {'side' if false.is_row else 'bound'}"
    if isinstance(false.limit, float):
        yield f"which stands for its {limit}, but {name} has no {limit}"
    else:
        limit += f" {short_text(false.limit)}"
        yield f"which needs {name} at its {limit}, but {name} = {short_text(false.value)}"


def _farkas_lines(model: Model, farkas: Exacts) -> Iterator[str]:
    sides = np.where([each > 0 for each in farkas], model.row_lower, model.row_upper).tolist()
    used = [each for each in zip(farkas, sides, model.names_of_rows(), strict=True) if each[0]]
    if missing := [(abs(weight), weight, name) for weight, side, name in used if math.isinf(side)]:
        _, weight, name = max(missing)
        which = "lower" if weight > 0 else "upper"
        yield f"{name} has the multiplier {short_text(weight)}, but no {which} side"
        return
    side = sum(weight * exact(side) for weight, side, _ in used)
    terms = zip(combination(model, farkas), model.names_of_columns(), strict=True)
    left = [(float(f"{float(weight):.12g}"), name) for weight, name in terms if weight]
    yield f"the rows add up to  {_sum(left) if len(left) <= MOST_TERMS else '...'} >= {short_text(side)}"
    least = dual_bound(model, farkas, with_cost=False)
    most = "as large as one likes" if isinstance(least, float) else short_text(side - least)
    yield f"and within the bounds, the left side can be {most}"


def _breach_lines(model: Model, point: Exacts, breach: Breach) -> Iterator[str]:
    names = model.names_of_columns()
    side = f"{'above' if breach.value > breach.limit else 'below'} {short_text(breach.limit)}"
    if breach.of != "row":
        what = "not whole" if breach.of == "integrality" else side
        yield f"{names[breach.place]} = {_as_printed(breach.value)}, which is {what}"
        return
    terms, row = _terms(model, breach.place), model.names_of_rows()[breach.place]
    total = f"{short_text(breach.value)}, which is {side}"
    if len(terms) > MOST_TERMS:
        yield f"{row} = {total}"
        return
    yield f"{row}:  {_sum((coefficient, names[j]) for j, coefficient in terms)}"
    for each in (_sum((coefficient, f"({_as_printed(point[j])})") for j, coefficient in terms), total):
        yield f"{'=':>{len(row) + 2}} {each}"


def _as_printed(value: Exact) -> str:
    """A solver's own number is a double, and reads best as one."""
    return number_text(float(value))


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
        sign = ("- " if coefficient < 0 else "+ ") if words else "-" * bool(coefficient < 0)
        size = "" if abs(coefficient) == 1 and name else f"{number_text(abs(coefficient))} "
        words.append(f"{sign}{size}{name}".rstrip())
    return " ".join(words) or "0"


def _between(lower: float, text: str, upper: float) -> str:
    if lower == upper:
        return f"{text} = {number_text(upper)}"
    if upper == math.inf:
        return f"{text} >= {number_text(lower)}" if lower > -math.inf else f"{text} free"
    return f"{number_text(lower)} <= " * bool(lower > -math.inf) + f"{text} <= {number_text(upper)}"


def extreme_number(model: Model) -> str:
    """Name the number that is furthest from moderate, if any is huge, tiny, or whole but for a trifle."""
    rows, columns, matrix = model.names_of_rows(), model.names_of_columns(), model.matrix.tocoo()
    kinds: list[tuple[Floats, Callable[[int], str]]] = [
        (matrix.data, lambda k: f"the coefficient of {columns[matrix.col[k]]} in {rows[matrix.row[k]]}"),
        (model.cost, lambda j: f"the cost of {columns[j]}"),
        (np.concatenate([model.lower, model.upper]), lambda j: f"a bound of {columns[j % model.columns]}"),
        (np.concatenate([model.row_lower, model.row_upper]), lambda i: f"a side of {rows[i % model.rows]}"),
    ]
    found = [(0.0, "")]
    for values, named in kinds:
        finite = np.where(np.isfinite(values), values, 0)
        trifles = np.abs(finite - np.rint(finite))
        sizes = np.maximum(np.abs(finite), 1 / np.where(trifles > 0, trifles.clip(min=1e-300), 1))
        if sizes.max(initial=0) >= EXTREME:
            found.append(
                (sizes.max(), f"{named(int(sizes.argmax()))} is {number_text(values[sizes.argmax()])}")
            )
    return max(found)[1]


def telling_lines(log: str, failure: Finding) -> list[str]:
    """Pick the lines of a log that a solver's authors would look for first."""
    if failure.kind not in ("crash", "error"):
        return _matching(_ENDING, log, 2) if failure.kind in ("infeasible", "unbounded") else []
    last = [line[:200] for line in log.splitlines() if line.strip(" ^~")][1 - MOST_QUOTED :]
    if "Traceback (most recent call last)" in log:
        return last
    causes = _matching(_CAUSE, log, MOST_QUOTED - 1)
    return [*causes, *_matching(_STACK_FRAME, log, 1)] if causes else last


def _matching(pattern: re.Pattern[str], log: str, most: int) -> list[str]:
    return list(dict.fromkeys(line.strip()[:200] for line in log.splitlines() if pattern.search(line)))[:most]


def readme_text(
    trials: Trials,
    reduced: Reduced,
    reproducer: Reproducer,
    review: Review,
    cures: Sequence[Switch],
    origin: str,
    notes: Sequence[str],
) -> str:
    model, evidence, failure, truth = reproducer.model, reproducer.evidence, reduced.failure, reduced.truth
    config = replace(trials.solver.config, options=reduced.trial.options)
    task = Task(Path(trials.file_name), Size(), reduced.time_limit, Path(), has_integers=model.has_integers)
    described = describe(config, replace(task, wants_certificates=failure.kind in ("duals", "ray")))
    if (snippet := described.snippet) and snippet.point and reproducer.claims:
        snippet = replace(snippet, code=f"{snippet.code}\n{snippet.point}")
    points = {CLAIMED: reproducer.claimed, POINT: evidence.witness}
    extreme, warnings = extreme_number(model), _matching(_WARNING, reduced.trial.log, MOST_QUOTED)
    has_optimum = truth and truth.status == "optimal" and model.cost.any()
    return _template().render(
        solver=trials.solver,
        function=config.function.rpartition("/")[2],
        knows_its_limit=knows_its_limit(trials.solver),
        options=described.options if not config.command else {},
        switches=[name for name in config.options if name.startswith("-")] if config.command else [],
        system=this_machine().system,
        sparktope=__version__,
        file_name=trials.file_name,
        reduced=reduced,
        failure=failure,
        review=review,
        cures=cures,
        extreme=extreme,
        warnings=warnings,
        telling=[
            *warnings * (not extreme and not review.caveats),
            *telling_lines(reduced.trial.log, failure),
        ],
        model=model,
        reproducer=reproducer,
        claims=reproducer.claims,
        costs={name: cost_of(model, point) for name, point in points.items() if point is not None},
        optimum=cost_of(model, truth.witness) if truth and truth.witness and has_optimum else None,
        gain=evidence.ray and gain_along(model, evidence.ray),
        has_fractions=any("/" in exact_text(value) for value in evidence.witness or ()),
        breach=reproducer.claimed and worst_breach(model, reproducer.claimed),
        worked_out=list(_explanation(reproducer, failure)),
        model_lines=is_tiny(model) and model_lines(model),
        tables=list(_tables(reproducer)) if is_tiny(model) else [],
        snippet=snippet,
        fence="`" * max(3, _longest_backticks(snippet.code if snippet else "") + 1),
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
