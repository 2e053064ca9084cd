"""Built files -> arrays -> shuffled files -> real solvers."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import highspy
import numpy as np
import pytest
import scipy.sparse

from sparktope.compiler.formulations.objectives import agreement
from sparktope.errors import InputError
from sparktope.models import writing
from sparktope.models.built import read_arrays
from sparktope.models.model import Model
from sparktope.models.shuffle import shuffled
from sparktope.models.writing import write_model, written_rows
from sparktope.solvers.job import Job
from sparktope.solvers.plugin import Size, Task
from sparktope.solvers.supervisor import supervise
from sparktope.staircase.proof import prove
from sparktope.staircase.reading import spill
from sparktope.staircase.writing import dialects
from sparktope.staircase.writing.write import write_models
from tests.benchmarking.runs.directories import require
from tests.staircase import twins

# It has a long row, an empty one, an equation, a fixed column, a raised one, an unused one and a weight.
AWKWARD = Model(
    cost=np.array([0, -0.00001, 3, *[-1.0] * 9, 0]),
    matrix=scipy.sparse.csr_array([[1.0] * 12 + [0], [0] * 13, [0, 2, -1] + [0] * 10]),
    row_lower=np.array([-np.inf, -np.inf, 1]),
    row_upper=np.array([7.0, 0, 1]),
    lower=np.array([0.5, 0, 1] + [0] * 10),
    upper=np.ones(13),
)
AWKWARD_OPTIMUM = 3 - 0.00001 - 4.5

GENERAL = Model(
    cost=np.array([1, 0, -0.1, 2, 0, 1e-7]),
    matrix=scipy.sparse.csr_array([[1.0, 2, 0, 0, 0, 0], [0, 0.3, -1, 1, 0, 0], [0, 0, 1, 0, 0, 1]]),
    row_lower=np.array([0.25, -3, 4]),
    row_upper=np.array([1.5, np.inf, 4]),
    lower=np.array([-np.inf, -np.inf, 0, -7, 2, -np.inf]),
    upper=np.array([np.inf, -1, np.inf, -2, 2, np.inf]),
    integer=np.array([False, True, True, False, False, True]),
    maximise=True,
    constant=-2.5,
    row_names=["obj", "RHS", "same"],
    column_names=["BND", "b", "c(1,2)", "d", "unused", "f"],
)


def plain(lp):
    vectors = (lp.cost, lp.matrix.toarray(), lp.row_lower, lp.row_upper, lp.lower, lp.upper)
    return [vector.tolist() for vector in vectors]


def read_by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    lp = highs.getLp()
    terms = (lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_)
    matrix = scipy.sparse.csc_array(terms, (lp.num_row_, lp.num_col_))
    sides = map(np.array, (lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_))
    integer = np.array([kind.name == "kInteger" for kind in lp.integrality_], bool)
    model = Model(np.array(lp.col_cost_), matrix, *sides, integer, lp.sense_.name == "kMaximize", lp.offset_)
    return model, lp.row_names_, lp.col_names_


@pytest.mark.parametrize("ending", ["lp", "mps", "mps.gz"])
@pytest.mark.parametrize("fixed", [False, True])
def test_a_built_file_is_read_as_highs_reads_it(tmp_path, monkeypatch, ending, fixed):
    monkeypatch.setattr(spill, "ROWS_IN_A_WINDOW", 7)
    matrix, point = twins.xor_staircase(1)
    yes = matrix.inputs + int(np.flatnonzero(point[matrix.inputs :])[-1])
    goal = agreement(matrix, prove(matrix, point), fixed, yes, 0.1)
    write_models(
        matrix, {(path := tmp_path / f"built.{ending}"): dialects.NamedObjective("built", goal.objective)}
    )
    lp = read_arrays(path, matrix.columns)
    assert plain(lp) == plain(read_by_highs(path)[0])
    assert lp.cost @ point == pytest.approx(goal.optimum)
    assert (lp.cost[yes], (lp.lower == lp.upper).any()) == (-0.1, fixed)


@pytest.mark.parametrize("ending", ["lp", "mps", "lp.gz"])
@pytest.mark.parametrize("seed", range(6))
def test_a_shuffled_file_keeps_its_order_and_its_names(tmp_path, monkeypatch, ending, seed):
    monkeypatch.setattr(writing, "LINES_AT_ONCE", 2 + seed)
    lp, rows, columns = shuffled(AWKWARD.named(), seed)
    write_model(path := tmp_path / f"shuffled.{ending}", lp, "shuffled")
    found, row_names, column_names = read_by_highs(path)
    assert (row_names, column_names) == ([f"r{i}" for i in rows], [f"x{j}" for j in columns])
    assert plain(found) == plain(lp)
    assert plain(lp.select(np.argsort(rows), np.argsort(columns))) == plain(AWKWARD)


def test_the_order_of_a_seed_never_changes():
    _, rows, columns = shuffled(AWKWARD, 1)
    assert (rows.tolist(), columns.tolist()) == ([2, 0, 1], [6, 11, 1, 9, 4, 2, 12, 8, 5, 7, 10, 3, 0])


@pytest.mark.parametrize(
    ("name", "ending"),
    [("glop", "mps")]
    + [(name, each) for name in ("clp", "glpsol", "scip", "cplex", "gurobi") for each in ("lp", "mps")],
)
def test_other_solvers_read_it(tmp_path, name, ending):
    require(name)
    lp, *_ = shuffled(AWKWARD.named(), 1)
    write_model(path := tmp_path / f"shuffled.{ending}", lp, "shuffled")
    outcome = supervise(Job(name, Task(path, Size(3, 13, 14), 60, tmp_path)), tmp_path / "log")
    assert (outcome.ending, outcome.objective) == ("optimal", pytest.approx(AWKWARD_OPTIMUM, abs=1e-7))


def test_an_early_line_cannot_be_taken_for_fixed_format():
    line = "".join(writing.mps_lines(AWKWARD, "a")).split("ROWS\n")[1].splitlines()[0]
    assert line.split() == ["N", "obj"]
    assert line[12:14].strip()  # the gap between two fixed fields


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_every_kind_of_row_and_column_is_read_back(tmp_path, ending):
    write_model(path := tmp_path / f"general.{ending}", GENERAL, "general")
    found, row_names, column_names = read_by_highs(path)
    assert row_names == written_rows(GENERAL, ending).names
    if ending == "mps":
        assert (found.maximise, found.constant, column_names) == (True, -2.5, GENERAL.column_names)
        assert (plain(found), row_names) == (plain(GENERAL), GENERAL.row_names)
        assert found.integer.tolist() == GENERAL.integer.tolist()
    else:
        assert (found.maximise, found.constant, column_names) == (
            True,
            0,
            [*GENERAL.column_names, "Constant"],
        )
        assert found.integer.tolist() == [*GENERAL.integer, False]
        assert row_names == ["obj", "obj_upper", "RHS", "same"]
        assert found.row_lower.tolist() == [0.25, -np.inf, -3, 4]
        assert found.row_upper.tolist() == [np.inf, 1.5, np.inf, 4]
        assert (found.lower.tolist(), found.upper.tolist()) == ([*GENERAL.lower, 1], [*GENERAL.upper, 1])


def test_a_row_with_crossed_sides_is_refused(tmp_path):
    with pytest.raises(InputError, match="lower side is above"):
        write_model(tmp_path / "a.mps", replace(AWKWARD, row_lower=np.full(3, 9.0)), "a")


def test_saving_and_loading(tmp_path):
    AWKWARD.save(path := tmp_path / "a.npz")
    assert plain(Model.load(path)) == plain(AWKWARD)
    assert (scipy.sparse.load_npz(path) != AWKWARD.matrix).nnz == 0


def test_what_is_slow_to_import_is_left_until_it_is_needed():
    code = (
        "import sys, sparktope.models.model, sparktope.models.shuffle\n"
        "assert not {'numba', 'scipy'} & set(sys.modules)\n"
        "import sparktope.models.built, sparktope.models.writing\n"
        "assert 'scipy.sparse' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_manual_shows_what_is_written():
    vectors = map(np.array, ([1.0], [4.0], [-np.inf, 0], [np.inf, 5], [False, True]))
    lp = Model(np.array([1.0, -2]), scipy.sparse.csr_array([[1.0, 3]]), *vectors)
    page = (Path(__file__).parents[2] / "docs/model-files.md").read_text()
    assert "".join(writing.mps_lines(lp, "small")) in page
    assert "".join(writing.lp_lines(lp, "small")) in page
