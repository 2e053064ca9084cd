"""Runs on a real Dask scheduler with two worker processes, all on loopback."""

import json
import logging
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import psutil
import pytest

from sparktope import workers as cluster
from sparktope.benchmarking.runs.run import run
from sparktope.benchmarking.runs.store import read_records
from sparktope.bughunt.hunting import scheduler as scheduling
from sparktope.bughunt.hunting.hunt import hunt
from sparktope.cli.main import bench
from sparktope.errors import InputError, SparktopeError
from sparktope.solvers.config import SolverConfig
from sparktope.workers import cluster_executor, worker_pool
from tests.benchmarking.runs.directories import alive, eventually, make_directory, require
from tests.benchmarking.runs.running import NAMES, calls, gated_directory, lines, started, waiting_solver
from tests.benchmarking.runs.suites import write_suite

distributed = pytest.importorskip(
    "distributed", reason="Dask is not installed: pip install 'dask[distributed]'"
)


@contextmanager
def dask(folder, *arguments, **environment):
    command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
    command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", "scheduler.json"]
    with (
        (folder / "dask.log").open("a") as log,
        subprocess.Popen(
            command, cwd=folder, stdout=log, stderr=log, env=os.environ | environment
        ) as process,
    ):
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture(scope="module")
def pool(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dask")
    with ExitStack() as stack:

        def add_worker():
            stack.enter_context(
                dask(folder, "worker", "--nthreads", "1", "--no-nanny", "--local-directory", ".")
            )

        stack.enter_context(dask(folder, "scheduler", "--port", "0"))
        add_worker()
        add_worker()
        file = folder / "scheduler.json"
        eventually(lambda: file.exists() and file.read_text().endswith("}"), "the scheduler")
        address = json.loads(file.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=90)
        sockets = [each for child in psutil.Process().children() for each in child.net_connections()]
        assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}
        yield SimpleNamespace(address=address, add_worker=add_worker)


def test_solves_and_repeats_are_recorded_once(tmp_path, pool):
    make_directory(tmp_path, "ab")
    with cluster_executor(pool.address) as executor:
        records = run(tmp_path, repeats=2, executor=executor)
    assert [record.verdict for record in records] == ["correct"] * 4
    assert len({record.log for record in records}) == len(lines(tmp_path)) == 4
    assert run(tmp_path, repeats=2) == records


def test_a_suite_is_built_and_solved_on_the_cluster(tmp_path, pool):
    suite = write_suite(tmp_path)
    with started(
        suite, "--out", str(tmp_path / "out"), "--only", "*fixed", "--cluster", pool.address
    ) as process:
        assert process.wait() == 0, process.stderr.read()
    assert [record.verdict for record in read_records(tmp_path / "out")] == ["correct"] * 2


def test_killing_the_run_stops_the_workers_solver(tmp_path, pool):
    gated_directory(tmp_path)
    with started(tmp_path, "--cluster", pool.address) as process:
        solver = waiting_solver(tmp_path)
        process.kill()
    eventually(lambda: not alive(solver.pid), "the solver to die")


def test_losing_a_worker_loses_no_result_and_records_none_twice(tmp_path, pool):
    gated_directory(tmp_path)
    with started(tmp_path, "--cluster", pool.address) as process:
        solver = waiting_solver(tmp_path)
        eventually(lambda: len(lines(tmp_path)) >= 2, "the first results")
        finished = lines(tmp_path)
        worker = solver.parent().parent().parent()
        assert "worker" in worker.cmdline()
        worker.kill()
        pool.add_worker()
        eventually(lambda: not alive(solver.pid), "the lost worker's solver to die")
        (tmp_path / "open").touch()
        assert process.wait() == 0, process.stderr.read()
    assert lines(tmp_path)[: len(finished)] == finished
    assert sorted((record.instance, record.verdict) for record in read_records(tmp_path)) == [
        (name, "correct") for name in NAMES
    ]
    assert (len(lines(tmp_path)), calls(tmp_path).count("c")) == (4, 2)


@pytest.mark.parametrize("address", ["x://y", "tcp://127.0.0.1", "127.0.0.1:port"])
def test_a_malformed_address(address):
    with pytest.raises(InputError, match="cannot reach"), cluster_executor(address):
        pass


def test_no_scheduler_at_the_address(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with (
            pytest.raises(InputError, match="cannot reach"),
            cluster_executor(f"tcp://127.0.0.1:{deaf.getsockname()[1]}"),
        ):
            pass


@contextmanager
def lone_scheduler(folder):
    with dask(folder, "scheduler", "--port", "0") as process:
        file = folder / "scheduler.json"
        eventually(lambda: file.exists() and file.read_text().endswith("}"), "the scheduler")
        yield process, json.loads(file.read_text())["address"]


@pytest.mark.parametrize("building", [False, True])
def test_losing_the_scheduler_is_explained(tmp_path, building):
    target = (
        [write_suite(tmp_path), "--out", str(tmp_path / "out")] if building else [gated_directory(tmp_path)]
    )
    with lone_scheduler(tmp_path) as (scheduler, address), ExitStack() as stack:
        process = stack.enter_context(started(*target, "--cluster", address))
        assert "no workers yet" in str(process.stderr.readline())
        if not building:
            stack.enter_context(
                dask(tmp_path, "worker", "--nthreads", "1", "--no-nanny", "--local-directory", ".")
            )
            waiting_solver(tmp_path)
        scheduler.kill()
        printed = str(process.stderr.read())
        assert process.wait() == 1
    assert "scheduler was lost" in printed and "again to resume" in printed and "Traceback" not in printed
    if not building:
        (tmp_path / "open").touch()
        assert [record.verdict for record in run(tmp_path)] == ["correct"] * 4
        assert (len(lines(tmp_path)), calls(tmp_path).count("a")) == (4, 1)


@pytest.mark.parametrize("state", ["connecting", "closed"])
@pytest.mark.parametrize("step", ["submit", "count"])
def test_losing_the_scheduler_is_explained_whatever_the_next_step(tmp_path, state, step):
    """A client first looks for its lost scheduler, and then closes. Work can meet it in either state."""
    with (
        lone_scheduler(tmp_path) as (scheduler, address),
        pytest.raises(SparktopeError, match="scheduler was lost"),
        cluster_executor(address) as executor,
        worker_pool(tmp_path, executor) as workers,
    ):
        client = executor._client
        held = client.submit(int)
        executor._futures.add(held)  # like a future that the garbage collector has not yet taken
        client._timeout = client.rpc.timeout = 0.5
        scheduler.kill()
        eventually(lambda: client.status in (state, "closed"), "the client to notice")
        assert workers.submit(int).result() if step == "submit" else workers.size


def test_a_message_that_meets_a_broken_connection_logs_no_traceback(pool, caplog, monkeypatch):
    for name in ("distributed", "tornado", "tornado.application"):
        monkeypatch.setattr(logging.getLogger(name), "propagate", True)
    with caplog.at_level(logging.INFO, "distributed"), cluster_executor(pool.address) as executor:
        client, stream = executor._client, executor._client.scheduler_comm

        def send_around_a_break():
            stream.send({"op": "heartbeat-client"})
            stream.comm.abort()
            client._send_to_scheduler_safe({"op": "heartbeat-client"})

        client.loop.add_callback(send_around_a_break)
        eventually(lambda: stream.please_stop, "the first message to fail")
        eventually(lambda: client.scheduler_comm not in (stream, None) and client.status == "running", "Dask")
    assert [record.name for record in caplog.records if record.exc_info] == []


def test_a_worker_that_joins_late_is_checked_for_its_version(tmp_path):
    (tmp_path / "old/sparktope").mkdir(parents=True)
    (tmp_path / "old/sparktope/version.py").write_text("__version__ = '0.1.0'")
    (tmp_path / "old/sparktope/__init__.py").touch()
    with (
        lone_scheduler(tmp_path) as (_, address),
        started(make_directory(tmp_path), "--cluster", address) as process,
    ):
        assert "no workers yet" in str(process.stderr.readline())
        with dask(
            tmp_path, "worker", "--no-nanny", "--local-directory", ".", PYTHONPATH=str(tmp_path / "old")
        ):
            assert process.wait() == 2
        assert "a worker has sparktope 0.1.0" in str(process.stderr.read())


def test_a_hunt_spreads_its_seeds_and_survives_a_lost_worker(tmp_path, pool):
    """The solver kills the worker above it, once."""
    require("glpsol")
    script = f"""
        cd {tmp_path}; echo >> calls
        worker=$PPID; for _ in monitor dask; do worker=$(cut -d ' ' -f 4 /proc/$worker/stat); done
        [ $(wc -l < calls) -gt 5 ] && mkdir once && grep -q dask /proc/$worker/cmdline &&
            touch killed && kill -KILL $worker
        glpsol --freemps "$1" --nopresol -w "$2"
    """
    solver = SolverConfig(
        "mine", command=("sh", "-c", script, "sh", "{{model}}", "{{solution}}"), formats=("mps",)
    )
    with cluster_executor(pool.address) as executor:
        hunted = hunt(solver, tmp_path / "finds", kind="lp", numbers="moderate", models=20, executor=executor)
    assert (tmp_path / "killed").exists()
    assert (hunted.models, hunted.finds) == (20, [])
    assert json.loads((tmp_path / "finds/hunt.json").read_text())["seeds"] == {"mine": [[0, 20]]}


def test_a_hunt_that_loses_its_last_worker_does_not_pass(tmp_path, monkeypatch, capsys):
    """The worker is killed after its first models, and the budget then ends soon."""
    take_tried = scheduling.Scheduler._take_tried

    def take_and_kill(scheduler, tried):
        take_tried(scheduler, tried)
        worker.kill()
        scheduler._deadline = time.monotonic() + 2

    monkeypatch.setattr(scheduling.Scheduler, "_take_tried", take_and_kill)
    monkeypatch.setattr(scheduling, "OVERRUN_SECONDS", 0)
    words = ["hunt", "--solver", "highs", "--kind", "lp", "--numbers", "moderate", "--fail-on", "fault"]
    with (
        lone_scheduler(tmp_path) as (_, address),
        dask(tmp_path, "worker", "--nthreads", "1", "--no-nanny", "--local-directory", ".") as worker,
    ):
        assert bench([*words, "--cluster", address, "-o", str(tmp_path / "finds")]) == 1
    assert "failed: the cluster had no workers left" in capsys.readouterr().err
