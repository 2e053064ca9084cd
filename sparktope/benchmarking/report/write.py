"""`write_report` makes a report from one or more directories, and saves its files."""

import math
from collections.abc import Sequence
from pathlib import Path

from sparktope.benchmarking.report.attempts import fold_solves
from sparktope.benchmarking.report.compose import compose
from sparktope.benchmarking.report.folder import CSV, FOLDER, MARKDOWN, PAGE, Folder
from sparktope.benchmarking.report.results import merge, results_csv
from sparktope.benchmarking.report.standings import MITTELMANN_SHIFT
from sparktope.benchmarking.report.traces.bad_answers import diagnose_bad_answers
from sparktope.errors import InputError
from sparktope.pages.markup import render

DIAGNOSIS_TIME = 20.0


def write_report(
    directories: str | Path | Sequence[str | Path],
    out: str | Path | None = None,
    *,
    shift: float = MITTELMANN_SHIFT,
    diagnosis_time: float = DIAGNOSIS_TIME,
) -> Path:
    """Compare the solvers in one directory or several, and give the path of `report.html`.

    The files go to `out`, by default the first directory. `shift` is that of the geometric means.
    No new diagnosis of a bad answer is begun after `diagnosis_time`; earlier ones are kept. Both
    are in seconds.
    """
    if not 0 <= shift < math.inf:
        raise InputError(f"the shift cannot be {shift:g}", hint="give 0 or more seconds; Mittelmann uses 10")
    if not diagnosis_time >= 0:
        raise InputError(f"the diagnosis time cannot be {diagnosis_time:g}", hint="give 0 or more seconds")
    paths = [Path(each) for each in ([directories] if isinstance(directories, str | Path) else directories)]
    merged = merge(paths)
    out = Path(out or paths[0])
    folder = Folder(out)
    attempts = fold_solves(merged.solves)
    report = compose(merged, attempts, diagnose_bad_answers(attempts, folder, diagnosis_time), shift, out)
    for part in (part for section in report.sections for part in section.parts):
        for table in part.tables:
            folder.add(f"tables/{table.name}.tex", table.to_latex().encode())
            folder.add(f"tables/{table.name}.csv", table.to_csv().encode())
        for plot in part.plots:
            folder.add(f"plots/{plot.name}.svg", plot.svg)
            folder.add(f"plots/{plot.name}.png", plot.png)
    folder.save(
        {
            CSV: results_csv(merged.solves),
            MARKDOWN: render("report.md.j2", report=report, plots=f"{FOLDER}/plots"),
            PAGE: render("report.html.j2", report=report, title=report.title),
        }
    )
    return out / PAGE
