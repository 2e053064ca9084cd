"""Running a solver's program from a plugin, and following what it prints."""

import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from sparktope.solvers.plugin import CrashError, SolverError, UnavailableError

_CRASHES = ("SIGSEGV", "SIGABRT", "SIGFPE", "SIGILL", "SIGBUS")


def find_program(name: str) -> str:
    if path := shutil.which(name):
        return path
    raise UnavailableError(f"there is no program '{name}' to run")


def printed(arguments: Sequence[str]) -> str:
    command = [find_program(arguments[0]), *arguments[1:]]
    ended = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    return ended.stdout.decode(errors="replace")


def printed_version(arguments: Sequence[str], pattern: str) -> str:
    if found := re.search(pattern, printed(arguments)):
        return found[1]
    raise UnavailableError(f"'{' '.join(arguments)}' printed no version")


@contextmanager
def running(
    arguments: Sequence[str], directory: Path, output: int | None = None
) -> "Iterator[subprocess.Popen[bytes]]":
    """A program that ends with the block, and on Linux also if this process is killed.

    For that it holds one end of a pipe, which the kernel is told to kill it over when our end closes. To ask
    for a signal from inside the child would force a full fork, which takes longer than a small solve.
    """
    import fcntl

    theirs, ours = os.pipe()
    try:
        with subprocess.Popen(
            arguments, cwd=directory, stdout=output, stderr=output, pass_fds=[theirs]
        ) as process:
            try:
                if sys.platform == "linux":
                    fcntl.fcntl(theirs, fcntl.F_SETOWN, process.pid)
                    fcntl.fcntl(theirs, fcntl.F_SETSIG, signal.SIGKILL)
                    fcntl.fcntl(theirs, fcntl.F_SETFL, os.O_ASYNC)
                yield process
            finally:
                process.kill()
    finally:
        os.close(theirs)
        os.close(ours)


def follow(arguments: Sequence[str], directory: Path, on_line: Callable[[str], None]) -> int:
    """Run a program, log its lines and pass each on as it is printed. Gives the exit status.

    The lines time its stages, so it prints to a terminal: it would hold them back from a pipe.
    """
    import tty

    ours, theirs = os.openpty()
    tty.setraw(theirs)
    with (
        os.fdopen(ours, "rb", 0) as terminal,
        os.fdopen(theirs, "wb", 0) as output,
        running(arguments, directory, theirs) as process,
    ):
        output.close()  # so that the terminal ends with the program
        for line in _logged_lines(terminal.fileno()):
            on_line(line.decode(errors="replace").strip())
        return process.wait()


def _logged_lines(terminal: int) -> Iterator[bytes]:
    sys.stdout.flush()
    unfinished = b""
    while more := _read(terminal):
        os.write(1, more)
        *lines, unfinished = (unfinished + more).split(b"\n")
        yield from lines
    if unfinished:
        yield unfinished


def _read(terminal: int) -> bytes:
    """Linux ends a terminal's output with an error. The first can overtake what was printed just before."""
    for _ in range(2):
        with suppress(OSError):
            return os.read(terminal, 2**16)
    return b""


def ending(status: int) -> str:
    """How a process ended, from its exit status as `subprocess` gives it."""
    if status >= 0:
        return f"exited with status {status}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"


def crashed(status: int) -> bool:
    """A shell or another wrapper exits with 128 plus the number of the signal that killed its child."""
    return any(getattr(signal, name) in (-status, status - 128) for name in _CRASHES)


def require_success(name: str, status: int) -> None:
    if crashed(status):
        cause = (
            f", as a wrapper does after signal {status - 128} ({signal.strsignal(status - 128)})"
            if status > 0
            else ""
        )
        raise CrashError(f"{name} {ending(status)}{cause}")
    if status:
        raise SolverError(f"{name} {ending(status)}")
