"""A user's own solver: a program that is given a model and writes a solution file."""

import hashlib
import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from sparktope.errors import InputError
from sparktope.files import sha256_of
from sparktope.solvers.executables import crashed, find_program, require_success, running
from sparktope.solvers.job import Command
from sparktope.solvers.plugin import (
    FORMATS,
    Answer,
    Clock,
    OptionError,
    Options,
    Plugin,
    Promise,
    Snippet,
    SolverError,
    Switch,
    Task,
)
from sparktope.solvers.plugins.snippets import ANSWER_FILE

# Not every file among the arguments: the solver may write to one, such as a log.
_SCRIPT = re.compile(r".{1,250}\.(py|sh|jl|jar|js|rb|pl|R|m)")
_ELF = b"\x7fELF"
_PROGRAM_STARTS = (_ELF, b"#!", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe")  # the last two are macOS's
_SYSTEM = ("/bin/", "/lib/", "/lib64/", "/usr/bin/", "/usr/lib/", "/usr/lib64/")
_PATH = re.compile(r"[\w./+-]{1,250}")
_SCRIPT_BYTES = 2**16

PLACEHOLDERS = ("model", "solution", "time_limit", "accuracy", "switches")
# It takes any name, so that a mistyped one can be refused.
PLACEHOLDER = re.compile(r"\{\{\s*([^{}]*?)\s*\}\}")


def placeholders_in(words: Iterable[str]) -> list[str]:
    return PLACEHOLDER.findall(" ".join(words))


def filled(words: Iterable[str], values: Mapping[str, object]) -> list[str]:
    """A name that has no value stays as it is, and so does one within a value."""
    return [PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), word) for word in words]


def command_plugin(command: Command) -> Plugin:
    return Plugin(
        partial(_version, command),
        partial(_solve, command),
        command.formats or FORMATS,
        promise=_promise,
        accuracy=(lambda accuracy: {"accuracy": accuracy}) if takes_accuracy(command.arguments) else None,
        integers=True,
        switches=lambda: list(map(_switch, command.switches)),
        snippet=partial(_snippet, command),
    )


def takes_accuracy(arguments: Sequence[str]) -> bool:
    return "accuracy" in placeholders_in(arguments)


def _switch(words: str) -> Switch:
    """Switches that begin alike, as '--scale 0' and '--scale 4' do, are values of one option."""
    option, *value = re.split(r"\s+|=", words.strip(), maxsplit=1)
    return Switch(option, value[0] if value else True, "method")


def _switched(command: Command, options: Options) -> list[str]:
    """Fill in {{switches}}. Options may come from a stored hunt, so only listed ones reach the command."""
    listed = {(each.option, each.value): words for words in command.switches if (each := _switch(words))}
    chosen: list[str] = []
    for option, value in options.items():
        if (option, value) in listed:
            chosen += shlex.split(listed[option, value])
        elif option != "accuracy":
            raise OptionError(f"'{option}' is not among the command's switches")
    arguments: list[str] = []
    for word in command.arguments:
        is_alone = PLACEHOLDER.fullmatch(word) and placeholders_in([word]) == ["switches"]
        arguments += chosen if is_alone else filled([word], {"switches": shlex.join(chosen)})
    return arguments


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
    arguments = filled(_switched(command, task.options)[1:], known)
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


def _snippet(command: Command, task: Task) -> Snippet:
    """Paths are cut to their last part, since a bug report shows none of this machine's."""
    from sparktope.machine import anonymous

    known = {"model": task.model.name, "solution": ANSWER_FILE, "time_limit": f"{task.time_limit:g}"}
    arguments = _switched(command, task.options)
    words = (Path(word).name if Path(word).is_absolute() else anonymous(word) for word in arguments)
    return Snippet("sh", f"{shlex.join(filled(words, {**task.options, **known}))}\ncat {ANSWER_FILE}")


def _states_a_failure(solution: Path, task: Task) -> bool:
    """Many programs exit with 1 when they find no optimum, and say why in the file."""
    from sparktope.models.solutions.solution import read_solution  # slow to import

    try:
        return read_solution(solution, task.size.columns or 0).status != "optimal"
    except InputError:
        return False


def fingerprint(program: Path, arguments: Sequence[str], directory: Path) -> str:
    """It covers the program, the scripts that it is given, the programs that those name, and their libraries.

    A solver is often behind `env`, `sh -c` or a wrapper, and a rebuild may change only its shared library.
    """
    given = [program, *(directory / word for word in arguments if _SCRIPT.fullmatch(word))]
    given = [file for file in given if file.is_file()]
    named = [directory / word for word in (*arguments, *_PATH.findall(" ".join(arguments)))]
    words = (*arguments, *" ".join(arguments).split())  # The argument of `sh -c` holds several.
    named += [Path(found) for word in words if "/" not in word and (found := shutil.which(word))]
    named += [file for script in given for file in _named_in(script, directory)]
    programs = [file for file in dict.fromkeys(named) if _is_own(file) and _is_program(file)]
    libraries = [file for each in (program, *programs) for file in _libraries(each) if _is_own(file)]
    hashes = "".join(map(sha256_of, dict.fromkeys([*given, *programs, *libraries])))
    return "sha256:" + hashlib.sha256(hashes.encode()).hexdigest()[:12]


def _named_in(script: Path, directory: Path) -> Iterator[Path]:
    text = _start(script, _SCRIPT_BYTES)
    if b"\0" not in text:
        for word in _PATH.findall(text.decode(errors="replace")):
            yield from (directory / word, script.parent / word.lstrip("/"))  # as after $(dirname "$0")


def _libraries(program: Path) -> list[Path]:
    if not (ldd := shutil.which("ldd")) or _start(program, 4) != _ELF:
        return []
    listed = subprocess.run([ldd, program], capture_output=True, text=True, errors="replace", check=False)
    return [Path(path) for path in re.findall(r"=> (.+) \(0x", listed.stdout)]


def _is_own(file: Path) -> bool:
    """An update of the system is no new version of the solver."""
    return not str(file).startswith(_SYSTEM)


def _is_program(file: Path) -> bool:
    return os.access(file, os.X_OK) and file.is_file() and _start(file, 4).startswith(_PROGRAM_STARTS)


def _start(file: Path, count: int) -> bytes:
    try:
        with file.open("rb") as opened:
            return opened.read(count)
    except OSError:
        return b""
