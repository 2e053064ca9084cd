"""Cutting a file in CPLEX's LP format into sections of tokens."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from sparktope.models.reading.plain import NUMBER, Plain

KEYWORDS = {
    "min": r"min(imi[sz]e|imum)?",
    "max": r"max(imi[sz]e|imum)?",
    "rows": r"subject\s+to|such\s+that|s\.t\.?|st\.?",
    "lazy": r"(lazy\s+constraints|user\s+cuts)(\s+-?\d\s*$)?",
    "general_constraints": r"general\s+constr(aint)?s?|gencons|g\.c\.",
    "bounds": r"bounds?",
    "general": r"gen(erals?)?|integers?",
    "binary": r"bin(ary|aries)?",
    "semi": r"semi-(continuous|integers?)|semis?",
    "sos": r"sos[12]?",
    "pwl": r"pwl(obj)?",
    "scenario": r"scenario(?=\s+\w)",
    "end": r"end",
}
_LISTS = ("general", "binary", "semi")
_KEYWORD = re.compile(
    rf"\s*(?:{'|'.join(f'(?P<{kind}>{pattern})' for kind, pattern in KEYWORDS.items())})"
    r"(?:\s*$|\s+(?![\s:<>=]|free\s*$))",  # or else it is the name of a row or a column
    re.IGNORECASE,
)

# A token's kind is a letter: a label, a relation, a sign, a number, a name ("v"), or one that we refuse.
_OWN = r"[^-+*^<>=:\[\]\s]"
_NAME = rf"(?![0-9]|\.[0-9]){_OWN}(?>\[[^\s\[\]:]*\]|\([^\s():]*\)|{_OWN})*+"
_RELATION = r"(?P<r>[<>]=?|=[<>=]?)"
_TOKEN = re.compile(
    rf"(?P<i><?->)|(?P<l>(?:{_NAME}|[0-9]{_OWN}*+))\s*:|{_RELATION}|(?P<s>[-+])|(?P<n>{NUMBER})(?![.,])"
    rf"|(?P<v>{_NAME})|(?P<q>[\[^])|(?P<x>\S)"
)
# Gurobi and SCIP put spaces between all tokens, and write any name as it is: `a-b` is one column.
_SPACED_TOKEN = re.compile(
    rf"(?P<i><?->)(?!\S)|(?P<l>\S+):(?!\S)|(?:{_RELATION}|(?P<n>{NUMBER})|(?P<q>\[))(?!\S)"
    r"|(?P<s>[-+])|(?P<v>\S+)"
)
_SPACED_BY = re.compile(r"\\ (LP format - for model browsing|SCIP STATISTICS)")


@dataclass
class Section:
    kind: str  # a key of `KEYWORDS`
    line: int
    kinds: list[str] = field(default_factory=list)  # of the tokens
    words: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)


def sections(plain: Plain) -> list[Section]:
    token = _SPACED_TOKEN if any(map(_SPACED_BY.match, plain.source[:5])) else _TOKEN
    found: list[Section] = []
    names: set[str] = set()
    margin, last_indent = 0, 0
    for number, line in _without_comments(plain.source):
        plain.at, indent = number, len(line) - len(line.lstrip())
        keyword = _KEYWORD.match(line)
        if keyword and found:
            is_a_name, rest = keyword[0].strip() in names, line[keyword.end() :]
            if indent > margin and (is_a_name or rest):
                keyword = None
            elif is_a_name and last_indent <= margin and found[-1].kind in _LISTS:
                message = f"'{keyword[0].strip()}' may be a column here, or begin a section"
                raise plain.error(message, "rename that column, or write the model as MPS")
        if keyword:
            margin = margin if found else indent
            found.append(Section(keyword.lastgroup or "", plain.at))
            line = line[keyword.end() :]
        elif not found:
            hint = "if this is lp_solve's format, convert it with 'lp_solve -parse FILE -wfmps OUT'"
            raise plain.error("an LP file begins with Minimize or Maximize", hint)
        else:
            last_indent = indent
        for each in token.finditer(line):
            kind = each.lastgroup or ""
            found[-1].kinds.append(kind)
            found[-1].words.append(each[kind])
            found[-1].lines.append(plain.at)
            if kind == "v":
                names.add(each[kind])
    return found


def _without_comments(source: list[str]) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(source, 1):
        if (code := line.partition("\\")[0]).strip():
            yield number, code
