import random
from unittest.mock import ANY

import highspy
import numpy as np
import pytest

from sparktope.compiler.formulations.objectives import planted
from sparktope.errors import CheckError
from sparktope.judging.measure import measure_in_file
from sparktope.staircase.audit import Audit, audit
from sparktope.staircase.proof import prove
from sparktope.staircase.reading import scanner, spill
from sparktope.staircase.reading.proofs import read_dual, read_reference
from sparktope.staircase.writing.write import write_dual, write_models, write_reference
from tests.staircase import twins
from tests.staircase.writing.test_write import FORMATS, models_of

MATRIX, POINT = twins.xor_staircase(3)
ROWS = twins.plain_rows(MATRIX)


def written(tmp_path, ending, name="free"):
    path = tmp_path / f"{name}.{ending}"
    write_models(MATRIX, {path: models_of(MATRIX, POINT)[name][0]})
    return path


@pytest.fixture(params=["roomy", "cramped"])
def buffers(request, monkeypatch):
    """Cramped buffers put a boundary everywhere, and send MPS rows through many windows on disk."""
    if request.param == "cramped":
        monkeypatch.setattr(scanner, "CHUNK_BYTES", 300)
        monkeypatch.setattr(scanner, "SHAPES_AT_ONCE", 7)
        monkeypatch.setattr(spill, "ROWS_IN_A_WINDOW", 50)
        monkeypatch.setattr("sparktope.staircase.reading.model.SCRATCH_BYTES_IN_MEMORY", 100)


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize("name", ["free", "fixed", "weighted", "planted"])
def test_what_is_written_passes(tmp_path, buffers, ending, name):
    dual = None
    if name == "planted":
        write_dual(tmp_path / "a.dual.gz", planted(MATRIX, prove(MATRIX, POINT), 1).dual)
        dual = read_dual(tmp_path / "a.dual.gz", MATRIX.columns)
    optimum = models_of(MATRIX, POINT)[name][1]
    write_reference(tmp_path / "a.sol.gz", POINT, optimum)
    point, stated = read_reference(tmp_path / "a.sol.gz", MATRIX.columns)
    expected = Audit(len(ROWS), MATRIX.nonzeros, stated, twins.fingerprint(ROWS), 5 * (name == "fixed"), ANY)
    assert audit(written(tmp_path, ending, name), point, 5, dual) == expected


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_a_point_is_measured_as_plain_python_measures_it(tmp_path, buffers, ending):
    point = np.random.default_rng(0).uniform(-0.1, 1.05, MATRIX.columns)
    excess = [sum(a * point[c] for c, a in row.terms) - row.rhs for row in ROWS]
    measure = measure_in_file(written(tmp_path, ending, "weighted"), point)
    assert measure.row_violation == pytest.approx(
        max(abs(e) if r.equal else e for e, r in zip(excess, ROWS, strict=True))
    )
    assert measure.objective == pytest.approx(
        point @ twins.costs(models_of(MATRIX, POINT)["weighted"][0].objective)
    )
    assert measure.bound_violation == max(-point.min(), point.max() - 1)


@pytest.mark.parametrize("ending", FORMATS)
def test_a_file_cut_anywhere_is_refused(tmp_path, ending):
    path = written(tmp_path, ending)
    whole = path.read_bytes()
    for length in [*range(0, len(whole), 23), len(whole) - 1]:
        path.write_bytes(whole[:length])
        with pytest.raises(CheckError):
            audit(path, POINT, 5)


def test_a_planted_model_needs_its_own_dual_solution(tmp_path):
    path = written(tmp_path, "lp", "planted")
    with pytest.raises(CheckError, match="does not hold column"):
        audit(path, POINT, 5)
    write_dual(tmp_path / "a.dual", planted(MATRIX, prove(MATRIX, POINT), 2).dual)
    with pytest.raises(CheckError, match="does not add up"):
        audit(path, POINT, 5, read_dual(tmp_path / "a.dual", MATRIX.columns))
    (tmp_path / "a.dual").write_text(f"=dual= 1\nr{len(ROWS) - 1} 1\n")
    with pytest.raises(CheckError, match=f"r{len(ROWS) - 1}, which is not tight"):
        audit(path, POINT, 5, read_dual(tmp_path / "a.dual", MATRIX.columns))


def mutated(text, rng):
    lines = text.splitlines(keepends=True)
    line, at = rng.randrange(len(lines)), rng.randrange(len(text))
    match rng.randrange(5):
        case 0:
            return b"".join(lines[:line] + lines[line + 1 :])
        case 1:
            return b"".join([*lines[:line], rng.choice(lines), *lines[line:]])
        case 2:
            return text[:at] + text[at + rng.randint(1, 4) :]
        case 3:
            return (
                text[:at]
                + rng.choice([b"9" * 9, b"9" * 30, b"\0", b"\xff", b"-", b"\n", b".5", b" x1"])
                + text[at:]
            )
    return text[:at] + bytes([rng.choice(b"0123456789+- xr=<\n")]) + text[at + 1 :]


def check_mutants(tmp_path, ending, seed, count):
    """Whatever damage the audit lets through, a real solver still finds the point. Returns how much did."""
    rng, path = random.Random(seed), written(tmp_path, ending, "weighted")
    whole, passed = path.read_bytes(), 0
    for _ in range(count):
        path.write_bytes(mutated(whole, rng))
        try:
            facts = audit(path, POINT, 5)
        except CheckError:
            continue
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(path))
        highs.run()
        assert (highs.getNumRow(), highs.getSolution().col_value) == (
            facts.rows,
            pytest.approx(POINT.tolist(), abs=1e-6),
        )
        passed += 1
    return passed


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_damage_is_refused_or_harmless(tmp_path, ending):
    assert 0 < check_mutants(tmp_path, ending, seed=1, count=400) < 200


@pytest.mark.parametrize("line", ["x1 2", "x999 1", "x2 1\nx1 1", "y1 1", "x1 0.5"])
def test_a_bad_reference_file_is_refused(tmp_path, line):
    (tmp_path / "a.sol").write_text(f"=obj= 1\n{line}\n")
    with pytest.raises(CheckError, match=r"a\.sol"):
        read_reference(tmp_path / "a.sol", 10)
