"""The exact check of a bug report's files."""

from fractions import Fraction

import pytest

from sparktope.bughunt.shrinking.reproducer import read_reproducer, require_accusation, write_reproducer
from sparktope.errors import CheckError
from sparktope.judging.findings import Finding
from sparktope.models.evidence import Evidence
from sparktope.models.result import Result
from tests.models.test_exact import INF, model

# The third row is empty, and x2 is fixed at 0.
LP = model([-0.1, 3, 0], [[-INF, 1, -1, 0, 0], [1, 0, 3, 2, 1], [-INF, 0, 0, 0, 0]], [0, 0, 0], [1, 1, 0])
THIRD = Fraction(1, 3)


@pytest.fixture
def folder(tmp_path):
    claim = Result(values=LP.upper, objective=2.9)
    write_reproducer(tmp_path, "small.mps", LP, Evidence("feasible", [THIRD, THIRD, 0]), claim)
    return tmp_path


def test_the_files_are_exact(folder):
    assert (folder / "feasible.sol").read_text() == "=obj= 29/30\nx0 1/3\nx1 1/3\nx2 0\n"
    assert read_reproducer(folder).evidence.witness == [THIRD, THIRD, 0]


@pytest.mark.parametrize(
    ("name", "old", "new", "complaint"),
    [
        ("feasible.sol", "29/30\nx0 1/3", "0.9\nx0 1", "breaks a row"),
        ("feasible.sol", "x2 0", "x2 1e-30", "breaks a row"),
        ("feasible.sol", "x2 0\n", "", "names are not those"),
        ("feasible.sol", "29/30", "0.96666666666666666666667", "cost is 29/30"),
        ("feasible.sol", "x2 0", "x2 zero", "a name and a number"),
        ("small.lp", "+2 x2 =", "+2 x2 +1 x0 =", "not the same model"),
        ("small.lp", "Minimize", "Maximize", "not the same model"),
        ("small.mps", "x0 obj -0.1", "x0 obj -0.2", "cost is"),
    ],
)
def test_the_least_flaw_is_found(folder, name, old, new, complaint):
    text = (folder / name).read_text()
    assert old in text
    (folder / name).write_text(text.replace(old, new))
    with pytest.raises(CheckError, match=complaint):
        read_reproducer(folder)


def test_an_accusation_must_be_in_the_files(folder):
    for kind in ("infeasible", "unbounded", "violation", "cost"):
        require_accusation(read_reproducer(folder), Finding(kind))
    (folder / "claimed.sol").write_text((folder / "feasible.sol").read_text())
    for kind in ("violation", "cost", "objective"):
        with pytest.raises(CheckError, match="do not show"):
            require_accusation(read_reproducer(folder), Finding(kind))
