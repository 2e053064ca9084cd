"""How far a printed number may be from the one that the solver had."""

import math
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

DEFAULT_DIGITS = 6  # of printf's %g and of C++ streams, which drop trailing zeros
ENOUGH_TO_TELL = 8  # so many different short values are no accident
SAMPLE = 200  # values. Missing the longest one only makes the slack larger
_DECIMAL = re.compile(r"[-+]?[0-9]*(?:[.,]([0-9]*))?(?:[eEdD]([-+]?[0-9]{1,4}))?")


def printed_slack(number: str) -> float:
    """Return half a unit in the last place. A fraction is exact."""
    parts = _DECIMAL.fullmatch(number)
    return 0.5 * 10.0 ** min(int(parts[2] or 0) - len(parts[1] or ""), 300) if parts else 0.0


def value_slack(values: NDArray[np.float64], sample: Sequence[str], digits: int | None) -> tuple[float, bool]:
    """Return the most that printing may have moved a value, and whether the file shows such rounding.

    `sample` holds some values as printed, and `digits` is what the format is known to keep.
    """
    largest = max(1.0, float(values.max(initial=0)), -float(values.min(initial=0)))
    if digits is None and (places := _padded_places(sample)):
        if not re.search("[eEdD]", "".join(sample)):
            return max(0.5 * 10.0**-places, math.ulp(largest) / 2), True
        digits = places + 1
    # A short whole number looks the same at any precision.
    telling = np.unique(np.abs(values[(values != np.rint(values)) | (np.abs(values) >= 10**DEFAULT_DIGITS)]))
    seen = max(map(_digits_of, telling[:: 1 + len(telling) // SAMPLE].tolist()), default=1)
    shown = digits is not None or seen >= DEFAULT_DIGITS or len(telling) >= ENOUGH_TO_TELL
    kept = max(seen, digits or 0) if shown else DEFAULT_DIGITS
    return max(0.5 * 10.0 ** (math.floor(math.log10(largest)) + 1 - kept), math.ulp(largest) / 2), shown


def _padded_places(sample: Sequence[str]) -> int | None:
    """Return the decimal places that every value has, if trailing zeros show that the format fixes them."""
    decimals = [parts[1] for word in sample if (parts := _DECIMAL.fullmatch(word)) and parts[1]]
    lengths = set(map(len, decimals))
    padded = len(lengths) == 1 and any(len(each) > 1 and each.endswith("0") for each in decimals)
    return lengths.pop() if padded else None


def _digits_of(size: float) -> int:
    """Count the significant digits, up to 16: a 17th only tells two doubles apart."""
    return min(16, len(repr(size).partition("e")[0].replace(".", "").strip("0")))
