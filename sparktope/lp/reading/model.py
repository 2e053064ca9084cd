"""Reading a model in either dialect."""

from pathlib import Path

from sparktope.lp.objective import Objective
from sparktope.lp.reading.lp_file import read_lp
from sparktope.lp.reading.mps_file import read_mps
from sparktope.lp.reading.scanner import scanning
from sparktope.lp.reading.sections import RowListener
from sparktope.lp.writing.dialects import dialect_of


def read_model(path: Path, columns: int, listener: RowListener) -> Objective:
    """Stream the rows of a file that should have so many columns, and return the rest of it."""
    read = read_lp if dialect_of(path) == "lp" else read_mps
    with scanning(path) as scanner:
        return read(scanner, columns, listener)
