import random

import numpy as np
import pytest

from sparktope.staircase.kernels import checking, patterns, printing, scanning
from sparktope.staircase.kernels.text import word
from sparktope.staircase.rows import Row, lines_in
from sparktope.staircase.writing.dialects import printed
from tests.staircase import twins


def test_numbers_of_every_length_print_as_python_prints_them():
    numbers = np.array([10**power + step for power in range(16) for step in (-1, 0, 1, 7 * 10**power)])
    for values in (numbers, -numbers):
        text = printed(
            2 * len(numbers), lambda at, v=values: printing.named_values(at, word("x"), numbers, v)
        )
        assert bytes(text).decode() == "".join(f"x{n} {v}\n" for n, v in zip(numbers, values, strict=True))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("terms", [4, 50, 10**6])
def test_column_blocks_are_the_transposed_rows_however_they_are_split(seed, terms, monkeypatch):
    monkeypatch.setattr("sparktope.staircase.matrix.MOST_TERMS_AT_ONCE", 5 * terms)
    matrix, _ = twins.xor_staircase(seed)
    found, column = [], 0
    for block in matrix.column_blocks(terms):
        assert block.first == column
        starts, indices, values = block.pattern
        for line in range(lines_in(block)):
            copy, local = divmod(line, len(starts) - 1)
            shift = block.shift + copy * block.stride
            found += [
                (column, indices[t] + shift, values[t]) for t in range(starts[local], starts[local + 1])
            ]
            column += 1
    assert column == matrix.columns
    assert found == sorted((c, n, a) for n, row in enumerate(twins.plain_rows(matrix)) for c, a in row.terms)


@pytest.mark.parametrize("seed", range(20))
def test_substitute_matches_its_twin(seed):
    rng = random.Random(seed)
    rows = twins.xor_staircase(seed)[0].stages[0].rows
    keep = [rng.random() < 0.8 for _ in rows.rhs]
    renumber = [
        rng.choice([column + 3, column + 3, patterns.IS_ZERO, patterns.IS_ONE]) for column in range(12)
    ]
    expected = []
    for kept, (terms, rhs, equal) in zip(keep, twins.unpack(rows), strict=True):
        rhs -= sum(a for c, a in terms if renumber[c] == patterns.IS_ONE)
        terms = [(renumber[c], a) for c, a in terms if renumber[c] >= 0]
        always = not terms and rhs == 0 if equal else sum(a for _, a in terms if a > 0) <= rhs
        if kept and not always:
            expected.append(Row(terms, rhs, equal))
    assert twins.unpack(patterns.substitute(rows, np.array(keep), np.array(renumber, np.int32))) == expected


def test_seeded_weights_match_their_twin_and_take_every_value():
    weights = checking.seeded_weights(7, 500).tolist()
    assert weights == twins.seeded_weights(7, 500) != twins.seeded_weights(8, 500)
    assert set(weights) == set(range(1, 9))


def test_match_shapes_matches_its_twin():
    rng = random.Random(1)
    shapes = (" x# r# %\n", " +x#", " <= %\n")
    table = np.array([list(shape.encode().ljust(24, b"\0")) for shape in shapes], np.uint8)
    parts = [" x12 r0 -3\n", " +x7", " <= -1\n", " <= 2147483646\n"] * 6 + [
        " +x07",
        " <= 2147483647\n",
        " +x",
        "9",
    ]
    for _ in range(300):
        text = "".join(rng.choices(parts, k=6))
        found = np.zeros((6, 10), np.int32)
        at, count = scanning.match_shapes(np.frombuffer(text.encode() + b"\0", np.uint8), 0, table, found)
        expected_at, expected = twins.match_shapes(text, shapes)
        assert (at, count) == (expected_at, len(expected))
        assert [found[: len(fields), n].tolist() for n, fields in enumerate(expected)] == expected
