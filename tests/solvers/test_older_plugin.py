"""A plugin that was written for 0.2.0 gets general LPs, but no integers, no sense and no switches."""

import pytest

from sparktope.errors import InputError
from sparktope.judging.trials import Trials
from sparktope.models.evidence import Evidence
from sparktope.solvers.probe import usable_solver
from tests.solvers.general import KNAPSACK, WITH_SENSE

# It gives every field of that release by position, and minimises whatever the file says.
PLUGIN = """
from sparktope.solvers.plugin import Answer, Plugin, Promise, Size

def solve(task, clock):
    import highspy

    highs = highspy.Highs()
    highs.readModel(str(task.model))
    highs.changeObjectiveSense(highspy.ObjSense.kMinimize)
    clock.read(Size(highs.getNumRow(), highs.getNumCol(), highs.getNumNz()))
    highs.run()
    clock.stop()
    value, point = highs.getInfo().objective_function_value, highs.getSolution().col_value
    return Answer("optimal", value, highs.allVariableNames(), point, None, 3, False, "", 0)

PLUGIN = Plugin(
    lambda: "1", solve, ("mps",), "pip install", False, Promise(1e-7, 1e-7, 0, 0, 0, "max"), lambda eps: {}
)
"""


def test_it_still_works(tmp_path, monkeypatch):
    (info := tmp_path / "old-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: old\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[sparktope.solvers]\nold = old_plugin:PLUGIN\n")
    (tmp_path / "old_plugin.py").write_text(PLUGIN)
    monkeypatch.syspath_prepend(tmp_path)
    solver, model = usable_solver("old"), WITH_SENSE["maximum"]
    assert (solver.description.switches, solver.description.promise.primal) == ((), 1e-7)
    with Trials(solver) as trials:
        trial = trials.solve(model, Evidence("feasible", [0, 2]), 60)
        assert (trial.failures, trial.claim.objective) == ([], pytest.approx(model.optimum))
        with pytest.raises(InputError, match="old takes no integer columns"):
            trials.solve(KNAPSACK, Evidence(), 60)
