"""The process between a run and a solver. It keeps a worker, replaces it, and leaves nothing running.

It has a session of its own, so it outlives a run that is killed: its standard input then closes, and it
kills the solver. It reads jobs there, until `None`, and writes each outcome to its standard output.
"""

import gc
import os
import pickle
import shutil
import signal
import sys
from contextlib import suppress
from dataclasses import replace
from typing import BinaryIO, NoReturn

from sparktope.solvers import processes
from sparktope.solvers.job import Job, Outcome
from sparktope.solvers.registry import BUILT_IN, load_plugin
from sparktope.solvers.watch import LOG, Watch
from sparktope.solvers.worker import work

MOST_GROWTH = 2**27  # bytes, of a worker since its first job
_STOP_SIGNALS = ("SIGTERM", "SIGHUP", "SIGINT")


def main() -> None:
    outcomes = os.fdopen(os.dup(1), "wb")
    os.dup2(LOG, 1)  # a library may print as it is imported
    processes.adopt_orphans()
    for name in _STOP_SIGNALS:
        signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))
    os.register_at_fork(after_in_child=outcomes.close)  # or the run could not tell that we have died
    warden = _Warden()
    job = None
    try:
        with suppress(EOFError, BrokenPipeError):  # the run has been killed
            while (job := pickle.load(sys.stdin.buffer)) and (outcome := warden.do(job)):
                outcomes.write(pickle.dumps(outcome))
                outcomes.flush()
    finally:
        warden.dismiss()
        if job:
            shutil.rmtree(job.temporary or job.task.scratch, ignore_errors=True)


class _Warden:
    def __init__(self) -> None:
        self.worker: _Worker | None = None
        self.last: tuple[Job, Outcome] | None = None

    def do(self, job: Job) -> Outcome | None:
        """The job's outcome, or `None` if the run has gone away."""
        if self.last and self.last[0].solver == job.solver:
            job = self._warmed(job, self.last[1])
        else:
            self.dismiss()
        os.ftruncate(LOG, 0)
        worker = self.worker = self.worker or _Worker()
        with suppress(BrokenPipeError):  # the watch finds it dead
            os.write(worker.jobs, pickle.dumps(job))
        watch = Watch(job, worker.pid, worker.news)
        if (outcome := watch.until_the_end()) is None:
            return None
        worker.first_peak = worker.first_peak or outcome.peak_memory
        is_sound = watch.answered and outcome.ending not in ("error", "crashed", "memout")
        has_grown = outcome.peak_memory > worker.first_peak + MOST_GROWTH
        # A user's command may leave processes behind, and has no library to keep loaded.
        if not is_sound or has_grown or not isinstance(job.solver, str):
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
        elif not self.worker and isinstance(job.solver, str):
            return job  # its `version` is where it imports its library
        return replace(job, version=description.version)

    def dismiss(self) -> None:
        if worker := self.worker:
            self.worker = None
            with suppress(OSError):
                os.killpg(worker.pid, signal.SIGKILL)
                os.waitpid(worker.pid, 0)
            for pipe in worker.pipes:
                os.close(pipe)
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


class _Worker:
    """We hold both ends of its news, so that pipe never ends, and its death is seen by waiting for it."""

    def __init__(self) -> None:
        (its_jobs, self.jobs), (self.news, its_news) = os.pipe(), os.pipe()
        self.pipes = self.jobs, self.news, its_news
        self.first_peak = 0
        self.pid = os.fork()
        if not self.pid:
            os.close(self.jobs)
            _become_worker(os.fdopen(its_jobs, "rb"), its_news)
        os.close(its_jobs)


def _become_worker(jobs: BinaryIO, news: int) -> NoReturn:
    def send(outcome: Outcome) -> None:
        sys.stdout.flush()
        processes.flush_c_streams()
        if len(outcome.message) > 2000:
            outcome = replace(outcome, message=outcome.message[:2000])
        print(pickle.dumps(outcome).hex(), file=lines, flush=True)

    try:
        os.setpgid(0, 0)
        for name in _STOP_SIGNALS:
            signal.signal(getattr(signal, name), signal.SIG_DFL)
        processes.die_with_parent()
        processes.die_first_when_memory_runs_out()
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        lines = os.fdopen(news, "w")
        while True:
            job: Job = pickle.load(jobs)
            os.chdir(job.task.scratch)
            work(job, send)
    except SystemExit as error:
        os._exit(error.code if isinstance(error.code, int) else 1)
    finally:
        os._exit(0)
