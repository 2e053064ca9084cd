"""Reading back a solve's own log, for facts that a solver's library prints but does not return."""

import os
import re
import sys

from sparktope.solvers.processes import flush_c_streams

_END_BYTES = 2**20  # of a long log, only the two ends are searched


def logged(phrase: str) -> bool:
    return phrase in _log_text()


def last_logged_number(pattern: str) -> int | None:
    found = re.findall(pattern, _log_text(), re.MULTILINE)
    return int(found[-1]) if found else None


def _log_text() -> str:
    """In a worker, standard output is the log file, open for reading too."""
    sys.stdout.flush()
    flush_c_streams()
    tail = max(_END_BYTES, os.fstat(1).st_size - _END_BYTES)
    return (os.pread(1, _END_BYTES, 0) + os.pread(1, _END_BYTES, tail)).decode(errors="replace")
