"""Running a solver's program from a plugin, and following what it prints."""

import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from sparktope.solvers.plugin import CrashError, SolverError, UnavailableError
from sparktope.solvers.processes import die_with_parent

_CRASHES = ("SIGSEGV", "SIGABRT", "SIGFPE", "SIGILL", "SIGBUS")


def find_program(name: str) -> str:
    if path := shutil.which(name):
        return path
    raise UnavailableError(f"there is no program '{name}' to run")


def printed(arguments: Sequence[str]) -> str:
    command = [find_program(arguments[0]), *arguments[1:]]
    return subprocess.run(command, capture_output=True, text=True, errors="replace", check=False).stdout


def printed_version(arguments: Sequence[str], pattern: str) -> str:
    if found := re.search(pattern, printed(arguments)):
        return found[1]
    raise UnavailableError(f"'{' '.join(arguments)}' printed no version")


def follow(arguments: Sequence[str], directory: Path, on_line: Callable[[str], None]) -> int:
    """Run a program, log its lines and pass each on as it is printed. Gives the exit status.

    The lines time its stages, so it prints to a terminal: it would hold them back from a pipe.
    """
    import pty
    import tty

    ours, theirs = pty.openpty()
    tty.setraw(theirs)
    process = subprocess.Popen(
        arguments, cwd=directory, stdout=theirs, stderr=theirs, preexec_fn=die_with_parent
    )
    os.close(theirs)
    for line in _lines(ours):
        sys.stdout.write(line)
        sys.stdout.flush()
        on_line(line.strip())
    return process.wait()


def _lines(terminal: int) -> Iterator[str]:
    with open(terminal, errors="replace") as lines:
        try:
            yield from lines
        except OSError:  # how Linux ends a terminal's output
            return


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
