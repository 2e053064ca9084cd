"""Parsing an MPS file, fixed or free."""

import math
import re

from sparktope.errors import InputError, nearest
from sparktope.models.reading.draft import Draft, decimal_sum, lines_of

# Each section's place in the order.
_SECTIONS = dict.fromkeys(("NAME", "OBJSENSE", "OBJNAME", "ROWS", "USERCUTS", "LAZYCONS"), 0)
_SECTIONS |= {"COLUMNS": 1, "RHS": 2, "RANGES": 2, "BOUNDS": 2, "ENDATA": 3}
_UNSUPPORTED = {
    section: what
    for what, sections in {
        "quadratic terms": "QUADOBJ QMATRIX QSECTION QCMATRIX",
        "cones": "CSECTION",
        "SOS constraints": "SOS SETS",
        "indicator constraints": "INDICATORS",
        "general constraints": "GENCONS",
        "piecewise-linear terms": "PWLOBJ PWLNAM PWLCON",
        "several scenarios": "SCENARIOS",
    }.items()
    for section in sections.split()
}
_NAME_FIELDS = ((4, 12), (14, 22), (39, 47))  # of the fixed format
_OBJECTIVE = -1  # in place of a row's number

# The ends that each kind of row or bound sets: the lower, the upper or both.
_ROW_ENDS = {"G": "l", "L": "u", "E": "lu", "N": ""}
_BOUND_ENDS = {"LO": "l", "LI": "l", "MI": "l", "UP": "u", "UI": "u", "PL": "u"}
_BOUND_ENDS |= dict.fromkeys(("FX", "FR", "BV"), "lu")
_IMPLIED_BOUNDS = {"BV": (0.0, 1.0)} | dict.fromkeys(("MI", "PL", "FR"), (-math.inf, math.inf))
_KEEP_ONE = "readers differ on which counts; keep one"


def parse_mps(content: bytes, file: str) -> Draft:
    """Fixed format differs from free only where a name has a space in it, so it is tried second."""
    if not any(line.strip().upper() == "ENDATA" for line in lines_of(content, file)):
        raise Draft(content, file).cut_off("ENDATA")
    errors: list[InputError] = []
    for fixed in (False, True):
        try:
            return _Parser(Draft(content, file), fixed).read()
        except InputError as error:
            errors.append(error.with_traceback(None))  # which would keep the first draft in memory
    raise max(errors, key=lambda error: error.place.line if error.place else 0)


class _Parser:
    def __init__(self, draft: Draft, fixed: bool) -> None:
        self.draft, self.fixed = draft, fixed
        self.section = self.objective = self.column = ""
        self.rows: dict[str, int] = {}
        self.kinds: list[str] = []  # of the rows
        self.rows_of_column: set[int] = set()
        self.between_markers = self.is_by_lp_solve = False
        self.sets: dict[str, str] = {}  # the name of the set that each section gives
        self.sides: dict[str, dict[int, float]] = {"RHS": {}, "RANGES": {}}
        self.bounded: dict[str, set[int]] = {"l": set(), "u": set()}  # the columns that were given each end

    def read(self) -> Draft:
        draft = self.draft
        for number, line in draft.lines():
            draft.line = number
            if not (words := line.split()):
                continue
            if line[0] == "*" or words[0] in ("*", "$"):
                self._comment(line)
            elif self.section == "ENDATA":
                self._after_the_end(words)
            elif not self._begins_section(line, words):
                words = _fixed_fields(line) if self.fixed else words
                self._take(self._without_comment(words) if "$" in line else words, line)
        if self.objective and self.objective not in self.rows:
            raise draft.error(f"OBJNAME gives '{self.objective}', but ROWS has no such N row")
        self._finish_rows()
        self._finish_columns()
        return draft

    def _comment(self, line: str) -> None:
        self.is_by_lp_solve |= "creator='lp_solve" in line
        if re.match(r"\s*\*\s*SENSE:\s*Max", line, re.IGNORECASE):
            self.draft.maximise = True
            self.draft.warn("sense in a comment")

    def _after_the_end(self, words: list[str]) -> None:
        """Solvers stop at ENDATA, but for CPLEX, which reads quadratic terms from there."""
        if words[0].upper() in _UNSUPPORTED:
            raise self.draft.unsupported(_UNSUPPORTED[words[0].upper()])
        self.draft.warn("after the end")

    def _without_comment(self, words: list[str]) -> list[str]:
        """A `$` begins a comment where a later field would begin, unless the word is a known name."""
        first = 1 if self.section in ("COLUMNS", "RHS", "RANGES") else 2
        for place, word in enumerate(words[first:], first):
            if word[0] == "$" and word not in self.rows and word not in self.draft.columns:
                return words[:place]
        return words

    def _begins_section(self, line: str, words: list[str]) -> bool:
        word, indented = words[0].upper(), line[0].isspace()
        if word in _UNSUPPORTED and (len(words) == 1 or not indented):
            self.section = word  # some writers leave such a section empty
            return True
        if word not in _SECTIONS:
            if len(words) == 1 and not indented and not self.section.startswith("OBJ"):
                raise self.draft.error(f"MPS has no section '{word[:100]}'", nearest(word, list(_SECTIONS)))
            return False
        if len(words) > 1 and (_SECTIONS[word] or (indented and self.section)):
            return False  # a name like any other
        if _SECTIONS[word] < _SECTIONS.get(self.section, 0) and word != "OBJSENSE":
            raise self.draft.error(f"{word} cannot come after {self.section}")
        self.section = word
        if word.startswith("OBJ") and words[1:]:
            self._take(words[1:], line)
            if word == "OBJSENSE" and self.draft.maximise:
                self.draft.warn("sense on one line")
        if word in ("USERCUTS", "LAZYCONS"):
            self.draft.warn("lazy")
        return True

    def _take(self, words: list[str], line: str) -> None:
        match self.section, words:
            case "COLUMNS", [*_, "'MARKER'", "'INTORG'" | "'INTEND'" as marker]:
                self.between_markers = marker == "'INTORG'"
            case "COLUMNS", [*_, "'MARKER'", marker] if "SOS" in marker:
                raise self.draft.unsupported("SOS constraints")
            case "COLUMNS", [column, *pairs] if len(pairs) in (2, 4):
                self._entries(column, pairs)
            case "COLUMNS", _ if (
                len(words) in (2, 4) and self.column and line[: _NAME_FIELDS[0][1]].isspace()
            ):
                self._entries(self.column, words)  # in the fixed format, a blank name repeats the last one
            case "ROWS" | "USERCUTS" | "LAZYCONS", [kind, name] if kind.upper() in _ROW_ENDS:
                self._row(kind.upper(), name)
            case "ROWS", ["N", _, _, _, _, _]:
                raise self.draft.unsupported("several objectives")
            case "RHS" | "RANGES", _ if 2 <= len(words) <= 5:
                self._sides(words)
            case "BOUNDS", [kind, *rest] if kind.upper() in ("SC", "SI"):
                raise self.draft.unsupported("semi-continuous columns")
            case "BOUNDS", [kind, *rest] if kind.upper() in _BOUND_ENDS and 1 <= len(rest) <= 3:
                self._bound(kind.upper(), rest)
            case "OBJSENSE", [sense] if re.fullmatch("(MAX|MIN)(IMI[SZ]E)?", sense.upper()):
                self.draft.maximise = sense.upper().startswith("MAX")
                self.draft.differences.pop("sense in a comment", None)
                if self.draft.maximise:
                    self.draft.warn("sense")
            case "OBJNAME", [name] if not self.rows:
                self.objective = name
            case section, _ if section in _UNSUPPORTED:
                raise self.draft.unsupported(_UNSUPPORTED[section])
            case "", _:
                raise self.draft.error("an MPS file begins with NAME or ROWS")
            case _:
                raise self.draft.error(f"this line does not fit the section {self.section}")

    def _row(self, kind: str, name: str) -> None:
        if name in self.rows:
            raise self.draft.error(f"there are two rows called '{name}'", "give each row a name of its own")
        if kind == "N" and self.objective in ("", name):
            self.objective, self.rows[name] = name, _OBJECTIVE
        else:
            self.rows[name] = self.draft.add_row(name, -math.inf, math.inf)
            self.kinds.append(kind[0])  # Python shares the strings that indexing gives

    def _row_called(self, name: str) -> int:
        if name not in self.rows:
            raise self.draft.error(f"ROWS has no row '{name}'")
        return self.rows[name]

    def _entries(self, name: str, pairs: list[str]) -> None:
        draft = self.draft
        if name != self.column:
            if name in draft.columns:
                hint = "keep each column's lines together, under a name of its own"
                raise draft.error(f"the column '{name}' begins for a second time", hint)
            self.column, self.rows_of_column = name, set()
            draft.integer[draft.column(name)] = self.between_markers
        column = draft.columns[name]
        for row_name, word in zip(pairs[::2], pairs[1::2], strict=True):
            row, value = self._row_called(row_name), draft.coefficient(word)
            if row in self.rows_of_column:
                raise draft.error(f"'{name}' is in '{row_name}' twice", "readers differ on that; add them up")
            self.rows_of_column.add(row)
            if row == _OBJECTIVE:
                draft.cost[column] = value
            else:
                draft.add_entry(row, column, value)

    def _sides(self, words: list[str]) -> None:
        draft, given = self.draft, self.sides[self.section]
        pairs = self._of_first_set(words, named=len(words) % 2 == 1)
        for name, word in zip(pairs[::2], pairs[1::2], strict=True):
            if (row := self._row_called(name)) in given:
                raise draft.error(f"'{name}' is in {self.section} twice", _KEEP_ONE)
            if row == _OBJECTIVE:
                given[row] = draft.coefficient(word)
            else:
                given[row] = draft.limit(word, _ROW_ENDS[self.kinds[row]] if self.section == "RHS" else "")

    def _bound(self, kind: str, words: list[str]) -> None:
        draft, has_value, ends = self.draft, kind not in _IMPLIED_BOUNDS, _BOUND_ENDS[kind]
        if not (fields := self._of_first_set(words, named=len(words) > 1 + has_value)):
            return
        name, *rest = fields
        if (has_value and not rest) or (name not in draft.columns and words[0] in draft.columns):
            raise draft.error("this line does not fit the section BOUNDS")
        if name not in draft.columns:  # as Pyomo writes a column that is in no row
            draft.warn("only in BOUNDS")
        column = draft.column(name)
        draft.integer[column] |= kind in ("LI", "UI", "BV")
        lower, upper = (draft.limit(rest[0], ends),) * 2 if has_value else _IMPLIED_BOUNDS[kind]
        for end in ends:
            bounds, value, which = (
                (draft.lower, lower, "lower") if end == "l" else (draft.upper, upper, "upper")
            )
            if column in self.bounded[end] and bounds[column] != value:
                raise draft.error(f"'{name}' gets a second {which} bound", _KEEP_ONE)
            self.bounded[end].add(column)
            bounds[column] = value

    def _of_first_set(self, words: list[str], named: bool) -> list[str]:
        """Return the words after the set's name, or none if the line is of a later set."""
        if named and self.sets.setdefault(self.section, words[0]) != words[0]:
            self.draft.warn("second set")
            return []
        return words[named:]

    def _finish_rows(self) -> None:
        draft, sides, widths = self.draft, self.sides["RHS"], self.sides["RANGES"]
        draft.constant = 0.0 - sides.get(_OBJECTIVE, 0.0)
        if draft.constant:
            draft.warn("lp_solve's constant" if self.is_by_lp_solve else "MPS constant")
        for row, kind in enumerate(self.kinds):
            if kind != "N" and math.isfinite(side := sides.get(row, 0.0)):
                width = widths.get(row, 0.0 if kind == "E" else math.inf)
                other = decimal_sum(
                    side, abs(width) if kind == "G" else -abs(width) if kind == "L" else width
                )
                draft.row_lower[row], draft.row_upper[row] = min(side, other), max(side, other)

    def _finish_columns(self) -> None:
        draft = self.draft
        for column, integer in enumerate(draft.integer):
            has_lower, has_upper = column in self.bounded["l"], column in self.bounded["u"]
            if draft.upper[column] < 0 and not has_lower:
                draft.lower[column] = -math.inf
                draft.warn("negative upper bound")
            elif integer and not has_upper:
                draft.upper[column] = math.inf if has_lower else 1.0
                draft.warn("only a lower bound" if has_lower else "no bounds")


def _fixed_fields(line: str) -> list[str]:
    """Split a line of the fixed format. Only names keep to their fields: CPLEX lets a number run on."""
    for start, stop in _NAME_FIELDS:
        if not (line[start - 1 : start] + line[stop : stop + 2]).strip():
            name = re.sub(r"(?<=\S) +(?=\S)", lambda gap: "\0" * len(gap[0]), line[start:stop])
            line = line[:start] + name + line[stop:]
    return [word.replace("\0", " ") for word in line.split()]
