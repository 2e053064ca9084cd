"""What a directory's results hold already, and which new records join them."""

import logging
from pathlib import Path

from sparktope.benchmarking.runs.record import Record
from sparktope.benchmarking.runs.solve_request import SolveRequest
from sparktope.benchmarking.runs.store import append_record, read_records
from sparktope.machine import Machine

_log = logging.getLogger(__name__)


class EarlierResults:
    """For the `sole_writer` of a directory."""

    def __init__(self, directory: Path) -> None:
        records = read_records(directory)
        self._directory = directory
        self._earlier = {_key(each): each for each in records}
        self._solved = {(each.instance, each.solver) for each in records if each.verdict != "unavailable"}
        self._machines = {each.machine for each in records}

    def standing(self, request: SolveRequest) -> Record | None:
        """The record of this solve, unless something has outdated it."""
        record = self._earlier.get(
            (request.instance.name, request.solver.config.name, request.repeat, request.permutation)
        )
        return record if record and record.conditions == request.conditions() else None

    def add(self, record: Record) -> Record:
        """Gives the record that now stands. Results outlive a visit to a machine that lacks their solver."""
        if record.verdict == "unavailable" and (record.instance, record.solver) in self._solved:
            return self._earlier.get(_key(record), record)
        append_record(self._directory, record)
        self.note_machine(record.machine)
        return record

    def note_machine(self, machine: Machine) -> None:
        if self._machines and machine not in self._machines:
            others = "; ".join(sorted(map(str, self._machines)))
            _log.warning("the machine differs, so times do not compare: now %s; before, %s", machine, others)
        self._machines.add(machine)


def _key(record: Record) -> tuple[str, str, int, int]:
    return record.instance, record.solver, record.repeat, record.permutation
