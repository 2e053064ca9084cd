"""The small models in results/faults."""

import re
import shutil
from fractions import Fraction
from subprocess import CalledProcessError

import pytest

from sparktope.bughunt.shrinking.reproducer import read_reproducer
from sparktope.models.exact import cost_of, first_broken
from sparktope.shipped_files import shipped_root
from sparktope.solvers.probe import usable_solver
from tests.benchmarking.runs.directories import require
from tests.bughunt.shrinking.bugs import follow_the_readme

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
    reproducer = read_reproducer(folder)
    model, witness, claimed = reproducer.model, reproducer.evidence.witness, reproducer.claimed
    text = (folder / "README.md").read_text()
    if witness:
        assert not first_broken(model, witness)
        [stated] = re.findall(r"exactly, and (?:costs|has the objective value) (.*)\.\n", text)
        assert Fraction(stated) == cost_of(model, witness)
    else:
        assert "crash" in folder.name
    if claimed:
        is_worse = model.sign * (cost_of(model, claimed) - cost_of(model, witness)) > 0.5
        assert is_worse or "calls an infeasible point optimal" in text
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
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    try:
        printed = follow_the_readme(tmp_path)
    except CalledProcessError as crash:
        printed = crash.output
    sign = next(sign for words, sign in SIGNS.items() if words in text.splitlines()[0])
    if f"version `{usable_solver(solver).description.version}`" not in text:  # it may have been mended
        sign += "|optimal|unbounded" if (folder / "feasible.sol").exists() else "|infeasible|.* no .*feasible"
    assert re.search(rf"(?im)^(integer )?({sign})", printed)
