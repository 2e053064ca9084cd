"""Every operator on ints agrees with Python: in the interpreter, in both formulations, and on intervals."""

import random
from itertools import product

import pytest

from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.asm.intervals import Intervals
from sparktope.compiler.formulations import words
from sparktope.compiler.formulations.formulate import formulate
from sparktope.compiler.formulations.netlist import Netlist
from sparktope.compiler.lang.operators import OPERATORS
from sparktope.errors import InputError
from tests.compiler.formulations.harness import FORMULATIONS, assemble, check_input, formulated

PYTHON = {
    "{} | {}": lambda a, b, word: a | b,
    "{} ^ {}": lambda a, b, word: a ^ b,
    "{} & {}": lambda a, b, word: a & b,
    "{} << {}": lambda a, b, word: a << b if b < word else 0,
    "{} >> {}": lambda a, b, word: a >> b,
    "{} + {}": lambda a, b, word: a + b,
    "{} - {}": lambda a, b, word: a - b,
    "{} * {}": lambda a, b, word: a * b,
    "{} / {}": lambda a, b, word: a // b if b else 2**word - 1,
    "{} % {}": lambda a, b, word: a % b if b else a,
    "~{}": lambda a, b, word: ~a,
    "inc({})": lambda a, b, word: a + 1,
    "dec({})": lambda a, b, word: a - 1,
    "min({}, {})": lambda a, b, word: min(a, b),
    "max({}, {})": lambda a, b, word: max(a, b),
}
EDGES = [0, 1, 32, 2**31, 2**32 - 1]


def computing(expressions, word):
    outputs = [f"output int r{number}" for number in range(len(expressions))]
    body = [f"r{number} <- {expression}" for number, expression in enumerate(expressions)]
    return assemble(
        "\n".join(["input int i input int j output bool w", *outputs, *body, "return w @ 0"]), word
    )


def check(kind, word, operands, pairs):
    """Apply every operator to each of `operands`, which are i, j or numbers, for each value of (i, j)."""
    applied = list(product(PYTHON, operands))
    assembly = computing([form.format(*each) for form, each in applied], word)
    formulation = formulated(assembly, kind)
    for i, j in pairs:
        inputs = {"i": i, "j": j}
        _, *results = execute(assembly, inputs).outputs.values()
        for (form, each), result in zip(applied, results, strict=True):
            expected = PYTHON[form](*(inputs.get(side, side) for side in each), word) % 2**word
            assert result == expected, (form.format(*each), inputs)
        check_input(formulation, inputs)


def test_no_operator_is_left_out():
    used = {line.instruction.operation for line in computing([f.format(1, 1) for f in PYTHON], 1).lines[:-1]}
    assert used == {name for name, definition in OPERATORS.items() if definition.gives == "int"}


@pytest.mark.parametrize("kind", FORMULATIONS)
@pytest.mark.parametrize("word", [1, 2, 3, 4])
def test_all_operands(word, kind):
    check(kind, word, [("i", "j"), ("i", "i")], product(range(2**word), repeat=2))


@pytest.mark.parametrize("kind", FORMULATIONS)
@pytest.mark.parametrize("word", [1, 2, 3, 4])
def test_all_operands_when_one_is_a_constant(word, kind):
    for number in range(2**word):
        check(kind, word, [("i", number), (number, "i")], product(range(2**word), [0]))


@pytest.mark.parametrize("kind", FORMULATIONS)
def test_edge_and_random_operands_of_32_bits(kind):
    rng = random.Random(32)
    drawn = [(rng.getrandbits(32), rng.getrandbits(rng.randint(1, 32))) for _ in range(8)]
    check(kind, 32, [("i", "j"), ("i", 10)], [*product(EDGES, repeat=2), (3, 31), *drawn])


@pytest.mark.parametrize("word", [1, 2, 3, 5, 8, 32])
def test_constant_shifts_and_masks_and_powers_of_two_add_no_gates(word):
    net = Netlist(word)
    number = tuple(range(2, 2 * net.first_gate, 2))
    sources, top = net.size, 2**word - 1
    for value in {*range(min(top, 40)), top // 3, top}:
        for operator in ("shlw", "shrw", "andw", "orw", "xorw"):
            words.operate(net, operator, number, words.constant(value, word))
    for power in (words.constant(2**bit, word) for bit in range(word)):
        for operator in ("mulw", "divw", "modw"):
            words.operate(net, operator, number, power)
        words.operate(net, "mulw", power, number)
    assert net.size == sources


def test_such_a_circuit_has_only_inputs_and_outputs():
    assembly = computing(["(~(i << 3 >> 1 & 90 | 1) * 4 / 2 ^ 5) % 64"], 8)
    sources = 1 + 16  # the constant and the inputs; the limit counts even the gates that nothing needs
    assert formulate(assembly, None, max_gates=sources).matrix.columns == 16 + 9
    with pytest.raises(InputError, match="outgrows"):
        formulate(computing(["i * 3"], 8), None, max_gates=sources)


@pytest.mark.parametrize("form", PYTHON)
def test_an_interval_holds_every_result(form, word=3):
    value = computing([form.format("i", "j")], word).program.body[0].value
    spans = [(low, high) for low in range(2**word) for high in range(low, 2**word)]
    for (a, b), (c, d) in product(spans, spans):
        low, high = Intervals(2**word - 1).of(value, {"i": (a, b), "j": (c, d)})
        results = {PYTHON[form](i, j, word) % 2**word for i in range(a, b + 1) for j in range(c, d + 1)}
        assert 0 <= low <= min(results) and max(results) <= high < 2**word
