import shutil

import pytest

from sparktope import load_lp
from sparktope.bughunt.shrinking.review import Review
from tests.benchmarking.building.built import build_suite
from tests.bughunt.shrinking.bugs import INSTANCE, case_of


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
    return case_of(lp, lp.reference.astype(int).tolist())


@pytest.fixture
def alone(monkeypatch):
    """A review asks other solvers, which takes longer than the rest."""
    monkeypatch.setattr(Review, "carry_out", lambda *_: ())
