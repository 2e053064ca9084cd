"""The small LPs in results/faults."""

import pytest
from sparktope.triage.exact import exact_cost

from sparktope.suite.shipped import shipped_root
from tests.runs.directories import require
from tests.triage.bugs import follow_the_readme

RESULTS = shipped_root() / "results"
GLOP_SAYS = {
    "ma-m10-ms10-stepwise-fixed": "INFEASIBLE",
    "mm-n6-triangles0_1-circuit-fixed": "ABNORMAL",
    "st-n8-random0_1-circuit-fixed": "ABNORMAL",
}


@pytest.mark.parametrize("folder", sorted(RESULTS.glob("faults/glop-*")), ids=lambda folder: folder.name)
def test_the_point_is_exactly_feasible(folder):
    cost = exact_cost(folder / "small.lp", folder / "small.mps", folder / "feasible.sol")
    assert f"exactly, and costs {cost}." in (folder / "README.md").read_text()


@pytest.mark.parametrize("instance", GLOP_SAYS)
def test_the_lines_in_the_readme_show_the_failure(instance):
    require("glop")
    from ortools import __version__

    folder = RESULTS / "faults" / f"glop-{instance}"
    ending = follow_the_readme(folder).splitlines()[-1].split()[0]
    same_version = f"version `{__version__}`" in (folder / "README.md").read_text()
    assert ending in ({GLOP_SAYS[instance]} if same_version else {GLOP_SAYS[instance], "OPTIMAL"})
