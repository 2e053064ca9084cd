"""The results of several directories are merged under unambiguous names, and given as a DataFrame or CSV."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import pandas as pd

from sparktope.benchmarking.directory.manifest import MANIFEST, Instance, Manifest, read_manifest
from sparktope.benchmarking.directory.names import noun_for
from sparktope.benchmarking.runs.record import Record, lp_id
from sparktope.benchmarking.runs.store import RESULTS, read_records
from sparktope.errors import InputError, Place
from sparktope.pages.markup import spreadsheet_value


@dataclass(frozen=True, eq=False)
class ResultsDirectory:
    directory: Path
    label: str  # the end of its path: reports get published, so they hold no absolute path
    manifest: Manifest | None
    records: Sequence[Record]


@dataclass(frozen=True)
class Solve:
    """This is a record, with names for its instance and solver that no other directory's share."""

    lp: str
    solver: str
    record: Record
    origin: ResultsDirectory


@dataclass(frozen=True)
class Merged:
    origins: Sequence[ResultsDirectory]
    solves: Sequence[Solve]
    lps: Mapping[str, Instance | Record]  # solved or not; a record stands in where there is no manifest

    @property
    def noun(self) -> str:
        return noun_for(lp.formulation for lp in self.lps.values())


@dataclass
class _Entrant:
    """An entrant is a solver in one set-up, with its records from each directory."""

    name: str
    version: str
    parts: dict[ResultsDirectory, list[Record]]

    def accuracy(self) -> str:
        accuracy = next(iter(self.parts.values()))[0].accuracy
        return f"accuracy {accuracy:g}" if accuracy else "own accuracy"

    def lp_ids(self) -> set[str]:
        return {record.lp_id for records in self.parts.values() for record in records}


def merge(directories: Sequence[Path]) -> Merged:
    origins = _read_origins(directories)
    found: dict[tuple[str, str], Instance | Record] = {}
    bits: dict[str, float] = {}
    for origin in origins:
        for instance in origin.manifest.instances if origin.manifest else ():
            found[instance.name, lp_id(instance)] = instance
            if instance.amplification_bits is not None:
                bits[lp_id(instance)] = instance.amplification_bits
        for record in origin.records:
            found.setdefault((record.instance, record.lp_id), record)
            if record.amplification_bits is not None:
                bits[record.lp_id] = record.amplification_bits
    uses = Counter(name for name, _ in found)
    names = {(name, key): name if uses[name] == 1 else f"{name}@{key[:8]}" for name, key in found}
    solves = [
        Solve(names[record.instance, record.lp_id], label, _amplified(record, bits), origin)
        for label, entrant in _labelled(_entrants(origins)).items()
        for origin, records in entrant.parts.items()
        for record in records
    ]
    lps = {names[key]: lp for key, lp in found.items()}
    return Merged(origins, solves, {name: lps[name] for name in sorted(lps, key=natural_order)})


def _amplified(record: Record, bits: Mapping[str, float]) -> Record:
    """Amplification belongs to the LP, so an old result takes it from any newer build or result."""
    found = bits.get(record.lp_id)
    same = found == record.amplification_bits
    return record if same else record.model_copy(update={"amplification_bits": found})


def natural_order(name: str) -> list[str | int]:
    """Return a sort key that puts n8 before n10."""
    return [int(part) if odd % 2 else part for odd, part in enumerate(re.split("([0-9]{1,18})", name))]


def _read_origins(directories: Sequence[Path]) -> list[ResultsDirectory]:
    if not directories:
        raise InputError("there is no directory to report on", hint="give at least one")
    for directory in directories:
        if not any((directory / name).is_file() for name in (RESULTS, MANIFEST)):
            raise InputError(
                f"there is no {RESULTS} or {MANIFEST} here",
                Place(str(directory)),
                "give the directory that 'sparktope-bench run' wrote to, such as out/quickstart",
            )
    unique = {directory.resolve(): directory for directory in directories}
    depth = 1
    while len({path.parts[-depth:] for path in unique}) < len(unique):
        depth += 1
    return [
        ResultsDirectory(
            directory,
            "/".join(path.parts[1:][-depth:]),
            read_manifest(directory) if (directory / MANIFEST).is_file() else None,
            read_records(directory),
        )
        for path, directory in unique.items()
    ]


def _entrants(origins: Sequence[ResultsDirectory]) -> list[_Entrant]:
    """Join a solver's results across directories if its set-up is the same and no LP is solved in both.

    The same LP in two directories is a comparison that somebody wants to see, not a repeat.
    """
    by_setup: dict[object, list[_Entrant]] = defaultdict(list)
    for origin in origins:
        groups: dict[tuple[str, str, str], list[Record]] = defaultdict(list)
        for record in origin.records:
            settings = json.dumps(
                [record.plugin, record.options, record.command, record.accuracy], sort_keys=True
            )
            groups[record.solver, record.solver_version, settings].append(record)
        for (name, version, settings), records in groups.items():
            alike = by_setup[name, version, settings, frozenset(record.machine for record in records)]
            solved = {record.lp_id for record in records}
            if same := next((each for each in alike if solved.isdisjoint(each.lp_ids())), None):
                same.parts[origin] = records
            else:
                alike.append(_Entrant(name, version, {origin: records}))
    return [entrant for alike in by_setup.values() for entrant in alike]


def _labelled(entrants: Sequence[_Entrant]) -> dict[str, _Entrant]:
    """Tell namesakes apart by version, or else by accuracy, by directory or by number."""
    labelled: dict[str, _Entrant] = {}
    for name in sorted({entrant.name for entrant in entrants}):
        namesakes = [entrant for entrant in entrants if entrant.name == name]
        choices = (
            [name for _ in namesakes],
            [f"{name} ({each.version or 'no version'})" for each in namesakes],
            [f"{name} ({each.accuracy()})" for each in namesakes],
            [f"{name} ({next(iter(each.parts)).label})" for each in namesakes],
            [f"{name} ({number})" for number in range(1, len(namesakes) + 1)],
        )
        labels = next(labels for labels in choices if len(set(labels)) == len(labels))
        labelled.update(zip(labels, namesakes, strict=True))
    return labelled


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
    """Return one row for each current solve in the directories, with all that is known about it.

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
