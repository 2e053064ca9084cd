"""Records are only ever appended to `results.jsonl`, and later ones supersede earlier ones."""

import json
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from pydantic import ValidationError

from sparktope.benchmarking.directory.manifest import MANIFEST, read_manifest
from sparktope.benchmarking.runs.old_results import classed
from sparktope.benchmarking.runs.record import FORMAT, Record, lp_id
from sparktope.errors import InputError, Place
from sparktope.files import locked, refuse_foreign

RESULTS = "results.jsonl"
_LOCK = ".results.lock"

_log = logging.getLogger(__name__)


def read_records(directory: Path) -> list[Record]:
    """Return the current records, which for each instance and solver are those of the latest conditions.

    Where there is a manifest, records of LPs that it no longer lists are left out.
    """
    latest: dict[tuple[str, str], dict[tuple[int, int], Record]] = {}
    for record in _stored_records(directory / RESULTS):
        repeats = latest.setdefault((record.instance, record.solver), {})
        if repeats and next(iter(repeats.values())).conditions[:16] != record.conditions[:16]:
            repeats.clear()
        repeats[record.repeat, record.permutation] = record
    records = [record for repeats in latest.values() for record in repeats.values()]
    if not (directory / MANIFEST).is_file():
        return records
    listed = {instance.name: lp_id(instance) for instance in read_manifest(directory).instances}
    return [record for record in records if listed.get(record.instance) == record.lp_id]


def _stored_records(path: Path) -> Iterator[Record]:
    if not path.is_file():
        return
    with path.open("rb") as file:
        for number, line in enumerate(file, start=1):
            if line.strip() and (record := _parse(line, Place(str(path), number))):
                yield record


def _parse(line: bytes, place: Place) -> Record | None:
    try:
        data = json.loads(line)
        version = data.get("format") if isinstance(data, dict) else None
        if isinstance(version, int) and version > FORMAT:
            message = f"this result has format {version}, and this release reads up to format {FORMAT}"
            raise InputError(message, place, "upgrade sparktope")
        record = Record.model_validate(data)
        return classed(record) if version == 1 else record
    except (ValueError, ValidationError, RecursionError):
        _log.warning("%s: this line is not a whole result, so it is left out", place)
        return None


@contextmanager
def sole_writer(directory: Path) -> Iterator[None]:
    """Hold the right to append. A second run waits, so it neither repeats nor disturbs the first."""
    with locked(directory / _LOCK, "another run"):
        if not _is_ours(directory / RESULTS):
            refuse_foreign([directory / RESULTS], "run in another directory")
        _mend_last_line(directory / RESULTS)
        yield


def _is_ours(path: Path) -> bool:
    """Other programs keep a `results.jsonl` too. Ours has a record, or as much of one as a kill left."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        lines = [line for line in map(bytes.strip, islice(file, 100)) if line]
    return not lines or any(b'"lp_id"' in line or _is_torn(line) for line in lines)


def _is_torn(line: bytes) -> bool:
    openings = (b'{"format": %d, "instance": "' % version for version in range(1, FORMAT + 1))
    return any(line[: len(opening)] == opening[: len(line)] for opening in openings)


def _mend_last_line(path: Path) -> None:
    """Drop what a killed run left of its last line, unless only the line feed is missing."""
    if not path.is_file():
        return
    with path.open("r+b") as file:
        whole, _, last = file.read().rpartition(b"\n")
        if not last:
            return
        if _parse(last, Place(str(path), whole.count(b"\n") + 1 + bool(whole))) or not _is_torn(last):
            file.write(b"\n")
        else:
            file.truncate(file.tell() - len(last))


def append_record(directory: Path, record: Record) -> None:
    """Put a record safely on disk. The caller is the `sole_writer`."""
    fields = record.model_dump(mode="json")
    leading = {
        key: fields[key] for key in ("format", "instance", "solver", "verdict", "seconds", "solved", "blame")
    }
    with (directory / RESULTS).open("ab") as file:
        file.write(json.dumps(leading | fields).encode() + b"\n")
        file.flush()
        os.fsync(file.fileno())
