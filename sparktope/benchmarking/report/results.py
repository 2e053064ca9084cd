"""Results as a tidy DataFrame, and as `results.csv`."""

import json
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from sparktope.benchmarking.report.merge import Solve, merge
from sparktope.benchmarking.runs.record import Record
from sparktope.pages.markup import spreadsheet_value

_LEADING = ["instance", "solver", "verdict", "seconds"]
_FIELDS = [*_LEADING, *(name for name in Record.model_fields if name not in (*_LEADING, "format", "params"))]
_AS_JSON = ("options", "command", "outputs", "decoded_outputs", "promise")
_DTYPES: dict[object, str] = {
    int: "Int64",
    int | None: "Int64",
    float: "float64",
    float | None: "float64",
    int | float: "float64",
    bool: "boolean",
    bool | None: "boolean",
}


def load_results(directory: str | PathLike[str], *others: str | PathLike[str]) -> pd.DataFrame:
    """One row for each current solve in the directories, and one column for each thing known about it.

    The columns are the fields of `results.jsonl`, with `directory` added and each parameter in a
    column of its own, such as `param_n`. `instance` and `solver` hold the names that a report uses,
    so two LPs or two solver versions never share one.
    """
    return solves_frame(merge([Path(each) for each in (directory, *others)]).solves)


def solves_frame(solves: Sequence[Solve]) -> pd.DataFrame:
    params = sorted({f"param_{name}" for solve in solves for name in solve.record.params})
    frame = pd.DataFrame([_row(solve) for solve in solves], columns=[*_FIELDS, "directory", *params])
    dtypes = {name: _DTYPES.get(Record.model_fields[name].annotation) for name in _FIELDS}
    frame = frame.astype({name: dtype for name, dtype in dtypes.items() if dtype})
    frame[params] = frame[params].convert_dtypes()
    return frame


def results_csv(solves: Sequence[Solve]) -> str:
    frame = solves_frame(solves)
    for name in frame.select_dtypes(exclude=["number", "boolean"]).columns:
        frame[name] = frame[name].map({value: spreadsheet_value(value) for value in frame[name].unique()})
    return frame.to_csv(index=False, lineterminator="\r\n")


def _row(solve: Solve) -> dict[str, object]:
    record = solve.record
    row: dict[str, object] = dict(vars(record))
    row.update({name: json.dumps(row[name], default=vars) for name in _AS_JSON if row[name] is not None})
    row.update({f"param_{name}": value for name, value in record.params.items()})
    row.update(instance=solve.lp, solver=solve.solver, directory=solve.origin.label)
    return row | {"machine": str(record.machine)}
