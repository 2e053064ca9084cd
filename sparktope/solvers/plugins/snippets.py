"""These helpers build the lines for a bug report, which run a solver without Sparktope."""

import shlex
from collections.abc import Sequence
from contextlib import suppress

from sparktope.solvers.plugin import Option, Snippet, Task

ANSWER_FILE = "answer.sol"


def python_snippet(lines: Sequence[str], point: Sequence[str]) -> Snippet:
    return Snippet("python", "\n".join(lines), "\n".join(point))


def shell_snippet(words: Sequence[str], heading: int) -> Snippet:
    """The command writes `ANSWER_FILE`, in which `heading` lines come before the point."""
    code = f"{shlex.join(words)}\nhead -n {heading} {ANSWER_FILE}"
    return Snippet("sh", code, f"tail -n +{heading + 1} {ANSWER_FILE}")


def settings(task: Task, threads: str, time_limit: str) -> list[tuple[str, Option]]:
    """List what a plugin sets, in its order: one thread, the task's options, and the time limit."""
    options = {threads: 1, **task.options, time_limit: task.time_limit}
    return [(name, literal(value)) for name, value in options.items()]


def literal(value: Option) -> Option:
    """A suite may give a truth value or a number as text, and a whole number as a float."""
    if isinstance(value, str):
        with suppress(ValueError):
            return literal(float(value))
        return {"on": True, "true": True, "off": False, "false": False}.get(value.lower(), value)
    if isinstance(value, float):
        finite = max(-1e300, min(1e300, value))  # Python has no literal for infinity.
        return int(value) if abs(value) < 2**31 and value.is_integer() else finite
    return value
