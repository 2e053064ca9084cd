"""A user's own solver: a program that is given a model and writes a solution file."""

import hashlib
import re
import subprocess
from functools import partial
from pathlib import Path

from sparktope.files import sha256_of
from sparktope.solvers.executables import find_program, require_success
from sparktope.solvers.job import Command
from sparktope.solvers.plugin import FORMATS, Answer, Clock, Plugin, SolverError, Task
from sparktope.solvers.processes import die_with_parent

# Not every file among the arguments: the solver may write to one, such as a log.
_SCRIPT = re.compile(r".{1,250}\.(py|sh|jl|jar|js|rb|pl|R|m)")


def command_plugin(command: Command) -> Plugin:
    return Plugin(partial(_version, command), partial(_solve, command), command.formats or FORMATS)


def _program(command: Command) -> str:
    first = command.arguments[0]
    return find_program(str(command.directory / first) if "/" in first else first)


def _version(command: Command) -> str:
    """A hash of the program and any script that it is given, so that an edit outdates its results."""
    scripts = [command.directory / word for word in command.arguments[1:] if _SCRIPT.fullmatch(word)]
    hashes = "".join(sha256_of(file) for file in [Path(_program(command)), *scripts] if file.is_file())
    return "sha256:" + hashlib.sha256(hashes.encode()).hexdigest()[:12]


def _solve(command: Command, task: Task, clock: Clock) -> Answer:
    solution = task.scratch / "solution.sol"
    known = {"model": task.model, "solution": solution, "time_limit": f"{task.time_limit:g}"}
    arguments = [
        re.sub(r"\{\{\s*(\w+)\s*\}\}", lambda name: str(known.get(name[1], name[0])), word)
        for word in command.arguments[1:]
    ]
    status = subprocess.call(
        [_program(command), *arguments], cwd=command.directory, preexec_fn=die_with_parent
    )
    clock.stop()
    if not solution.is_file() and clock.ran_out:
        return Answer("timeout")
    require_success("the command", status)
    if not solution.is_file():
        raise SolverError("the command wrote no solution file")
    return Answer("optimal", file=solution)
