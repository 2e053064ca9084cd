"""Checking a file in CPLEX's LP format, and spelling it plainly."""

import math
import re
from collections.abc import Iterator
from difflib import get_close_matches

from sparktope.models.evidence import Exact, exact
from sparktope.models.reading.lp_sections import Section, sections
from sparktope.models.reading.plain import TINY, Plain, spelt

_BEYOND_US = {
    "general_constraints": "general constraints",
    "semi": "semi-continuous columns",
    "sos": "SOS constraints",
    "pwl": "piecewise-linear terms",
    "scenario": "several scenarios",
}
_TOKENS_BEYOND_US = {"q": "quadratic terms", "i": "indicator constraints"}
_HEADINGS = ("bounds", "generals", "integers", "binaries", "semi-continuous")

# The grammar, over the letters that stand for kinds of token. An "f" is the word `free`.
_SUM = r"(?:s*(?:n?v|n)(?>s+(?:n?v|n))*+)"
_OBJECTIVE = re.compile(rf"l?(?P<sum>{_SUM}?)")
_ROW = re.compile(rf"l?(?:(?P<left>s*n)r(?=[sn]*v))?(?P<sum>{_SUM}?)r(?P<right>s*n)")
_BOUND = re.compile(r"(?:(?P<left>s*n)r)?(?P<column>v)(?:r(?P<right>s*n)|(?P<free>f))?")


def plain_lp(text: str, file: str) -> Plain:
    plain = Plain(file, text.split("\n"))
    found = sections(plain)
    _require_whole_and_linear(plain, found)
    plain.maximise = found[0].kind == "max"
    plain.lines += ["min", _objective(plain, found[0]), "st"]
    later: dict[str, list[str]] = {"bounds": [], "general": []}  # old releases take only one of each
    for section in found[1:]:
        if section.kind == "lazy":
            plain.note_optional_rows()
        if section.kind in ("rows", "lazy"):
            plain.lines += (_row(plain, section, match) for match in _statements(plain, section, _ROW))
        elif section.kind == "bounds":
            for match in _statements(plain, section, _BOUND):
                later["bounds"] += _bound(plain, section, match)
        elif section.kind in ("general", "binary"):
            later["general"] += _integers(plain, section)
    plain.lines += [line for heading, lines in later.items() if lines for line in (heading, *lines)]
    plain.lines.append("end")
    return plain


def _require_whole_and_linear(plain: Plain, found: list[Section]) -> None:
    if all(section.kind != "end" for section in found):
        raise plain.cut_off("End")
    for place, section in enumerate(found):
        plain.at = section.line
        if section.kind in _BEYOND_US and (section.words or section.kind == "scenario"):
            raise plain.beyond_us(_BEYOND_US[section.kind])
        if (section.kind in ("min", "max")) != (place == 0):
            raise (
                plain.beyond_us("several objectives")
                if place
                else plain.error("the objective must come first")
            )
        if not place and "".join(section.words[:3]).lower().startswith("multi-objective"):
            raise plain.beyond_us("several objectives")
        if section.kind == "end" and (section.words or section is not found[-1]):
            raise plain.error("there is more after this End", "keep one model in the file")
        for kind, plain.at in zip(section.kinds, section.lines, strict=True):
            if kind in _TOKENS_BEYOND_US:
                raise plain.beyond_us(_TOKENS_BEYOND_US[kind])


def _statements(plain: Plain, section: Section, grammar: re.Pattern[str]) -> Iterator[re.Match[str]]:
    letters, start = "".join(_letters(section)), 0
    while start < len(letters):
        plain.at = section.lines[start]
        if not (match := grammar.match(letters, start)) or match.end() == start + 1:
            what = "row" if grammar is _ROW else "bound"
            example = "name: 2 x - y <= 5" if grammar is _ROW else "0 <= x <= 5"
            raise plain.error(
                f"neither a {what} nor a section begins here", f"a {what} looks like '{example}'"
            )
        yield match
        start = match.end()


def _letters(section: Section) -> Iterator[str]:
    """`free` and `inf` are names, but for where a name cannot stand."""
    last, in_bounds = "", section.kind == "bounds"  # the last letter other than a sign
    for at, (kind, word) in enumerate(zip(section.kinds, section.words, strict=True)):
        if kind == "v" and word.lower() in ("inf", "infinity") and (in_bounds or last == "r"):
            kind = "n"
        elif kind == last == "v" and in_bounds and word.lower() == "free":
            kind = "f" if section.lines[at - 1] == section.lines[at] else kind
        last = last if kind == "s" else kind
        yield kind


def _objective(plain: Plain, section: Section) -> str:
    match = _OBJECTIVE.match("".join(section.kinds))
    assert match
    if match.end() < len(section.kinds):
        plain.at = section.lines[match.end()]
        message = (
            f"'{section.words[match.end()][:100]}' neither goes on with the objective nor begins a section"
        )
        raise plain.error(message, "join terms with + or -, and put 'Subject To' before the rows")
    terms, constant = _sum(plain, section, match)
    return f" cost: {_spelt_terms(terms)} {float(constant):+}"


def _row(plain: Plain, section: Section, match: re.Match[str]) -> str:
    """The library takes one side and no constant, and an old release no empty row either."""
    row, (terms, constant) = len(plain.rows), _sum(plain, section, match)
    plain.rows.append(section.words[match.start()] if match[0].startswith("l") else "")
    plain.tiny += [(row, column, value) for column, value in terms.items() if 0 < abs(value) <= TINY]
    limits = _limits(plain, section, match)
    if constant:
        plain.doubts["left"] = "A constant among a row's terms was moved to its other side."
        limits = {
            end: each if math.isinf(each) else float(exact(each) - constant) for end, each in limits.items()
        }
    if len(limits) == 1 or limits["l"] == limits["u"]:
        end, side = limits.popitem()
        relation = "=" if limits else ">=" if end == "l" else "<="
    else:
        plain.sides[row] = (limits["l"], limits["u"])
        relation, side = "=", 0.0
    return f" r{row}: {_spelt_terms(terms) or '0 c0'} {relation} {spelt(side)}"


def _bound(plain: Plain, section: Section, match: re.Match[str]) -> list[str]:
    column = _column(plain, section.words[match.start("column")])
    limits = {"l": -math.inf, "u": math.inf} if match["free"] else _limits(plain, section, match)
    return [f" c{column} {'>=' if end == 'l' else '<='} {spelt(limit)}" for end, limit in limits.items()]


def _limits(plain: Plain, section: Section, match: re.Match[str]) -> dict[str, float]:
    """By their end, "l" or "u"."""
    limits: dict[str, float] = {}
    for side, relation_at, less in (
        ("left", match.end("left"), "l"),
        ("right", match.start("right") - 1, "u"),
    ):
        if match[side]:
            relation, (*signs, number) = section.words[relation_at], section.words[slice(*match.span(side))]
            ends = less if "<" in relation else "lu".replace(less, "") if ">" in relation else "lu"
            if limits.keys() & set(ends):
                raise plain.error("the two relations here do not point the same way")
            limits |= dict.fromkeys(ends, plain.limit("-" * (signs.count("-") % 2) + number, ends))
    return limits


def _sum(plain: Plain, section: Section, match: re.Match[str]) -> tuple[dict[int, float], Exact]:
    """The coefficients by column, and the constant. Repeats are added up in decimals."""
    terms: dict[int, float] = {}
    constant: Exact = 0
    factor, stop = 1.0, match.end("sum")
    for at in range(match.start("sum"), stop):
        kind, word, plain.at = section.kinds[at], section.words[at], section.lines[at]
        if kind == "v":
            column = _column(plain, word)
            terms[column] = float(exact(terms[column]) + exact(factor)) if column in terms else factor
            factor = 1.0
        else:
            factor *= plain.coefficient(word + "1" * (kind == "s"))
            if kind == "n" and (at + 1 == stop or section.kinds[at + 1] != "v"):
                constant, factor = constant + exact(factor), 1.0
    return terms, constant


def _spelt_terms(terms: dict[int, float]) -> str:
    return "\n ".join(f"{value:+} c{column}" for column, value in terms.items())


def _column(plain: Plain, name: str) -> int:
    return plain.columns.setdefault(name, len(plain.columns))


def _integers(plain: Plain, section: Section) -> Iterator[str]:
    for kind, name, plain.at in zip(section.kinds, section.words, section.lines, strict=True):
        if kind != "v":
            raise plain.error("only the names of columns belong here")
        if name not in plain.columns and (close := get_close_matches(name.lower(), _HEADINGS, 1, 0.8)):
            raise plain.error(f"'{name}' is neither a column nor a section", f"did you mean '{close[0]}'?")
        column = _column(plain, name)
        if section.kind == "binary":
            plain.binaries.add(column)
        yield f" c{column}"
