"""Resuming, and surviving kills and other runs."""

import json
import signal
from dataclasses import replace

import psutil
import pytest

from sparktope.benchmarking.directory.manifest import MANIFEST
from sparktope.benchmarking.runs.run import UnfinishedRunError, run
from sparktope.benchmarking.runs.store import RESULTS, read_records
from sparktope.errors import InputError
from tests.benchmarking.runs.directories import GATE, alive, eventually, fake, make_directory
from tests.benchmarking.runs.running import NAMES, calls, gated_directory, lines, started, waiting_solver

COUNT = "open(__file__ + '.calls', 'a').write(model.stem + '\\n'); solution.write_text(RIGHT)"


def test_the_run_goes_on_after_bad_solvers(tmp_path):
    make_directory(tmp_path, "ab")
    solvers = [fake(tmp_path, "os.abort()", "crash"), fake(tmp_path, "pass", "mute"), "highs"]
    records = run(tmp_path, solvers=solvers)
    assert [record.verdict for record in records] == ["error", "error", "correct"] * 2
    assert read_records(tmp_path) == records
    assert list(json.loads(lines(tmp_path)[0]))[:5] == ["format", "instance", "solver", "verdict", "seconds"]


def test_running_again_does_only_what_is_missing(tmp_path):
    make_directory(tmp_path, "ab")
    solvers = [fake(tmp_path, COUNT)]
    run(tmp_path, solvers=solvers, only="b")
    first = run(tmp_path, solvers=solvers)
    assert run(tmp_path, solvers=solvers) == first
    assert calls(tmp_path) == ["b", "a"]
    assert [record.repeat for record in run(tmp_path, solvers=solvers, repeats=2)] == [1, 1, 2, 2]
    assert calls(tmp_path) == ["b", "a", "a", "b"]


def test_a_moved_directory_keeps_its_results(tmp_path):
    records = run(make_directory(tmp_path / "here"), solvers=["highs"])
    assert run((tmp_path / "here").rename(tmp_path / "there"), solvers=["highs"]) == records


@pytest.mark.parametrize("change", ["lp", "version", "time", "memory"])
def test_a_change_outdates_every_repeat(tmp_path, change):
    make_directory(tmp_path)
    solvers = [fake(tmp_path, COUNT)]
    run(tmp_path, solvers=solvers, repeats=2)
    if change == "lp":
        make_directory(tmp_path, lp=replace(GATE, rows=GATE.rows * 2))
        assert read_records(tmp_path) == []
    if change == "version":
        fake(tmp_path, COUNT + " # edited")
    limits = {"time": {"time_limit": 33}, "memory": {"memory_limit": 10**9}}.get(change, {})
    assert run(tmp_path, solvers=solvers, **limits) == read_records(tmp_path)
    assert (len(calls(tmp_path)), len(lines(tmp_path))) == (3, 3)


def test_a_changed_option_outdates_only_its_solver(tmp_path):
    make_directory(tmp_path)
    mine = fake(tmp_path, COUNT)
    for method in ("simplex", "ipm"):
        run(
            tmp_path,
            solvers=[mine, replace(mine, name="h", plugin="highs", command=(), options={"solver": method})],
        )
    assert [record.options for record in read_records(tmp_path)] == [{}, {"solver": "ipm"}]
    assert len(lines(tmp_path)) == 3


def test_results_outlive_their_solver(tmp_path):
    make_directory(tmp_path, "ab")
    mine = fake(tmp_path, COUNT)
    [earlier] = run(tmp_path, solvers=[mine], only="a")
    gone = replace(mine, command=("./gone", "{{model}}", "{{solution}}"))
    kept, new = run(tmp_path, solvers=[gone])
    assert (kept, new.verdict) == (earlier, "unavailable")
    assert run(tmp_path, solvers=[gone]) == read_records(tmp_path) == [kept, new]
    assert [record.verdict for record in run(tmp_path, solvers=[mine])] == ["correct"] * 2
    assert calls(tmp_path) == ["a", "b"]


def test_another_machine_gets_a_warning_and_no_new_solve(tmp_path, caplog):
    [record] = run(make_directory(tmp_path), solvers=["highs"])
    assert "machine" not in caplog.text
    (tmp_path / RESULTS).write_text((tmp_path / RESULTS).read_text().replace(record.machine.cpu, "Z80"))
    run(tmp_path, solvers=["highs"])
    assert "the machine differs" in caplog.text
    assert len(lines(tmp_path)) == 1


@pytest.mark.parametrize(("lost_bytes", "solved_again"), [(1, []), (40, ["b"])])
def test_a_torn_last_line(tmp_path, lost_bytes, solved_again):
    make_directory(tmp_path, "abc")
    solvers = [fake(tmp_path, COUNT)]
    run(tmp_path, solvers=solvers, only="[ab]")
    (tmp_path / RESULTS).write_bytes((tmp_path / RESULTS).read_bytes()[:-lost_bytes])
    assert len(read_records(tmp_path)) == 2 - len(solved_again)
    run(tmp_path, solvers=solvers)
    assert calls(tmp_path) == ["a", "b", *solved_again, "c"]
    assert [json.loads(line)["instance"] for line in lines(tmp_path)] == ["a", "b", "c"]


def test_results_stand_without_their_suite_and_a_newer_format_is_refused(tmp_path):
    records = run(make_directory(tmp_path), solvers=["highs"])
    (tmp_path / MANIFEST).unlink()
    assert read_records(tmp_path) == records
    (tmp_path / RESULTS).write_text('{"format": 4}\n')
    with pytest.raises(InputError, match="upgrade sparktope"):
        read_records(tmp_path)


def test_a_damaged_file_costs_only_its_own_results(tmp_path):
    make_directory(tmp_path, "ab")
    (tmp_path / "instances/a.mps").write_text("ENDATA\n")
    with pytest.raises(UnfinishedRunError, match=r"(?s)1 of 2 solves.*a\.mps") as raised:
        run(tmp_path, solvers=["highs"])
    assert [record.instance for record in raised.value.records] == ["b"]
    assert read_records(tmp_path) == raised.value.records


@pytest.mark.parametrize("jobs", [1, 2])
def test_solves_overlap_only_when_asked(tmp_path, jobs):
    code = f"""
mark = Path(f"{{__file__}}.{{model.stem}}.running"); mark.touch()
for _ in range({3000 if jobs > 1 else 30}):
    time.sleep(0.01)
    if len(list(mark.parent.glob("*.running"))) > 1:
        print("together"); break
{"" if jobs > 1 else "mark.unlink()"}
solution.write_text(RIGHT)"""
    records = run(make_directory(tmp_path, "ab"), solvers=[fake(tmp_path, code)], jobs=jobs)
    assert [(tmp_path / record.log).read_text() for record in records] == ["together\n" * (jobs - 1)] * 2
    assert {record.jobs for record in records} == {jobs}


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_a_killed_run_leaves_no_process_and_loses_no_result(tmp_path, stop):
    gated_directory(tmp_path)
    with started(tmp_path) as process:
        waiting_solver(tmp_path)
        eventually(lambda: len(lines(tmp_path)) == 2, "the first results")
        tree = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(stop)
        assert process.wait() == (-stop if stop == signal.SIGKILL else 130)
        assert "Traceback" not in process.stderr.read()
    assert len(tree) == 3
    eventually(lambda: not any(alive(each.pid) for each in tree), "the solver to die")
    (tmp_path / "open").touch()
    assert [record.verdict for record in run(tmp_path)] == ["correct"] * 4
    assert calls(tmp_path) == ["a", "b", "c", "c", "d"]
    assert len(lines(tmp_path)) == 4


def test_killing_the_monitor_kills_the_solver_and_blames_nobody(tmp_path):
    gated_directory(tmp_path)
    with started(tmp_path) as process:
        solver = waiting_solver(tmp_path)
        solver.parent().parent().kill()
        assert process.wait() == 1
    assert not alive(solver.pid)
    assert [record.instance for record in read_records(tmp_path)] == ["a", "b", "d"]


def test_a_second_run_waits_and_repeats_nothing(tmp_path):
    gated_directory(tmp_path)
    with started(tmp_path) as first:
        waiting_solver(tmp_path)
        with started(tmp_path) as second:
            assert "another run" in second.stderr.readline()
            (tmp_path / "open").touch()
            assert (first.wait(), second.wait()) == (0, 0)
    assert calls(tmp_path) == list(NAMES)
    assert len(lines(tmp_path)) == 4


@pytest.mark.parametrize("bad", [{"jobs": 0}, {"repeats": -1}, {"time_limit": float("nan")}, {"only": "z*"}])
def test_bad_requests(tmp_path, bad):
    with pytest.raises(InputError):
        run(make_directory(tmp_path), **bad)
    assert not (tmp_path / RESULTS).exists()
