"""These functions keep other people's text as text in HTML, Markdown, LaTeX and spreadsheets."""

import re
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from sparktope.files import human_bytes

_MARKDOWN = {mark: f"\\{mark}" for mark in "\\`*_[]|~#$"} | {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_LATEX = {mark: f"\\{mark}" for mark in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "†": r"\dag{}",
    "[": "{[}",  # at the start of a row, these two would be read as part of the line break before it
    "*": "{*}",
}


def one_line(text: str) -> str:
    """Turn line breaks, control characters and runs of spaces into single spaces."""
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff]+", " ", text).strip()


def cut(text: str, letters: int) -> str:
    return text if len(text) <= letters else text[: letters - 3] + "..."


def markdown_text(text: str) -> str:
    return one_line(text).translate(str.maketrans(_MARKDOWN))


def markdown_code(text: str) -> str:
    """Make a code span for a table's cell, in which only the bar needs escaping."""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return fence + re.sub(r"[\x00-\x1f]", " ", text).replace("|", r"\|") + fence


def latex_text(text: str) -> str:
    return re.sub("-(?=-)", "-{}", one_line(text).translate(str.maketrans(_LATEX)))


def spreadsheet_value(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe; numbers pass."""
    if not isinstance(value, str):
        return value
    text = one_line(value)
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text


def render(template: str, package: str = "sparktope.pages", /, **values: object) -> str:
    """Fill in a template. HTML is escaped by itself; the others use the filters `md` and `tex`."""
    return _environment(package).get_template(template).render(values)


@cache
def _environment(package: str) -> Environment:
    environment = Environment(
        loader=PackageLoader(package),
        autoescape=select_autoescape(["html.j2"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(md=markdown_text, code=markdown_code, tex=latex_text)
    environment.filters.update(size=human_bytes, grouped="{:,}".format)
    return environment
