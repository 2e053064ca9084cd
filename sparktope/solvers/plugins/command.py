"""A user's own solver: a program that is given a model and writes a solution file."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from sparktope.errors import InputError
from sparktope.solvers.executables import crashed, find_program, require_success, running
from sparktope.solvers.fingerprint import fingerprint
from sparktope.solvers.job import Command
from sparktope.solvers.placeholders import filled, placeholders_in
from sparktope.solvers.plugin import FORMATS, Answer, Clock, Options, Plugin, Promise, SolverError, Task


def command_plugin(command: Command) -> Plugin:
    return Plugin(
        partial(_version, command),
        partial(_solve, command),
        command.formats or FORMATS,
        promise=_promise,
        accuracy=(lambda accuracy: {"accuracy": accuracy}) if takes_accuracy(command.arguments) else None,
        integers=True,
    )


def takes_accuracy(arguments: Sequence[str]) -> bool:
    return "accuracy" in placeholders_in(arguments)


def _promise(options: Options) -> Promise:
    if "accuracy" not in options:
        return Promise()
    return Promise(float(options["accuracy"]), float(options["accuracy"]))


def _program(command: Command) -> str:
    first = command.arguments[0]
    return find_program(str(command.directory / first) if "/" in first else first)


def _version(command: Command) -> str:
    return fingerprint(Path(_program(command)), command.arguments[1:], command.directory)


def _solve(command: Command, task: Task, clock: Clock) -> Answer:
    solution = task.scratch / "solution.sol"
    known = {**task.options, "model": task.model, "solution": solution, "time_limit": f"{task.time_limit:g}"}
    arguments = filled(command.arguments[1:], known)
    with running([_program(command), *arguments], command.directory) as process:
        status = process.wait()
    clock.stop()
    written = solution.is_file()
    if not written and clock.ran_out and not crashed(status):
        return Answer("timeout")
    if status and (crashed(status) or not written or not _states_a_failure(solution, task)):
        require_success("the command", status)
    if not written:
        raise SolverError("the command wrote no solution file")
    return Answer("optimal", file=solution)  # unless the file says otherwise


def _states_a_failure(solution: Path, task: Task) -> bool:
    """Many programs exit with 1 when they find no optimum, and say why in the file."""
    from sparktope.models.solutions.solution import read_solution  # slow to import

    try:
        return read_solution(solution, task.size.columns or 0).status != "optimal"
    except InputError:
        return False
