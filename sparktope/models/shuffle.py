"""Putting rows and columns in a seeded order."""

import numpy as np

from sparktope.models.model import Model, Numbers


def shuffled(arrays: Model, seed: int) -> tuple[Model, Numbers, Numbers]:
    """Return the shuffled LP, and the old number of the row, and of the column, at each new position."""
    # numpy promises never to change a bit generator's raw stream. Its shuffles have no such promise.
    stream = np.random.PCG64(seed)
    rows, columns = (np.argsort(stream.random_raw(count), kind="stable") for count in arrays.matrix.shape)
    return arrays.select(rows, columns), rows, columns
