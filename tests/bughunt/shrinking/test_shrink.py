"""From a stored result to a bug report, with real processes."""

import ast
import json
import os
import shutil
import signal
from pathlib import Path

import highspy
import numpy as np
import pytest

from sparktope import CheckError, InputError, run, shrink
from sparktope.cli.main import bench
from sparktope.solvers.config import SolverConfig
from tests.benchmarking.runs.directories import alive
from tests.bughunt.shrinking.bugs import FOUR_TERMS, INSTANCE, follow_the_readme, plant, run_buggy

PLUGIN = """
import numpy as np
from sparktope.solvers.plugin import Answer, Plugin

def solve(task, clock):
    if task.options["tolerance"] == 1e-9 and (np.diff(task.arrays.matrix.indptr) == 4).any():
        return Answer("gave-up", message=f"stalled on `{task.size.rows}` rows")
    return Answer("gave-up", message="singular")

PLUGIN = Plugin(lambda: "1.0", solve, ("arrays",), accuracy=lambda eps: {"tolerance": eps})
"""


def readme(small):
    return " ".join(small.readme.read_text().split())


def test_a_planted_bug_shrinks_to_one_row(directory, tmp_path, capsys):
    plant(FOUR_TERMS)
    assert bench(["run", "toy", "--command", f"sh '{tmp_path}/buggy.sh' {{{{model}}}} {{{{solution}}}}"]) == 0
    capsys.readouterr()
    assert bench(["shrink", "toy", INSTANCE, "--solver", "Buggy", "-o", "bug", "--json"]) == 0
    printed = capsys.readouterr()
    small, folder = json.loads(printed.out), Path("bug")
    assert (small["rows"], small["columns"], small["ended"], small["repeated"]) == (1, 4, "minimal", True)
    assert (small["model"], small["solution"]) == ("bug/small.mps", "bug/feasible.sol")
    assert ": rows 1, columns 4" in printed.err

    texts = {path.name: path.read_text() for path in folder.iterdir()}
    assert sorted(texts) == ["README.md", "feasible.sol", "small.lp", "small.mps", "solver.log"]
    assert not [name for name, text in texts.items() if "/tmp" in text or str(tmp_path) in text]
    assert texts["solver.log"] == "reading small.mps\n"
    assert "`buggy` calls a feasible LP infeasible" in texts["README.md"]
    assert f"`highs`, version `{highspy.Highs().version()}`: optimal" in texts["README.md"]
    shutil.copy("buggy.sh", folder)
    assert follow_the_readme(folder).endswith("infeasible\n")


def test_trials_may_hang_or_fail_otherwise_and_nothing_is_left_running(directory, alone):
    bug = """
        sleep 600 & echo $! >> children
        trial=$(wc -l < children)
        [ $trial = 3 ] && wait
        [ $trial = 4 ] && kill -KILL $(cut -d ' ' -f 4 /proc/$PPID/stat)  # its warden
        [ $rows -lt 3 ] && kill -ABRT $$
        [ $fours -gt 0 ] && kill -SEGV $$
    """
    run_buggy(directory, bug)
    small = shrink(directory, INSTANCE, "buggy", "bug")
    assert (small.failure, small.rows) == ("crash", 3)
    assert "Segmentation fault" in readme(small)
    children = Path("children").read_text().split()
    assert len(children) > small.trials > 5
    assert not any(alive(int(child)) for child in children)


def test_a_failure_in_one_order_is_shrunk_in_that_order(directory, alone):
    run_buggy(directory, f"[ $first != r0 ] && {FOUR_TERMS}", permutations=1)
    small = shrink(directory, INSTANCE, "buggy", "bug")
    assert small.rows == 2
    assert " r1\n L r0\n" in small.model.read_text().replace(" E ", " L ")
    assert "shuffled with the seed 1" in readme(small)


def test_highs_with_the_options_and_the_promise_of_its_result(directory, alone):
    loose = {"primal_feasibility_tolerance": 2, "presolve": False}
    run(directory, solvers=[SolverConfig("highs", options=loose, promise=1e-6)])
    small = shrink(directory, INSTANCE, "highs", "bug")
    assert (small.failure, small.rows, small.columns) == ("violation", 1, 1)
    assert "The worst is row `r0`, which is off by 1." in readme(small)

    *_, ending, point = follow_the_readme(small.readme.parent).splitlines()
    assert ending.startswith("kOptimal")
    value = ast.literal_eval(point)["x0"]
    assert Path("bug/claimed.sol").read_text().endswith(f"x0 {value + 0:g}\n")
    highs = highspy.Highs()
    highs.readModel(str(small.model))
    lp = highs.getLp()
    assert not lp.row_lower_[0] <= lp.a_matrix_.value_[0] * value <= lp.row_upper_[0]


def test_a_plugin_that_takes_arrays_and_gives_up_at_an_accuracy(directory, tmp_path, monkeypatch, alone):
    (info := tmp_path / "site/mine-1.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Name: mine\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[sparktope.solvers]\nmine = my_solver:PLUGIN\n")
    (info.parent / "my_solver.py").write_text(PLUGIN)
    monkeypatch.syspath_prepend(info.parent)
    run(directory, solvers=["mine"], accuracy=1e-9)
    small = shrink(directory, INSTANCE, "mine", "bug")
    assert (small.failure, small.rows, small.columns) == ("gave-up", 1, 4)
    assert "`` stalled on `1` rows ``. That is not a false claim" in readme(small)
    assert np.load("bug/small.npz")["shape"].tolist() == [1, 4]


def test_what_does_not_fail_in_the_warm_worker_is_tried_in_a_fresh_process(directory, alone):
    run_buggy(directory, f"[ -d run ] && mkdir warm && exit; mkdir -p run; {FOUR_TERMS}")
    assert shrink(directory, INSTANCE, "buggy", "bug", budget=1e-3).failure == "infeasible"


def test_a_small_case_that_does_not_repeat_gives_way_to_one_that_does(directory, alone):
    run_buggy(directory, "{ [ $rows -gt 1000 ] || mkdir once; } && say 'solution status: infeasible'")
    small = shrink(directory, INSTANCE, "buggy", "bug")
    assert small.repeated and small.rows > 1000
    assert "A smaller model failed too, but not in a fresh process" in readme(small)


def test_a_failure_by_chance_is_called_that(directory, alone, caplog):
    run_buggy(directory, "{ mkdir run || mkdir again; } && say 'solution status: infeasible'")
    small = shrink(directory, INSTANCE, "buggy", "bug", budget=1e-3)
    assert small.repeated is False
    assert "did not happen again" in readme(small) and "depends on chance" in caplog.text


def test_the_budget_keeps_the_best_and_what_came_into_the_folder(directory, whole, alone):
    run_buggy(directory, f"[ -f started ] && mkdir bug && echo mine > bug/README.md; {FOUR_TERMS}")
    Path("started").touch()
    small = shrink(directory, INSTANCE, "buggy", "bug", budget=1e-3)
    assert (small.ended, small.rows, small.trials) == ("budget", whole.model.rows, 1)
    assert Path("bug/README.md").read_text() == "mine\n"
    assert small.readme.parent.parent.samefile("bug") and small.model.is_file()


def test_ctrl_c_keeps_the_best(directory, whole):
    waits = "[ -f smaller -a ! -f pid ] && { echo $$ > pid; kill -INT $(cat shrinker); sleep 600; }"
    run_buggy(directory, f"{waits}\n[ $fours -gt 0 -a $rows -lt 1000 ] && touch smaller\n{FOUR_TERMS}")
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    Path("shrinker").write_text(str(os.getpid()))
    assert bench(["shrink", "toy", INSTANCE, "--solver", "buggy", "-o", "bug"]) == 130
    assert 1 < Path("bug/small.lp").read_text().count(" r") < whole.model.rows / 4
    assert "calls a feasible LP infeasible" in Path("bug/README.md").read_text()
    assert not alive(int(Path("pid").read_text()))


def run_changed_highs(directory, change):
    """Run a function that changes each answer of HiGHS by this expression."""
    Path("changed.py").write_text(
        "from dataclasses import replace\nimport numpy as np\n"
        "from tests.bughunt.hunting.test_assertion import right\n"
        f"def solve(model):\n    answer = right(model)\n    return {change} if answer.values else answer\n"
    )
    assert bench(["run", str(directory), "--function", "changed:solve", "--name", "changed"]) == 0
    return json.loads((directory / "results.jsonl").read_text().splitlines()[-1])


def test_a_false_bound_beside_a_right_point_is_shrunk(directory, alone):
    run_changed_highs(directory, "replace(answer, bound=answer.objective + 1)")
    small = shrink(directory, INSTANCE, "changed", "bug")
    assert (small.failure, small.rows <= 1, small.repeated) == ("bound", True, True)


def test_a_doubtful_result_is_reported_only_if_shrinking_makes_it_plain(directory, alone):
    lowered = "replace(answer, objective=None, values=np.array(answer.values) - {})"
    assert run_changed_highs(directory, lowered.format("1e-5"))["doubtful"]
    with pytest.raises(CheckError, match="did not make it a plain fault"):
        shrink(directory, INSTANCE, "changed", "bug", budget=3)
    assert not Path("bug").exists()
    assert run_changed_highs(directory, lowered.format("1e-5 - 0.1 * (model.rows < 9)"))["doubtful"]
    assert shrink(directory, INSTANCE, "changed", "bug").failure == "violation"


def test_refusals_write_nothing(directory):
    def refused(error, words, solver="buggy", out="bug"):
        with pytest.raises(error, match=words):
            shrink(directory, INSTANCE, solver, out)
        assert not Path("bug").exists()

    refused(InputError, "'buggy' has no result")
    run_buggy(directory, "")
    refused(InputError, "nothing to shrink")
    run_buggy(directory, FOUR_TERMS)
    refused(InputError, "did you mean 'buggy'", solver="bugy")
    refused(InputError, "not empty", out=directory)
    refused(InputError, "not a folder", out="buggy.sh")
    plant("say 'solution status: unbounded'")
    refused(CheckError, "does not repeat.*unbounded")

    plant("touch ran")
    (directory / "named-solvers.json").unlink()
    refused(InputError, "none is ever taken from a result")
    assert not Path("ran").exists()
    record = json.loads((directory / "results.jsonl").read_text().splitlines()[-1])
    record |= {"plugin": "highs", "options": {"log_file": str(Path("ran").absolute())}}
    (directory / "results.jsonl").write_text(json.dumps(record))
    refused(InputError, "'log_file' of this result is not a number or a plain word")
