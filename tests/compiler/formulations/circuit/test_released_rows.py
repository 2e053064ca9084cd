"""Recipes and traces compile a stored program again, so its rows may never change."""

from itertools import repeat

import pytest

from sparktope.compiler.asm.lower import lower
from sparktope.compiler.formulations.circuit.formulation import Circuit
from sparktope.compiler.lang.load import parse_program
from sparktope.compiler.lang.values import from_bits
from sparktope.shipped_files import shipped_root
from sparktope.staircase.proof import prove


@pytest.mark.parametrize(
    ("name", "params", "rows", "fingerprint"),
    [  # from the manifests that release 0.1.0 wrote
        ("held-karp", {"word": 9, "n": 7}, 87_072, "03bc2c66dce38718"),
        ("makespan", {"n": 3, "word": 8, "m": 160}, 30_308, "9cf9bf66844f11d1"),
        ("makespan-array", {"n": 3, "word": 7, "m": 80}, 25_423, "09a22d6e1a5cc840"),
        ("matching", {"word": 4, "n": 12}, 184_825, "70b49ec427b32e79"),
        ("matching-unrolled", {"word": 5, "n": 20}, 137_802, "922fe3366e0c88c9"),
        ("maximum-matching", {"word": 3, "n": 4}, 13_446, "32a94d7282b5221b"),
        ("spanning-tree", {"word": 8, "n": 8}, 26_557, "5cb936ccd5fd23fc"),
    ],
)
def test_a_shipped_program_has_the_rows_that_it_first_had(name, params, rows, fingerprint):
    program = parse_program((shipped_root() / f"programs/{name}.spk").read_text(), name, params)
    circuit = Circuit(lower(program))
    proof = prove(circuit.matrix, circuit.reference(from_bits(program.inputs, repeat(0))))
    assert (circuit.matrix.rows, proof.fingerprint) == (rows, fingerprint)
