"""The process between a run and a solver. It enforces the limits and leaves nothing running.

It has a session of its own, so it outlives a run that is killed: its standard input then closes, and it
kills the solver. It reads a job there, and writes the outcome to its standard output.
"""

import os
import pickle
import select
import shutil
import signal
import sys
import time
from contextlib import suppress
from dataclasses import replace
from typing import NoReturn

import psutil

from sparktope.files import human_bytes
from sparktope.solvers import processes
from sparktope.solvers.executables import crashed, ending
from sparktope.solvers.job import Ending, Job, Outcome
from sparktope.solvers.log import logged
from sparktope.solvers.worker import work

START_SECONDS = 120  # for importing a solver and finding its licence
ANSWER_SECONDS = 600  # for handing over the vector
MAX_LOG_BYTES = 2**30
_POLL_SECONDS = 0.02
_STOP_SIGNALS = ("SIGTERM", "SIGHUP", "SIGINT")
_RUN = 0  # standard input
_LOG = 2  # standard error
_NO_MEMORY = r"std::bad_alloc|memory allocation of \d+ bytes failed"  # what C++ and Rust say as they abort


def grace(time_limit: float) -> float:
    """How long after its limit a solver may take to stop by itself, and so finish its log."""
    return min(10.0, 0.5 + time_limit / 20)


def main() -> None:
    job: Job = pickle.load(sys.stdin.buffer)
    take_charge()
    if (outcome := watch(job)) is not None:
        sys.stdout.buffer.write(pickle.dumps(outcome))


def take_charge() -> None:
    """Adopt every descendant, and be sure to clean up when told to stop."""
    processes.adopt_orphans()
    for name in _STOP_SIGNALS:
        signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))


def watch(job: Job) -> Outcome | None:
    """The job's outcome, or `None` if the run has gone away. One process can watch many, one at a time."""
    ours, theirs = os.pipe()
    worker = os.fork()
    if not worker:
        _become_worker(job, theirs)
    outcome = None
    try:
        outcome = _Watch(job, worker, ours).until_the_end()
    finally:
        _kill_tree(worker)
        os.close(ours)
        os.close(theirs)
        if outcome is None:
            shutil.rmtree(job.temporary or job.task.scratch, ignore_errors=True)
    return outcome


def _kill_tree(worker: int) -> None:
    with suppress(OSError):
        os.killpg(worker, signal.SIGKILL)
        os.waitpid(worker, 0)
    if _has_children():  # with none there is no descendant to find, and the search is slow
        processes.kill_all(_descendants)


def _has_children() -> bool:
    """Those that have ended are reaped, and do not count."""
    try:
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
    except ChildProcessError:
        return False
    return True


def _descendants() -> list[psutil.Process]:
    return psutil.Process().children(recursive=True)


def _become_worker(job: Job, pipe: int) -> NoReturn:
    def send(outcome: Outcome) -> None:
        sys.stdout.flush()
        processes.flush_c_streams()
        line = pickle.dumps(replace(outcome, message=outcome.message[:2000])).hex()
        print(line, file=news, flush=True)

    try:
        os.setpgid(0, 0)
        for name in _STOP_SIGNALS:
            signal.signal(getattr(signal, name), signal.SIG_DFL)
        processes.die_with_parent()
        processes.die_first_when_memory_runs_out()
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(_LOG, 1)
        os.chdir(job.task.scratch)
        news = os.fdopen(pipe, "w")
        work(job, send)
    except SystemExit as error:
        os._exit(error.code if isinstance(error.code, int) else 1)
    finally:
        os._exit(0)


class _Watch:
    """Follows one job through its three stages: starting, on the clock, and handing over the vector."""

    def __init__(self, job: Job, worker: int, pipe: int) -> None:
        self.job = job
        self.worker = worker
        self.pipe = pipe
        self.unread = b""
        self.outcome = Outcome()
        self.stage_began = time.monotonic()
        self.tree: list[psutil.Process] = []
        self.next_search = self.stage_began + _POLL_SECONDS
        self.next_close_look = 0.0
        self.peak = 0

    def until_the_end(self) -> Outcome | None:
        """The outcome, or `None` if the run has gone away."""
        while self.outcome.ending is None:
            exited, status = os.waitpid(self.worker, os.WNOHANG)
            if select.select([_RUN, self.pipe], [], [], 0 if exited else _POLL_SECONDS)[0][:1] == [_RUN]:
                return None
            self._take_news()
            if exited:
                self._died(os.waitstatus_to_exitcode(status))
            self._enforce_limits()
        return self._final()

    def _died(self, status: int) -> None:
        """Off the clock, the fault may as well be in the set-up or in our copying, so it is no crash."""
        crash = crashed(status) and self._stage() == "on the clock"
        self._end("crashed" if crash else "error", f"the solver {ending(status)} without an answer")

    def _take_news(self) -> None:
        while select.select([self.pipe], [], [], 0)[0]:
            *lines, self.unread = (self.unread + os.read(self.pipe, 2**16)).split(b"\n")
            for line in lines:
                stage = self._stage()
                self.outcome = pickle.loads(bytes.fromhex(line.decode()))
                if self._stage() != stage:
                    self.stage_began = time.monotonic()

    def _stage(self) -> str:
        if not self.outcome.started:
            return "starting"
        return "on the clock" if self.outcome.seconds is None else "answering"

    def _enforce_limits(self) -> None:
        if self.outcome.ending:
            return
        stage, waited = self._stage(), time.monotonic() - self.stage_began
        time_limit, memory_limit = self.job.task.time_limit, self.job.memory_limit
        used = self._memory()
        if stage != "answering":
            self.peak = max(self.peak, used)
        if stage == "starting" and waited > START_SECONDS:
            self._end("error", f"the solver did not start within {START_SECONDS} s")
        elif stage == "on the clock" and waited > time_limit + grace(time_limit):
            self._end("timeout", f"killed, since it ran past the limit of {time_limit:g} s")
        elif stage == "answering" and waited > ANSWER_SECONDS:
            self._end("error", f"the solver did not hand over its answer within {ANSWER_SECONDS} s")
        # Copying the vector out is our doing, so it gets room beyond the limit.
        elif memory_limit and used > memory_limit * (2 if stage == "answering" else 1):
            self.peak = max(self.peak, used)
            self._end("memout", f"killed at the memory limit of {human_bytes(memory_limit)}")
        elif os.fstat(_LOG).st_size > MAX_LOG_BYTES:
            self._end("error", f"killed, since its log passed {human_bytes(MAX_LOG_BYTES)}")

    def _memory(self) -> int:
        """What the tree holds now, or 0 if this look is skipped. Slow looks get a twentieth of the time."""
        now = time.monotonic()
        if now >= self.next_search:
            self.tree = _descendants()
            self.next_search = now + max(
                20 * (time.monotonic() - now), min(0.25, (now - self.stage_began) / 10)
            )
        sizes = [processes.resident_bytes([process]) for process in self.tree]
        largest = max(sizes, default=0)
        if sum(sizes) - largest < 2**25 or sum(sizes) <= self.peak:
            return sum(sizes)
        if now < self.next_close_look:
            return largest
        used = processes.proportional_bytes(self.tree)
        self.next_close_look = now + 20 * (time.monotonic() - now)
        return max(used, largest)

    def _end(self, how: Ending, message: str) -> None:
        if self.outcome.ending is None:
            self.outcome = replace(self.outcome, ending=how, message=message)

    def _final(self) -> Outcome:
        """An answer that came over a limit does not count, whether or not we caught it at the time."""
        outcome = replace(self.outcome, peak_memory=max(self.peak, self.outcome.peak_memory))
        if self._stage() == "on the clock":
            outcome = replace(outcome, seconds=time.monotonic() - self.stage_began)
        time_limit, memory_limit = self.job.task.time_limit, self.job.memory_limit
        if outcome.ending == "crashed" and logged(_NO_MEMORY, _LOG):
            return replace(outcome, ending="memout", message="the solver could not get more memory")
        if outcome.ending in ("optimal", "infeasible", "unbounded", "gave-up", "stopped"):
            void = replace(outcome, objective=None, has_vector=False, has_names=False, file=None)
            if memory_limit and outcome.peak_memory > memory_limit:
                message = f"it went over the memory limit of {human_bytes(memory_limit)}"
                return replace(void, ending="memout", message=message)
            if (outcome.seconds or 0) > time_limit:
                message = f"it finished after the limit of {time_limit:g} s"
                return replace(void, ending="timeout", message=message)
        return outcome
