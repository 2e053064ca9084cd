"""The worker stays between solves, and is replaced when it crashes, hangs or grows."""

from dataclasses import replace

import numpy as np
import pytest

from sparktope.judging.trials import Trials
from sparktope.models.evidence import Evidence
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.probe import usable_solver
from tests.benchmarking.runs.directories import alive
from tests.bughunt.hunting import planted
from tests.models.test_exact import LP

RANGED = replace(LP, row_lower=np.zeros(1))


def solves(tmp_path, monkeypatch, bug, models):
    planted.install(tmp_path, monkeypatch)
    monkeypatch.setenv("BUGS", f"pid {bug}")
    with Trials(usable_solver("planted")) as trials:
        seconds = (0.1 if (bug, model) == ("hang", RANGED) else 60 for model in models)
        endings = [trials.solve(model, Evidence(), next(seconds)).claim.status for model in models]
    pids = [int(pid) for pid in (tmp_path / "pids").read_text().split()]
    assert not any(map(alive, pids))
    return endings, [list(dict.fromkeys(pids)).index(pid) for pid in pids]


@pytest.mark.parametrize(("bug", "ending"), [("crash", "crashed"), ("hang", "hang")])
def test_a_worker_that_fails_is_replaced(tmp_path, monkeypatch, bug, ending):
    endings, workers = solves(tmp_path, monkeypatch, bug, [LP, LP, RANGED, LP, LP])
    assert (endings, workers) == (["optimal", "optimal", ending, "optimal", "optimal"], [0, 0, 1, 1])


def test_a_worker_that_grows_is_replaced(tmp_path, monkeypatch):
    assert solves(tmp_path, monkeypatch, "leak", [LP] * 6) == (["optimal"] * 6, [0, 0, 0, 0, 1, 1])


@pytest.mark.parametrize("told", ["{{time_limit}}", ""])
def test_a_command_that_never_ends_hangs_whether_or_not_it_was_told_its_limit(told):
    config = SolverConfig("slow", command=("sh", "-c", "sleep 1000", "{{model}}", "{{solution}}", told))
    with Trials(usable_solver(config)) as trials:
        assert trials.solve(LP, Evidence(), 0.1).claim.status == "hang"
