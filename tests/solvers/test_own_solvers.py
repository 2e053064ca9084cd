"""Functions as solvers, and what a user can state of a solver: its promise, its gap and its switches."""

import json
import os
import threading
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import sparktope
from sparktope import Answer, InputError, UnavailableError
from sparktope.benchmarking.suite.solver_flags import SolverFlags
from sparktope.cli.main import bench
from sparktope.judging.trials import Trials
from sparktope.models.evidence import Evidence
from sparktope.solvers.probe import usable_solver
from sparktope.solvers.selection import choose_solvers, function_config
from tests.benchmarking.runs.directories import make_directory, require
from tests.models.test_exact import INF, model

LP = model([3, 1], [[-INF, 1, 1, 4]], [0, 0], [3, 5], maximise=True, constant=10.0)
BEST = Evidence("optimal", [3, 1], 20)


def flagged(**flags):
    [config] = SolverFlags(**flags).solvers_to_run((), ())
    return usable_solver(config)


def test_a_closure_gets_the_sense_and_the_constant_and_fails_in_its_own_process():
    point = [3, 1]

    def solve(given):
        match given.constant:
            case 1:
                raise KeyError("lost")
            case 2:
                os.abort()
            case 3:
                raise UnavailableError("not this one")
            case 4:
                return point
        return Answer("optimal", given.constant + 10 * given.maximise, values=point, duals=[1])

    with Trials(usable_solver(solve)) as trials:
        raised, aborted, refused, bare, right = (
            trials.solve(replace(LP, constant=each), replace(BEST, optimum=10 + each), 20)
            for each in range(1, 6)
        )
    assert raised.faults[0].wording.startswith("KeyError (at test_own_solvers.py:")
    assert [each.claim.status for each in (aborted, refused)] == ["crashed", "unavailable"]
    assert "returned a list, and not an Answer" in bare.claim.message
    assert {"objective", "duals"} <= {each.kind for each in right.findings}
    assert all(each.is_right for each in right.findings)


def test_a_function_that_cannot_be_sent_is_refused():
    lock = threading.Lock()
    with pytest.raises(InputError, match="cannot be sent to another process"):
        usable_solver(lambda given: lock)


@pytest.mark.parametrize(
    ("spelling", "words"),
    [
        ("mine", "does not name a function"),
        ("absent:solve", "No module named"),
        ("math:pi", "is not a function"),
    ],
)
def test_a_function_that_is_not_there_is_refused(spelling, words):
    with pytest.raises(InputError, match=words):
        flagged(function=spelling)


def test_a_run_takes_a_function_from_the_current_folder_and_remembers_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    directory = make_directory(tmp_path / "lps")
    source = "import sparktope\ndef solve(model):\n    return sparktope.Answer('optimal', values={})\n"
    (tmp_path / "mine.py").write_text(source.format(right := [1, 1, 1, 0]))
    assert bench(["run", str(directory), "--function", "mine:solve", "--fail-on", "unsolved"]) == 0
    (tmp_path / "mine.py").write_text(source.format([0.5] * len(right)))
    assert [each.verdict for each in sparktope.run(directory, solvers=["mine.solve"])] == ["fractional"]

    [record] = sparktope.run(directory, solvers=[lambda given: Answer("optimal", values=right)])
    assert (record.plugin, record.verdict) == ("function", "correct")
    [stored] = json.loads((directory / "named-solvers.json").read_text())["solvers"]
    assert (stored["function"], "pickled" in stored) == ("mine:solve", False)


def test_a_stated_promise_keeps_the_plugins_gap_and_norm():
    options = ["mip_rel_gap=0.2", "solver=pdlp"]
    promise = flagged(solvers=["highs"], options=options, promise=1e-4).description.promise
    assert (promise.primal, promise.dual, promise.relative_integer_gap, promise.norm) == (
        1e-4,
        1e-4,
        0.2,
        "l2",
    )


@pytest.mark.parametrize(("gap", "faults"), [(None, ["cost"]), (0.2, []), (0, ["cost"])])
def test_a_command_can_state_its_gap(gap, faults):
    solver = flagged(command="""sh -c 'printf "3\\n0\\n" > {{solution}}' {{model}}""", gap=gap)
    with Trials(solver) as trials:
        trial = trials.solve(replace(LP, integer=np.ones(2, bool)), BEST, 20)
    assert [each.kind for each in trial.faults] == faults


@pytest.mark.parametrize(
    "command",
    [
        "glpsol --freemps {{model}} {{switches}} -w {{solution}}",
        "sh -c 'glpsol --freemps {{model}} {{switches}} -w {{solution}}'",
    ],
)
def test_a_command_gets_its_listed_switches_and_no_others(command):
    require("glpsol")
    solver = flagged(command=command, switches=["--max", "--seed 1", "--seed 2"])
    assert [(each.option, each.value) for each in solver.description.switches] == [
        ("--max", True),
        ("--seed", "1"),
        ("--seed", "2"),
    ]
    with Trials(solver) as trials:
        plain, flipped, foreign = (
            trials.solve(LP, BEST, 20, options)
            for options in ({}, {"--max": True, "--seed": "2"}, {"--o": "x"})
        )
    assert (plain.faults, flipped.faults[0].kind, foreign.claim.status) == ([], "cost", "rejected")
    assert "--max --seed 2" in flipped.log


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"command": "a {{model}} {{solution}}", "switches": ["-x"]}, "has no {{switches}}"),
        ({"solvers": ["highs"], "switches": ["-x"]}, "--switch is for --command"),
        ({"solvers": ["highs"], "gap": 5}, "the gap cannot be 5"),
        ({"function": "a:b", "options": ["x=1"]}, "a function takes no --option"),
    ],
)
def test_flags_that_do_not_fit_are_refused(flags, words):
    with pytest.raises(InputError, match=words):
        flagged(**flags)


def test_an_edit_changes_the_version_of_a_partial_function_in_a_file_with_a_hyphen(tmp_path):
    versions = set()
    for status in ("gave-up", "stopped"):
        lines = f"from functools import partial\nsolve = partial(print, end='{status}')\n"
        (tmp_path / "my-solver.py").write_text(lines)
        versions.add(usable_solver(function_config("my-solver.py:solve", tmp_path)).description.version)
    assert len(versions) == 2


def test_functions_of_one_name_are_all_run():
    first, second = partial(round, ndigits=1), partial(round, ndigits=2)
    names = [each.name for each in choose_solvers([first, second, first])]
    assert names == ["builtins.round", "builtins.round-2"]
