"""Reading a model in either dialect."""

from pathlib import Path

from sparktope.staircase.objective import Objective
from sparktope.staircase.reading.lp_file import read_lp
from sparktope.staircase.reading.mps_file import read_mps
from sparktope.staircase.reading.scanner import scanning
from sparktope.staircase.reading.sections import RowListener
from sparktope.staircase.writing.dialects import dialect_of


def read_model(path: Path, columns: int, listener: RowListener) -> Objective:
    """Stream the rows of a file that should have so many columns, and return the rest of it."""
    read = read_lp if dialect_of(path) == "lp" else read_mps
    with scanning(path) as scanner:
        return read(scanner, columns, listener)
