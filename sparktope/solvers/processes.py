"""Keeping hold of a tree of processes, without root or cgroups."""

import ctypes
import os
import signal
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36


@cache
def _libc() -> ctypes.CDLL:
    return ctypes.CDLL(None)


def adopt_orphans() -> None:
    """Keep this process the ancestor of every descendant, even of one that detaches itself."""
    if sys.platform == "linux":
        _libc().prctl(_PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1))


def die_with_parent() -> None:
    if sys.platform == "linux":
        _libc().prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))


def die_first_when_memory_runs_out() -> None:
    """Have the kernel pick the solver, and not the run, if the whole machine runs out."""
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")


def flush_c_streams() -> None:
    _libc().fflush(None)


def peak_bytes(*, of_children: bool = False) -> int:
    """The most memory that this process, or any one finished child, has held."""
    import resource

    who = resource.RUSAGE_CHILDREN if of_children else resource.RUSAGE_SELF
    return resource.getrusage(who).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def resident_bytes(processes: Iterable[psutil.Process]) -> int:
    """Quick, but it counts a page once for each process that shares it."""
    return _total(processes, lambda process: process.memory_info().rss)


def proportional_bytes(processes: Iterable[psutil.Process]) -> int:
    """Slow, but it counts a shared page once."""

    def share(process: psutil.Process) -> int:
        usage = process.memory_full_info()
        return int(getattr(usage, "pss", usage.uss))

    return _total(processes, share)


def processor_seconds(processes: Iterable[psutil.Process]) -> float:
    return _total(processes, lambda process: round(1000 * sum(process.cpu_times()[:2]))) / 1000


def _total(processes: Iterable[psutil.Process], measure: Callable[[psutil.Process], int]) -> int:
    total = 0
    for process in processes:
        with suppress(psutil.Error):
            total += measure(process)
    return total


def kill_all(find: Callable[[], list[psutil.Process]]) -> None:
    """Kill what `find` gives, and look again, since a process may fork before it dies."""
    while living := [process for process in find() if _kill(process)]:
        psutil.wait_procs(living, timeout=0.02)


def _kill(process: psutil.Process) -> bool:
    try:
        if process.status() == psutil.STATUS_ZOMBIE and process.num_threads() <= 1:
            return False
        process.kill()
    except psutil.Error:
        return False
    return True


def descendants() -> list[psutil.Process]:
    return psutil.Process().children(recursive=True)


def session_members(session: int) -> list[psutil.Process]:
    members = []
    for pid in psutil.pids():
        with suppress(OSError, psutil.Error):
            if os.getsid(pid) == session:
                members.append(psutil.Process(pid))
    return members
