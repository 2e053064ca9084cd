import shutil

import numpy as np
import pytest

from sparktope import load_lp
from sparktope.triage.feasible_lp import FeasibleLp
from tests.building.built import build_suite
from tests.triage.bugs import INSTANCE


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("triage")
    edits = [("m: 3", "m: 6"), ("odd.in, even.in", "six.in"), ("stepwise, circuit", "stepwise")]
    (folder / "six.in").write_text("array p[6] <- {1,1,0,1,1,1}")
    build_suite(folder, *edits, ("fixed, free, planted", "free"), ("lp, mps.gz", "mps.gz"))
    return folder / "out"


@pytest.fixture
def directory(built, tmp_path, monkeypatch):
    """A copy, in the current folder."""
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(built, tmp_path / "toy")


@pytest.fixture(scope="session")
def whole(built):
    lp = load_lp(built, INSTANCE)
    return FeasibleLp(lp, lp.reference, *map(np.arange, lp.matrix.shape))
