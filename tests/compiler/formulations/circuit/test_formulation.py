import random
from itertools import product

import numpy as np
import pytest

from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.formulations.formulate import formulate
from sparktope.compiler.formulations.gates import evaluate
from sparktope.compiler.formulations.netlist import Netlist
from sparktope.compiler.lang.values import to_bits
from sparktope.errors import InputError
from tests.compiler.formulations.harness import assemble, check_input, every_input, highs_point

HEAD = "input int i\ninput bool x\noutput int k\noutput bool w\nint j\n"


def circuit(body, word=2, **options):
    return formulate(assemble(HEAD + body, word), None, **options)


@pytest.mark.parametrize("seed", range(40))
def test_simplifying_never_changes_a_truth_table(seed):
    rng, net = random.Random(seed), Netlist(4)
    table = np.array(list(product((False, True), repeat=4))).T
    wanted = {0: np.zeros(16, bool), **{2 * node: column for node, column in enumerate(table, 1)}}
    nodes = {literal >> 1: values for literal, values in wanted.items()}
    meanings = {"both": np.logical_and, "either": np.logical_or, "xor": np.logical_xor, "pick": np.where}

    def value_of(literal):
        if literal >> 1 not in nodes:
            nodes[literal >> 1] = evaluate(net.gate(literal >> 1), value_of)
        return nodes[literal >> 1] ^ bool(literal & 1)

    made = list(wanted)
    for _ in range(300):
        name = rng.choice([*meanings, "pick"])
        operands = [rng.choice(made[:5] + made[-4:]) ^ rng.randrange(2) for _ in range(2 + (name == "pick"))]
        made.append(getattr(net, name)(*operands))
        assert value_of(made[-1]).tolist() == meanings[name](*map(value_of, operands)).tolist()


@pytest.mark.parametrize(
    "body",
    [
        "while j < 3 and j != i do j++ k <- k + i done return w @ x",
        "for j <- i, 1 do k++ if x and k = 2 then return w @ 1 endif done return w @ 0",
        "for j <- 0, i do k <- k + j done return w @ j = i",
        "for j <- 0, 3 do if x then j <- 3 endif k++ done return w @ 0",
        "while 1 atmost 4 do if k = i then return w @ x endif k++ done return w @ 0",
        "if x then return w @ 1 else return w @ 0 endif",
        "return w @ 1",
    ],
)
def test_loops_unroll_as_far_as_any_input_needs(body):
    formulation = circuit(body)
    for inputs in every_input(formulation.assembly.program):
        check_input(formulation, inputs)


def test_a_broken_atmost_makes_the_lp_infeasible():
    formulation = circuit(
        "if x then return w @ 0 endif\nwhile i != 0 atmost 2 do i <- dec(i) k++ done return w @ 1"
    )
    program, cost = formulation.assembly.program, np.ones(formulation.matrix.columns)
    for inputs in every_input(program):
        found = highs_point(formulation.matrix, to_bits(program.inputs, inputs), cost)
        if inputs == {"i": 3, "x": 0}:
            assert found is None
            with pytest.raises(InputError, match=r"test.spk:7:.*more rounds than the circuit has"):
                formulation.reference(inputs)
        else:
            assert found == pytest.approx(check_input(formulation, inputs), abs=1e-6)


@pytest.mark.parametrize("max_gates", [None, 500])
@pytest.mark.parametrize(
    "loop",
    ["while i != 0 do i <- dec(i) done", "while 1 do if i = 0 then return w @ 0 endif i <- dec(i) done"],
)
def test_a_while_that_cannot_be_unrolled_gives_its_line_and_the_iterations_seen(loop, max_gates):
    assembly = assemble(f"{HEAD}{loop} return w @ 1", word=4)
    runs = [execute(assembly, {"i": i, "x": 0}) for i in (3, 9)]
    with pytest.raises(
        InputError, match=r"(?s)test.spk:6:1: this loop cannot be unrolled.*'atmost N'.*at most (9|10) iter"
    ):
        formulate(assembly, None, max_gates, runs)


def test_a_circuit_past_the_limit_names_its_loops():
    body = "for j <- 0, 200 do\n  while k < j atmost 3 do k <- k + i done\ndone return w @ 0"
    assert circuit(body, word=8).matrix.rows > 2000
    with pytest.raises(InputError, match=r"limit of 2,000 gates; the loop on line 6 made .* line 7 made"):
        circuit(body, word=8, max_gates=2000)


def test_a_read_at_a_variable_index_counts_for_its_cases():
    reads = "w <- a[i] " + "a[0] <- w w <- a[i] " * 20
    assembly = assemble(f"input array a[256] input int i output bool w {reads} return w @ w", word=8)
    assert formulate(assembly, None, 5000).matrix.rows > 5000
    with pytest.raises(InputError, match="limit of 2,000 gates"):
        formulate(assembly, None, 2000)


def test_a_for_over_a_wide_word_is_refused_before_it_is_unrolled():
    with pytest.raises(InputError, match=r"test.spk:6:1: this loop unrolls into 4,294,967,296 rounds"):
        circuit("for j <- 0, i do k++ done return w @ 0", word=32)


def test_gates_that_no_output_needs_cost_nothing():
    assert (
        circuit("j <- i + i + i k <- i return w @ x").matrix.rows
        == circuit("k <- i return w @ x").matrix.rows
        == 6
    )


def test_a_column_knows_its_source_line():
    formulation = circuit("j <- i + 1\nif j < i + i then\nk <- j - i - i endif\nreturn w @ x", word=4)
    lines = [formulation.origin(column).line for column in range(formulation.matrix.columns)]
    assert lines[:5] == [1, 1, 1, 1, 2] and lines[-5:] == [3, 3, 3, 3, 4]
    assert set(lines[5:-5]) == {6, 7, 8}


def test_a_gate_is_merged_though_a_former_user_is_gone():
    text = """
        input bool go  input int start  input matrix next[3,$word$]
        output int at  output bool w  int hops
        at <- next[[1]]
        if go then at <- next[[at]] endif
        while hops < 2 and go atmost 2 do at <- next[[start]] hops++ done
        return w @ 0
    """
    formulation = formulate(assemble(text), None)
    for inputs in every_input(formulation.assembly.program):
        check_input(formulation, inputs)
