"""This module gathers the solver, the model and the evidence that it takes to repeat a stored failure."""

import logging
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sparktope.benchmarking.directory.instance_files import load_lp
from sparktope.benchmarking.directory.manifest import read_manifest
from sparktope.benchmarking.runs.record import Record
from sparktope.benchmarking.runs.solve_again import solver_of
from sparktope.benchmarking.runs.store import RESULTS, read_records
from sparktope.errors import InputError, Place, nearest
from sparktope.models.evidence import Evidence
from sparktope.models.model import Model, Numbers
from sparktope.models.shuffle import shuffled
from sparktope.solvers.probe import Solver
from sparktope.solvers.selection import RUN_AGAIN

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class StoredFailure:
    record: Record
    solver: Solver
    model: Model  # as the solver got it
    evidence: Evidence
    shuffle: tuple[Numbers, Numbers] | None  # the built LP's number for each of its rows and columns


def stored_failure(directory: Path, instance: str, solver: str) -> StoredFailure:
    record = _failed_record(directory, read_manifest(directory).instance(instance).name, solver)
    found = solver_of(directory, record)
    if found.missing:
        raise InputError(f"{record.solver} is unavailable: {found.missing}")
    if found.description.version != record.solver_version:
        _log.warning("%s has changed since this result; shrinking uses it as it is now", record.solver)
    loaded = load_lp(directory, record.instance)
    assert loaded.reference is not None
    model, point = loaded.select(*map(np.arange, loaded.matrix.shape)), loaded.reference.astype(np.int64)
    if not record.permutation:
        return StoredFailure(record, found, model, Evidence("bounded", point.tolist()), None)
    model, rows, columns = shuffled(model.named(), record.permutation)
    return StoredFailure(record, found, model, Evidence("bounded", point[columns].tolist()), (rows, columns))


def _failed_record(directory: Path, instance: str, solver: str) -> Record:
    """Choose among repeats and permutations: a fault before a time-out, and the file as built first."""
    of_instance = [record for record in read_records(directory) if record.instance == instance]
    records = [record for record in of_instance if record.solver.lower() == solver.lower()]
    if not records:
        hint = nearest(solver, sorted({record.solver for record in of_instance}))
        raise InputError(f"'{solver}' has no result on {instance}", Place(str(directory)), hint or RUN_AGAIN)
    if failed := [record for record in records if record.blame in ("solver", "gave-up")]:
        return min(failed, key=lambda record: (record.blame != "solver", record.permutation))
    if doubtful := [record for record in records if record.doubtful]:
        return min(doubtful, key=lambda record: record.permutation)
    if slow := [record for record in records if record.verdict == "timeout"]:
        return min(slow, key=lambda record: record.permutation)
    record = max(records, key=lambda record: (record.blame is not None, record.verdict != "correct"))
    if record.blame == "unknown":
        message = (
            f"this result of {record.solver} is from an older release, and does not show whose fault it is"
        )
        raise InputError(message, hint=f"remove it from {RESULTS} and {RUN_AGAIN}")
    what = "within its promise" if record.blame == "tolerance" else f"'{record.verdict}'"
    raise InputError(
        f"there is nothing to shrink: the result of {record.solver} on {instance} is {what}",
        hint="only a fault, a doubtful answer, a give-up or a time-out can be shrunk; the report lists them",
    )
