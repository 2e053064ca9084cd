"""Names that every solver reads. A name is changed only if one of them would refuse or misread it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from sparktope.models.model import Model

NAME_LENGTH = 100  # the longest that every solver takes
CONSTANT = "Constant"  # the column that carries an LP file's constant, as Gurobi names it
_ROOM_FOR_A_NUMBER = 10


@dataclass(frozen=True)
class _Rule:
    letters: str  # as between the brackets of a pattern
    barred: str  # how no name may begin, in any letter case


_MPS_ROW = _Rule("!-~", r"[$']|[-+*]$")
# HiGHS ends COLUMNS at some sections' names, and in a solution file # begins a comment.
_MPS_COLUMN = _Rule("!-~", rf"{_MPS_ROW.barred}|#|(marker|name|objsense|[qc]section|qcmatrix|=obj=)$")
# Old releases of HiGHS read `inflow` as a number, and CPLEX `e1` as an exponent. Gurobi removes `Constant`.
_LP_KEYWORDS = (
    r"(min|max)(imi[sz]e|imum)?|subject|such|st\.?|s\.t\.?|bounds?|free|gen(erals?)?|int(egers?)?"
    r"|bin(ary|aries)?|semis?|sos[12]?|pwl(obj)?|gencons|end"
)
_LP_ROW = _Rule("""A-Za-z0-9!"#$%&(),.;?@_`'{}~""", rf"[0-9.;$']|inf|nan|({_LP_KEYWORDS})$")
_LP_COLUMN = _Rule(_LP_ROW.letters, rf"{_LP_ROW.barred}|e([0-9e]|$)|(?-i:{CONSTANT})$|{_MPS_COLUMN.barred}")


def with_legal_names(model: Model, format: str) -> Model:
    """Give the model unique names that are legal in that format. Those for "lp" suit MPS too."""
    rows, columns = (_LP_ROW, _LP_COLUMN) if format.startswith("lp") else (_MPS_ROW, _MPS_COLUMN)
    return replace(
        model,
        row_names=model.row_names and _legal(model.row_names, rows, "r"),
        column_names=model.column_names and _legal(model.column_names, columns, "x"),
    )


def respellings(before: Model, after: Model) -> Iterator[tuple[str, str]]:
    """Yield each name that was changed, with what it became."""
    for old, new in ((before.column_names, after.column_names), (before.row_names, after.row_names)):
        yield from (pair for pair in zip(old or (), new or (), strict=True) if "" != pair[0] != pair[1])


def _legal(names: Sequence[str], rule: _Rule, prefix: str) -> list[str]:
    is_legal = re.compile(rf"(?!(?i:{rule.barred}))[{rule.letters}]{{1,{NAME_LENGTH}}}", re.ASCII).fullmatch
    kept = {name: place for place, name in reversed(list(enumerate(names))) if is_legal(name)}
    legal, taken = list(names), set(kept)
    for place, name in enumerate(names):
        if kept.get(name) != place:
            stem = _respelt(name, rule.letters) or f"{prefix}{place}"
            stem = stem if is_legal(stem) else f"_{stem}"
            new = stem if stem not in taken else f"{stem}_{place}"
            while new in taken:
                new += "_"
            taken.add(new)
            legal[place] = new
    return legal


def _respelt(name: str, letters: str) -> str:
    plain = "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    plain = re.sub(f"[^{letters}]", lambda other: {"[": "(", "]": ")"}.get(other[0], "_"), plain)
    return plain[: NAME_LENGTH - _ROOM_FOR_A_NUMBER]
