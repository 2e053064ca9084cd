"""Solvers that misbehave each get the right verdict."""

import os
import socket
import sys
from pathlib import Path

import pytest

from sparktope.benchmarking.directory.settings import Limits
from sparktope.benchmarking.runs.run import run
from sparktope.benchmarking.runs.solve import solve_instance
from sparktope.errors import CheckError, InputError
from sparktope.models.solutions.solution import read_solution
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.probe import list_solvers
from tests.benchmarking.runs.directories import alive, fake, make_directory, make_instance

HANG = "signal.signal(signal.SIGTERM, signal.SIG_IGN); time.sleep(600)"
# A grandchild in a session of its own, whose parent has gone.
DETACH = """
if not os.fork():
    os.setsid()
    if not os.fork():
        Path(__file__ + ".new").write_text(str(os.getpid()))
        os.rename(__file__ + ".new", __file__ + ".pid")
        {}
        time.sleep(600)
    os._exit(0)
while not os.path.exists(__file__ + ".pid"):
    time.sleep(0.01)
"""
EAT = "food = b'x' * 150_000_000"


def solve(directory, code, **limits):
    solver = fake(directory, code)
    return solve_instance(directory, make_instance(directory), solver, limits=Limits(**limits)).record


@pytest.mark.parametrize(
    ("code", "verdict", "message"),
    [
        ("solution.write_text(RIGHT)", "correct", ""),
        ("solution.write_text(RIGHT + 'x3 9e-7')", "correct", ""),
        ("solution.write_text(RIGHT + 'x3 2e-6')", "fractional", "1 are neither 0 nor 1"),
        ("solution.write_text('=infeas=')", "wrong", "called infeasible"),
        ("solution.write_text('solution status: time limit reached')", "timeout", "time limit"),
        ("solution.write_text(RIGHT + 'x3 nan')", "error", "line 5: x3 is nan"),
        ("solution.write_text(RIGHT + 'y 1')", "error", "unknown column 'y'"),
        ("solution.write_text(RIGHT + 'x3 1e308')", "fractional", "1 of 4 columns"),
        ("solution.write_text(RIGHT.replace('-2', 'nan'))", "correct", ""),
        ("solution.write_bytes(bytes(range(256)))", "error", "not a text file"),
        ("solution.write_text('')", "error", "holds no solution"),
        ("os.mkfifo(solution)", "error", "wrote no solution"),
        ("print('Optimal')", "error", "wrote no solution"),
        ("solution.write_text(RIGHT); sys.exit(3)", "error", "exited with status 3"),
        ("os.kill(os.getpid(), signal.SIGSEGV)", "error", "killed by signal 11"),
        ("os.killpg(0, signal.SIGKILL)", "error", "killed by signal 9"),
    ],
)
def test_verdicts(tmp_path, code, verdict, message):
    record = solve(tmp_path, code)
    assert record.verdict == verdict
    assert message in record.message
    assert (record.vector is not None) == (record.claim == "optimal" and verdict != "correct")


def test_the_right_objective_with_a_wrong_vector_is_wrong(tmp_path):
    record = solve(tmp_path, r"solution.write_text('=obj= -2\nx0 1\nx1 1\nx3 1\n')")
    assert (record.verdict, record.claim, record.objective_error) == ("wrong", "optimal", 0)
    assert (record.wrong_columns, record.fractional_columns, record.first_wrong_column) == (2, 0, 2)
    assert (record.row_violation, record.distance) == (1, 1)
    assert (record.decoded_outputs, record.answer_right) == ({"y": 2}, False)


def test_a_fractional_point_is_measured_and_kept(tmp_path):
    record = solve(tmp_path, r"solution.write_text('x0 1\nx1 0.75\nx2 0.875\nx3 0.125\n')")
    assert (record.verdict, record.fractional_columns, record.answer_right) == ("fractional", 3, True)
    assert (record.objective_error, record.row_violation, record.distance) == (0.25, 0.125, 0.25)
    assert read_solution(tmp_path / record.vector, 4).values.tolist() == [1, 0.75, 0.875, 0.125]


def test_a_solver_that_hangs_is_killed_and_its_log_kept(tmp_path):
    record = solve(tmp_path, f"print('pid', os.getpid(), flush=True); {HANG}", time=1)
    assert record.verdict == "timeout"
    assert not alive(int((tmp_path / record.log).read_text().split()[1]))


def test_a_right_answer_after_the_limit_does_not_count(tmp_path):
    assert solve(tmp_path, "time.sleep(0.1); solution.write_text(RIGHT)", time=0.05).verdict == "timeout"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a process adopt its orphans")
@pytest.mark.parametrize(
    ("child", "parent", "verdict"),
    [("pass", "solution.write_text(RIGHT)", "correct"), (f"{EAT} * 2", HANG, "memout")],
)
def test_a_process_that_detaches_itself_is_counted_and_killed(tmp_path, child, parent, verdict):
    assert solve(tmp_path, DETACH.format(child) + parent, memory=200_000_000).verdict == verdict
    assert not alive(int((tmp_path / "fake.py.pid").read_text()))


def test_the_memory_limit_is_on_the_whole_tree(tmp_path):
    record = solve(tmp_path, f"os.fork(); {EAT}; {HANG}", memory=250_000_000)
    assert record.verdict == "memout"
    assert record.peak_memory > 250_000_000


def test_shared_memory_counts_once(tmp_path):
    code = f"{EAT}\nif not os.fork(): time.sleep(600)\ntime.sleep(0.5); solution.write_text(RIGHT)"
    record = solve(tmp_path, code, memory=250_000_000)
    assert record.verdict == "correct"
    assert 150_000_000 < record.peak_memory < 250_000_000


def test_a_brief_peak_is_not_missed(tmp_path):
    assert (
        solve(tmp_path, f"{EAT}; del food; solution.write_text(RIGHT)", memory=150_000_000).verdict
        == "memout"
    )


def test_arguments_never_meet_a_shell(tmp_path):
    words = ("; touch gotcha", "$HOME", "*", "{{ time_limit }}")
    code = "import sys; print(sys.argv[2:]); open(sys.argv[1], 'w').write('x0 1')"
    solver = SolverConfig(name="mine", command=(sys.executable, "-c", code, "{{solution}}", *words))
    record = solve_instance(tmp_path, make_instance(tmp_path), solver, limits=Limits(time=30)).record
    assert (tmp_path / record.log).read_text() == "['; touch gotcha', '$HOME', '*', '30']\n"


def test_a_missing_program_is_unavailable(tmp_path):
    solver = SolverConfig(name="mine", command=(str(tmp_path / "gone"), "{{model}}", "{{solution}}"))
    record = solve_instance(tmp_path, make_instance(tmp_path), solver).record
    assert (record.verdict, record.seconds) == ("unavailable", None)
    assert "no program 'gone'" in record.message


@pytest.mark.parametrize("damaged", ["instances/gate.mps", "solutions/gate.sol.gz"])
def test_a_damaged_file_gives_no_verdict(tmp_path, damaged):
    instance = make_instance(tmp_path)
    (tmp_path / damaged).write_bytes((tmp_path / damaged).read_bytes().swapcase())
    with pytest.raises(CheckError, match="SHA-256"):
        solve_instance(tmp_path, instance)


def test_a_file_that_changes_during_the_solve_gives_no_verdict(tmp_path):
    with pytest.raises(CheckError, match="the manifest"):
        solve(tmp_path, "model.write_text('End'); sys.exit(1)")


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """A package with three solvers behind entry points."""
    site = tmp_path / "site"
    (site / "mine-1.dist-info").mkdir(parents=True)
    (site / "mine-1.dist-info/METADATA").write_text("Name: mine\nVersion: 1\n")
    entries = "[sparktope.solvers]\nMine = mine:PLUGIN\nbuggy = mine:BUGGY\nabsent = mine:ABSENT\n"
    (site / "mine-1.dist-info/entry_points.txt").write_text(entries)
    (site / "mine.py").write_text("""
import socket
from sparktope.solvers.plugin import Answer, Plugin

def buggy(task, clock):
    raise RuntimeError(f"{socket.gethostname()} cannot open {task.model} or /opt/mine/licence")

PLUGIN = Plugin(lambda: "1.0", lambda task, clock: Answer("optimal", -2, ["x2", "x1", "x0"], [1, 1, 1]))
BUGGY = Plugin(lambda: "1.0", buggy)
ABSENT = Plugin(lambda: __import__("not_installed").version, buggy, install="pip install not-installed")
""")
    monkeypatch.syspath_prepend(site)


def test_solvers_from_entry_points(tmp_path, installed):
    directory = make_directory(tmp_path / "my suite")
    buggy, absent, mine = run(directory, solvers=["buggy", "absent", "MINE"])
    assert (mine.solver, mine.verdict, mine.solver_version, mine.read_seconds) == (
        "mine",
        "correct",
        "1.0",
        None,
    )
    assert (buggy.verdict, buggy.message) == (
        "error",
        "RuntimeError: HOST cannot open instances/gate.mps or licence (at mine.py:6)",
    )
    assert "Traceback" in (directory / buggy.log).read_text()
    assert absent.verdict == "unavailable"
    assert "pip install not-installed" in absent.message
    assert "mine" not in sys.modules


def test_the_list_says_how_to_install_what_is_missing(installed, monkeypatch):
    monkeypatch.setenv("PATH", os.devnull)
    found = {solver.config.name: solver for solver in list_solvers()}
    assert (found["highs"].missing, found["mine"].missing) == ("", "")
    assert "apt-get install glpk-utils" in found["glpsol"].missing


def test_a_record_names_no_path_and_no_host(tmp_path):
    text = solve(tmp_path, "solution.write_text('x0 0.5')").model_dump_json()
    for private in (str(tmp_path), str(Path(sys.executable).parent), f'"{socket.gethostname()}"'):
        assert private not in text


def test_an_unknown_solver_gets_the_nearest_name(tmp_path):
    with pytest.raises(InputError, match="did you mean 'highs'"):
        solve_instance(tmp_path, make_instance(tmp_path), "HiGS")
