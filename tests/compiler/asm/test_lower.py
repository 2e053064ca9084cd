import pytest

from sparktope.compiler.asm.instructions import Return
from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.asm.listing import listing
from sparktope.compiler.asm.lower import lower
from tests.compiler.lang.samples import program_of
from tests.random_programs import random_program

# The assignments of the paper's section 3, by the steps of their listings.
ASSIGNMENTS = {
    1: [
        *("z <- x", "z <- !x", "z <- x and y", "z <- x or y", "z <- x xor y", "z <- x eq y"),
        *("z <- i = j", "z <- i < j", "i <- j", "i <- j + k", "i <- inc(j)", "i <- dec(j)", "i++"),
        *("A[*] <- 0", "B[*,*] <- 0", "A[i] <- x", "B[[i]] <- j"),
    ],
    2: ["z <- i != j", "x <- A[i]", "j <- B[[i]]"],
    3: [
        *("x <- A[i] and A[j]", "j <- B[[i]] + B[[k]]", "i <- i + j + k", "i <- i + j + k + j"),
        "z <- (x and y) or (x and z)",
    ],
    7: ["z <- (A[0] and A[1]) or (A[2] and A[3])"],
}


def steps(body):
    return execute(lower(program_of(body)), {}).steps - 1


def asm(body):
    lines = listing(lower(program_of(body))).splitlines()
    return [" ".join(line.partition("#")[0].split()) for line in lines]


@pytest.mark.parametrize(
    ("body", "count"), [(body, n) for n, bodies in ASSIGNMENTS.items() for body in bodies]
)
def test_steps_of_the_papers_assignments(body, count):
    assert steps(body) == count


@pytest.mark.parametrize(
    ("body", "count"),
    [
        ("z <- i >= j", 1),
        ("x <- A[i + 1]", 3),
        ("M[inc(i), B[[j]]] <- !x", 4),
        ("x <- A[i] and !y", 2 + 1 + 1),
        ("if x then i++ endif", 1 + 1),
        ("if i != 1 then i++ i++ endif", 2 + 1 + 2),
        ("if !x then i++ else j++ j++ j++ endif", 1 + 1 + 1 + 1),
        ("if !x then i++ else endif", 1 + 1 + 1 + 1),
        ("if x then i++ else j++ j++ j++ endif", 1 + 1 + 3),
        ("while i != 5 do i++ done", 5 * (2 + 3 + 1) + 2 + 2),
        ("while x y <- 1 done", 1 + 2),
        ("for i <- 2, 4 do j++ done", 1 + 1 + 3 * (1 + 4) - 2),
        ("for i <- B[[0]], j + k + 1 done", 2 + 3 + 2 * 4 - 2),
        ("phase p do i++ done", 1),
        ("return w @ x", 0),
        ("return w @ A[0] or x", 2),
    ],
)
def test_steps_of_other_statements(body, count):
    assert steps(body) == count


def test_compound_assignments_read_as_in_the_paper():
    assert asm("i <- i + j + k")[:-1] == [
        ". set _tmpw1 addw i j",
        ". set _tmpw2 copyw k",
        ". set i addw _tmpw1 _tmpw2",
    ]
    assert asm("B[*,*] <- 1 A[i] <- M[i,2] B[[i]] <- B[[j]]")[:-1] == [
        ". matrix_init B 1",
        ". set _tmp1 matrix_ref M i 2",
        ". array_set A i _tmp1",
        ". set _tmpw1 row_ref B j",
        ". row_set B i _tmpw1",
    ]


def test_control_statements_read_as_in_the_paper():
    assert asm("for i <- 0, j do while x do if y then i++ else j++ endif done done") == [
        ". set i copyw 0",
        ". set _stop1 copyw j",
        "for0 set _tmp1 copy x",
        ". set _tmp1 not _tmp1",
        ". if _tmp1 done1",
        ". set _tmp1 copy y",
        ". unless _tmp1 else2",
        ". set i incw i",
        ". goto done2",
        "else2 set j incw j",
        "done2 goto for0",
        "done1 set _tmp1 eqw i _stop1",
        ". if _tmp1 done0",
        ". set i incw i",
        ". goto for0",
        "done0 return w 0",
    ]


def test_the_listing_shows_phases_and_source_lines():
    assert listing(lower(program_of("phase p do\n  x <- A[i]  # read\ndone"))).splitlines() == [
        "# phase p",
        ". set _tmp1 array_ref A i  # 3: x <- A[i]",
        ". set x copy _tmp1",
        "# end of phase p",
        ". return w 0               # 5: return w @ 0",
    ]


def test_memory_holds_inputs_first_outputs_last_and_few_temporaries():
    body = "for i <- 0, 1 do for j <- 0, 1 do w <- a[i] and b done done for i <- 0, 1 do w <- i != j done"
    assembly = lower(program_of(body, "output int k input array a[3] int i output bool w int j input bool b"))
    offsets = {variable.name: offset for variable, offset in assembly.offsets.items()}
    assert offsets == {
        "a": 0,
        "b": 3,
        "i": 4,
        "j": 8,
        "_stop1": 12,
        "_stop2": 16,
        "_tmp1": 20,
        "k": 21,
        "w": 25,
    }
    assert assembly.bits == 26


def test_every_line_is_reachable_and_control_never_runs_off_the_end():
    dead_code = program_of("for i <- 0, 1 do if x then return w @ 1 i++ else return w @ 0 endif done j++")
    for program in [dead_code, *(random_program(seed).program for seed in range(40))]:
        assembly, reached = lower(program), [0]
        for line in reached:
            reached += [following for following in assembly.successors(line) if following not in reached]
        assert sorted(reached) == list(range(len(assembly.lines)))
        assert isinstance(assembly.lines[-1].instruction, Return)
