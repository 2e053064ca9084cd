"""Reading a user's model file, and refusing one that is too large"""

import gzip
from pathlib import Path

import numpy as np
from scipy.sparse import random_array

from benchmarks.commands import command
from benchmarks.tools import print_table
from sparktope.models.model import Model
from sparktope.models.reading.model_file import MAX_BYTES
from sparktope.models.writing import write_model

READ = """
import contextlib, sys, scipy.sparse
from sparktope.errors import InputError
from sparktope.models.reading import read_model_file
with contextlib.suppress(InputError):
    read_model_file(sys.argv[1])
"""
SIZE = 40_000  # rows and columns, with ten entries in each


def measure(scratch: Path) -> None:
    rng, ones = np.random.default_rng(0), np.ones(SIZE)
    matrix = random_array((SIZE, SIZE), density=10 / SIZE, format="csr", rng=rng)
    matrix.data = np.ceil(100 * matrix.data)
    for name in ("sparse.mps", "sparse.lp"):
        write_model(scratch / name, Model(ones, matrix, -np.inf * ones, ones, 0 * ones, ones), "sparse")
    terms = "".join(f"+x{j}" for j in range(15 * SIZE))  # the most memory for each byte
    (scratch / "only-names.lp").write_text(f"Minimize\n x0\nSubject To\n {terms} <= 1\nEnd\n")
    with (scratch / "too-large.mps").open("wb") as file:
        file.truncate(8 * MAX_BYTES)
    (scratch / "too-large.mps.gz").write_bytes(gzip.compress(b"\n" * (MAX_BYTES // 8), 1) * 64)
    idle, rows = command("python", "-P", "-c", READ, scratch / "absent"), []
    for path in sorted(scratch.iterdir()):
        usage, size = command("python", "-P", "-c", READ, path), path.stat().st_size / 1e6
        more = usage.megabytes - idle.megabytes
        rows.append(
            (path.name, size, usage.seconds - idle.seconds, more, "" if "too" in path.name else more / size)
        )
    print_table(("file", "MB", "s", "more memory, MB", "times the file"), rows)
