"""Each bad answer in a report gets a diagnosis, or the reason that there is none."""

import logging
import time
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from sparktope.benchmarking.directory.manifest import MANIFEST
from sparktope.benchmarking.report.attempts import BAD_ANSWERS, Attempt, in_category
from sparktope.benchmarking.report.folder import FOLDER, Folder
from sparktope.benchmarking.report.tables import Traces, anchor
from sparktope.benchmarking.runs.record import Record, digest
from sparktope.errors import SparktopeError
from sparktope.pages.table import Cell, counted
from sparktope.version import __version__

_LATER = "it is not made yet, and 'sparktope-bench trace' or the next report makes it"

_log = logging.getLogger(__name__)


def diagnose_bad_answers(attempts: Sequence[Attempt], folder: Folder, seconds: float) -> Traces:
    """Link each bad answer's finding to its trace. No new trace is begun after `seconds`."""
    amiss = in_category(attempts, "fault", "doubtful", "tolerance", "unknown")
    pages = [(_page(attempt), attempt) for attempt in amiss if _is_astray(attempt.record)]
    cells = {page: _linked(finding, page) for page, _ in pages if (finding := folder.keep(page))}
    cells |= {page: Cell("It rounds to the optimum.") for page, attempt in pages if attempt.solved}
    if waiting := [attempt for page, attempt in pages if page not in cells and not _obstacle(attempt)]:
        cells |= _trace(waiting, folder, seconds)
    return {
        anchor(attempt): cells.get(page) or _untraced(attempt.record, _obstacle(attempt) or _LATER)
        for page, attempt in pages
    }


def _is_astray(record: Record) -> bool:
    """Tell whether the solver called a point of an LP optimal that is not the optimum."""
    return record.formulation != "mip" and record.verdict in BAD_ANSWERS and record.claim == "optimal"


def _page(attempt: Attempt) -> str:
    """Name a trace's page. The name changes whenever the trace would, so an existing page is current."""
    record, manifest = attempt.record, attempt.origin.manifest
    # A new comment in the program leaves the LP as it was, but moves the origin lines.
    program = manifest.instance(record.instance).program.sha256 if manifest else None
    key = digest(__version__, program, record.model_dump(mode="json"))
    return f"traces/{record.instance[:120]}-{record.solver[:50]}-{key[:10]}.html"


def _linked(finding: str, page: str) -> Cell:
    return Cell(finding, link=quote(f"{FOLDER}/{page}"))


def _obstacle(attempt: Attempt) -> str | None:
    """Say why there can be no trace, if that is plain without trying."""
    if attempt.record.vector is None:
        return "no vector was kept"
    if not (attempt.origin.directory / attempt.record.vector).is_file():
        return "the solver's vector is not in the directory"
    return None if attempt.origin.manifest else f"there is no {MANIFEST}"


def _untraced(record: Record, reason: str) -> Cell:
    column = record.first_wrong_column
    known = "" if column is None else f"The first wrong column is x{column}. "
    return Cell(f"{known}No trace: {reason}.")


def _trace(attempts: Sequence[Attempt], folder: Folder, seconds: float) -> dict[str, Cell]:
    """Trace as many attempts as there is time for, and return their cells by page."""
    # The compiler is slow to import, and a report with nothing new to trace does without it.
    from sparktope.benchmarking.report.traces.diagnose import Examiner, trace_bytes

    deadline, examiner, cells = time.monotonic() + seconds, Examiner(), {}
    # Faults first. Then the smallest, so that the time goes furthest and LPs with the same rows are together.
    ordered = sorted(attempts, key=lambda each: (each.category != "fault", each.record.nonzeros))
    for done, attempt in enumerate(ordered):
        if time.monotonic() >= deadline:
            left = counted(len(attempts) - done, "bad answer")
            _log.warning("%s not traced yet: 'sparktope-bench report' goes on from here", left)
            break
        record, origin, page = attempt.record, attempt.origin, _page(attempt)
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
