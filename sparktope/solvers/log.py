"""Reading back a solve's own log, for facts that a solver's library prints but does not return."""

import os
import re
import sys

from sparktope.solvers.processes import flush_c_streams

_END_BYTES = 2**20  # of a long log, only the two ends are searched


def logged(pattern: str, log: int = 1) -> bool:
    return re.search(pattern, _log_text(log), re.MULTILINE) is not None


def last_logged(pattern: str) -> str:
    """What the pattern's one group matched the last time, or nothing."""
    found = re.findall(pattern, _log_text(), re.MULTILINE)
    return str(found[-1]) if found else ""


def last_logged_number(pattern: str) -> int | None:
    found = last_logged(pattern)
    return int(found) if found else None


def _log_text(log: int = 1) -> str:
    """In a worker, standard output is the log file, open for reading too."""
    sys.stdout.flush()
    flush_c_streams()
    tail = max(_END_BYTES, os.fstat(log).st_size - _END_BYTES)
    return (os.pread(log, _END_BYTES, 0) + os.pread(log, _END_BYTES, tail)).decode(errors="replace")
