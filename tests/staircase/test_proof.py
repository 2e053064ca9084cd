import numpy as np
import pytest

from sparktope.compiler.formulations.objectives import agreement, planted
from sparktope.errors import CheckError, InputError
from sparktope.staircase.matrix import Matrix, Stage
from sparktope.staircase.objective import Objective
from sparktope.staircase.proof import prove, require_unique_optimum
from sparktope.staircase.rows import Row, pack_rows
from tests.staircase import twins


@pytest.mark.parametrize("seed", range(10))
def test_the_proof_agrees_with_its_twins(seed):
    matrix, point = twins.xor_staircase(seed)
    rows = twins.plain_rows(matrix)
    proof = prove(matrix, point)
    assert dict(enumerate(proof.pinned_by[5:].tolist(), 5)) == twins.pinning_rows(rows, point)
    assert proof.fingerprint == twins.fingerprint(rows)
    assert twins.propagate(rows, matrix.columns, point[:5]) == point.tolist()


def test_a_row_that_leaves_room_pins_nothing():
    """With x0 = 1 the row x1 <= x0 is tight at x1 = 1, yet lets x1 fall."""
    matrix = twins.flat_matrix([Row([(0, -1), (1, 1)], 0)], 1, 2)
    assert prove(matrix, np.array([0, 0], np.uint8)).pinned_by[1] == 0
    with pytest.raises(CheckError, match="no row pins column x1"):
        prove(matrix, np.array([1, 1], np.uint8))


@pytest.mark.parametrize("point", [[0, 2], [0], [0, 0, 0]])
def test_only_a_binary_point_of_the_right_length_is_proved(point):
    with pytest.raises(CheckError, match="not a 0/1 vector"):
        prove(twins.flat_matrix([Row([(0, -1), (1, 1)], 0)], 1, 2), np.array(point, np.uint8))


@pytest.mark.parametrize(
    ("cost", "fixed", "failing"),
    [
        ([1, 1, 0], [], "x0"),
        ([-1, 0, 0], [], "x1"),
        ([-1, 1, 1], [], "x2"),
        ([0, 0, 0], [1], "x1"),
        ([0, 0, 0], [1, 1], "x1"),
    ],
)
def test_an_objective_that_does_not_hold_the_point_is_refused(cost, fixed, failing):
    objective = Objective(np.array(cost, np.int32), np.array(fixed, np.uint8))
    with pytest.raises(CheckError, match=f"column {failing}"):
        require_unique_optimum(objective, objective.cost, np.array([1, 0, 1], np.uint8), 2)


@pytest.mark.parametrize("seed", range(5))
def test_the_planted_cost_is_made_of_its_dual_solution(seed):
    matrix, point = twins.xor_staircase(seed)
    rows = twins.plain_rows(matrix)
    goal = planted(matrix, prove(matrix, point), seed)
    cost = goal.dual.bound_weights.tolist()
    for row, weight in zip(goal.dual.rows, goal.dual.row_weights, strict=True):
        for column, a in rows[row].terms:
            cost[column] -= weight * a
    assert goal.objective.cost.tolist() == cost
    assert goal.optimum == sum(a * int(bit) for a, bit in zip(cost, point, strict=True))
    assert goal.dual.row_weights.min() >= 1


def test_a_weight_on_a_no_has_an_optimum_only_with_fixed_inputs():
    matrix, point = twins.xor_staircase(0)
    proof, ones = prove(matrix, point), int(point[:5].sum())
    no, yes = (5 + int(np.flatnonzero(point[5:] == bit)[-1]) for bit in (0, 1))
    assert agreement(matrix, proof, False, yes, 0.25).optimum == -ones - 0.25
    assert agreement(matrix, proof, True, no, 0.25).optimum == -ones
    assert agreement(matrix, proof, False, no, 0.25).optimum is None


def test_a_matrix_too_large_to_number_is_refused():
    with pytest.raises(InputError, match="the limit is"):
        Matrix((Stage(pack_rows([Row([(0, 1), (1, -1)], 0, True)]), 1, 1, 2**31),))
