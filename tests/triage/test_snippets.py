"""The lines for each solver run, and take its options."""

import re

import numpy as np
import pytest
from scipy.sparse import csr_array

from sparktope.models.model import Model
from sparktope.models.writing import write_arrays
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.registry import BUILT_IN
from sparktope.triage.snippets import snippet_for
from tests.runs.directories import require
from tests.triage.bugs import printed_by

# The optimum is -2.75, at (0.75, 1, 0.25).
LP = Model(
    np.array([-1.0, -2, 0]),
    csr_array([[4.0, 1, 0], [1, 0, 1]]),
    np.array([-np.inf, 1]),
    np.array([4.0, 1]),
    np.zeros(3),
    np.ones(3),
)
# The file, some options as a suite might spell them, and what they make it print.
SOLVERS = {
    "highs": ("mps", {"presolve": False, "solver": "ipm", "random_seed": 3.0}, "IPX"),
    "glpsol": ("lp", {"exact": True, "seed": 3}, "glp_exact"),
    "clp": ("mps", {"method": "barrier", "presolve": False}, "primalTolerance was changed"),
    "scip": ("lp", {"presolving/maxrounds": "0", "display/relevantstats": "on"}, r"presolving \(0 rounds"),
    "glop": ("mps", {"use_preprocessing": False}, "use_preprocessing: false"),
    "pdlp": ("mps", {"termination_criteria.iteration_limit": 9999}, "iteration_limit: 9999"),
    "cplex": ("mps", {"preprocessing.presolve": False}, "Presolve +0"),
    "gurobi": ("lp", {"Presolve": False}, "Presolve +0"),
    "clarabel": ("npz", {"max_iter": 77, "equilibrate_enable": "off"}, "max iter = 77"),
    "scs": ("npz", {"max_iters": "7e3"}, "max_iters: 7000"),
    "qsopt-ex": ("lp", {"d": 7, "S": True}, "starting dual"),
}


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_built_in_solver(tmp_path, name):
    require(name)
    ending, options, sign = SOLVERS[name]
    model = tmp_path / f"small.{ending}"
    LP.save(model) if ending == "npz" else write_arrays(model, LP, "small")
    config = SolverConfig(name, name, options, accuracy=1e-8)
    printed = printed_by(*snippet_for(config, model.name, 60, show_point=True), tmp_path)
    assert re.search(sign, printed)
    assert re.search(r"-2\.75|-2\.74999|-11/4", printed)
    assert re.search(r"0\.75|0\.74999|3/4", printed)


def test_a_command_is_quoted_and_has_no_folders():
    words = (
        "/opt/my solver/run",
        "--log=/var/me/a b.log",
        "$HOME",
        "{{model}}",
        "{{accuracy}}",
        "{{solution}}",
    )
    code = snippet_for(SolverConfig("mine", command=words, accuracy=1e-9), "small.lp", 60, False).code
    assert code == "run '--log=a b.log' '$HOME' small.lp 1e-09 answer.sol\ncat answer.sol"
