"""Users' model files. Those in `written/` are from PuLP 3.3.2 and Pyomo 6.11.0."""

import gzip
import random
import subprocess
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from sparktope.bughunt.generating.draw import draw, kind_of
from sparktope.errors import InputError
from sparktope.models.names import with_legal_names
from sparktope.models.reading import model_file, open_model_file, read_model_file
from sparktope.models.writing import lp_lines, mps_lines, write_model
from tests.benchmarking.runs.directories import require
from tests.models.test_exact import INF, model
from tests.models.test_files import GENERAL, plain

CASES = Path(__file__).parent / "unusual"
WRITTEN = Path(__file__).parent / "written"
PLAN = model(
    [0.1, 3, -2, 1],
    [[-INF, 1, 2, -10, 0, 4], [0.3, -1, 0, 0, 1, 0.3], [-1, 0, 1, 0, 1, INF]],
    [-2, 0, 0, -INF],
    [7.5, 9, 1, INF],
    integer=np.array([False, True, True, False]),
    maximise=True,
    constant=5.0,
    row_names=["room", "link", "least"],
    column_names=["flow", "count", "open", "level"],
)


def meaning(read):
    """Whatever the order. A column that is fixed at 1 may stand for the constant."""
    stand_in = np.isin(read.column_names, ("ONE_VAR_CONSTANT", "Constant"))
    columns = sorted(np.flatnonzero(~stand_in), key=lambda j: read.cost[j])
    rest = read.select(np.arange(read.rows), np.array(columns))
    rows = zip(rest.matrix.toarray().tolist(), rest.row_lower, rest.row_upper, strict=True)
    return (
        read.maximise,
        read.constant + read.cost[stand_in].sum(),
        [name.removeprefix("in") for name in rest.column_names],
        [vector.tolist() for vector in (rest.cost, rest.lower, rest.upper, rest.integer)],
        sorted(row for row in rows if any(row[0])),
    )


@pytest.mark.parametrize("path", sorted(WRITTEN.iterdir()), ids=lambda path: path.name)
def test_what_modelling_tools_write(path):
    expected = replace(PLAN, constant=0.0) if path.stem == "pulp" else PLAN  # it leaves the constant out
    assert meaning(read_model_file(path)) == meaning(expected)


def by_highs(source, target):
    import highspy

    highs = highspy.Highs()
    highs.readModel(source)
    highs.writeModel(target)


def by_scip(source, target):
    import pyscipopt

    scip = pyscipopt.Model()
    scip.readProblem(source)
    scip.writeProblem(target)


def by_cplex(source, target):
    import cplex

    cplex.Cplex(source).write(target)


def by_gurobi(source, target):
    import gurobipy

    gurobipy.read(source).write(target)


@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize("name", ["highs", "scip", "cplex", "gurobi"])
def test_what_solvers_write(tmp_path, name, ending):
    require(name)
    write_model(source := tmp_path / "source.mps", PLAN, "plan")
    globals()[f"by_{name}"](str(source), str(target := tmp_path / f"target.{ending}"))
    negated = replace(PLAN.minimising(), constant=5.0)  # as CPLEX writes it, with the constant not negated
    assert meaning(read_model_file(target)) == meaning(
        negated if (name, ending) == ("cplex", "mps") else PLAN
    )


def whole(read):
    return plain(read), read.integer.tolist(), read.maximise, read.constant


def test_order_names_and_every_number_are_kept(tmp_path):
    for given in (GENERAL, *(draw(kind_of(seed), seed).model.named() for seed in range(40))):
        write_model(path := tmp_path / "model.mps.gz", given, "model")
        read = read_model_file(path)
        assert whole(read) == whole(given)
        assert (read.row_names, read.column_names) == (given.row_names, given.column_names)


def test_fixed_format_with_spaces_in_names_and_a_tiny_coefficient(tmp_path):
    lines = ["NAME", "ROWS", " N  cost", " G  my row", "COLUMNS", "    my col    my row    1e-15", "ENDATA"]
    (path := tmp_path / "fixed").write_bytes("\r\n".join(lines).encode("utf-16"))
    read = read_model_file(path)
    assert (read.row_names, read.column_names, read.matrix.data.tolist()) == (["my row"], ["my col"], [1e-15])
    assert with_legal_names(read, "mps").column_names == ["my_col"]


def test_what_readers_differ_on_is_said():
    assert "PuLP's comment" in open_model_file(WRITTEN / "pulp.mps").doubts[0]


@pytest.mark.parametrize(
    ("name", "expected", "warning"),
    [
        ("after-end.mps", [[1], [[2]], [3], [INF], [0], [INF]], "follows the end"),
        ("blank-name.mps", [[1], [[2], [1]], [3, -INF], [INF, 9], [0], [INF]], None),
        ("dollar-comment.mps", [[1], [[2]], [3], [INF], [0], [INF]], None),
        ("two-rhs.mps", [[1, 2], [[1, 1]], [-INF], [4], [0, 0], [INF, INF]], "first set"),
        ("bound-then-free.lp", [[-1, 0.5], [[1, -1]], [-INF], [10], [-INF, 0], [7, 100]], "keeps that bound"),
        ("lp-solve-constant.mps", [[1, 0], [[1, 1]], [1], [INF], [0, 0], [INF, 0.5]], "lp_solve wrote"),
        ("wide-range.mps", [[1, 2], [[1, 1]], [0.1], [1e12 + 0.1], [0, 0], [INF, INF]], None),
    ],
)
def test_files_that_some_solver_reads(name, expected, warning):
    file = open_model_file(CASES / name)
    assert plain(file.model) == expected
    assert [warning in each for each in file.doubts] == [True] * bool(warning)


def mps(columns=" x cost -1 r 1\n", rest="", head=""):
    return f"NAME\n{head}ROWS\n N cost\n L r\nCOLUMNS\n{columns}RHS\n A r 50\n{rest}ENDATA\n"


def lp(objective="- x", row="x <= 50", rest=""):
    return f"Minimize\n {objective}\nSubject To\n {row}\n{rest}End\n"


INTEGER = " M 'MARKER' 'INTORG'\n x cost -1 r 1\n M 'MARKER' 'INTEND'\n"


@pytest.mark.parametrize(
    ("text", "changes", "warning"),
    [
        (mps(), {}, None),
        (mps(" x cost -1 $why\n x r 1 $ r 5\n", "BOUNDS\n MI B x $ no 0\n"), {"lower": [-INF]}, None),
        (mps().replace(" r", " $r"), {}, None),
        (mps(rest="BOUNDS\n BV B x\n UP B x 1\n"), {"upper": [1], "integer": [True]}, None),
        (mps(rest="BOUNDS\n UP B x 7\n UP C x 9\n"), {"upper": [7]}, "first set"),
        (mps(rest="RANGES\n B r 7\n C r 9\n"), {"row_lower": [43]}, "first set"),
        (mps(rest=" A cost 3\n"), {"constant": -3}, "glpsol and lp_solve"),
        (mps(head="OBJSENSE\n MAX\n"), {"maximise": True}, "Clp and CBC ignore"),
        (mps(head="OBJSENSE MAX\n"), {"maximise": True}, "CPLEX then minimises"),
        (mps(head="OBJSENSE MIN\n"), {}, None),
        (mps(rest="BOUNDS\n UP B x -2\n"), {"lower": [-INF], "upper": [-2]}, "negative upper"),
        (mps(rest="BOUNDS\n UP B x 1e20\n"), {}, "read as infinite"),
        (mps(rest="BOUNDS\n UP B x 1e30\n"), {}, None),
        (mps(INTEGER), {"upper": [1], "integer": [True]}, "read as binary"),
        (mps(INTEGER, "BOUNDS\n LO B x 0\n"), {"integer": [True]}, "glpsol gives it 1"),
        (lp(), {}, None),
        (lp() + "written on Monday [\n", {}, "follows the end"),
        (lp("- x + 3"), {"constant": 3}, "bare number"),
        (lp("- 0.3 x - 0.7 x"), {}, "twice in one sum"),
        (lp(row="0.3 x + 0.7 x <= 50"), {}, "twice in one sum"),
        (lp(row="x + 2 <= 52"), {}, "moved to its other side"),
        (lp(row="-1e30 <= x <= 50"), {}, "relation on each side"),
        (lp(rest="Bounds\n x free\n x <= 7\n"), {"lower": [-INF], "upper": [7]}, None),
        (lp(rest="Bounds\n x >= 7\n x free\n"), {"lower": [-INF]}, None),
        (lp(rest="Integers\n x\n"), {"integer": [True]}, "bounds of 0 and 1"),
        (lp(rest="Int\n x\n"), {"integer": [True]}, "heading Int"),
        (lp(rest="Bounds\n x free\nBinary\n x\n"), {"upper": [1], "integer": [True]}, "held within"),
    ],
    ids=lambda each: each if isinstance(each, str) and "\n" not in each else "",
)
def test_each_difference_between_readers_is_settled_and_said(tmp_path, text, changes, warning):
    (path := tmp_path / "model").write_text(text)
    expected = model([-1], [[-INF, 1, 50]], [0], [INF])
    expected = replace(expected, **{key: np.array(value) for key, value in changes.items()})
    file = open_model_file(path)
    assert whole(file.model) == whole(expected)
    assert warning in " ".join(file.doubts) if warning else not file.doubts


def test_lines_keep_their_numbers_across_the_pieces_of_a_long_file(tmp_path):
    text = mps("".join(f" x{j} cost -1 r 1\n" for j in range(30_000)) + " y typo 1\n")
    (path := tmp_path / "model").write_bytes(text.replace("\n", "\r\n").encode())
    with pytest.raises(InputError, match=r"model:30006: ROWS has no row 'typo'\n +y typo 1"):
        read_model_file(path)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_file_over_the_limit_is_refused(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(model_file, "MAX_BYTES", 2**20)
    (path := tmp_path / "model").write_bytes(pack(mps().encode().ljust(2**20)))
    assert read_model_file(path).columns == 1
    path.write_bytes(pack(mps().encode().ljust(2**20 + 1)))
    with pytest.raises(InputError, match="more than 1 MiB"):
        read_model_file(path)


def test_the_hint_for_a_file_of_lp_solve_works(tmp_path):
    (path := tmp_path / "FILE").write_text("/* lp_solve's own format */\nmin: 2x + y;\nc: x + y >= 1;\n")
    with pytest.raises(InputError, match="lp_solve") as refusal:
        read_model_file(path)
    subprocess.run(refusal.value.hint.split("'")[-2].split(), cwd=tmp_path, check=True)
    assert read_model_file(tmp_path / "OUT.mps").cost.tolist() == [2, 1]
    path.write_text("max: 2x + y;\nc: x + y <= 1;\n")
    with pytest.raises(InputError, match="lp_solve"):
        read_model_file(path)


LP, MPS = "".join(lp_lines(PLAN, "plan")), "".join(mps_lines(PLAN, "plan"))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (LP.replace("+5 Constant\n", "+ [ flow ^ 2 ] / 2\n"), "quadratic terms"),
        (LP.replace(" room:", " room: open = 1 ->"), "indicator constraints"),
        (LP.replace("End", "SOS\n s: S1:: flow:1 level:2\nEnd"), "SOS constraints"),
        (LP.replace("End", "Semi-continuous\n flow\nEnd"), "semi-continuous"),
        (LP.replace("Bounds", "Bonds"), "neither a row nor a section"),
        (LP.replace("<= 4", "<= 4,5"), "neither a row nor a section"),
        (MPS.replace("ENDATA", "QUADOBJ\n flow flow 2\nENDATA"), "quadratic terms"),
        (MPS.replace("ENDATA", "INDICATORS\n IF room open 1\nENDATA"), "indicator constraints"),
        (MPS.replace("ENDATA", "SOS\n S1 s\n flow 1\nENDATA"), "SOS constraints"),
        (MPS + "NAME\nQMATRIX\n flow flow 2\nENDATA\n", "quadratic terms"),
        (LP.replace("Maximize", "Maximize multi-objectives\n first: Priority=1"), "several objectives"),
        (MPS.replace(" UP BND flow", " SC BND flow"), "semi-continuous"),
        (MPS.replace(" flow room 1", " flow rom 1"), "no row 'rom'"),
        (MPS.replace("flow 7.5", "flow -7.5"), "bounds of the column 'flow' cross"),
        ("\n", "empty"),
        ("a,b\n1,2\n", "neither an MPS file nor an LP file"),
    ],
    ids=lambda each: each[:25].strip(),
)
def test_what_a_model_cannot_hold_is_refused_by_name(tmp_path, text, complaint):
    (path := tmp_path / "model").write_text(text)
    with pytest.raises(InputError, match=complaint):
        read_model_file(path)


@pytest.mark.parametrize("content", [LP.encode(), MPS.encode(), gzip.compress(MPS.encode())], ids=len)
def test_a_file_that_is_cut_off_anywhere_is_refused(tmp_path, content):
    for length in range(0, len(content) - 1, 7):
        (path := tmp_path / "model").write_bytes(content[:length])
        with pytest.raises(InputError):
            read_model_file(path)


@pytest.mark.parametrize("text", [LP, MPS], ids=["lp", "mps"])
def test_a_mangled_file_is_read_or_refused(tmp_path, text):
    rng, read = random.Random(0), []
    for _ in range(200):
        words = text.replace("\n", " \n ").split(" ")
        words[rng.randrange(len(words))] = rng.choice([*words, "", "1e400", "nan", "-", "0"])
        (path := tmp_path / "model").write_text(" ".join(words).replace(" \n ", "\n"))
        with suppress(InputError):
            read.append(read_model_file(path))
    assert 20 < len(read) < 180
    assert all(np.isfinite(each.matrix.data).all() and (each.lower <= each.upper).all() for each in read)
