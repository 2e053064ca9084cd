"""This kernel matches text against fixed shapes, in which `#` stands for a count and `%` for an integer."""

import numpy as np

from sparktope.staircase.kernels.jit import kernel
from sparktope.staircase.rows import Bits, Integers

COUNT, INTEGER, MINUS, ZERO = b"#%-0"
LARGEST = 2**31 - 2


@kernel
def match_shapes(text: Bits, start: int, shapes: Bits, found: Integers) -> tuple[int, int]:
    """Fill columns of `found` with a shape's index and then its numbers, until no shape fits.

    Each row of `shapes` ends in a zero byte, and so does `text`. Returns where the matching
    stopped and how many shapes were found.
    """
    one = np.uint64(1)
    done, count, shape = np.uint64(start), 0, 0
    while shape < len(shapes) and count < found.shape[1]:
        at, place, field, fits = done, np.uint64(0), one, True
        while fits and shapes[shape, place]:
            wanted = shapes[shape, place]
            place += one
            if wanted != COUNT and wanted != INTEGER:
                fits = text[at] == wanted
                at += one
                continue
            negative = wanted == INTEGER and text[at] == MINUS
            at += np.uint64(negative)
            first, number = at, 0
            while np.uint8(text[at] - ZERO) < 10 and number <= LARGEST:
                number = 10 * number + int(np.int64(text[at])) - ZERO
                at += one
            # To a solver x07 and x7 are different columns, so no number may start with 0.
            fits = bool(at > first and number <= LARGEST and (text[first] != ZERO or at == first + one))
            found[field, count] = -number if negative else number
            field += one
        if fits:
            found[0, count] = shape
            done, count, shape = at, count + 1, 0
        else:
            shape += 1
    return int(np.int64(done)), count
