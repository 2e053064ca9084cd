import numpy as np
import pytest

from sparktope.compiler.asm.bounds import StepBound
from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.formulations.formulate import formulate
from sparktope.compiler.formulations.stepwise.schedule import live_lines, members
from sparktope.compiler.lang.values import to_bits
from sparktope.errors import InputError
from tests.compiler.formulations.harness import assemble, check_input, every_input, formulated, highs_point
from tests.random_programs import random_program
from tests.staircase import twins

COUNTDOWN = assemble(
    """input int i  output int k  output bool w
    phase down do while i != 0 atmost 3 do i <- dec(i) k++ done done
    phase finish do return w @ k = 2 done"""
)


def plain_live_lines(assembly, bound):
    returns = {line for line in range(len(assembly.lines)) if not assembly.successors(line)}
    live, reached = set(), {0}
    for step in range(1, bound.steps + 1):
        windows = {line: bound.phases.get(assembly.lines[line].phase, (1, step)) for line in reached}
        live = {line for line, (first, last) in windows.items() if first <= step <= last} | live & returns
        reached = {after for line in live for after in assembly.successors(line)}
        yield live & returns if step == bound.steps else live


@pytest.mark.parametrize("seed", range(60))
def test_live_lines_match_a_step_by_step_search(seed):
    rng = np.random.default_rng(seed)
    assembly = lower(random_program(seed).program)
    windows = {
        name: (int(rng.integers(1, 3 + 9 * n)), int(rng.integers(20, 90)))
        for n, name in enumerate(assembly.program.phases)
    }
    bound = StepBound("given", int(rng.integers(1, 80)), windows)
    found = [set(members(lines)) for lines, steps in live_lines(assembly, bound) for _ in range(steps)]
    assert found == list(plain_live_lines(assembly, bound))


@pytest.mark.parametrize(
    ("steps", "windows", "fitting"),
    [(19, {}, {0, 1}), (40, {"down": (1, 22)}, {0, 1, 2}), (40, {"finish": (12, 40)}, {1, 2, 3})],
)
def test_an_input_that_overshoots_makes_the_lp_infeasible(steps, windows, fitting):
    formulation = formulated(COUNTDOWN, "stepwise", steps, windows)
    cost = np.ones(formulation.matrix.columns)
    for inputs in every_input(COUNTDOWN.program):
        found = highs_point(formulation.matrix, to_bits(COUNTDOWN.program.inputs, inputs), cost)
        if inputs["i"] in fitting:
            assert found == pytest.approx(check_input(formulation, inputs), abs=1e-6)
        else:
            assert found is None


def test_a_program_that_has_returned_rests_there_after_its_window():
    formulation = formulated(COUNTDOWN, "stepwise", 60, {"finish": (1, 33)})
    for inputs in every_input(COUNTDOWN.program):
        assert formulation.line_weights(check_input(formulation, inputs))[-1, -1] == 1


def test_windows_remove_rows():
    wide, narrow = (
        formulate(COUNTDOWN, StepBound("given", 100, windows)) for windows in ({}, {"down": (1, 25)})
    )
    assert narrow.matrix.rows < wide.matrix.rows
    has_column = narrow.line_weights(np.ones(narrow.matrix.columns))
    down = [line.phase == "down" for line in COUNTDOWN.lines]
    assert has_column[down, 24].any() and not has_column[down, 25:].any()


def test_a_bound_that_no_run_can_meet_is_refused():
    with pytest.raises(InputError, match="no run can reach a return within 3 steps"):
        formulated(COUNTDOWN, "stepwise", 3)


@pytest.mark.parametrize(("bits", "steps"), [(2**21, 10), (2**19, 5000)])
def test_a_huge_array_is_refused_before_its_rows_are_made(bits, steps):
    assembly = assemble(f"array a[{bits}] output bool w return w @ 0", word=32)
    with pytest.raises(InputError, match=f"and {steps:,} steps is too large"):
        formulated(assembly, "stepwise", steps)


def test_a_vector_gives_back_the_trace():
    formulation = formulated(COUNTDOWN, "stepwise")
    run = execute(COUNTDOWN, {"i": 2}, memory=True)
    point = formulation.reference({"i": 2})
    weights = formulation.line_weights(point)
    assert weights.argmax(axis=0)[: run.steps].tolist() == run.lines.tolist()
    assert [formulation.memory(point, step).tolist() for step in range(run.steps + 1)] == run.memory.tolist()
    for column, value in enumerate(point):
        step, line, bit, scratch = formulation.meaning(column)
        if not scratch:
            assert value == (weights[line, step - 1] if bit is None else formulation.memory(point, step)[bit])


def test_every_coefficient_is_one_or_minus_one():
    rows = twins.plain_rows(formulated(COUNTDOWN, "stepwise").matrix)
    assert {a for row in rows for _, a in row.terms} == {1, -1}
