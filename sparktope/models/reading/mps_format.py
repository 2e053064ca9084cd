"""Checking an MPS file, fixed or free, and spelling it plainly."""

import re

from sparktope.errors import InputError, nearest
from sparktope.models.reading.mps_limits import BOUND_KINDS, OBJECTIVE, Limits, plain_name
from sparktope.models.reading.plain import TINY, Plain

# Each section's place in the order.
_SECTIONS = dict.fromkeys(("NAME", "OBJSENSE", "OBJNAME", "ROWS", "USERCUTS", "LAZYCONS"), 0)
_SECTIONS |= {"COLUMNS": 1, "RHS": 2, "RANGES": 2, "BOUNDS": 2, "ENDATA": 3}
_BEYOND_US = {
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


def plain_mps(text: str, file: str) -> Plain:
    """Fixed format differs from free only where a name has a space in it, so it is tried second."""
    errors: list[InputError] = []
    for fixed in (False, True):
        try:
            return _Mps(Plain(file, text.split("\n")), fixed).read()
        except InputError as error:
            errors.append(error)
    raise max(errors, key=lambda error: error.place.line if error.place else 0)


class _Mps:
    def __init__(self, plain: Plain, fixed: bool) -> None:
        self.plain, self.fixed = plain, fixed
        self.section = self.objective = self.column = ""
        self.limits = Limits(plain)
        self.rows_of_column: set[int] = set()
        self.between_markers = False

    def read(self) -> Plain:
        plain = self.plain
        if not any(line.strip().upper() == "ENDATA" for line in reversed(plain.source)):
            raise plain.cut_off("ENDATA")
        plain.lines += ["NAME plain", "ROWS", " N cost"]
        for number, line in enumerate(plain.source, 1):
            plain.at, words = number, line.split()
            if re.match(r"\s*\*\s*SENSE:\s*Max", line, re.IGNORECASE):
                plain.maximise = True
                plain.doubts["sense"] = "It maximises only by PuLP's comment *SENSE, which solvers ignore."
            elif line.startswith("*") or words[:1] == ["*"]:
                continue
            elif words and not self._begins_section(line, words):
                self._take(_fixed_fields(line) if self.fixed else words)
        if self.objective and self.objective not in self.limits.rows:
            raise plain.error(f"OBJNAME gives '{self.objective}', but ROWS has no such N row")
        plain.lines += [*self.limits.lines(), "ENDATA"]
        return plain

    def _begins_section(self, line: str, words: list[str]) -> bool:
        word, indented = words[0].upper(), line[0].isspace()
        if word in _BEYOND_US and (len(words) == 1 or not indented):
            self.section = word  # some writers leave such a section empty
            return True
        if word not in _SECTIONS:
            if len(words) == 1 and not indented and not self.section.startswith("OBJ"):
                raise self.plain.error(f"MPS has no section '{word[:100]}'", nearest(word, list(_SECTIONS)))
            return False
        if len(words) > 1 and (_SECTIONS[word] or (indented and self.section)):
            return False  # a name like any other
        if _SECTIONS[word] < _SECTIONS.get(self.section, 0) and word != "OBJSENSE":
            raise self.plain.error(f"{word} cannot come after {self.section}")
        if word == "COLUMNS" != self.section:
            self.plain.lines.append(word)
        self.section = word
        if word.startswith("OBJ") and words[1:]:
            self._take(words[1:])
        if word in ("USERCUTS", "LAZYCONS"):
            self.plain.note_optional_rows()
        return True

    def _take(self, words: list[str]) -> None:
        if self.section == "COLUMNS" and "$" in words[3:]:
            words = words[: words.index("$", 3)]  # a comment
        match self.section, words:
            case "COLUMNS", [*_, "'MARKER'", "'INTORG'" | "'INTEND'" as marker]:
                self.between_markers = marker == "'INTORG'"
                self.plain.lines.append(f" M 'MARKER' {marker}")
            case "COLUMNS", [*_, "'MARKER'", marker] if "SOS" in marker:
                raise self.plain.beyond_us("SOS constraints")
            case "COLUMNS", [column, *pairs] if len(pairs) in (2, 4):
                self._entries(column, pairs)
            case "ROWS" | "USERCUTS" | "LAZYCONS", [kind, name] if kind.upper() in ("N", "L", "G", "E"):
                self._row(kind.upper(), name)
            case "ROWS", ["N", _, _, _, _, _]:
                raise self.plain.beyond_us("several objectives")
            case "RHS" | "RANGES", _ if 2 <= len(words) <= 5:
                self.limits.take_sides(self.section, words)
            case "BOUNDS", [kind, *rest] if kind.upper() in ("SC", "SI"):
                raise self.plain.beyond_us("semi-continuous columns")
            case "BOUNDS", [kind, *rest] if kind.upper() in BOUND_KINDS and 1 <= len(rest) <= 3:
                self.limits.take_bound(kind.upper(), rest)
            case "OBJSENSE", [sense] if re.fullmatch("(MAX|MIN)(IMI[SZ]E)?", sense.upper()):
                self.plain.maximise = sense.upper().startswith("MAX")
                self.plain.doubts.pop("sense", None)
            case "OBJNAME", [name] if not self.limits.rows:
                self.objective = name
            case section, _ if section in _BEYOND_US:
                raise self.plain.beyond_us(_BEYOND_US[section])
            case "", _:
                raise self.plain.error("an MPS file begins with NAME or ROWS")
            case "ENDATA", _:
                raise self.plain.error("there is more after ENDATA", "keep one model in the file")
            case _:
                raise self.plain.error(f"this line does not fit the section {self.section}")

    def _row(self, kind: str, name: str) -> None:
        plain, rows = self.plain, self.limits.rows
        if name in rows:
            raise plain.error(f"there are two rows called '{name}'", "give each row a name of its own")
        if kind == "N" and self.objective in ("", name):
            self.objective, rows[name] = name, OBJECTIVE
            return
        rows[name] = len(plain.rows)
        plain.rows.append(name)
        self.limits.kinds.append(kind)
        plain.lines.append(f" {kind.replace('N', 'L')} r{rows[name]}")  # the library drops an N row

    def _entries(self, name: str, pairs: list[str]) -> None:
        plain = self.plain
        if name != self.column:
            if name in plain.columns:
                hint = "keep each column's lines together, under a name of its own"
                raise plain.error(f"the column '{name}' begins for a second time", hint)
            self.column, self.rows_of_column = name, set()
            plain.columns[name] = len(plain.columns)
            if self.between_markers:
                self.limits.marked.append(name)
        column = plain.columns[name]
        for row_name, word in zip(pairs[::2], pairs[1::2], strict=True):
            row, value = self.limits.row_called(row_name), plain.coefficient(word)
            if row in self.rows_of_column:
                raise plain.error(f"'{name}' is in '{row_name}' twice", "readers differ on that; add them up")
            self.rows_of_column.add(row)
            if row != OBJECTIVE and 0 < abs(value) <= TINY:
                plain.tiny.append((row, column, value))
            plain.lines.append(f" c{column} {plain_name(row)} {value!r}")


def _fixed_fields(line: str) -> list[str]:
    """Only names keep to their fields: CPLEX lets a number run on."""
    for start, stop in _NAME_FIELDS:
        if not (line[start - 1 : start] + line[stop : stop + 2]).strip():
            name = re.sub(r"(?<=\S) +(?=\S)", lambda gap: "\0" * len(gap[0]), line[start:stop])
            line = line[:start] + name + line[stop:]
    return [word.replace("\0", " ") for word in line.split()]
