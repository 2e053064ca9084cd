"""The checks catch what a compiler bug would produce."""

import pytest

from sparktope.errors import CheckError
from sparktope.staircase.proof import prove
from tests.compiler.formulations.harness import FORMULATIONS, assemble, every_input, formulated
from tests.staircase import twins

PROGRAM = "input int i input bool x output int j output bool w if x then j <- i + 1 endif return w @ i < j"


@pytest.fixture(params=FORMULATIONS)
def lp(request):
    formulation = formulated(assemble(PROGRAM), request.param)
    point = formulation.reference(every_input(formulation.assembly.program)[5])
    return twins.plain_rows(formulation.matrix), formulation.matrix.inputs, point


def passes(rows, inputs, point):
    try:
        prove(twins.flat_matrix(rows, inputs, len(point)), point)
    except CheckError:
        return False
    return True


def test_every_wrong_reference_bit_is_caught(lp):
    rows, inputs, point = lp
    assert passes(rows, inputs, point)
    for column in range(inputs, len(point)):
        wrong = point.copy()
        wrong[column] ^= 1
        assert not passes(rows, inputs, wrong)


def test_a_dropped_row_is_caught_unless_the_rest_still_pin_the_point(lp):
    rows, inputs, point = lp
    caught = 0
    for dropped in range(len(rows)):
        rest = rows[:dropped] + rows[dropped + 1 :]
        if passes(rest, inputs, point):
            assert twins.propagate(rest, len(point), point[:inputs]) == point.tolist()
        else:
            caught += 1
    assert caught > (len(point) - inputs) / 2


def test_a_flipped_sign_is_caught_unless_the_point_is_still_the_only_one(lp):
    rows, inputs, point = lp
    caught = 0
    for number, row in enumerate(rows):
        column, coefficient = row.terms[-1]
        flipped = [
            *rows[:number],
            row._replace(terms=[*row.terms[:-1], (column, -coefficient)]),
            *rows[number + 1 :],
        ]
        if passes(flipped, inputs, point):
            assert twins.propagate(flipped, len(point), point[:inputs]) == point.tolist()
        else:
            caught += 1
    assert caught > (len(point) - inputs) / 4
