"""Every instruction, on every memory, running and not running."""

import re

import pytest

from sparktope.compiler.lang.values import to_bits
from tests.compiler.formulations.harness import (
    FORMULATIONS,
    assemble,
    check_input,
    every_input,
    formulated,
    runs_on,
)
from tests.staircase import twins

BOOLEAN = ["z <- x", "z <- !x", "z <- 1", "z <- !z", "z <- x xor x", "z <- z and x", "z <- x or 1"]
BOOLEAN += [f"z <- x {operator} y" for operator in ("and", "or", "xor", "eq", "=", "!=")]
COMPARING = [
    f"z <- i {operator} {right}" for operator in ("=", "<", "<=", ">", ">=") for right in ("j", "1", "i")
]
ARITHMETIC = ["i <- j", "i <- 1", "i <- j + k", "i <- j - k", "i <- i + i", "i <- j - i", "i <- 1 - j"]
ARITHMETIC += ["i <- inc(j)", "i <- dec(j)", "i++"]
ARRAYS = [
    "A[*] <- 0",
    "A[*] <- 1",
    "A[i] <- x",
    "A[i] <- 1",
    "A[1] <- x",
    "x <- A[i]",
    "x <- A[1]",
    "A[i] <- A[j]",
]
MATRICES = ["M[*,*] <- 1", "M[i,j] <- x", "M[i,i] <- 0", "M[0,j] <- x", "x <- M[i,j]", "x <- M[i,1]"]
ROWS = ["B[[i]] <- j", "B[[i]] <- i", "B[[1]] <- j", "j <- B[[i]]", "i <- B[[i]]", "j <- B[[0]]"]
CONTROL = [
    "return w @ x",
    "if x then z <- 1 else z <- 0 endif",
    "if x then endif",
    "while x atmost 1 do x <- 0 done",
]
SMALL = [(statement, word) for statement in ARRAYS + MATRICES + ROWS for word in (1, 2)]
WIDE = [(statement, word) for statement in COMPARING + ARITHMETIC for word in (1, 2, 3)]
CASES = [(statement, 1) for statement in BOOLEAN + CONTROL] + SMALL + WIDE


def guarded(statement, word):
    """All that the statement touches is an input, and is copied to an output afterwards."""
    size = min(3, 2**word)
    kinds = {"x": "bool", "y": "bool", "z": "bool", "i": "int", "j": "int", "k": "int"}
    shapes = {"A": f"array {{}}[{size}]", "M": "matrix {}[2,2]", "B": "matrix {}[2,$word$]"}
    cells = {
        "A": [f"[{n}]" for n in range(size)],
        "M": ["[0,0]", "[0,1]", "[1,0]", "[1,1]"],
        "B": ["[[0]]", "[[1]]"],
    }
    lines, copies = ["input bool runs", "output bool w"], []
    for name in sorted(set(re.findall(r"\b[xyzijkAMB]\b", statement))):
        declaration = shapes.get(name) or f"{kinds[name]} {{}}"
        lines += ["input " + declaration.format(name), "output " + declaration.format(f"new{name}")]
        copies += [f"new{name}{cell} <- {name}{cell}" for cell in cells.get(name, [""])]
    return assemble("\n".join([*lines, f"if runs then {statement} endif", *copies, "return w @ 0"]), word)


@pytest.mark.parametrize(("statement", "word"), CASES)
def test_fixing_the_inputs_leaves_one_point_and_it_is_the_run(statement, word):
    assembly = guarded(statement, word)
    runs = runs_on(assembly, many_inputs := every_input(assembly.program))
    for kind in FORMULATIONS:
        formulation = formulated(assembly, kind)
        rows = twins.plain_rows(formulation.matrix)
        for number, (inputs, run) in enumerate(zip(many_inputs, runs, strict=True)):
            point = check_input(formulation, inputs, run)
            if number % 7 == 0:
                given = to_bits(assembly.program.inputs, inputs)
                assert twins.propagate(rows, len(point), given) == point.tolist()


@pytest.mark.parametrize("statement", ["i <- j + k", "x <- A[i]", "B[[i]] <- j", "M[i,j] <- x", "z <- i < j"])
def test_a_live_line_that_never_runs_at_a_step_is_pinned_there_too(statement):
    """Branches of unequal length make a line live at several steps, while it runs at one of them."""
    assembly = guarded(f"if runs then runs <- 1 runs <- 1 endif {statement}", 2)
    formulation = formulated(assembly, "stepwise")
    for inputs in every_input(assembly.program):
        weights = formulation.line_weights(check_input(formulation, inputs))
        assert weights.sum(axis=0).tolist() == [1] * formulation.bound.steps


def test_xor_has_the_four_rows_of_the_paper():
    assembly = assemble("input bool x input bool y output bool s s <- x xor y return s @ s")
    formulation = formulated(assembly, "stepwise")
    first_step = twins.unpack(formulation.matrix.stages[0].rows)
    x, y, line, s = 0, 1, 2, 5
    assert formulation.meaning(line)[:2] == (1, 0)
    assert sorted((row.terms, row.rhs) for row in first_step if len(row.terms) == 4) == sorted(
        [
            ([(x, 1), (y, -1), (line, 1), (s, -1)], 1),
            ([(x, -1), (y, -1), (line, 1), (s, 1)], 1),
            ([(x, -1), (y, 1), (line, 1), (s, -1)], 1),
            ([(x, 1), (y, 1), (line, 1), (s, 1)], 3),
        ]
    )
