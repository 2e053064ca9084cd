from itertools import product

import pytest

from sparktope.compiler.asm import analysis
from sparktope.compiler.asm.analysis import analyse
from sparktope.compiler.asm.bounds import check_run, step_bound
from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.asm.intervals import Intervals
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.lang.source import MAX_DEPTH
from tests.compiler.formulations.harness import runs_on
from tests.compiler.lang.samples import program_of, refusal
from tests.evaluator import Evaluator
from tests.random_programs import random_program

VARIABLES = "input int n input bool x output bool w int i int j int k matrix B[2,$word$]"
EFFORTS = {"summarised": 0, "mixed": 600, "unrolled": analysis.EFFORT}


def assemble(body, word=4):
    return lower(program_of(body, VARIABLES, word=word))


def longest_run(assembly):
    return max(execute(assembly, {"n": n, "x": x}).steps for n in range(16) for x in (0, 1))


@pytest.fixture(params=EFFORTS.values(), ids=EFFORTS)
def any_effort(request, monkeypatch):
    monkeypatch.setattr(analysis, "EFFORT", request.param)


@pytest.mark.parametrize(
    "body",
    [
        "if x then i++ i++ else j++ endif",
        "for i <- 2, 9 do if x then j++ endif done",
        "for i <- 14, 1 do j++ done",
        "for i <- 0, n do j++ done",
        "for i <- n, 3 do j++ done",
        "for i <- 0, 9 do if x then i <- 9 else j++ j++ endif done",
        "for i <- 0, 9 do i++ done",
        "n <- 3 for i <- 0, n do done",
        "B[[1]] <- 5 for i <- 0, B[[n]] do done",
        "while i < n do i++ done",
        "while i < 9 do i <- i + 2 done",
        "while i != n do i++ done",
        "while n > 0 do n <- dec(n) done",
        "i <- 3 while i != 1 and x do i++ done",
        "while i < n do if x then return w @ 1 else i++ endif done",
        "i <- 1 while i < 8 do i <- i + i done",
        "while x atmost 3 do k++ x <- k != 3 done",
        "for i <- 0, 4 do k++ done for j <- 0, k do done",
        "for i <- 0, 9 do return w @ 1 done",
    ],
)
def test_the_bound_is_exact(body, any_effort):
    assembly = assemble(body)
    assert analyse(assembly).steps == longest_run(assembly)


@pytest.mark.parametrize(
    "body",
    [
        "for i <- 0, 9 do for j <- i, 9 do for k <- i, j do done done done",
        "for i <- 0, 9 do if i < 9 then for j <- inc(i), 9 do done endif done",
        "for i <- 0, 9 do j <- 0 while j < i do j++ done done",
        "for i <- 0, 9 do if i = 4 then return w @ 1 endif done",
        "if n < 6 then for i <- 0, n do done endif",
    ],
)
def test_counters_are_followed_into_inner_statements(body):
    assembly = assemble(body)
    assert analyse(assembly).steps == longest_run(assembly)


def test_huge_loops_are_counted_without_following_them():
    rounds = 2**32
    inner = 2 + rounds * 4 - 2
    nest = assemble("for i <- 0, n do for j <- 0, n do done done", word=32)
    assert analyse(nest).steps == 2 + rounds * (inner + 4) - 2 + 1
    assert analyse(assemble("while i < n do i++ done", word=32)).steps == (rounds - 1) * 5 + 3 + 1


def test_the_deepest_nest():
    depth = MAX_DEPTH - 3
    assert analyse(assemble("while inc(n) = 1 atmost 2 do " * depth + "done " * depth)).steps > 2**depth


@pytest.mark.parametrize(
    ("body", "word", "words"),
    [
        ("while x do i++ done", 4, "add 'atmost N'"),
        ("while x do i++ done", 32, "add 'atmost N'"),
        ("while i <= n do i++ done", 4, "add 'atmost N'"),
        ("while i < n do i <- i + 2 done", 4, "add 'atmost N'"),
        ("while i < n do if x then i++ endif done", 4, "add 'atmost N'"),
        ("while i != n do i++ n++ done", 4, "add 'atmost N'"),
        ("for i <- 0, 3 do i <- n done", 4, "its body sets 'i'"),
        ("for i <- 0, 8 do i++ done", 4, "its body sets 'i'"),
        ("while i < 9 atmost 3 do i++ done", 4, "no run leaves this loop"),
    ],
)
def test_a_loop_without_a_bound_is_named(body, word, words):
    error = refusal(analyse, assemble(f"k++\n{body}", word))
    assert error.place.line == 3
    assert words in str(error)


def test_windows_and_shares():
    result = analyse(
        assemble(
            "phase one do if x then j++ endif done\n"
            "phase two do for i <- 0, 2 do\nfor j <- 0, i do done done done\n"
            "return w @ 0 phase never do done"
        )
    )
    assert (result.steps, result.phases) == (40, {"one": (1, 3), "two": (3, 39), "never": (40, 40)})
    shares = [(loop.place.line, loop.depth, loop.iterations, loop.steps) for loop in result.loops]
    assert shares == [(3, 0, 3, 36), (4, 1, 6, 24)]


@pytest.mark.parametrize("seeds", [range(50), range(100, 150)], ids=str)
def test_no_run_leaves_an_auto_bound(seeds, monkeypatch):
    for seed in seeds:
        sample = random_program(seed, statements=14, input_bits=5, always_atmost=False, additions=seed % 2)
        assembly = lower(sample.program)
        runs = runs_on(assembly, sample.all_inputs())
        for effort in EFFORTS.values():
            monkeypatch.setattr(analysis, "EFFORT", effort)
            bound = step_bound(assembly, "auto")
            assert bound.every_input
            for run in runs:
                check_run(assembly, bound, run, f"an input of seed {seed}")


@pytest.mark.parametrize(
    "expression",
    [
        *(f"i {sign} j" for sign in ("=", "!=", "<", "<=", ">", ">=")),
        *("i + j < 2", "i - j = 3", "inc(i) > dec(j)", "i < i", "i != i"),
        *(f"i < 2 {sign} j > i" for sign in ("and", "or", "xor")),
        "(i = 0) eq !(j = 3)",
    ],
)
def test_intervals_hold_every_value(expression):
    program = program_of(f"return w @ {expression}", "input int i input int j output bool w", word=2)
    evaluator = Evaluator(f"int i int j bool w return w @ {expression}", program.params)
    condition, intervals = program.body[0].value, Intervals(3)
    spans = [(low, high) for low in range(4) for high in range(low, 4)]
    for first, second in product(spans, spans):
        facts = {"i": first, "j": second}
        for i, j in product(range(first[0], first[1] + 1), range(second[0], second[1] + 1)):
            truth = evaluator.run({"i": i, "j": j})["w"]
            low, high = intervals.of(condition, facts)
            known = intervals.given(condition, truth, facts)
            assert low <= truth <= high
            assert known["i"][0] <= i <= known["i"][1] and known["j"][0] <= j <= known["j"][1]
