"""A solver described by flags, read by the same rules as one in a suite file."""

import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sparktope.benchmarking.suite.plan_texts import safe_stem
from sparktope.benchmarking.suite.schema import argument_list, option_value, safe_name
from sparktope.benchmarking.suite.yaml_tree import Bare
from sparktope.errors import InputError, nearest
from sparktope.solvers.config import SolverConfig, plugin_of
from sparktope.solvers.job import require_promise
from sparktope.solvers.plugin import FORMATS, Option
from sparktope.solvers.plugins.command import PLACEHOLDER, placeholders_in
from sparktope.solvers.registry import plugin_names
from sparktope.solvers.selection import choose_solvers, function_config

_EXAMPLE = "write it like --command './solver {{model}} {{solution}}'"


@dataclass(frozen=True)
class SolverFlags:
    solvers: Sequence[str] = ()
    command: str | None = None
    format: str | None = None
    promise: float | None = None
    options: Sequence[str] = ()
    name: str | None = None
    function: str | None = None
    gap: float | None = None
    switches: Sequence[str] = ()

    def solvers_to_run(
        self, suite: Sequence[SolverConfig], named: Sequence[SolverConfig]
    ) -> list[str | SolverConfig]:
        """`suite` and `named` are the solvers known by name. An empty list stands for the suite's solvers."""
        self._require_consistent()
        taken = {*plugin_names(), *(config.name.lower() for config in suite)}
        if self.command is not None or self.function is not None:
            own = self._command_config() if self.function is None else function_config(self.function)
            name = own.name + f"-{own.plugin}" * (own.name.lower() in taken)
            name = name if self.name is None else self._new_name(taken)
            return [*self.solvers, replace(own, name=name, promise=self.promise, gap=self.gap)]
        if not self.options and self.name is None and self.promise is None and self.gap is None:
            return [*self.solvers]
        chosen = choose_solvers(self.solvers, [*suite, *named] if self.solvers else suite)
        if len(chosen) != 1:
            message = "--option, --promise, --gap and --name are for one solver"
            raise InputError(message, hint="choose it with --solver")
        [config] = chosen
        if self.options and (config.command or config.function):
            raise _no_options(plugin_of(config))
        name = config.name if self.name in (None, config.name) else self._new_name(taken)
        options = {**config.options, **_options(self.options)}
        promise, gap = self.promise or config.promise, config.gap if self.gap is None else self.gap
        return [replace(config, name=name, options=options, promise=promise, gap=gap, place=None)]

    def _require_consistent(self) -> None:
        require_promise(self.promise, self.gap)
        if self.command is not None and self.function is not None:
            raise InputError("a solver is a command or a function, not both", hint="run one after the other")
        if self.options and (self.command is not None or self.function is not None):
            raise _no_options("command" if self.function is None else "function")
        if self.command is None and self.format:
            raise InputError("--format is for --command", hint="a plugin chooses its own format")
        if self.command is None and self.switches:
            raise InputError("--switch is for --command", hint="a plugin lists its own switches")

    def _command_config(self) -> SolverConfig:
        if (wanted := (self.format or "mps").lower()) not in FORMATS:
            raise InputError(f"'{self.format}' is not a format", hint=nearest(wanted, FORMATS))
        words = _words(self.command or "")
        if self.switches and "switches" not in placeholders_in(words):
            raise InputError("--command has no {{switches}}", hint="write that where a switch is to go")
        for switch in self.switches:
            if not _split("--switch", switch):
                raise InputError("--switch is empty", hint="write it like --switch=--no-presolve")
        program = next((word for word in words[:3] if word.endswith((".py", ".sh", ".jl"))), words[0])
        config = SolverConfig(safe_stem(Path(program).stem), "command", command=words, formats=(wanted,))
        return replace(config, directory=Path.cwd(), switches=tuple(self.switches))

    def _new_name(self, taken: set[str]) -> str:
        if (name := safe_name(self.name)).lower() in taken:
            hint = f"choose another, such as {name}-new, so that their results stay apart"
            raise InputError(f"'{name}' is the name of a plugin or of one of the suite's solvers", hint=hint)
        return name


def _no_options(what: str) -> InputError:
    hint = "put it among the command's arguments" if what == "command" else "set it inside the function"
    return InputError(f"a {what} takes no --option", hint=hint)


def _split(flag: str, line: str) -> list[str]:
    try:
        return shlex.split(PLACEHOLDER.sub(r"{{\1}}", line))
    except ValueError as error:
        raise InputError(f"{flag} cannot be split into words: {error}", hint="check its quotes") from error


def _words(line: str) -> tuple[str, ...]:
    words = _split("--command", line)
    for word in words:
        if re.fullmatch(rf"\d?[<>]+(&\d|{PLACEHOLDER.pattern})?|\|\|?|&&", word):
            hint = """for a shell, write --command 'sh -c "..."', or call a script"""
            raise InputError(f"--command runs without a shell, so '{word}' would be an argument", hint=hint)
    if words:
        argument_list(words)
    for needed in ("{{model}}", "{{solution}}"):
        if not any(needed in word for word in words):
            raise InputError(f"--command has no {needed}", hint=_EXAMPLE)
    return tuple(os.path.expanduser(word) if word.startswith("~/") else word for word in words)  # noqa: PTH111


def _options(pairs: Sequence[str]) -> dict[str, Option]:
    options: dict[str, Option] = {}
    for pair in pairs:
        key, _, value = (part.strip() for part in pair.partition("="))
        if not key or not value:
            raise InputError(
                f"'--option {pair}' does not give an option a value", hint="write --option KEY=VALUE"
            )
        if key in options:
            raise InputError(f"the option '{key}' is given twice", hint="remove one")
        options[key] = option_value(Bare(value))
    return options
