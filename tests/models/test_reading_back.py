"""What we write is read back, number for number, as the model that we proved things about."""

import random
import re
import subprocess
from dataclasses import replace

import highspy
import numpy as np
import pyscipopt
import pytest
import scipy.sparse

from sparktope.errors import InputError
from sparktope.models.model import Model
from sparktope.models.reading import read_model_file
from sparktope.models.solutions.solution import read_solution
from sparktope.models.writing import mps_lines, write_model, written_rows
from tests.benchmarking.runs.directories import require
from tests.models.test_exact import INF, model

MODELS = 150


def random_number(rng, most=19):
    """From 1e-6, below which SCIP rounds by design, with 1 to 17 digits."""
    digits = rng.choice([1, 1, 2, 3, 8, 17])
    return rng.choice([-1, 1]) * float(f"{rng.uniform(1, 9):.{digits - 1}f}e{rng.randint(-6, most)}")


def random_limits(rng):
    low, high = sorted([random_number(rng), rng.choice([0.0, random_number(rng), random_number(rng)])])
    return rng.choice([(low, high)] * 4 + [(low, INF), (-INF, high), (low, low), (-INF, INF)])


def random_model(seed):
    rng = random.Random(seed)
    rows, columns = rng.randint(0, 8), rng.randint(1, 10)
    matrix = [random_number(rng, 14) * (rng.random() < 0.6) for _ in range(rows * columns)]
    sides = np.array([random_limits(rng) for _ in range(rows)]).reshape(rows, 2)
    bounds = np.array([random_limits(rng) for _ in range(columns)])
    integer = np.array([rng.random() < 0.3 for _ in range(columns)])
    bounds[integer] = np.floor(bounds[integer])
    return Model(
        np.array([random_number(rng) * (rng.random() < 0.8) for _ in range(columns)]),
        scipy.sparse.csr_array(np.reshape(matrix, (rows, columns))),
        *sides.T,
        *bounds.T,
        integer,
        maximise=rng.random() < 0.5,
        constant=rng.choice([0.0, random_number(rng)]),
    )


def contents(lp):
    """The sense, the constant, the columns by name, and the rows in order."""
    names = list(lp.names_of_columns())
    columns = dict(zip(names, zip(lp.cost, lp.lower, lp.upper, lp.integer, strict=True), strict=True))
    terms = [{names[j]: row[j] for j in np.flatnonzero(row)} for row in lp.matrix.toarray()]
    rows = zip(lp.names_of_rows(), lp.row_lower, lp.row_upper, terms, strict=True)
    return lp.maximise, lp.constant, columns, list(rows)


def read_by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)).name != "kError"
    lp = highs.getLp()
    terms = (lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_)
    matrix = scipy.sparse.csc_array(terms, (lp.num_row_, lp.num_col_))
    vectors = (lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_)
    integer = np.array([kind.name == "kInteger" for kind in lp.integrality_], bool)
    rest = (lp.sense_.name == "kMaximize", lp.offset_, lp.row_names_, lp.col_names_)
    return contents(Model(lp.col_cost_, matrix, *vectors, integer, *rest))


def read_by_scip(path):
    def limit(value):
        return value if abs(value) < 1e20 else value * INF

    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    columns = {
        x.name: (x.getObj(), limit(x.getLbOriginal()), limit(x.getUbOriginal()), x.vtype() != "CONTINUOUS")
        for x in scip.getVars()
    }
    rows = [
        (row.name, limit(scip.getLhs(row)), limit(scip.getRhs(row)), scip.getValsLinear(row))
        for row in scip.getConss()
    ]
    return scip.getObjectiveSense() == "maximize", scip.getObjoffset(), columns, rows


@pytest.mark.parametrize("format", ["lp", "mps"])
@pytest.mark.parametrize("read", [read_by_highs, read_by_scip])
def test_solvers_read_back_every_number(tmp_path, read, format):
    split = 0
    for seed in range(MODELS):
        write_model(path := tmp_path / f"{seed}.{format}", given := random_model(seed), "random")
        (maximise, constant, columns, rows), written = read(path), written_rows(given, format)
        if "Constant" in columns:
            constant, *rest = columns.pop("Constant")
            assert rest == [1, 1, False]
        assert [name for name, *_ in rows] == list(written.names)
        joined = {}
        for origin, (name, lower, upper, terms) in zip(written.origins, rows, strict=True):
            name, low, high, same = joined.get(origin, (name, -INF, INF, terms))
            assert same == terms
            joined[origin] = (name, max(low, lower), min(high, upper), terms)
        split += len(rows) - len(joined)
        assert joined.pop(-1, ("none", 0, INF, {})) == ("none", 0, INF, {})
        *expected, every_row = contents(given)
        assert [maximise, constant, columns] == expected, seed
        assert list(joined.values()) == [row for row in every_row if row[1:3] != (-INF, INF)], seed
    assert split > MODELS / 2


@pytest.mark.parametrize("format", ["lp", "mps"])
def test_our_reader_undoes_what_the_writer_had_to_do(tmp_path, format):
    for seed in range(MODELS):
        given = random_model(seed).named()
        given = given.select(np.flatnonzero(given.row_upper < INF), np.arange(given.columns))
        if given.rows:
            write_model(path := tmp_path / f"{seed}.{format}", given, "random")
            path.write_bytes(path.read_bytes().replace(b"\n", (b"\n", b"\r", b" \r\n")[seed % 3]))
            assert contents(read_model_file(path)) == contents(given), seed


def test_halves_that_were_edited_stay_apart(tmp_path):
    text = "".join(mps_lines(model([1], [[1, 1, 1e17]], [0], [INF]), "edited"))
    (path := tmp_path / "edited.mps").write_text(text.replace("x0 r0_upper 1", "x0 r0_upper 2"))
    assert read_model_file(path).matrix.toarray().tolist() == [[1], [2]]


@pytest.mark.parametrize(
    ("lower", "upper", "lines"),
    [
        (1, 4, [" L r0", " RHS r0 4", " RNG r0 3"]),
        (0.1, 1e12 + 0.1, [" G r0", " L r0_upper", " RHS r0 0.1", " RHS r0_upper 1000000000000.1"]),
        (0.1 - 1e12, 0.1, [" L r0", " RHS r0 0.1", " RNG r0 1000000000000"]),
        (1, 1e17, [" G r0", " L r0_upper", " RHS r0 1", " RHS r0_upper 1e+17"]),
        (-9e19, 9e19, [" G r0", " L r0_upper", " RHS r0 -9e+19", " RHS r0_upper 9e+19"]),
    ],
)
def test_a_range_is_split_only_if_no_width_gives_it_back(lower, upper, lines):
    text = "".join(mps_lines(model([1], [[lower, 1, upper]], [0], [INF]), "range"))
    assert re.findall(r"(?m)^ (?:[LG]|RHS|RNG) .*", text) == lines


def test_the_duals_of_a_split_row_are_added_up():
    lp = model([1], [[1, 1, 4], [-INF, 1, INF], [0, 1, INF]], [0], [INF])
    assert written_rows(lp, "lp.gz").by_model_row(np.array([2.0, -3, 5])).tolist() == [-1, 0, 5]
    assert written_rows(lp, "mps").by_model_row(np.array([2.0, 5])).tolist() == [2, 0, 5]
    assert written_rows(lp, "arrays").origins.tolist() == [0, 1, 2]


@pytest.mark.parametrize("format", ["lp", "mps"])
@pytest.mark.parametrize("field", ["cost", "upper", "row_upper", "constant"])
def test_a_number_that_readers_take_for_infinite_is_refused(tmp_path, field, format):
    huge = {field: 1e20 if field == "constant" else np.array([1e20])}
    with pytest.raises(InputError, match="take it for infinite"):
        write_model(tmp_path / f"a.{format}", replace(model([1], [[0, 1, 4]], [0], [1]), **huge), "a")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["glpsol", "clp", "cbc", "gurobi", "cplex"])
def test_every_solver_reads_the_constant_of_an_lp_file(tmp_path, name):
    require(name)
    write_model(path := tmp_path / "a.lp", model([2], [[3, 1, INF]], [0], [9], constant=100.5), "a")
    if name == "gurobi":
        import gurobipy

        (solver := gurobipy.read(str(path))).optimize()
        assert solver.ObjVal == 106.5
    elif name == "cplex":
        import cplex

        (solver := cplex.Cplex(str(path))).solve()
        assert solver.solution.get_objective_value() == 106.5
    else:
        words = ["--lp", path, "-o"] if name == "glpsol" else [path, "-solve", "-solution"]
        subprocess.run([name, *words, out := tmp_path / "out"], check=True)
        assert re.search(r"(obj =|objective value) +106\.5", out.read_text())


@pytest.mark.parametrize("sides", [(0.1, 1e12 + 0.1), (0.1 - 1e12, 0.1), (1, 1e17)])
def test_cbc_keeps_the_small_side_of_a_wide_range(tmp_path, sides):
    require("cbc")
    small = min(sides, key=abs)
    lp = model([1 if small == sides[0] else -1], [[sides[0], 1, sides[1]]], [-9], [9])
    write_model(path := tmp_path / "a.mps", lp, "a")
    subprocess.run(["cbc", path, "-solve", "-solution", out := tmp_path / "out"], check=True)
    assert read_solution(out, 1).values.tolist() == [small]
