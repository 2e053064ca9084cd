"""The programs as LPs: no larger than the paper's, inside their bounds, and solved by HiGHS."""

from random import Random

import pytest

from sparktope.benchmarking.building.compile_program import ModelOptions
from sparktope.benchmarking.runs.solve_program import solve_program
from sparktope.compiler.asm.bounds import check_run, step_bound
from sparktope.compiler.formulations.formulate import formulate
from sparktope.compiler.lang.inputs import format_inputs
from sparktope.problems.registry import find_problem
from tests.problems.shipped import (
    CHOOSING,
    PROBLEM_OF,
    ROOT,
    assemble,
    checked_run,
    instance,
    program_path,
    random_matched_graphs,
)

# The paper's tables. Its count of non-zeros for 5 jobs is a misprint, being less than its rows.
PAPER_MAKESPAN = [  # jobs, steps, thousands of rows, thousands of non-zeros
    (5, 201, 129, None),
    (10, 321, 380, 1_305),
    (20, 631, 1_170, 4_160),
    (40, 1251, 3_845, 14_099),
    (80, 2491, 13_483, 50_635),
    (160, 4971, 49_869, 190_407),
]
PAPER_MATCHING = [  # vertices, steps, first step of main, last step of init, rows, non-zeros
    (8, 4000, 307, 393, 25_490_809, 80_568_489),
    (10, 7000, 472, 611, 54_809_388, 210_572_706),
    (12, 10000, 673, 877, 94_860_776, 371_213_800),
    (16, 16000, 1183, 1553, 238_577_463, 955_445_591),
]

# Stepwise LPs of these sizes have under a million rows.
SMALL = {
    "makespan": ({"m": 5, "n": 3, "word": 3}, "random"),
    "makespan-array": ({"m": 5, "n": 3, "word": 3}, "random"),
    "matching": ({"n": 4, "word": 2}, "triangles"),
    "matching-unrolled": ({"n": 2, "word": 1}, "random"),
    "maximum-matching": ({"n": 3, "word": 2}, "random"),
    "spanning-tree": ({"n": 3, "word": 3}, "random"),
    "held-karp": ({"n": 3, "word": 4}, "random"),
    "bellman-ford": ({"n": 2, "word": 3}, "backward"),
    "edit-distance": ({"m": 2, "n": 2, "word": 2}, "random"),
    "modular-power": ({"k": 3, "e": 3, "word": 6}, "random"),
    "crc32": ({"m": 1, "word": 32}, "random"),
}


@pytest.mark.parametrize(("jobs", "steps", "rows", "nonzeros"), PAPER_MAKESPAN)
def test_stepwise_makespan_fits_the_papers_table(jobs, steps, rows, nonzeros):
    assembly = assemble("makespan", m=jobs, n=3, word=jobs.bit_length())
    bound = step_bound(assembly, steps)
    matrix = formulate(assembly, bound).matrix
    assert bound.every_input
    assert matrix.rows <= 1000 * rows
    assert nonzeros is None or matrix.nonzeros <= 1000 * nonzeros


@pytest.mark.parametrize(("size", "steps", "first", "last", "rows", "nonzeros"), PAPER_MATCHING)
def test_stepwise_matching_fits_the_papers_table(size, steps, first, last, rows, nonzeros):
    params = {"n": size, "word": size.bit_length()}
    assembly = assemble("matching", **params)
    bound = step_bound(assembly, steps, {"init": (None, last), "main": (first, None)})
    matrix = formulate(assembly, bound).matrix
    assert matrix.rows <= rows
    assert matrix.nonzeros <= nonzeros
    shipped = [instance(f"{family}{size}", "matching", **params) for family in ("wt", "tr")]
    for inputs in shipped + [inputs for _, inputs in random_matched_graphs(50, sizes=[size])]:
        check_run(assembly, bound, checked_run("matching", inputs, **params), str(inputs))


@pytest.mark.parametrize(
    ("name", "params", "papers_rows", "times_fewer"),
    [
        ("makespan", {"m": 160, "n": 3, "word": 8}, 49_869_000, 1000),
        ("matching", {"n": 8, "word": 4}, 25_490_809, 300),
        ("matching-unrolled", {"n": 8, "word": 4}, 25_490_809, 1000),
        ("matching-unrolled", {"n": 16, "word": 5}, 238_577_463, 1000),
    ],
)
def test_circuits_are_far_smaller_than_the_papers_lps(name, params, papers_rows, times_fewer):
    assert formulate(assemble(name, **params), None).matrix.rows * times_fewer <= papers_rows


def test_no_shipped_program_is_left_out():
    assert {path.stem for path in ROOT.glob("programs/*.spk")} - {*CHOOSING} == set(SMALL) == set(PROBLEM_OF)


@pytest.mark.parametrize("name", SMALL)
def test_runs_stay_inside_the_auto_bound(name):
    params = {"m": 12, "n": 5, "k": 3, "e": 9, "word": 32 if name == "crc32" else 7}
    problem = find_problem(PROBLEM_OF[name])
    assembly = assemble(name, **params)
    bound = step_bound(assembly, "auto")
    for seed in range(20):
        inputs = problem.generate("random", params, Random(seed))
        check_run(assembly, bound, checked_run(name, inputs, **params), str(inputs))


@pytest.mark.parametrize("formulation", ["stepwise", "circuit"])
@pytest.mark.parametrize("name", SMALL)
def test_highs_finds_an_answer_that_satisfies_the_oracle(name, formulation, tmp_path):
    (params, generator), problem = SMALL[name], find_problem(PROBLEM_OF[name])
    inputs = problem.generate(generator, params, Random(1))
    path = tmp_path / "case.in"
    path.write_text(format_inputs(inputs))
    options = ModelOptions(formulation=formulation, objective="fixed", steps="observed")
    answer = solve_program(program_path(name), path, params, options, solver="highs")
    assert answer.record.verdict == "correct"
    assert problem.judge(params, inputs, answer.outputs) is None
