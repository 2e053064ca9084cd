"""A diagnosis for each bad answer in a report, or the reason that there is none."""

import logging
import time
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from sparktope.errors import SparktopeError
from sparktope.report.folder import FOLDER, Folder
from sparktope.report.outcomes import BAD_ANSWERS, Outcome
from sparktope.report.table import Cell, counted
from sparktope.runs.record import Record, digest
from sparktope.suite.manifest import MANIFEST
from sparktope.version import __version__

_log = logging.getLogger(__name__)


def diagnose_bad_answers(
    outcomes: Sequence[Outcome], folder: Folder, seconds: float
) -> list[tuple[Outcome, Cell]]:
    """Each bad answer with its finding, linked to its trace. No new trace is begun after `seconds`."""
    bad = [outcome for outcome in outcomes if outcome.record.verdict in BAD_ANSWERS]
    cells = [_kept(outcome, folder) or _impossible(outcome) for outcome in bad]
    # The smallest first, so that the time goes furthest; that also puts LPs with the same rows together.
    waiting = sorted(
        (at for at, cell in enumerate(cells) if not cell), key=lambda at: bad[at].record.nonzeros
    )
    for at, cell in zip(waiting, _fresh([bad[at] for at in waiting], folder, seconds), strict=False):
        cells[at] = cell
    if left := cells.count(None):
        _log.warning(
            "%s not traced yet: 'sparktope-bench report' goes on from here", counted(left, "bad answer")
        )
    later = "it is not made yet, and 'sparktope-bench trace' or the next report makes it"
    return [
        (outcome, cell or _untraced(outcome.record, later)) for outcome, cell in zip(bad, cells, strict=True)
    ]


def _page(record: Record) -> str:
    """The name changes whenever the trace would, so a page that exists is up to date."""
    key = digest(__version__, record.model_dump(mode="json"))
    return f"traces/{record.instance[:120]}-{record.solver[:50]}-{key[:10]}.html"


def _kept(outcome: Outcome, folder: Folder) -> Cell | None:
    page = _page(outcome.record)
    finding = folder.keep(page)
    return None if finding is None else Cell(finding, link=quote(f"{FOLDER}/{page}"))


def _impossible(outcome: Outcome) -> Cell | None:
    record = outcome.record
    if record.vector is None:
        return Cell(record.message) if record.claim != "optimal" else _untraced(record, "no vector was kept")
    if not (outcome.source.directory / record.vector).is_file():
        return _untraced(record, "the solver's vector is not in the directory")
    return None if outcome.source.manifest else _untraced(record, f"there is no {MANIFEST}")


def _untraced(record: Record, reason: str) -> Cell:
    first = (
        ""
        if record.first_wrong_column is None
        else f"The first wrong column is x{record.first_wrong_column}. "
    )
    return Cell(f"{first}No trace: {reason}.")


def _fresh(outcomes: Sequence[Outcome], folder: Folder, seconds: float) -> list[Cell]:
    """Cells for as many of the outcomes as there is time for."""
    if not outcomes:
        return []
    # The compiler is slow to import, and a report with nothing new to trace does without it.
    from sparktope.report.trace import Examiner
    from sparktope.report.traces.page import trace_bytes

    deadline, examiner, cells = time.monotonic() + seconds, Examiner(), []
    for outcome in outcomes:
        if time.monotonic() >= deadline:
            break
        record, source, page = outcome.record, outcome.source, _page(outcome.record)
        assert source.manifest
        try:
            diagnosis = examiner.recorded(source.directory, source.manifest.instance(record.instance), record)
        except SparktopeError as error:
            where = f"{Path(error.place.file).name}: " if error.place else ""
            cells.append(_untraced(record, where + error.message))
        else:
            folder.write(page, trace_bytes(diagnosis, "html"), diagnosis.finding)
            cells.append(Cell(diagnosis.finding, link=quote(f"{FOLDER}/{page}")))
    return cells
