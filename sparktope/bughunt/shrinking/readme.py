"""The text of a bug report."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from sparktope.bughunt.shrinking import listing
from sparktope.bughunt.shrinking.cures import setting
from sparktope.bughunt.shrinking.reduce import HANG_FACTOR, Reduced
from sparktope.bughunt.shrinking.reproducer import CLAIMED, POINT, Exhibit, exact_text
from sparktope.bughunt.shrinking.snippets import options_in_force, snippet_for
from sparktope.judging.trials import Trial, Trials
from sparktope.machine import anonymous, this_machine
from sparktope.models.exact import cost_of, worst_breach
from sparktope.solvers.probe import Solver
from sparktope.version import __version__

LAST_LINES = 3  # of the log, where a failed assertion is


def readme_text(
    trials: Trials,
    reduced: Reduced,
    exhibit: Exhibit,
    opinions: Sequence[tuple[Solver, Trial]],
    origin: str,
    notes: Sequence[str],
) -> str:
    model, claimed, failure = exhibit.model, exhibit.claimed, reduced.failure
    config = replace(trials.solver.config, options=reduced.trial.options)
    time_limit = reduced.time_limit * (HANG_FACTOR if failure.kind == "hang" and reduced.repeated else 1)
    snippet = snippet_for(
        config, trials.file_name, time_limit, failure.is_in_the_point, has_integers=model.has_integers
    )
    shown = {CLAIMED: claimed, POINT: exhibit.evidence.witness}
    points = {name: (point, cost_of(model, point)) for name, point in shown.items() if point is not None}
    breach = worst_breach(model, claimed) if claimed is not None and failure.kind == "violation" else None
    is_tiny = listing.is_tiny(model)
    return _template().render(
        solver=trials.solver,
        options=options_in_force(config),
        system=this_machine().system,
        sparktope=__version__,
        file_name=trials.file_name,
        reduced=reduced,
        failure=failure,
        said=reduced.trial.claim.status,
        last_words=[line[:200] for line in reduced.trial.log.strip().splitlines()[-LAST_LINES:]],
        time_limit=time_limit,
        model=model,
        exhibit=exhibit,
        costs={name: cost for name, (_, cost) in points.items()},
        has_fractions=any("/" in exact_text(value) for value in exhibit.evidence.witness or ()),
        breach=breach,
        worked_out=breach and claimed and listing.worked_out(model, claimed, breach),
        model_lines=is_tiny and listing.model_lines(model),
        point_lines=is_tiny and points and listing.point_lines(model, points),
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
        number=listing.short_text,
        figure=lambda value: f"{float(value):.2g}",
        grouped="{:,}".format,
    )
    return environment.get_template("README.md.j2")


def code(value: object) -> str:
    """A solver's or a user's words, on one line and without paths, as Markdown that shows them as text."""
    return _as_code(anonymous(str(value)))


def _as_code(words: str) -> str:
    text = " ".join(_printable(words).split())
    ticks = "`" * (_longest_backticks(text) + 1)
    return f"{ticks} {text} {ticks}" if "`" in text or not text else f"`{text}`"


def _block(lines: Iterable[str]) -> str:
    """Indented, since nothing in such a block can end it."""
    return "\n".join(f"    {_printable(line)}" for line in lines)


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def _longest_backticks(text: str) -> int:
    return max(map(len, re.findall("`+", text)), default=0)
