"""Parsing a file in CPLEX's LP format, one token at a time."""

import math
import re
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from itertools import chain, islice

from sparktope.errors import InputError
from sparktope.models.reading.draft import NUMBER, Draft, decimal_sum

_SECTIONS = {
    "min": r"min(imi[sz]e|imum)?",
    "max": r"max(imi[sz]e|imum)?",
    "rows": r"subject\s+to|such\s+that|s\.t\.?|st\.?",
    "lazy": r"(lazy\s+constraints|user\s+cuts)(\s+-?\d\s*$)?",
    "general_constraints": r"general\s+constr(aint)?s?|gencons|g\.c\.",
    "bounds": r"bounds?",
    "general": r"gen(erals?)?",
    "integer": r"int(egers?)?",
    "binary": r"bin(ary|aries)?",
    "semi": r"semi-(continuous|integers?)|semis?",
    "sos": r"sos[12]?",
    "pwl": r"pwl(obj)?",
    "scenario": r"scenario(?=\s+\w)",
    "end": r"end",
}
_HEADING = re.compile(
    rf"\s*(?:{'|'.join(f'(?P<{kind}>{pattern})' for kind, pattern in _SECTIONS.items())})"
    r"(?:\s*$|\s+(?![\s:<>=]|free\s*$))",  # or else it is the name of a row or a column
    re.IGNORECASE,
)
_LISTS = ("general", "integer", "binary", "semi")
_USUAL_HEADINGS = ("bounds", "generals", "integers", "binaries", "semi-continuous")

# By the kind of section or token.
_UNSUPPORTED = {
    "general_constraints": "general constraints",
    "semi": "semi-continuous columns",
    "sos": "SOS constraints",
    "pwl": "piecewise-linear terms",
    "scenario": "several scenarios",
    "quadratic": "quadratic terms",
    "arrow": "indicator constraints",
}

_LETTER = r"[^-+*^<>=:\[\]\s]"
_NAME = rf"(?![0-9]|\.[0-9]){_LETTER}(?>\[[^\s\[\]:]*\]|\([^\s():]*\)|{_LETTER})*+"
_RELATION = r"(?P<relation>[<>]=?|=[<>=]?)"
_TOKEN = re.compile(
    rf"(?P<arrow><?->)|(?P<label>(?:{_NAME}|[0-9]{_LETTER}*+))\s*:|{_RELATION}|(?P<sign>[-+])"
    rf"|(?P<number>{NUMBER})(?![.,])|(?P<name>{_NAME})|(?P<quadratic>[\[^])|(?P<other>\S)"
)
# Gurobi and SCIP put spaces between all tokens, and write any name as it is: `a-b` is one column.
_SPACED_TOKEN = re.compile(
    rf"(?P<arrow><?->)(?!\S)|(?P<label>\S+):(?!\S)"
    rf"|(?:{_RELATION}|(?P<number>{NUMBER})|(?P<quadratic>\[))(?!\S)|(?P<sign>[-+])|(?P<name>\S+)"
)
_SPACED_BY = re.compile(r"\\ (LP format - for model browsing|SCIP STATISTICS)")
_NO_COLUMN = -1  # in a term that is only a number

_Token = tuple[str, str, int]  # its kind, its text and its line. A heading's text is the kind of its section


def parse_lp(content: bytes, file: str) -> Draft:
    return _Parser(Draft(content, file)).read()


def _tokens(draft: Draft) -> Iterator[_Token]:
    """A word such as `bounds` begins a section, unless its indent and earlier use show it to be a name."""
    pattern, section, margin, last_indent = _TOKEN, "", 0, 0
    for number, whole in draft.lines():
        if number <= 5 and _SPACED_BY.match(whole):
            pattern = _SPACED_TOKEN
        if not (line := whole.partition("\\")[0]).strip():
            continue
        if section == "end":
            draft.warn("after the end")
            break
        indent, heading = len(line) - len(line.lstrip()), _HEADING.match(line)
        if heading and section:
            is_a_name, rest = heading[0].strip() in draft.columns, line[heading.end() :]
            if indent > margin and (is_a_name or rest):
                heading = None
            elif is_a_name and last_indent <= margin and section in _LISTS:
                draft.line, hint = number, "rename that column, or write the model as MPS"
                raise draft.error(f"'{heading[0].strip()}' may be a column here, or begin a section", hint)
        if heading:
            margin, section = margin if section else indent, heading.lastgroup or ""
            yield "heading", section, number
        elif not section:
            draft.line = number
            hint = "if this is lp_solve's format, convert it with 'lp_solve FILE -wfmps OUT.mps'"
            raise draft.error("an LP file begins with Minimize or Maximize", hint)
        else:
            last_indent = indent
        for token in pattern.finditer(line, heading.end() if heading else 0):
            kind = token.lastgroup or ""
            if what := _UNSUPPORTED.get(section) or _UNSUPPORTED.get(kind):
                draft.line = number
                raise draft.unsupported(what)
            yield kind, token[kind], number
    if section != "end":
        raise draft.cut_off("End")
    yield "heading", "", 0


class _Parser:
    """`kind`, `word` and `line` describe the next token. The draft's line is that of the last one."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.tokens = draft, _tokens(draft)
        self.kind, self.word, self.line = next(self.tokens)
        self.binaries: list[int] = []

    def read(self) -> Draft:
        draft = self.draft
        if (sense := self._take()) not in ("min", "max"):
            raise draft.error("the objective must come first")
        draft.maximise = sense == "max"
        self._objective()
        statements: dict[str, Callable[[], object]] = {
            "rows": self._row,
            "lazy": self._row,
            "bounds": self._bound,
        }
        statements |= {"general": self._integer, "integer": self._integer, "binary": self._binary}
        while (section := self._take()) != "end":
            if section in ("min", "max"):
                raise draft.unsupported("several objectives")
            while self.kind != "heading":
                if section in ("lazy", "integer"):
                    draft.warn(section)
                statements[section]()
        if self.word:
            raise draft.error("there is more on the line of this End", "if it is a column's name, indent it")
        self._hold_binaries()
        return draft

    def _take(self) -> str:
        word, self.draft.line = self.word, self.line
        self.kind, self.word, self.line = next(self.tokens)
        return word

    def _take_if(self, kind: str) -> str:
        return self._take() if self.kind == kind else ""

    def _take_column(self) -> int:
        column = self.draft.column(self.word)
        self._take()
        return column

    def _sign(self) -> str:
        is_negative = False
        while self.kind == "sign":
            is_negative ^= self._take() == "-"
        return "-" * is_negative

    def _signed_limit(self) -> str:
        """Take a number, or "" if none follows. `inf` is a number only in such places."""
        is_signed, sign = self.kind == "sign", self._sign()
        if self.kind == "number" or self._is_at_infinity():
            return sign + self._take()
        if is_signed:
            raise self.draft.error("a number must follow this sign")
        return ""

    def _is_at_infinity(self) -> bool:
        return self.kind == "name" and self.word.lower() in ("inf", "infinity")

    def _terms(self) -> Iterator[tuple[int, str]]:
        """Yield the column and the signed coefficient of each term of a sum."""
        is_first = True
        while self.kind == "sign" or (is_first and self.kind in ("number", "name")):
            is_first, sign, number = False, self._sign(), self._take_if("number")
            if not number and self.kind != "name":
                raise self.draft.error("a number or a name must follow this sign")
            yield self._take_column() if self.kind == "name" else _NO_COLUMN, sign + (number or "1")

    def _objective(self) -> None:
        draft = self.draft
        self._take_if("label")
        for column, word in self._terms():
            if column == _NO_COLUMN:
                draft.constant = decimal_sum(draft.constant, draft.coefficient(word))
            else:
                if draft.cost[column]:
                    draft.warn("repeated column")
                draft.cost[column] = decimal_sum(draft.cost[column], draft.coefficient(word))
        if draft.constant:
            draft.warn("LP constant")
        if self.kind != "heading":
            if "-".join(islice(draft.columns, 2)).lower().startswith("multi-objective"):
                raise draft.unsupported("several objectives")
            draft.line = self.line
            message = f"'{self.word[:100]}' neither goes on with the objective nor begins a section"
            raise draft.error(message, "join terms with + or -, and put 'Subject To' before the rows")

    def _sum(self) -> tuple[dict[int, float], str]:
        """Return the coefficients by column, or else the text of a lone number, which may be a row's side."""
        terms, sums = self._terms(), dict[int, float]()
        first = list(islice(terms, 2))
        if len(first) == 1 and first[0][0] == _NO_COLUMN:
            return sums, first[0][1]
        for column, word in chain(first, terms):
            if column in sums and column != _NO_COLUMN:
                self.draft.warn("repeated column")
            sums[column] = decimal_sum(sums.get(column, 0.0), self.draft.coefficient(word))
        return sums, ""

    def _row(self) -> None:
        """Read `name: left <= terms <= right`, in which the name and the left side may be missing."""
        draft, start, name = self.draft, self.line, self._take_if("label")
        (sums, number), relation = self._sum(), self._take_if("relation")
        left, right = ("", ""), ""
        if number and not self._is_at_infinity():
            sums, right = self._sum()
            if not right:
                left, number, relation = (relation, number), "", self._take_if("relation")
                draft.warn("two sides")
        if not (relation and (right := right or self._signed_limit())):
            raise self._misfit(start, "row", "name: 2 x - y <= 5")
        limits = self._limits(left, (relation, right))
        if constant := draft.coefficient(number) if number else sums.pop(_NO_COLUMN, 0.0):
            draft.warn("constant in a row")
        lower, upper = limits.get("l", -math.inf), limits.get("u", math.inf)
        row = draft.add_row(name, decimal_sum(lower, -constant), decimal_sum(upper, -constant))
        for column, value in sums.items():
            draft.add_entry(row, column, value)

    def _bound(self) -> None:
        """Read `left <= name <= right`, in which either side may be missing, or `name free`."""
        draft, start = self.draft, self.line
        left = self._signed_limit()
        left_relation = self._take_if("relation")
        if self.kind != "name" or bool(left) != bool(left_relation):
            raise self._misfit(start, "bound", "0 <= x <= 5")
        column, relation = self._take_column(), self._take_if("relation")
        right = relation and self._signed_limit()
        if not relation and self.word.lower() == "free" and self.line == draft.line:
            self._take()
            limits = {"l": -math.inf}  # python-mip means only this by it
            if draft.upper[column] < math.inf:
                draft.warn("bound, then free")
        elif right or (left and not relation):
            limits = self._limits((left_relation, left), (relation, right))
        else:
            raise self._misfit(start, "bound", "0 <= x <= 5")
        draft.lower[column] = limits.get("l", draft.lower[column])
        draft.upper[column] = limits.get("u", draft.upper[column])

    def _limits(self, left: tuple[str, str], right: tuple[str, str]) -> dict[str, float]:
        """Turn the relation and the number on each side into limits by their end, "l" or "u"."""
        limits: dict[str, float] = {}
        for (relation, word), less, more in ((left, "l", "u"), (right, "u", "l")):
            if word:
                ends = less if "<" in relation else more if ">" in relation else "lu"
                if limits.keys() & set(ends):
                    raise self.draft.error("the two relations here do not point the same way")
                limits |= dict.fromkeys(ends, self.draft.limit(word, ends))
        return limits

    def _misfit(self, line: int, what: str, example: str) -> InputError:
        self.draft.line = line
        return self.draft.error(
            f"neither a {what} nor a section begins here", f"a {what} looks like '{example}'"
        )

    def _integer(self) -> int:
        draft, name = self.draft, self.word
        draft.line = self.line
        if self.kind != "name":
            raise draft.error("only the names of columns belong here")
        if name not in draft.columns and (close := get_close_matches(name.lower(), _USUAL_HEADINGS, 1, 0.8)):
            raise draft.error(f"'{name}' is neither a column nor a section", f"did you mean '{close[0]}'?")
        draft.integer[column := self._take_column()] = True
        return column

    def _binary(self) -> None:
        self.binaries.append(self._integer())

    def _hold_binaries(self) -> None:
        lower, upper = self.draft.lower, self.draft.upper
        for column in self.binaries:
            if lower[column] < 0 or 1 < upper[column] < math.inf:
                self.draft.warn("wide binary")
            lower[column], upper[column] = max(lower[column], 0.0), min(upper[column], 1.0)
