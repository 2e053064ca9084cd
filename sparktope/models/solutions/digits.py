"""How far a printed number may be from the one that the solver had."""

import math
import re
from collections.abc import Sequence

import numpy as np

from sparktope.models.model import Floats

DEFAULT_DIGITS = 6  # of printf's %g and of C++ streams, which drop trailing zeros
ENOUGH_TO_TELL = 8  # so many different short values are no accident
NEGLIGIBLE = 1e-11  # some solvers print anything smaller as 0
SAMPLE = 200  # values. Missing the longest one only makes the slack larger
_DECIMAL = re.compile(r"[-+]?[0-9]*(?:[.,]([0-9]*))?(?:[eEdD]([-+]?[0-9]{1,4}))?")


def printed_slack(number: str) -> float:
    """Return half a unit in the last place. A fraction is exact."""
    parts = _DECIMAL.fullmatch(number)
    return 0.5 * 10.0 ** min(int(parts[2] or 0) - len(parts[1] or ""), 300) if parts else 0.0


def value_slack(
    values: Floats, sample: Sequence[str], digits: int | None
) -> tuple[float, Floats | None, bool]:
    """Return how far printing may have moved any value, and each one, and whether the file shows rounding.

    `sample` holds some values as printed, and `digits` is what the format is known to keep. The slack for
    each value is None if they are all alike or negligible.
    """
    largest = max(1.0, float(values.max(initial=0)), -float(values.min(initial=0)))
    if digits is None and (places := _padded_places(sample)):
        if not re.search("[eEdD]", "".join(sample)):
            return max(0.5 * 10.0**-places, math.ulp(largest) / 2), None, True
        digits = places + 1
    # A short whole number looks the same at any precision.
    telling = np.unique(np.abs(values[(values != np.rint(values)) | (np.abs(values) >= 10**DEFAULT_DIGITS)]))
    sizes = telling[:: 1 + len(telling) // SAMPLE].tolist()
    seen = max(map(_digits_of, sizes), default=1)
    shown = digits is not None or seen >= DEFAULT_DIGITS or len(telling) >= ENOUGH_TO_TELL
    kept = max(seen, digits or 0) if shown else DEFAULT_DIGITS
    most = max(0.5 * 10.0 ** (math.floor(math.log10(largest)) + 1 - kept), math.ulp(largest) / 2)
    if most <= NEGLIGIBLE:
        return most, None, shown
    # An unknown format may round to so many decimal places, and then small values have fewer digits.
    finest = min((printed_slack(repr(size)) for size in sizes if shown and size % 1), default=5 * 10.0**-kept)
    magnitudes = np.floor(np.log10(np.maximum(np.abs(values), NEGLIGIBLE)))
    each = np.maximum(5 * 10.0 ** (magnitudes - kept), NEGLIGIBLE if digits else finest)
    return most, np.minimum(each, most), shown


def _padded_places(sample: Sequence[str]) -> int | None:
    """Return the decimal places that every value has, if trailing zeros show that the format fixes them."""
    decimals = [parts[1] for word in sample if (parts := _DECIMAL.fullmatch(word)) and parts[1]]
    lengths = set(map(len, decimals))
    padded = len(lengths) == 1 and any(len(each) > 1 and each.endswith("0") for each in decimals)
    return lengths.pop() if padded else None


def _digits_of(size: float) -> int:
    """Count the significant digits, up to 16: a 17th only tells two doubles apart."""
    return min(16, len(repr(size).partition("e")[0].replace(".", "").strip("0")))
