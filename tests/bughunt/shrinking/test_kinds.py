"""Each kind of failure shrinks, and gets a report that has its numbers."""

from dataclasses import replace
from pathlib import Path

import highspy
import pytest

from sparktope import CheckError, shrink_model
from sparktope.bughunt.shrinking.readme import extreme_number, telling_lines
from sparktope.bughunt.shrinking.reduce import StillDoubtfulError
from sparktope.bughunt.shrinking.reproducer import read_reproducer
from sparktope.judging.findings import Finding
from sparktope.models.writing import write_model
from sparktope.solvers.config import SolverConfig
from tests.benchmarking.runs.directories import require
from tests.bughunt.shrinking.bugs import follow_the_readme
from tests.models.test_exact import INF, model

ROOT, CASES = Path(__file__).parents[3], Path(__file__).parents[2] / "cases"
ROWS = [[-INF, 1, 1, 1, 4], [1, 2, -1, 0, 3], [-INF, 0, 1, 3, 6], [-2, 1, 0, -1, INF], [-INF, 1, 2, 0, 7]]
LP = replace(model([3, 2, 1], ROWS, [0, 0, 0], [9, 9, 9]), maximise=True, constant=2.5)
UNBOUNDED = model([-1, -1, 2], [[-INF, 1, -1, 0, 2], [1, 1, 0, 1, INF]], [0, 0, 0], [INF, INF, 5])
INFEASIBLE = model([1, 1, 1], [*ROWS, [9, 1, 1, 2, INF]], [0, 0, 0], [9, 9, 9])


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COUNTER", str(tmp_path / "counter"))


def function(name):
    return SolverConfig(name, function=f"tests.bughunt.shrinking.mistakes:{name}", directory=ROOT)


def command(script):
    words = ("sh", "-c", script, "sh", "{{model}}", "{{solution}}")
    return SolverConfig("mine", command=words, formats=("mps", "lp"))


def shrunk(solver, given=LP, point=None, **settings):
    if not isinstance(given, Path):
        write_model(Path("given.mps"), given, "given")
    if point:
        Path("given.sol").write_text("".join(f"x{j} {value}\n" for j, value in enumerate(point)))
        settings["solution"] = "given.sol"
    small = shrink_model(given if isinstance(given, Path) else "given.mps", solver, "bug", **settings)
    return small, " ".join(small.readme.read_text().split())


@pytest.mark.parametrize(
    ("name", "given", "point", "kind", "objective", "words"),
    [
        (
            "negated_duals",
            LP,
            [2, 2, 0],
            "duals",
            (True, 0),
            "the dual of r0 is -1, which stands for its lower side",
        ),
        ("false_bound", LP, [2, 2, 0], "bound", (False, 0), "no feasible point is below"),
        (
            "lost_constant",
            LP,
            [2, 2, 0],
            "objective",
            (False, 1),
            "the objective value 0, but that point's is 1",
        ),
        ("reversed_ray", UNBOUNDED, [1, 0, 0], "ray", (False, 0), "changes by 1, which is no improvement"),
        ("reversed_ray", INFEASIBLE, None, "ray", (False, 0), "The LP is infeasible. The rows, times"),
        ("raises_on_ranges", LP, [2, 2, 0], "error", (False, 0), 'raise KeyError("range")'),
    ],
)
def test_a_functions_mistake(name, given, point, kind, objective, words, alone):
    small, text = shrunk(function(name), given, point)
    left = read_reproducer(Path("bug")).model
    assert (small.failure, small.repeated, (left.maximise, left.constant)) == (kind, True, objective)
    assert small.rows <= 3 and words in text and f"mistakes:{name}" in text


def test_the_ray_of_an_unbounded_model_is_given(alone):
    _, text = shrunk(function("bounded_by_force"), UNBOUNDED, [2000, 2000, 0], time_limit=20, budget=1e-3)
    assert "calls a point of an unbounded LP optimal" in text
    assert read_reproducer(Path("bug")).evidence.status == "unbounded"


def test_an_error_on_every_model_is_a_matter_of_setting_up():
    with pytest.raises(CheckError, match=r"fails on a trivial model too.*licence"):
        shrunk(function("always_raises"))


def test_a_doubt_that_stays_one_is_not_reported():
    with pytest.raises(StillDoubtfulError, match="infeasible by 1e-05"):
        shrunk(function("slightly_outside"), model([1], [[0, 1, 5]], [0], [1]), [0])
    assert not Path("bug").exists()


def test_a_repeat_that_runs_out_of_time_gets_longer(alone):
    small, text = shrunk(function("slow_to_start"), point=[2, 2, 0], time_limit=0.2, budget=1e-3)
    assert small.repeated and "chance" not in text


def test_a_crash_on_every_second_call(alone):
    script = (
        'grep -q RANGES "$1" && { rmdir odd || ! mkdir odd; } && kill -SEGV $$; glpsol --freemps "$1" -w "$2"'
    )
    require("glpsol")
    small, text = shrunk(command(script), point=[2, 2, 0])
    assert (small.failure, small.rows, small.repeated, small.intermittent) == ("crash", 1, True, True)
    assert "in some runs and not in others" in text


def test_a_command_that_never_finishes(alone):
    small, text = shrunk(command("sleep 600"), point=[2, 2, 0], time_limit=0.2, budget=1e-3)
    assert (small.failure, small.repeated) == ("hang", True)
    assert "It was given no time limit" in text and "ignores" not in text


def test_a_point_that_is_nearly_feasible_refutes_nothing_by_itself():
    with pytest.raises(CheckError, match="breaks the row c0 by 1e-12; with the rows that it breaks dropped"):
        shrunk("highs", CASES / "amplified.lp", solution=CASES / "amplified.sol")


def test_a_failure_that_survives_without_the_broken_row_is_reported(alone):
    Path("near.sol").write_text("x 2.5\nk 3\n")
    small, text = shrunk(
        function("dearer_column"), CASES / "rounded.lp", solution="near.sol", time_limit=20, budget=1e-3
    )
    assert (small.failure, small.cost) == ("cost", 7.5)
    assert "costs 21" in text and "dropped first, and the solver still failed: `third`" in text


def test_a_doubtful_cost_becomes_plain_beside_a_nearer_witness(alone):
    try:
        small, text = shrunk(
            "highs", CASES / "acquitted.mps", solution=CASES / "acquitted.sol", time_limit=20, budget=1e-3
        )
    except CheckError as error:  # A later release may be right.
        assert highspy.Highs().version() != "1.16.1" and "is no better" in error.message
    else:
        assert small.failure == "cost" and small.cost == pytest.approx(61.8) and "doubtful answer" in text


def test_a_caveat_comes_first_with_its_cure_and_the_solvers_warning():
    small, text = shrunk("highs", CASES / "tiny-coefficient.lp")
    first = text.partition("- Solver")[0]
    assert "small_matrix_value=1e-12" in small.cures and small.caveats and small.extreme
    assert (
        first.index("Caveat")
        < first.index("small_matrix_value")
        < first.index("extreme")
        < first.index("WARNING")
    )


def test_a_layer_is_told_from_its_backend_and_the_files_from_each_other():
    require("glpsol")
    script = 'case $1 in *.lp) glpsol --lp "$1" -w "$2";; *) glpsol --freemps "$1" --nopresol -w "$2";; esac'
    _, text = shrunk(command(script), CASES / "glpk-presolve.lp")
    assert "**`glpsol` `5.0` fails in the same way" in text and "**`highs`" not in text
    assert (
        "it fails from `small.lp`. `small.mps` holds the same model, but **does not show the failure**"
        in text
    )
    assert "OPTIMAL" in follow_the_readme(Path("bug"))


def test_the_lines_that_tell_of_a_crash():
    frames = "libCbc.so(_Z15CbcCrashHandleri+0x1)\nlibc.so.6(abort+0xd3)\nlibClp.so(_ZN3Clp4saveEv+0x1)\n"
    log = f"Optimal\nERROR while running. Signal SIGSEGV caught.\n{frames}cbc() [0x1]\ncbc() [0x2]\n"
    assert telling_lines(log, Finding("crash")) == [log.splitlines()[1], "libClp.so(_ZN3Clp4saveEv+0x1)"]


def test_extreme_numbers():
    assert extreme_number(LP) == ""
    assert extreme_number(replace(LP, upper=LP.upper * [1, 1e6, 1e8])) == "a bound of x2 is 900000000"
    assert extreme_number(replace(LP, cost=LP.cost * [1, 1.00000005, 1])) == "the cost of x1 is 2.0000001"
