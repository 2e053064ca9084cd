import pytest

from sparktope.benchmarking.building.build import build
from sparktope.benchmarking.report.traces.diagnose import diagnose
from sparktope.benchmarking.report.traces.diagnosis import state_at
from sparktope.compiler.asm.analysis import analyse
from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.asm.listing import listing
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.lang.load import parse_program
from sparktope.compiler.lang.source import MAX_DEPTH
from sparktope.errors import InputError
from tests.compiler.formulations.harness import FORMULATIONS, check_input, formulated
from tests.compiler.lang.samples import program_of, refusal, underlined
from tests.evaluator import Evaluator

DECLARED = "output bool w output int i output int j bool x array A[3] array C[5] matrix B[2,$word$]"


@pytest.mark.parametrize(
    ("body", "i", "j"),
    [
        ("procedure f(int n) do n++ j <- n done  i <- 3 f(i)", 3, 4),
        ("procedure f(var int n) do n++ done  f(i) f(i) f(j)", 2, 1),
        ("procedure f(var int a, var int b) do a <- 5 b <- b + a done  f(i, i)", 10, 0),
        ("procedure f(var int a) do a <- 5 j <- i done  f(i)", 5, 5),
        ("procedure f(int a, var int b) do b <- 7 j <- a done  i <- 2 f(i + 1, i)", 7, 3),
        ("procedure f(int i, int j, var int r) do r <- i - j done  i <- 2 j <- 7 f(j, i, i)", 5, 7),
        ("procedure f() do int n n++ i <- i + n done  for j <- 1, 3 do f() done", 3, 3),
        ("procedure f() do array T[2] if T[1] then j++ endif T[1] <- 1 i++ done  f() f()", 2, 0),
        ("procedure g() do i++ done  procedure f() do int i i <- 9 g() j <- i done  f()", 1, 9),
        ("procedure g(var int a) do a++ done  procedure f(int b) do g(b) g(b) i <- b done  f(4)", 6, 0),
        ("procedure f(array P) do P[*] <- 1 if P[4] then i++ endif j++ done  f(A) f(C)", 1, 2),
        ("procedure f(matrix P, matrix Q) do P[[1]] <- 6 i <- Q[[1]] + B[[1]] done  f(B, B)", 12, 0),
        ("procedure f(var int n) do for n <- 0, 5 do i <- 5 j++ done done  f(i)", 5, 1),
        ("procedure f(var bool r) do i++ return r @ 1 done  f(w) i++", 1, 0),
        ("procedure i(int i) do j <- i done  i(3) i <- j i(1)", 3, 1),
    ],
)
def test_meaning(body, i, j):
    assembly = lower(program_of(body, DECLARED))
    outputs = execute(assembly, {}).outputs
    assert (outputs["i"], outputs["j"]) == (i, j)
    assert outputs.items() <= Evaluator(f"{DECLARED} {body} return w @ 0", {"word": 4}).run({}).items()
    for kind in FORMULATIONS:
        check_input(formulated(assembly, kind), {})


def test_a_listing_shows_the_call_and_then_the_procedures_lines():
    body = "procedure twice(int n, var int r) do\nint t\nr <- n * 2\ndone\ntwice(j, i)"
    assert [" ".join(row.split()) for row in listing(lower(program_of(body))).splitlines()] == [
        ". set twice.n copyw j # 6: twice(j, i)",
        ". set twice.t copyw 0 # 3: int t",
        ". set i mulw twice.n 2 # 4: r <- n * 2",
        ". return w 0 # 7: return w @ 0",
    ]


def test_a_trace_names_the_procedures_line_and_variables(tmp_path):
    files = {
        "p.spk": "input int i output bool w\nprocedure f(int n) do\ni <- n * n\ndone\nf(i) return w @ i = 1",
        "a.in": "int i <- 3",
        "s.yml": "{name: s, families: [{name: p, program: p.spk, sizes: [{word: 2}], instances: [a.in], "
        "formulations: [stepwise], objectives: [fixed]}]}",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    build(tmp_path / "s.yml", tmp_path / "out")
    state = state_at(diagnose(tmp_path / "out", "p-word2-a-stepwise-fixed"), 2).splitlines()
    assert state[1].endswith("'set i mulw f.n f.n', from source line 3, 'i <- n * n'")
    assert state[2:4] == ["i = 1", "f.n = 3"]


def test_calls_share_their_variables_and_a_procedure_never_called_has_none():
    program = program_of(
        "procedure f(int n) do int t done procedure g(int n) do done f(1) f(2)", "output bool w"
    )
    assert [variable.name for variable in program.variables] == ["w", "f.n", "f.t"]


def test_a_call_that_always_returns_may_end_the_program():
    text = "output bool w procedure stop() do return w @ 1 done stop()"
    assert execute(lower(parse_program(text, "p.spk", {"word": 1})), {}).outputs == {"w": 1}


@pytest.mark.parametrize("calls", ["f(5) f(1)", "f(1) f(5)"])
def test_atmost_is_held_to_in_every_call(calls):
    body = "procedure f(int n) do\nwhile n > 0 atmost {} do n <- n - 1 done done\n" + calls
    assert list(execute(lower(program_of(body.format(5))), {}).iterations.values()) == [5]
    broken = lower(program_of(body.format(3)))
    error = refusal(execute, broken, {})
    assert (error.place.line, error.hint) == (3, "atmost 5 would do for this input")
    with pytest.raises(InputError, match="more rounds than the circuit has"):
        formulated(broken, "circuit").reference({})


def test_each_call_is_bounded_by_its_own_arguments():
    assembly = lower(program_of("procedure f(int n) do for i <- 1, n do done done f(9) f(2)"))
    analysis = analyse(assembly)
    assert [loop.iterations for loop in analysis.loops] == [9, 2]
    assert analysis.steps == execute(assembly, {}).steps


F = "procedure f(int n, var int r, array P) do done "


@pytest.mark.parametrize(
    ("body", "spot", "words"),
    [
        (F + "f(1, i)", "f(1, i)", "takes 3 arguments, but has 2"),
        (F + "f()", "f()", "line 2 defines f(int n, var int r, array P)"),
        (F + "f(x, i, A)", "x", "'int n' of 'f' needs an int"),
        (F + "f(1, i + 1, A)", "i + 1", "'var int r' of 'f' is a reference"),
        (F + "f(1, B[[0]], A)", "B[[0]]", "plain variable"),
        (F + "f(1, x, A)", "x", "needs an int, but 'x' is a bool"),
        (F + "f(1, i, B)", "B", "needs an array, but 'B' is a matrix"),
        (F + "f(1, i, A[0])", "A[0]", "just its name"),
        (F + "f(1, var i, A)", "i", "only the arguments"),
        (F + "ff(1, i, A)", "ff", "did you mean 'f'"),
        (F + "i <- f(1, i, A)", "f", "gives no value"),
        (F + "i <- n", "n", "not declared"),
        (F + "call f(1, i, A)", "call", "just the name"),
        (F + F, "f", "already a procedure"),
        ("g()", "g", "there is no procedure 'g'"),
        ("procedure g() do f(1, i, A) done " + F, "f", "before its definition on line 2"),
        ("g() procedure g() do done", "procedure", "before the first statement"),
        ("procedure g() do g() done", "g", "no recursion"),
        ("procedure g() do procedure h() do done done", "procedure", "out of place"),
        ("procedure g() do done int m", "int", "declarations come before"),
        ("procedure g() do i++", "procedure", "never closed"),
        ("procedure g() do endif", "endif", "close it with 'done'"),
        ("procedure g(n) do done", "n", "bool, int, array or matrix"),
        ("procedure g(int n) i++ done", "i", "expected 'do'"),
        ("procedure g do done", "do", "expected '('"),
        ("procedure if() do done", "if", "is a keyword"),
        ("Procedure g() do done", "Procedure", "lower case"),
        ("def g(int n) do done", "def", "write 'procedure"),
        ("procedure g(array P[4]) do done", "array P[4]", "shape of its argument"),
        ("procedure g(int n, bool n) do done", "n", "already declared"),
        ("procedure g(int n) do int n done", "n", "already declared"),
        ("procedure g() do input int n done", "input", "cannot declare an input"),
        ("procedure g() do output int n done", "output", "cannot declare an output"),
        ("procedure g() do phase p do done done", "phase p do done", "round the call"),
        ("procedure unused() do m++ done", "m", "not declared"),
        ("procedure g() do t++ done procedure h() do int t g() done", "t", "not declared"),
        ("procedure g(matrix P) do i <- P[[0]] done\ng(M)", "P[[0]]", "in the call of 'g' on line 3"),
        ("procedure g(var bool r) do return r @ 1 done g(x)", "r", "'x' is not one"),
        ("procedure g() do bool w return w @ 1 done", "w", "output bool"),
    ],
)
def test_mistake(body, spot, words):
    error = refusal(program_of, body)
    assert (error.place.line, underlined(error)) == (2, spot)
    assert words in str(error)


def chain(length, calls):
    bodies = ["i++", *(f"p{number}() " * calls for number in range(length))]
    return " ".join(f"procedure p{number}() do {body} done" for number, body in enumerate(bodies))


def test_an_expansion_past_the_limit_is_refused_before_it_is_made():
    assert len(program_of(f"{chain(60, 2)} p5()").body) == 2**5 + 1
    error = refusal(program_of, f"{chain(60, 2)}\np5() p60()")
    assert (error.place.line, underlined(error)) == (3, "p60()")
    assert "limit of 200,000" in error.message


def test_calls_count_towards_the_limits_on_nesting_and_memory():
    assert program_of(f"{chain(500, 1)} p{MAX_DEPTH - 5}()").body
    assert f"limit of {MAX_DEPTH}" in refusal(program_of, f"{chain(500, 1)} p500()").message
    large = "procedure f() do array T[$2**24$] done f()"
    assert "'f.T' brings the memory" in refusal(program_of, large, word=24).message


def test_the_new_words_are_not_reserved():
    body = """procedure procedure(var int var, int param) do var <- min(param, max) done
        procedure min() do procedure(procedure, 9) done
        max <- 5 param <- procedure min() param <- max(procedure, param)"""
    program = program_of(body, "output bool w output int param int max int procedure")
    assert execute(lower(program), {}).outputs["param"] == 5
