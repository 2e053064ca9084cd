from itertools import pairwise

import pytest

from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.asm.machine import Machine
from sparktope.compiler.lang.values import from_bits, to_bits
from tests.compiler.lang.samples import program_of, refusal
from tests.evaluator import Evaluator
from tests.random_programs import random_program

OUTPUTS = "output bool w output int i output int j output array A[3] output matrix B[2,$word$] bool x"


def run(body, word=4, **options):
    return execute(lower(program_of(body, OUTPUTS, word=word)), {}, **options)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("i <- dec(0) j <- i + 3", {"i": 15, "j": 2}),
        ("i <- 2 - 5", {"i": 13}),
        ("B[[1]] <- 6 B[1,0] <- 1 i <- B[[1]]", {"B": [[0, 0, 0, 0], [1, 1, 1, 0]], "i": 7}),
        ("B[*,*] <- 1 B[0,1] <- 0 i <- B[[0]] j <- B[[2]]", {"i": 13, "j": 0}),
        ("A[*] <- 1 A[0] <- A[3] B[0,4] <- 1", {"A": [0, 1, 1], "B": [[0] * 4] * 2}),
        ("for i <- 5, 5 do j++ done", {"i": 5, "j": 1}),
        ("for i <- 14, 1 do j++ done", {"i": 1, "j": 4}),
        ("j <- 2 for i <- 0, j do j <- 9 done", {"i": 2}),
        ("for i <- 3, i + 2 do j++ done", {"i": 5, "j": 3}),
        ("for i <- 0, 9 do j++ if i = 2 then i <- 9 endif done", {"j": 3}),
        ("i++ return w @ 1 i++", {"i": 1, "w": 1}),
    ],
)
def test_meaning(body, expected):
    outputs = run(body).outputs
    assert {name: outputs[name] for name in expected} == expected


def test_the_widest_word():
    outputs = run("B[[1]] <- dec(0) i <- B[[1]] j <- i + i", word=32).outputs
    assert (outputs["i"], outputs["j"]) == (2**32 - 1, 2**32 - 2)


@pytest.mark.parametrize("seeds", [range(start, start + 50) for start in range(0, 200, 50)], ids=str)
def test_random_programs_agree_with_the_evaluator(seeds):
    for seed in seeds:
        sample = random_program(seed, statements=12, additions=seed % 2)
        assembly, evaluator = lower(sample.program), Evaluator(sample.text, sample.program.params)
        machine = Machine(assembly)
        for inputs in sample.inputs(8):
            result = execute(machine, inputs)
            assert result.outputs.items() <= evaluator.run(inputs).items(), (sample.text, inputs)
            assert all(after in assembly.successors(line) for line, after in pairwise(result.lines))


def test_a_machine_forgets_its_last_run():
    body = """
    j++  A[j] <- !A[j]
    if k = 0 then B[*,*] <- 1  A[k + 3] <- 1 endif
    while i < 3 do i++  if i = k + 2 then return w @ 1 endif done
    """
    assembly = lower(program_of(body, f"input int k {OUTPUTS}", word=4))
    machine = Machine(assembly)
    for k in (0, 5, 1, 0, 0):
        again, fresh = (execute(each, {"k": k}) for each in (machine, assembly))
        assert (again.outputs, again.iterations, again.warnings) == (
            fresh.outputs,
            fresh.iterations,
            fresh.warnings,
        )


def test_memory_after_each_step():
    program = program_of("i++ A[i] <- 1 A[3] <- 0 A[*] <- 1", "output bool w array A[3] input int i", word=2)
    memory = execute(lower(program), {"i": 1}, memory=True).memory
    rows = ["".join(map(str, row)) for row in memory]
    assert rows == ["100000", "010000", "010010", "010010", "011110", "011110"]


def test_the_last_memory_of_random_programs_holds_every_variable():
    for seed in range(60):
        sample = random_program(seed, additions=seed % 2)
        assembly, (inputs,) = lower(sample.program), sample.inputs(1)
        result = execute(assembly, inputs, memory=True)
        expected = Evaluator(sample.text, sample.program.params).run(inputs)
        assert result.memory.shape == (result.steps + 1, assembly.bits)
        assert result.memory[0].sum() == sum(to_bits(sample.program.inputs, inputs))
        assert from_bits(assembly.variables, result.memory[-1]).items() >= expected.items()


def test_warnings_come_once_for_each_source_line():
    body = "for i <- 15, 6 do\nx <- A[i] or A[i]\nB[[2]] <- 1\nA[2] <- 1\ndone"
    assert run(body).warnings == (
        "p.spk:2:1: warning: this 'for' runs from 15 to 6, so its counter wraps round",
        "p.spk:3:6: warning: A[15] is out of range for array A[3], so it reads as 0",
        "p.spk:4:1: warning: B[[2]] is out of range for matrix B[2,4], so writing it does nothing",
    )


def test_atmost_counts_each_entry_afresh():
    body = "for i <- 1, 4 do j <- 0\nwhile j < 5 - i atmost {} do j++ done done"
    assert [(place.line, most) for place, most in run(body.format(4)).iterations.items()] == [(3, 4)]
    error = refusal(run, body.format(2), name="a.in")
    assert (error.place.line, error.hint) == (3, "atmost 4 would do for this input")
    assert "a.in" in error.message
    assert run(body.format(2), check_atmost=False).outputs["j"] == 1


def test_an_iteration_that_returns_counts():
    assert "takes 1" in refusal(run, "while 1 atmost 0 do return w @ 1 done").message


@pytest.mark.parametrize(
    ("body", "line"),
    [
        ("while 1 do\nfor i <- 0, 15 do j++ done\ndone", 2),
        ("for j <- 0, 3 do\nwhile j = 2 do\nfor i <- 0, 3 do done\ndone done", 3),
        ("for j <- 0, 15 do done\nfor i <- 0, 3 do i <- 0 done", 3),
    ],
)
def test_a_loop_that_never_ends_is_named(body, line):
    error = refusal(run, body, max_steps=5000)
    assert error.place.line == line
    assert "5,000 steps" in error.message


def test_a_run_may_take_exactly_the_step_limit():
    assert run("i++ i++", max_steps=3).steps == 3
    assert "program has not ended" in refusal(run, "i++ i++", max_steps=2).message
