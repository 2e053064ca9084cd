from dataclasses import asdict

import numpy as np
import pytest

from sparktope.lp.solutions.solution import Solution
from sparktope.judging.measuring import measure_point
from sparktope.runs.record import Judgement
from sparktope.solvers.plugin import Promise
from sparktope.triage.symptoms import measure_in, symptoms_of
from tests.triage.bugs import INSTANCE


def kinds(claim, lp):
    return [symptom.kind for symptom in symptoms_of(claim, lp, Promise())]


def test_a_point_is_measured_as_in_a_run(built, whole):
    values = whole.point + np.random.default_rng(1).normal(0, 0.1, whole.columns)
    in_a_run = measure_point(built / f"instances/{INSTANCE}.mps.gz", values)
    assert asdict(measure_in(whole.arrays, values)) == pytest.approx(asdict(in_a_run))


def test_a_point_is_judged_by_violation_and_cost_and_not_by_distance(whole):
    lp = whole.keeping(rows=np.arange(whole.rows) == whole.rows - 1)
    loose = ~np.isin(np.arange(lp.columns), lp.arrays.matrix.indices)
    costly = lp.arrays.cost != 0
    assert kinds(Solution(np.where(loose & ~costly, 0.5, lp.point)), lp) == []
    assert kinds(Solution(np.where(costly, 0.5, lp.point)), lp) == ["cost"]
    assert kinds(Solution(np.where(loose & ~costly, 1.001, lp.point)), lp) == ["violation"]
    assert kinds(Solution(lp.point, objective=lp.arrays.cost @ lp.point - 1), lp) == ["objective"]


def test_the_allowance_is_that_of_the_small_lp(whole):
    lp = whole.keeping(np.arange(whole.rows) == whole.rows - 1, np.arange(whole.columns) < 6)
    for part, expected in ((whole, False), (lp, True)):
        values = part.point + 1e-5 * part.arrays.cost
        assert ("cost" in kinds(Solution(values), part)) == expected


def test_the_same_way_means_the_same_words_but_any_numbers(whole):
    def gave_up(message):
        return symptoms_of(Solution(whole.point, "gave-up", message=message), whole, Promise())

    def crashed(message):
        return symptoms_of(Judgement(verdict="error", blame="solver", message=message), whole, Promise())

    assert gave_up("stalled at 1.5e-3") == gave_up("stalled at 20") != gave_up("singular basis")
    assert crashed("signal 11 (Segmentation fault)") != crashed("signal 6 (Aborted)") != []
    assert kinds(Judgement(verdict="error", message="exited with status 1"), whole) == []
    assert kinds(Solution(whole.point + 1, "stopped"), whole) == []
