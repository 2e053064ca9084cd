"""Files of no fixed format: MIPLIB's lines and their kin, a spreadsheet's table, or only the values."""

import csv
import re
from dataclasses import replace

from sparktope.errors import InputError
from sparktope.models.solutions.layout import FORMATS_HINT, MAX_LINE, NUMBER, Columns, Layout, Listing
from sparktope.models.solutions.statuses import COMMENT, note_pattern, read_notes

MAX_HEADINGS = 3  # lines of title and header
_GAP = r" *+[,;:=] *+| ++"
_KEY = rf"""["']?+((?<=")[^\s"]++(?=")|[^\s,;:="']++)["']?+(?:{_GAP})"""
_COST = r"(?:\(obj:|obj\()[^)\n]*\)"  # which SCIP and PaPILO add to each value
_LAST = rf"""["']?+([^\s;"']+?)["']?+[,; ]*+(?:{_COST}|{COMMENT}.*)?"""
_VALUE = rf"{NUMBER}(?:[,/dD][-+]?[0-9eE+-]+)?|(?i:[-+]?(?:nan|inf(?:inity)?))"
_NAME_HEADING = r"(?i)|(?:var(?:iable)?|col(?:umn)?)?[ _]?(?:name)?s?|index"
_VALUE_HEADING = r"(?i)(?:primal[ _]?)?(?:val(?:ue)?s?|sol(?:ution)?|x)|primal|activity|level"

# A model's own names may have any character in them but a space, and CBC's csv does not quote them.
_PAIRS = (
    rf"(\S++) ++(?:[=:] ++)?{_LAST}",
    *(rf'(?>"(?=\S+"{mark}))?+(\S+?)"?{mark}([^\s{mark}]++)' for mark in ";,"),
)


def table_layout(text: str, columns: Columns) -> Layout:
    note = note_pattern(columns.names)
    skip = rf'{note}|[",; ]*|sep=.'
    headings: list[str] = []
    layout = Layout(text)
    lines = re.finditer(rf"^(?! *+(?:{skip}) *$).+", text, re.MULTILINE)
    for line in lines:
        if entry := pair_entry(line[0], columns):
            layout = Layout(text, line.start(), len(text), entry, decimal_comma=";" in line[0])
            break
        if not _is_heading(line[0], columns) or len(headings) == MAX_HEADINGS:
            alone = next(lines, None) is None
            layout = _layout(text, line, headings[-1] if headings else "", alone, columns)
            break
        headings.append(line[0])
    stated, objective, bound = read_notes(text, note, headings)
    duals, ray = (
        Listing("", r"\Z", rf"{COMMENT} *(?i:{label}) *: *(\S+) +(?:= +)?(\S+)", is_by_user=True, text=text)
        for label in ("dual", "ray")
    )
    layout = replace(layout, skip=skip, stated=stated, objective=objective, bound=bound)
    layout = replace(layout, duals=duals, farkas=ray, direction=ray)
    if headings and layout.start == layout.end and layout.status == "optimal":
        raise InputError("this file holds no solution", hint=FORMATS_HINT)
    return layout


def pair_entry(line: str, columns: Columns) -> str | None:
    """Return the pattern of this line, if it has one of a model's own names and then a number."""
    for entry in _PAIRS if columns.names is not None else ():
        found = re.fullmatch(rf" *+{entry} *", line[:MAX_LINE])
        if found and found[1] in columns and re.fullmatch(_VALUE, found[2]):
            return entry
    return None


def _separator(line: str) -> str:
    """Return what follows the first cell: a comma, a semicolon, or else a space."""
    found = re.match(r' *+(?:"[^"]*+"|[^ ,;]*+) *+([,;])', line)
    return found[1] if found else " "


def _cells(line: str, separator: str = "") -> list[str]:
    bare = re.sub(rf" ++(?:{_COST}|{COMMENT}).*", "", line[:MAX_LINE]).strip().rstrip(",; ")
    separator = separator or _separator(bare)
    cells = re.split(_GAP, bare) if separator == " " else next(csv.reader([bare], delimiter=separator), [""])
    return [cell.strip(" \"'") for cell in cells]


def _is_heading(line: str, columns: Columns) -> bool:
    cells = _cells(line)
    numbers = [bool(re.fullmatch(_VALUE, cell)) for cell in cells]
    names = [cell in columns for cell in cells]
    if cells[1:] == ["0"] and re.fullmatch(_NAME_HEADING, cells[0]):
        return True  # pandas heads a column that has no name with 0
    if not (names[0] or any(numbers)) and any(re.fullmatch(_VALUE_HEADING, cell) for cell in cells):
        return True  # though a column may be called 'x' or 'value'
    if any(names):
        return sum(names) > 1 and all(names[1:]) and not any(numbers)
    if re.search(rf"[,;]{NUMBER}$", line[:MAX_LINE].rstrip()):
        return False  # an entry with a damaged name, which must not pass for a title
    return not (line.lstrip().startswith("[") or all(numbers[:2]) or (numbers[-1] and len(cells) == 2))


def _layout(text: str, line: re.Match[str], header: str, alone: bool, columns: Columns) -> Layout:
    """Work out the layout from the first line of values."""
    cells, separator = _cells(line[0]), _separator(line[0])
    comma = separator == ";" or '"' in line[0]
    layout = Layout(text, line.start(), len(text), decimal_comma=comma)
    if alone and sum(cell in columns for cell in _cells(header)) > 1:
        return _from_two_rows(header, line[0], comma)
    if line[0].lstrip().startswith("["):
        return _from_list(text[line.start() :], comma=False)
    name = next((place for place, cell in enumerate(cells) if cell in columns and cells[1:]), None)
    if name is None and all(re.fullmatch(_VALUE, cell) for cell in cells[:2]):
        if len(cells) == 1:
            return replace(layout, entry=rf"(){_LAST}", first=0)
        if alone:
            return _from_list(line[0], comma)
        return replace(layout, entry=_KEY + _LAST, first=int(cells[0] == "1"))
    value = _value_place(_cells(header, separator), len(cells))
    return replace(layout, entry=_named_entry(separator, len(cells), name or 0, value))


def _value_place(header: list[str], width: int) -> int | None:
    """Find the cell that the header calls the value. An index has no heading in what pandas prints."""
    places = [
        place for place in range(-min(width, len(header)), 0) if re.fullmatch(_VALUE_HEADING, header[place])
    ]
    return width + places[0] if len(places) == 1 else None


def _named_entry(separator: str, width: int, name: int, value: int | None) -> str:
    """Unless a header says otherwise, the value follows the name and ends the line."""
    cell = r"\S++ ++" if separator == " " else rf'(?>"[^"\n]*+"|[^{separator}\n])*+{separator} *+'
    if value is None or value == name or (name, value) == (width - 2, width - 1):
        return rf"(?:{cell}){{{name}}}{_KEY}{_LAST}"
    content = rf'"?+((?<=")[^"\n]++|[^\s{separator}]++)'
    return rf"(?=(?:{cell}){{{name}}}{content})(?:{cell}){{{value}}}{content}.*"


def _from_list(text: str, comma: bool) -> Layout:
    """Read values that stand side by side, in brackets or on one line."""
    text = re.sub(rf"(?m)^ *+{note_pattern(None)}$", "", text)
    if "..." in text or text.count("[") != text.count("]"):
        raise InputError("this list is cut short", hint="write every value, as numpy.savetxt does")
    lines = "\n".join(re.findall(r"[^\s;\"]+" if comma and ";" in text else r"[^\s,;\"\[\]]+", text))
    return Layout(lines, 0, len(lines), r"()(\S+)", first=0, decimal_comma=comma)


def _from_two_rows(header: str, row: str, comma: bool) -> Layout:
    """Read names across the top and their values below, perhaps after the row's own label."""
    names = re.findall(r"[^\s,;\"]+", header)
    values = _from_list(row, comma).text.split()
    if len(values) - len(names) != header.lstrip(' "').startswith((",", ";")):
        raise InputError(f"there are {len(names)} names for {len(values)} values", hint=FORMATS_HINT)
    lines = "\n".join(map("{} {}".format, names, values[-len(names) :]))
    return Layout(lines, 0, len(lines), decimal_comma=comma)
