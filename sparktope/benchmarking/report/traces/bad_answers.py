"""A diagnosis for each bad answer in a report, or the reason that there is none."""

import logging
import time
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from sparktope.benchmarking.directory.manifest import MANIFEST
from sparktope.benchmarking.report.folder import FOLDER, Folder
from sparktope.benchmarking.report.outcomes import BAD_ANSWERS, Outcome, with_ending
from sparktope.benchmarking.report.tables import Traces, anchor
from sparktope.benchmarking.runs.record import Record, digest
from sparktope.errors import SparktopeError
from sparktope.pages.table import Cell, counted
from sparktope.version import __version__

_LATER = "it is not made yet, and 'sparktope-bench trace' or the next report makes it"

_log = logging.getLogger(__name__)


def diagnose_bad_answers(outcomes: Sequence[Outcome], folder: Folder, seconds: float) -> Traces:
    """Each bad answer's finding, linked to its trace. No new trace is begun after `seconds`."""
    amiss = with_ending(outcomes, "fault", "tolerance", "unknown")
    pages = [(_page(outcome), outcome) for outcome in amiss if _is_astray(outcome.record)]
    cells = {page: _linked(finding, page) for page, _ in pages if (finding := folder.keep(page))}
    cells |= {page: Cell("It rounds to the optimum.") for page, outcome in pages if outcome.solved}
    if waiting := [outcome for page, outcome in pages if page not in cells and not _obstacle(outcome)]:
        cells |= _trace(waiting, folder, seconds)
    return {
        anchor(outcome): cells.get(page) or _untraced(outcome.record, _obstacle(outcome) or _LATER)
        for page, outcome in pages
    }


def _is_astray(record: Record) -> bool:
    """Whether it gave a point other than the optimum, and called that optimal."""
    return record.verdict in BAD_ANSWERS and record.claim == "optimal"


def _page(outcome: Outcome) -> str:
    """The name changes whenever the trace would, so a page that exists is up to date."""
    record, manifest = outcome.record, outcome.origin.manifest
    # A new comment in the program leaves the LP as it was, but moves the origin lines.
    program = manifest.instance(record.instance).program.sha256 if manifest else None
    key = digest(__version__, program, record.model_dump(mode="json"))
    return f"traces/{record.instance[:120]}-{record.solver[:50]}-{key[:10]}.html"


def _linked(finding: str, page: str) -> Cell:
    return Cell(finding, link=quote(f"{FOLDER}/{page}"))


def _obstacle(outcome: Outcome) -> str | None:
    """Why there can be no trace, if that is plain without trying."""
    if outcome.record.vector is None:
        return "no vector was kept"
    if not (outcome.origin.directory / outcome.record.vector).is_file():
        return "the solver's vector is not in the directory"
    return None if outcome.origin.manifest else f"there is no {MANIFEST}"


def _untraced(record: Record, reason: str) -> Cell:
    column = record.first_wrong_column
    known = "" if column is None else f"The first wrong column is x{column}. "
    return Cell(f"{known}No trace: {reason}.")


def _trace(outcomes: Sequence[Outcome], folder: Folder, seconds: float) -> dict[str, Cell]:
    """Cells, by page, for as many of the outcomes as there is time for."""
    # The compiler is slow to import, and a report with nothing new to trace does without it.
    from sparktope.benchmarking.report.traces.diagnose import Examiner, trace_bytes

    deadline, examiner, cells = time.monotonic() + seconds, Examiner(), {}
    # Faults first. Then the smallest, so that the time goes furthest and LPs with the same rows are together.
    ordered = sorted(outcomes, key=lambda each: (each.ending != "fault", each.record.nonzeros))
    for done, outcome in enumerate(ordered):
        if time.monotonic() >= deadline:
            left = counted(len(outcomes) - done, "bad answer")
            _log.warning("%s not traced yet: 'sparktope-bench report' goes on from here", left)
            break
        record, origin, page = outcome.record, outcome.origin, _page(outcome)
        assert origin.manifest
        try:
            diagnosis = examiner.recorded(origin.directory, origin.manifest.instance(record.instance), record)
        except SparktopeError as error:
            where = f"{Path(error.place.file).name}: " if error.place else ""
            cells[page] = _untraced(record, where + error.message)
        else:
            folder.add(page, trace_bytes(diagnosis, "html"), diagnosis.finding)
            cells[page] = _linked(diagnosis.finding, page)
    return cells
