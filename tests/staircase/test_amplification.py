import math

import numpy as np
import pytest

from sparktope.compiler.formulations.objectives import agreement, graded
from sparktope.staircase.amplification import in_bits, sweep
from sparktope.staircase.audit import audit
from sparktope.staircase.matrix import Matrix, Stage
from sparktope.staircase.proof import prove
from sparktope.staircase.reading import spill
from sparktope.staircase.rows import Row, pack_rows
from sparktope.staircase.writing.dialects import NamedObjective
from sparktope.staircase.writing.write import write_models
from tests.staircase import twins

DEEP = ((7, 1), (7, 150), (12, 1), (3, 1), (3, 2))


def is_rounded_up(bits, number):
    return 0 <= bits - math.log2(number) <= 1.1e-6


@pytest.mark.parametrize("grade", [None, 1, 5, 53, 60])
@pytest.mark.parametrize("seed", range(3))
def test_the_sweep_matches_its_twin_in_the_build_and_in_the_files(seed, grade, tmp_path, monkeypatch):
    monkeypatch.setattr(spill, "ROWS_IN_A_WINDOW", 500)
    monkeypatch.setattr("sparktope.staircase.amplification.MOST_TERMS_AT_ONCE", 10 + 1000 * seed)
    matrix, point = twins.xor_staircase(seed, shape=DEEP)
    bounds, anchors = twins.sweep(twins.plain_rows(matrix), point, matrix.inputs, grade)
    assert max(bounds) <= 2**grade if grade else max(bounds) > 2**64
    proof = prove(matrix, point)
    goal = graded(matrix, proof, grade) if grade else agreement(matrix, proof, False)
    assert is_rounded_up(goal.amplification_bits, max(bounds))
    assert goal.objective.cost.tolist() == (np.array(anchors) * (1 - 2 * point.astype(int))).tolist()
    for path in (tmp_path / "a.lp", tmp_path / "a.mps"):
        write_models(matrix, {path: NamedObjective("a", goal.objective)})
        assert audit(path, point, matrix.inputs).amplification_bits == goal.amplification_bits


def test_it_is_not_too_low_beyond_the_range_of_a_double():
    """Two columns, each the AND of the two before: e becomes 2e + 1."""
    rows = [Row([(0, 1), (1, 1), (column, -1)], 1) for column in (2, 3)]
    matrix = Matrix((Stage(pack_rows(rows), 2, 2, 5000),))
    assert 5001 <= sweep(matrix, np.ones(matrix.columns, np.uint8))[0] <= 5001.000001
    assert sweep(matrix, np.ones(matrix.columns, np.uint8), 60)[0] == 60


def test_a_row_of_the_next_stage_can_pin_best():
    copy = Row([(0, -1), (1, 1)], 0, True)
    stages = Stage(pack_rows([copy]), 1, 1, 6), Stage(pack_rows([Row([(0, 1)], 0), copy]), 1, 1)
    assert is_rounded_up(sweep(Matrix(stages), np.zeros(8, np.uint8))[0], 6)


@pytest.mark.parametrize(
    ("number", "bits"), [((0, 1), 0), ((0, 3), 1.584963), ((7, 2**60), 67), ((0, 2**20 + 1), 20.000002)]
)
def test_bits_are_rounded_up(number, bits):
    assert in_bits(number) == bits
