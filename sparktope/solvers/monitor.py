"""The process between a run and a solver. It keeps a worker, replaces it, and leaves nothing running.

It has a session of its own, so it outlives a run that is killed: its standard input then closes, and it
kills the solver. It reads jobs there, until `None`, and writes each outcome to its standard output.
"""

import gc
import os
import pickle
import select
import shutil
import signal
import sys
import time
from binascii import hexlify, unhexlify
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from typing import BinaryIO, NoReturn

import psutil

from sparktope.files import human_bytes
from sparktope.models.status import CLAIMS, Status
from sparktope.solvers import processes
from sparktope.solvers.executables import crashed, ending
from sparktope.solvers.job import Command, Function, Job, News, Outcome
from sparktope.solvers.log import logged
from sparktope.solvers.registry import BUILT_IN, load_plugin
from sparktope.solvers.worker import work

START_SECONDS = 120  # for importing a solver and finding its licence
ANSWER_SECONDS = 600  # for handing over the vector
MAX_LOG_BYTES = 2**30
RUN = 0  # standard input
LOG = 2  # standard error
_POLL_SECONDS = 0.02
_NO_MEMORY = r"std::bad_alloc|memory allocation of \d+ bytes failed"  # what C++ and Rust say as they abort
MOST_GROWTH = 2**27  # A worker is replaced when it has grown by so many bytes since its first job.
_STOP_SIGNALS = ("SIGTERM", "SIGHUP", "SIGINT")


def main() -> None:
    outcomes = os.fdopen(os.dup(1), "wb")
    os.dup2(LOG, 1)  # a library may print as it is imported
    processes.adopt_orphans()
    for name in _STOP_SIGNALS:
        signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))
    os.register_at_fork(after_in_child=outcomes.close)  # or the run could not tell that we have died
    monitor = _Monitor()
    job = None
    try:
        with suppress(EOFError, BrokenPipeError):  # the run has been killed
            while (job := pickle.load(sys.stdin.buffer)) and (outcome := monitor.do(job)):
                outcomes.write(pickle.dumps(outcome))
                outcomes.flush()
    finally:
        monitor.dismiss()
        if job:
            shutil.rmtree(job.temporary or job.task.scratch, ignore_errors=True)


class _Monitor:
    def __init__(self) -> None:
        self.worker: _Worker | None = None
        self.last: tuple[Job, Outcome] | None = None

    def do(self, job: Job) -> Outcome | None:
        """Return the job's outcome, or `None` if the run has gone away."""
        if self.last and self.last[0].solver == job.solver:
            job = self._warmed(job, self.last[1])
        else:
            self.dismiss()
        os.ftruncate(LOG, 0)
        worker = self.worker = self.worker or _Worker()
        with suppress(BrokenPipeError):  # the watch finds it dead
            os.write(worker.jobs, pickle.dumps(job))
        watch = Watch(job, worker)
        if (outcome := watch.until_the_end()) is None:
            return None
        worker.first_peak = worker.first_peak or outcome.peak_memory
        # Importing a function's libraries again after each exception would make shrinking one slow.
        unsound = (
            ("crashed", "memout") if isinstance(job.solver, Function) else ("error", "crashed", "memout")
        )
        is_sound = watch.answered and outcome.ending not in unsound
        has_grown = outcome.peak_memory > worker.first_peak + MOST_GROWTH
        # A user's command may leave processes behind, and has no library to keep loaded.
        if not is_sound or has_grown or isinstance(job.solver, Command):
            self.dismiss()
        self.last = job, outcome
        return outcome

    def _warmed(self, job: Job, last: Outcome) -> Job:
        """Import here what a new worker would import each time. Only some libraries survive a fork."""
        description = last.description
        if not self.worker and job.solver in BUILT_IN and description.version and not description.restricted:
            load_plugin(job.solver).version()
            sys.stdout.flush()
            processes.flush_c_streams()
            gc.freeze()  # or a collection in a worker would copy every page
        elif not self.worker and isinstance(job.solver, Function):
            import_module("scipy.sparse")
        elif not self.worker and isinstance(job.solver, str):
            return job  # its `version` is where it imports its library
        return replace(job, version=description.version)

    def dismiss(self) -> None:
        if worker := self.worker:
            self.worker = None
            with suppress(OSError):
                os.killpg(worker.pid, signal.SIGKILL)
                os.waitpid(worker.pid, 0)
            worker.close_pipes()
        if _has_children():  # with none there is no descendant to find, and the search is slow
            processes.kill_all(processes.descendants)


def _has_children() -> bool:
    """Those that have ended are reaped, and do not count."""
    try:
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
    except ChildProcessError:
        return False
    return True


class _Pipe:
    """A worker's news comes through this. We hold both ends, so its death is seen only by waiting for it."""

    def __init__(self) -> None:
        self.reading, self.writing = os.pipe()
        self._unread = b""

    def send(self, news: News) -> None:
        line = memoryview(b"%s\n" % hexlify(pickle.dumps((time.monotonic(), news))))
        while line:
            line = line[os.write(self.writing, line) :]

    def received(self) -> list[tuple[float, News]]:
        """Give the whole messages that have come, each with the time at which it was sent."""
        while select.select([self.reading], [], [], 0)[0]:
            self._unread += os.read(self.reading, 2**16)
        *lines, self._unread = self._unread.split(b"\n")
        return [pickle.loads(unhexlify(line)) for line in lines]


class _Worker:
    """Only the ending of a job wakes the monitor, since waking it takes a good part of a small solve's time.

    The rest of the worker's progress waits in a pipe of its own until the monitor's next look.
    """

    def __init__(self) -> None:
        its_jobs, self.jobs = os.pipe()
        self.progress, self.endings = _Pipe(), _Pipe()
        self.first_peak = 0
        self.pid = os.fork()
        if not self.pid:
            os.close(self.jobs)
            _become_worker(os.fdopen(its_jobs, "rb"), self._send)
        os.close(its_jobs)

    def news(self) -> list[tuple[float, News]]:
        ending = self.endings.received()  # It is read first, so that none of its job's progress is left over.
        return self.progress.received() + ending

    def close_pipes(self) -> None:
        os.close(self.jobs)
        for pipe in (self.progress, self.endings):
            os.close(pipe.reading)
            os.close(pipe.writing)

    def _send(self, news: News) -> None:
        sys.stdout.flush()
        processes.flush_c_streams()
        if "message" in news:
            news["message"] = news["message"][:2000]
        (self.endings if "ending" in news else self.progress).send(news)


def _become_worker(jobs: BinaryIO, send: Callable[[News], None]) -> NoReturn:
    try:
        os.setpgid(0, 0)
        for name in _STOP_SIGNALS:
            signal.signal(getattr(signal, name), signal.SIG_DFL)
        processes.die_with_parent()
        processes.die_first_when_memory_runs_out()
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        while True:
            job: Job = pickle.load(jobs)
            os.chdir(job.task.scratch)
            work(job, send)
    except SystemExit as error:
        os._exit(error.code if isinstance(error.code, int) else 1)
    finally:
        os._exit(0)


def grace(time_limit: float) -> float:
    """How long after its limit a solver may take to stop by itself, and so finish its log."""
    return min(10.0, 0.5 + time_limit / 20)


class Watch:
    """Follows one job through its three stages: starting, on the clock, and handing over the vector."""

    def __init__(self, job: Job, worker: _Worker) -> None:
        self.job = job
        self.worker = worker
        self.outcome = Outcome()
        self.stage_began = time.monotonic()
        self.tree: list[psutil.Process] = []
        self.next_search = self.stage_began + _POLL_SECONDS
        self.next_close_look = 0.0
        self.peak = 0
        self.answered = True  # or else we ended it
        self.busy_at_first: float | None = None  # the processor time that it had used at the first look

    def until_the_end(self) -> Outcome | None:
        """Wait for the outcome. It is `None` if the run has gone away."""
        while self.outcome.ending is None:
            exited, status = os.waitpid(self.worker.pid, os.WNOHANG)
            wakers = [RUN, self.worker.endings.reading]
            if RUN in select.select(wakers, [], [], 0 if exited else _POLL_SECONDS)[0]:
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
        gathered: News = {}
        for sent, news in self.worker.news():
            gathered |= news
            if "started" in news or "seconds" in news:  # These two decide the stage.
                self.stage_began = sent
        self.outcome = replace(self.outcome, **gathered)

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
            self.outcome = replace(self.outcome, overran=not self._was_starved(waited))
            self._end("timeout", f"killed, since it ran past the limit of {time_limit:g} s")
        elif stage == "answering" and waited > ANSWER_SECONDS:
            self._end("error", f"the solver did not hand over its answer within {ANSWER_SECONDS} s")
        # Copying the vector out is our doing, so it gets room beyond the limit.
        elif memory_limit and used > memory_limit * (2 if stage == "answering" else 1):
            self.peak = max(self.peak, used)
            self._end("memout", f"killed at the memory limit of {human_bytes(memory_limit)}")
        elif os.fstat(LOG).st_size > MAX_LOG_BYTES:
            self._end("error", f"killed, since its log passed {human_bytes(MAX_LOG_BYTES)}")

    def _was_starved(self, waited: float) -> bool:
        """Some solvers count processor time, and on a busy machine they have not had their limit yet."""
        busy = processes.processor_seconds(self.tree) - (self.busy_at_first or 0)
        return waited / 20 < busy < self.job.task.time_limit

    def _memory(self) -> int:
        """What the tree holds now, or 0 if this look is skipped. Slow looks get a twentieth of the time."""
        now = time.monotonic()
        if now >= self.next_search:
            self.tree = processes.descendants()
            self.next_search = now + max(
                20 * (time.monotonic() - now), min(0.25, (now - self.stage_began) / 10)
            )
        if self.busy_at_first is None and self.tree and self.outcome.started:
            self.busy_at_first = processes.processor_seconds(self.tree)
        sizes = [processes.resident_bytes([process]) for process in self.tree]
        largest = max(sizes, default=0)
        if sum(sizes) - largest < 2**25 or sum(sizes) <= self.peak:
            return sum(sizes)
        if now < self.next_close_look:
            return largest
        used = processes.proportional_bytes(self.tree)
        self.next_close_look = now + 20 * (time.monotonic() - now)
        return max(used, largest)

    def _end(self, how: Status, message: str) -> None:
        if self.outcome.ending is None:
            self.outcome, self.answered = replace(self.outcome, ending=how, message=message), False

    def _final(self) -> Outcome:
        """An answer that came over a limit does not count, whether or not we caught it at the time."""
        outcome = replace(self.outcome, peak_memory=max(self.peak, self.outcome.peak_memory))
        if self._stage() == "on the clock":
            outcome = replace(outcome, seconds=time.monotonic() - self.stage_began)
        time_limit, memory_limit = self.job.task.time_limit, self.job.memory_limit
        if outcome.ending == "crashed" and logged(_NO_MEMORY, LOG):
            return replace(outcome, ending="memout", message="the solver could not get more memory")
        if outcome.ending in (*CLAIMS, "gave-up", "stopped"):
            void = replace(outcome, objective=None, values=None, names=None, file=None)
            void = replace(void, bound=None, duals=None, ray=None)
            if memory_limit and outcome.peak_memory > memory_limit:
                message = f"it went over the memory limit of {human_bytes(memory_limit)}"
                return replace(void, ending="memout", message=message)
            if (outcome.seconds or 0) > time_limit:
                message = f"it finished after the limit of {time_limit:g} s"
                return replace(void, ending="timeout", message=message)
        return outcome
