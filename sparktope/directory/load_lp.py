"""One of a directory's LPs in memory, for a solver that reads no files."""

from dataclasses import dataclass
from pathlib import Path

from sparktope.directory.instance_files import checked_path, read_reference
from sparktope.directory.manifest import read_manifest
from sparktope.lp.arrays.model import Floats, LpArrays
from sparktope.lp.arrays.read import read_arrays


@dataclass(frozen=True, eq=False)
class LoadedLp(LpArrays):
    reference: Floats  # the only optimal point
    optimum: int | float


def load_lp(directory: str | Path, instance: str) -> LoadedLp:
    """Minimise `cost @ x`, with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`."""
    directory = Path(directory)
    chosen = read_manifest(directory).instance(instance)
    arrays = read_arrays(checked_path(directory, chosen.models()[0]), chosen.columns)
    return LoadedLp(**vars(arrays), reference=read_reference(directory, chosen), optimum=chosen.optimum)
