"""Fitting the options that a suite gives to the types that a solver wants."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Literal

from sparktope.solvers.plugin import Option, OptionError, Options, Switch, SwitchKind

_SWITCH = {"on": True, "true": True, "1": True, "off": False, "false": False, "0": False}


class LackingSwitchesWarning(UserWarning):
    """The installed build of a solver does not take some of its plugin's switches. The message names them."""


def as_word(value: Option) -> str:
    """YAML reads a bare `off` as false, so a truth value becomes `on` or `off` again."""
    if isinstance(value, bool):
        return "on" if value else "off"
    return str(value)


def as_type_of(default: object, name: str, value: Option) -> Option:
    """Convert the value to the type of the option's default, if that loses nothing."""
    try:
        if isinstance(default, str):
            return as_word(value)
        if isinstance(default, bool):
            return _SWITCH[as_word(value).lower()]
        number = float(_SWITCH.get(as_word(value).lower(), value))
        if isinstance(default, float):
            return number
        if number.is_integer():
            return int(number)
    except (KeyError, ValueError, OverflowError):
        pass
    wanted = {"bool": "true or false", "float": "a number"}.get(type(default).__name__, "a whole number")
    raise OptionError(f"option '{name}' takes {wanted}, not '{value}'")


def refuse_time_limit(options: Options, *names: str) -> None:
    """The run's limit would override the solver's own option, and no option may be ignored."""
    for name in options:
        if _plain(name) in map(_plain, names):
            raise set_by_the_run(name)


def set_by_the_run(name: str) -> OptionError:
    return OptionError(f"option '{name}' is set by the run; use --time-limit or the suite's limits")


def switches_of(
    kind: SwitchKind, values: Mapping[str, Sequence[Option]], only: Literal["lp", "mip"] | None = None
) -> list[Switch]:
    """Make a switch for each value of each option."""
    return [Switch(option, value, kind, only=only) for option in values for value in values[option]]


def offered(candidates: Iterable[Switch], is_taken: Callable[[Switch], bool]) -> list[Switch]:
    """Keep the switches that this build of a solver takes, and warn of the others."""
    taken = {each: is_taken(each) for each in candidates}
    if lacking := [f"{each.option}={as_word(each.value)}" for each in taken if not taken[each]]:
        warnings.warn(", ".join(lacking), LackingSwitchesWarning, stacklevel=2)
    return [each for each in taken if taken[each]]


def _plain(name: str) -> str:
    """Several solvers take `time_limit`, `timeLimit` and `TIMELIMIT` for one name."""
    return name.lower().replace("_", "")
