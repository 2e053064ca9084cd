"""How far a printed number may be from the one that the solver had."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

DEFAULT_DIGITS = 6  # of printf's %g and of C++ streams, which drop trailing zeros
ENOUGH_TO_TELL = 8  # so many different short values are no accident
_DECIMAL = re.compile(r"[-+]?[0-9]*(?:[.,]([0-9]*))?(?:[eEdD]([-+]?[0-9]{1,4}))?")


def printed_slack(number: str) -> float:
    """Half a unit in the last place. A fraction is exact."""
    parts = _DECIMAL.fullmatch(number)
    return 0.5 * 10.0 ** min(int(parts[2] or 0) - len(parts[1] or ""), 300) if parts else 0.0


def value_slack(values: NDArray[np.float64], sample: Sequence[str], digits: int | None) -> tuple[float, bool]:
    """The most that printing may have moved a value, and whether the file shows that it was rounded so.

    `sample` holds some values as printed, and `digits` is what the format is known to keep.
    """
    places = [parts for word in sample if (parts := _DECIMAL.fullmatch(word)) and parts[1]]
    padded = len({len(parts[1]) for parts in places}) == 1 and any(
        len(parts[1]) > 1 and parts[1].endswith("0") for parts in places
    )
    if padded and digits is None and not re.search("[eEdD]", "".join(sample)):
        return printed_slack(places[0][0]), True
    broken = np.unique(np.abs(values[values != np.rint(values)]))
    seen = _digits_needed(broken)
    known = digits or (len(places[0][1]) + 1 if padded else None)
    shown = known is not None or seen >= DEFAULT_DIGITS or len(broken) >= ENOUGH_TO_TELL
    kept = max(seen, known or 0) if shown else DEFAULT_DIGITS
    largest = max(1.0, values.max(initial=0), -values.min(initial=0))
    return float(0.5 * 10.0 ** (np.floor(np.log10(largest)) + 1 - kept)), shown


def _digits_needed(sizes: NDArray[np.float64]) -> int:
    """The significant digits of the longest of these positive numbers; 16 for anything above 14."""
    sizes = sizes[sizes > 1e-290]
    mantissas = sizes / 10.0 ** np.floor(np.log10(sizes))
    for digits in range(1, 15):
        mantissas = mantissas[np.abs(mantissas - mantissas.round(digits - 1)) > 1e-14]
        if not len(mantissas):
            return digits
    return 16
