"""The small models in results/faults."""

import re
from subprocess import CalledProcessError

import pytest

from sparktope.models.exact import cost_of, first_broken
from sparktope.solvers.usable import usable_solver
from sparktope.suite.shipped import shipped_root
from sparktope.triage.exhibit import read_exhibit
from tests.runs.directories import require
from tests.triage.bugs import follow_the_readme

FAULTS = shipped_root() / "results/faults"
FOLDERS = sorted(path.parent for path in FAULTS.glob("*/README.md"))
# Words of a title, and what the solver then prints.
SIGNS = {
    "point optimal": "optimal",
    "infeasible": "infeasible",
    "gives up": "abnormal",
    "crashes": "(error detected|.*assertion .* failed)",
}


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_the_evidence_is_exact_and_the_table_has_the_size(folder):
    exhibit = read_exhibit(folder)
    model, witness, claimed = exhibit.model, exhibit.evidence.witness, exhibit.claimed
    assert not first_broken(model, witness) if witness else "crash" in folder.name
    if claimed:
        is_worse = model.sign * (cost_of(model, claimed) - cost_of(model, witness)) > 0.5
        assert is_worse or "calls an infeasible point optimal" in (folder / "README.md").read_text()
        assert is_worse or first_broken(model, claimed)
    [line] = (line for line in (FAULTS / "README.md").read_text().splitlines() if f"({folder.name})" in line)
    assert f"| {model.rows} | {model.columns} |" in line


# CI does not install CBC's development build.
@pytest.mark.parametrize(
    "folder", [each for each in FOLDERS if "cbcbox" not in each.name], ids=lambda f: f.name
)
def test_the_lines_in_the_readme_show_the_failure(folder, tmp_path):
    require(solver := folder.name.split("-")[0])
    text = (folder / "README.md").read_text()
    for path in folder.iterdir():
        (tmp_path / path.name).write_bytes(path.read_bytes())
    try:
        printed = follow_the_readme(tmp_path)
    except CalledProcessError as crash:
        printed = crash.output
    sign = next(sign for words, sign in SIGNS.items() if words in text.splitlines()[0])
    shows = re.search(rf"(?im)^(integer )?{sign}", printed)
    assert shows or f"version `{usable_solver(solver).description.version}`" not in text
