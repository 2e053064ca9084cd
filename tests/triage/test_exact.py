from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import csr_array

from sparktope.errors import CheckError
from sparktope.models.model import Model
from sparktope.models.writing import write_arrays
from sparktope.triage.exact import exact_cost

# x0 - x1 <= 0, x1 + 2 x2 = 1 and an empty row, with x2 fixed at 0.
LP = Model(
    np.array([-0.1, 3, 0]),
    csr_array([[1.0, -1, 0], [0, 1, 2], [0, 0, 0]]),
    np.array([-np.inf, 1, -np.inf]),
    np.array([0.0, 1, 0]),
    np.zeros(3),
    np.array([1.0, 1, 0]),
)
NAMES = ("a.lp", "a.mps", "a.sol")


@pytest.fixture
def files(tmp_path):
    for name in NAMES[:2]:
        write_arrays(tmp_path / name, LP, "a")
    (tmp_path / "a.sol").write_text("=obj= 2.9\nx0 1\nx1 1\nx2 0\n")
    return [tmp_path / name for name in NAMES]


def test_the_cost_is_exact(files):
    assert exact_cost(*files) == Fraction(29, 10)


@pytest.mark.parametrize(
    ("name", "old", "new", "complaint"),
    [
        ("a.sol", "x1 1", "x1 0.99999999999999999999", "row r0 is violated"),
        ("a.sol", "x0 1\nx1 1", "x0 0\nx1 0", "row r1 is violated"),
        ("a.sol", "x2 0", "x2 1e-30", "x2 is outside its bounds"),
        ("a.sol", "x2 0\n", "", "not every column"),
        ("a.sol", "2.9", "2.90000000000000000001", "cost is 29/10"),
        ("a.lp", "+2 x2", "+1 x2", "not the same LP"),
        ("a.lp", "x2 = 1", "x2 <= 1", "not the same LP"),
        ("a.mps", "FX B x2 0", "UP B x2 1", "not the same LP"),
        ("a.mps", "UP B x1 1", "FR B x1", "not understood"),
    ],
)
def test_the_least_flaw_is_found(files, name, old, new, complaint):
    path = files[NAMES.index(name)]
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(CheckError, match=complaint):
        exact_cost(*files)
