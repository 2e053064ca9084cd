"""One of a directory's LPs in memory, for a solver that reads no files."""

from pathlib import Path

from sparktope.benchmarking.directory.instance_files import checked_path, read_reference
from sparktope.benchmarking.directory.manifest import read_manifest
from sparktope.models.built import read_arrays
from sparktope.models.model import KnownModel


def load_lp(directory: str | Path, instance: str) -> KnownModel:
    """Minimise `cost @ x`, with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`."""
    directory = Path(directory)
    chosen = read_manifest(directory).instance(instance)
    arrays = read_arrays(checked_path(directory, chosen.models()[0], for_a_solver=False), chosen.columns)
    return KnownModel(**vars(arrays), reference=read_reference(directory, chosen), optimum=chosen.optimum)
