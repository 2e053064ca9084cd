"""What a report is made of. The HTML and the Markdown are two printings of it."""

from collections.abc import Sequence
from dataclasses import dataclass

from sparktope.benchmarking.report.glance import Answer
from sparktope.benchmarking.report.plots.style import data_address
from sparktope.pages.table import Table


@dataclass(frozen=True)
class Plot:
    name: str  # safe as a file's stem
    caption: str
    svg: bytes
    png: bytes

    def address(self) -> str:
        return data_address(self.svg, "svg")


@dataclass(frozen=True)
class Part:
    heading: str = ""
    gloss: str = ""
    text: str = ""
    tables: Sequence[Table] = ()
    plots: Sequence[Plot] = ()


@dataclass(frozen=True)
class Section:
    name: str  # safe as an anchor
    title: str
    parts: Sequence[Part]


@dataclass(frozen=True)
class Report:
    title: str
    summary: str
    answers: Sequence[Answer]
    licence: str
    missing: Sequence[str]
    sections: Sequence[Section]
