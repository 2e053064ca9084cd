"""Times and sizes are read as people write them."""

import re

from sparktope.errors import InputError

MAX_SECONDS = 365 * 86400

_QUANTITY = r"((?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d{1,3})?)\s*([a-z]*)\s*"
_SECONDS = {
    "ms": 0.001,
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
    **dict.fromkeys(("d", "day", "days"), 86400),
}
_BYTES = {
    **dict.fromkeys(("", "b", "bytes"), 1),
    **{f"{prefix}b": 1000**power for power, prefix in enumerate("kmgt", 1)},
    # A bare letter is binary, as it is for Slurm, Docker and Java.
    **{prefix + end: 1024**power for power, prefix in enumerate("kmgt", 1) for end in ("", "i", "ib")},
}


def parse_seconds(value: str | float) -> float:
    """Read a time such as `60`, `60s`, `2m`, `1h 30m`, `1:30:00` or `1e4`."""
    text = str(value).strip().lower()
    hint = "write a time above 0 and up to a year, such as 60, 90s, 2m or 1.5h"
    if re.fullmatch(r"\d+:\d\d", text):
        raise InputError(f"'{value}' could be hours and minutes, or minutes and seconds", hint=hint)
    text = re.sub(r"^(\d+):([0-5]\d):([0-5]\d)$", r"\1h\2m\3s", text)
    seconds = 0.0
    if match := re.fullmatch(_QUANTITY, text[:60]):
        seconds = float(match[1]) * _SECONDS.get(match[2] or "s", 0)
    elif len(text) <= 60 and not re.sub(_QUANTITY, "", text):
        parts = re.findall(_QUANTITY, text)
        if all(unit in _SECONDS for _, unit in parts):
            seconds = sum(float(number) * _SECONDS[unit] for number, unit in parts)
    if len(text) > 60 or not 0 < seconds <= MAX_SECONDS:
        raise InputError(f"'{text[:60]}' is not a time limit", hint=hint)
    return seconds


def parse_bytes(value: str | float) -> int:
    """Read a size such as `8GB` (decimal), `8 GiB` or `8G` (binary), or `8e9`."""
    text = str(value).strip().lower()
    match = re.fullmatch(_QUANTITY, text) if len(text) <= 60 else None
    count = float(match[1]) * _BYTES.get(match[2], 0) if match else 0
    hint = "write 1MB or more, with its unit, such as 500MB, 8GB or 8 GiB"
    if match and not match[2] and count < 1e6:
        raise InputError(f"'{value}' has no unit, and as bytes it is too little memory", hint=hint)
    if not 1e6 <= count < 2**62:
        raise InputError(f"'{str(value)[:60]}' is not a memory limit", hint=hint)
    return round(count)
