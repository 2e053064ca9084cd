"""A diagnosis for each bad answer in a report, or the reason that there is none."""

from collections.abc import Sequence

from sparktope.report.folder import Folder
from sparktope.report.outcomes import Outcome, is_bad_answer
from sparktope.report.table import Cell


def diagnose_bad_answers(
    outcomes: Sequence[Outcome], folder: Folder, seconds: float
) -> list[tuple[Outcome, Cell]]:
    return [(each, Cell(each.record.message)) for each in outcomes if is_bad_answer(each.record)]
