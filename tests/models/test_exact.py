"""The exact check takes true evidence, and refuses each way of being false."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import csr_array

from sparktope.errors import CheckError
from sparktope.models.evidence import Evidence
from sparktope.models.exact import require_evidence
from sparktope.models.model import Model

INF, TENTH = np.inf, Fraction(1, 10)


def model(cost, rows, lower, upper, **rest):
    """A row is its lower side, its coefficients and its upper side."""
    table = np.array(rows, float)
    vectors = (np.array(each, float) for each in (table[:, 0], table[:, -1], lower, upper))
    return Model(np.array(cost, float), csr_array(table[:, 1:-1]), *vectors, **rest)


# In doubles, 0.1 + 0.2 is above 0.3.
LP = model([-0.1, -0.2], [[-INF, 0.1, 0.2, 0.3]], [0, 0], [INF, INF])
OPTIMAL = Evidence("optimal", [1, 1], -3 * TENTH, [-1])
MAXIMISING = replace(LP, cost=-LP.cost, maximise=True, constant=2.0)
MIP = replace(LP, integer=np.array([True, False]))
INFEASIBLE = model([0, 0], [[3, 1, 1, INF]], [0, 0], [1, 1])
UNBOUNDED = model([-1, 0], [[0, 1, -2, 1]], [0, 0], [INF, INF])
RAY = Evidence("unbounded", [0, 0], ray=[2, 1])


@pytest.mark.parametrize(
    ("given", "evidence"),
    [
        (LP, OPTIMAL),
        (LP, Evidence("bounded", [0, 0], dual=[-2])),
        (MAXIMISING, replace(OPTIMAL, optimum=23 * TENTH)),
        (MIP, replace(OPTIMAL, dual=None)),
        (INFEASIBLE, Evidence("infeasible", dual=[1])),
        (UNBOUNDED, RAY),
    ],
)
def test_true_evidence_passes(given, evidence):
    assert require_evidence(given, evidence) is None


@pytest.mark.parametrize(
    ("given", "evidence", "complaint"),
    [
        (LP, replace(OPTIMAL, witness=None), "no witness"),
        (LP, replace(OPTIMAL, witness=[1]), "number of columns"),
        (LP, replace(OPTIMAL, witness=[1, 1 + TENTH**30]), "the row r0"),
        (LP, replace(OPTIMAL, witness=[5, -1]), "a bound of x1"),
        (LP, replace(OPTIMAL, optimum=0), "costs -3/10"),
        (LP, replace(OPTIMAL, witness=[0, 0], optimum=0), "the dual"),
        (LP, replace(OPTIMAL, dual=[-2]), "the dual"),
        (LP, replace(OPTIMAL, dual=None), "the dual"),
        (LP, Evidence("bounded", [0, 0], dual=[1]), "bounded"),
        (LP, Evidence("bounded", [0, 0]), "bounded"),
        (MIP, Evidence("feasible", [TENTH, 0]), "integrality of x0"),
        (INFEASIBLE, Evidence("infeasible", dual=[-1]), "no contradiction"),
        (INFEASIBLE, Evidence("infeasible"), "no contradiction"),
        (
            replace(INFEASIBLE, row_lower=np.array([2.0])),
            Evidence("infeasible", dual=[1]),
            "no contradiction",
        ),
        (UNBOUNDED, replace(RAY, ray=None), "no ray"),
        (UNBOUNDED, replace(RAY, ray=[1, 0]), "runs into"),
        (UNBOUNDED, replace(RAY, ray=[-2, -1]), "runs into"),
        (replace(UNBOUNDED, maximise=True), RAY, "gains nothing"),
        (replace(UNBOUNDED, integer=np.ones(2, bool)), replace(RAY, ray=[2 * TENTH, TENTH]), "whole numbers"),
    ],
)
def test_false_evidence_is_refused(given, evidence, complaint):
    with pytest.raises(CheckError, match=complaint):
        require_evidence(given, evidence)
