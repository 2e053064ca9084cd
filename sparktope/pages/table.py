"""A table is described once, and can then be printed as HTML, Markdown, LaTeX or CSV."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sparktope.pages.markup import render, spreadsheet_value


@dataclass(frozen=True)
class Cell:
    text: str
    number: float | None = None  # what it sorts by, if it is not text
    style: str = ""  # a class in the page's style sheet
    link: str = ""
    anchor: str = ""  # lets another cell link here
    tip: str = ""  # shown under the pointer
    plain: str = ""  # for CSV, where the number alone would mislead
    aside: str = ""  # in small print under the text
    bar: float = 0  # its length, from 0 to 1, in a column of bars

    def value(self) -> str | float:
        return self.plain or (self.text if self.number is None else self.number)


@dataclass(frozen=True)
class Column:
    title: str
    # "name" stays on one line, "number" is set to the right, "bar" is a number with a bar beside it,
    # "prose" wraps, and "command" is for copying
    kind: str = "name"


@dataclass(frozen=True)
class Table:
    name: str  # safe as a file's stem and as an anchor
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]

    def without_empty_columns(self) -> "Table":
        return self._with([at for at in range(len(self.columns)) if any(row[at].text for row in self.rows)])

    def without(self, *titles: str) -> "Table":
        return self._with([at for at, column in enumerate(self.columns) if column.title not in titles])

    def _with(self, kept: Sequence[int]) -> "Table":
        rows = [[row[at] for at in kept] for row in self.rows]
        return replace(self, columns=[self.columns[at] for at in kept], rows=rows)

    def to_latex(self) -> str:
        return render("table.tex.j2", table=self)

    def to_csv(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(spreadsheet_value(column.title) for column in self.columns)
        writer.writerows([spreadsheet_value(cell.value()) for cell in row] for row in self.rows)
        return text.getvalue()


def columns(kind: str, *titles: str) -> list[Column]:
    return [Column(title, kind) for title in titles]


def count_cell(count: int | None, style: str = "") -> Cell:
    return Cell("") if count is None else Cell(f"{count:,}", count, style if count else "faint")


def error_cell(error: float | None) -> Cell:
    if error is None:
        return Cell("")
    return Cell(f"{error:.1e}" if 0 < error < 0.01 else f"{error:.2g}", error)


def short_error(error: float) -> str:
    """Write an error briefly, such as 1e-7 or 2.5e-12."""
    digits, power = f"{error:.1e}".split("e")
    return f"{float(digits):g}e{int(power)}" if 0 < error < 0.01 else f"{error:.2g}"


def bits_cell(bits: float | None) -> Cell:
    """An amplification is an upper bound, so it is rounded up."""
    return Cell("unknown", style="faint") if bits is None else Cell(f"{math.ceil(bits * 10) / 10:,.1f}", bits)


def three_figures(value: float) -> str:
    """Write a time or a ratio to three significant figures, but no finer than a thousandth."""
    decimals = next((places for places, least in enumerate((99.95, 9.995, 0.9995)) if value >= least), 3)
    return f"{value:,.{decimals}f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 6) -> str:
    """Join names as in 'a, b and c', or 'a, b and 40 more'."""
    *first, last = names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return f"{', '.join(first)} and {last}" if first else last
