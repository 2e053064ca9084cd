"""Following one job in a worker, and holding it to its limits."""

import os
import pickle
import select
import time
from dataclasses import replace

import psutil

from sparktope.files import human_bytes
from sparktope.models.status import CLAIMS, Status
from sparktope.solvers import processes
from sparktope.solvers.executables import crashed, ending
from sparktope.solvers.job import Job, Outcome
from sparktope.solvers.log import logged

START_SECONDS = 120  # for importing a solver and finding its licence
ANSWER_SECONDS = 600  # for handing over the vector
MAX_LOG_BYTES = 2**30
RUN = 0  # standard input
LOG = 2  # standard error
_POLL_SECONDS = 0.02
_NO_MEMORY = r"std::bad_alloc|memory allocation of \d+ bytes failed"  # what C++ and Rust say as they abort


def grace(time_limit: float) -> float:
    """How long after its limit a solver may take to stop by itself, and so finish its log."""
    return min(10.0, 0.5 + time_limit / 20)


class Watch:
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
        self.answered = True  # or else we ended it
        self.busy_at_first: float | None = None  # the processor time that it had used at the first look

    def until_the_end(self) -> Outcome | None:
        """The outcome, or `None` if the run has gone away."""
        while self.outcome.ending is None:
            exited, status = os.waitpid(self.worker, os.WNOHANG)
            if select.select([RUN, self.pipe], [], [], 0 if exited else _POLL_SECONDS)[0][:1] == [RUN]:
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
            void = replace(outcome, objective=None, has_vector=False, has_names=False, file=None)
            void = replace(void, bound=None, duals=None, ray=None)
            if memory_limit and outcome.peak_memory > memory_limit:
                message = f"it went over the memory limit of {human_bytes(memory_limit)}"
                return replace(void, ending="memout", message=message)
            if (outcome.seconds or 0) > time_limit:
                message = f"it finished after the limit of {time_limit:g} s"
                return replace(void, ending="timeout", message=message)
        return outcome
