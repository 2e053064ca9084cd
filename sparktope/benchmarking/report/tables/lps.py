"""The tables about the LPs themselves: their sizes, and the runs that they encode."""

import json
from collections.abc import Iterable, Mapping, Sequence

from pydantic import JsonValue

from sparktope.benchmarking.directory.manifest import Instance
from sparktope.benchmarking.runs.record import Record
from sparktope.files import human_bytes
from sparktope.pages.table import Cell, Table, columns, count_cell

_LONGEST_OUTPUT = 60


def sizes_table(lps: Iterable[Instance | Record]) -> Table:
    """One row for each set of rows, which every input and objective of that size shares."""
    groups = {(lp.family, lp.size, lp.formulation, lp.rows, lp.columns, lp.nonzeros): lp for lp in lps}
    rows = [
        [
            Cell(f"{lp.family}-{lp.size}"),
            Cell(", ".join(f"{name} = {value}" for name, value in lp.params.items())),
            Cell(lp.formulation),
            count_cell(lp.bound.steps if isinstance(lp, Instance) else None),
            *map(count_cell, (lp.rows, lp.columns, lp.nonzeros)),
            _file_size(lp),
        ]
        for lp in groups.values()
    ]
    heads = [
        *columns("name", "Name", "Parameters", "Formulation"),
        *columns("number", "Step bound", "Rows", "Columns", "Non-zeros", "File"),
    ]
    caption = "Sizes of the LPs. Files are measured uncompressed, in LP format where there is one."
    return Table("sizes", caption, heads, rows)


def outputs_table(lps: Iterable[Instance | Record]) -> Table:
    rows: dict[Sequence[Cell], None] = {}
    for lp in lps:
        name = Cell(f"{lp.family}-{lp.size}")
        rows[name, Cell(lp.case), count_cell(lp.steps), Cell(_outputs(lp.outputs))] = None
    heads = [*columns("name", "Name", "Input"), *columns("number", "Steps"), *columns("prose", "Outputs")]
    return Table("outputs", "The steps that each run takes, and its outputs.", heads, list(rows))


def _file_size(lp: Instance | Record) -> Cell:
    file = (lp.files.get("lp") or lp.files.get("mps")) if isinstance(lp, Instance) else None
    return Cell(human_bytes(file.content_bytes), file.content_bytes) if file else Cell("")


def _outputs(outputs: Mapping[str, JsonValue]) -> str:
    shown = []
    for name, value in outputs.items():
        text = json.dumps(value, separators=(",", ":"))
        if isinstance(value, list) and len(text) > _LONGEST_OUTPUT:
            shape = f"{len(value)} by {len(value[0])}" if isinstance(value[0], list) else len(value)
            text = f"({shape} bits)"
        shown.append(f"{name} = {text}")
    return ", ".join(shown)
