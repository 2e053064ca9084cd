"""From `DIR` or `DIR:SOLVER` to one solver's results."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sparktope.benchmarking.runs.record import Record
from sparktope.benchmarking.runs.store import RESULTS, read_records
from sparktope.errors import InputError, Place, nearest


@dataclass(frozen=True)
class Side:
    directory: Path
    solver: str | None  # `None` while the records are those of several
    records: Sequence[Record]

    def __str__(self) -> str:
        return f"{self.directory}:{self.solver}"

    def solvers(self) -> list[str]:
        return sorted({record.solver for record in self.records})

    def of(self, solver: str) -> "Side":
        known = self.solvers()
        alike = [solver] if solver in known else [name for name in known if name.lower() == solver.lower()]
        if len(alike) != 1:
            place = Place(str(self.directory))
            raise InputError(f"there is no result of '{solver}' here", place, nearest(solver, known))
        return Side(self.directory, alike[0], [each for each in self.records if each.solver == alike[0]])


def read_sides(base: str | Path, new: str | Path) -> tuple[Side, Side]:
    """A side that has several solvers and names none takes the name from the other directory."""
    first, second = _read(str(base)), _read(str(new))
    return _settled(first, second), _settled(second, first)


def _read(text: str) -> Side:
    folder, _, solver = text.rpartition(":")
    if not folder or Path(text).is_dir():
        folder, solver = text, ""
    directory = Path(folder)
    side = Side(directory, None, read_records(directory) if (directory / RESULTS).is_file() else [])
    if not side.records:
        hint = "give DIR or DIR:SOLVER, where DIR is a directory that 'sparktope-bench run' wrote to"
        raise InputError("there are no results here", Place(folder), hint)
    return side.of(solver or side.solvers()[0]) if solver or len(side.solvers()) == 1 else side


def _settled(side: Side, other: Side) -> Side:
    if side.solver:
        return side
    if other.solver and other.solver in side.solvers() and not side.directory.samefile(other.directory):
        return side.of(other.solver)
    message = f"there are results of several solvers here: {', '.join(side.solvers())}"
    hint = f"name one, as in {side.directory}:{side.solvers()[0]}"
    raise InputError(message, Place(str(side.directory)), hint)
