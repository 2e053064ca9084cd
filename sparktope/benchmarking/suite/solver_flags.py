"""A solver described by flags, read by the same rules as one in a suite file."""

import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sparktope.benchmarking.directory.quantities import require_tolerance
from sparktope.benchmarking.suite.plan_texts import safe_stem
from sparktope.benchmarking.suite.schema import argument_list, option_value, safe_name
from sparktope.benchmarking.suite.yaml_tree import Bare
from sparktope.errors import InputError, nearest
from sparktope.solvers.config import PLACEHOLDER, SolverConfig
from sparktope.solvers.plugin import FORMATS, Option
from sparktope.solvers.registry import plugin_names
from sparktope.solvers.selection import choose_solvers

_EXAMPLE = "write it like --command './solver {{model}} {{solution}}'"


@dataclass(frozen=True)
class SolverFlags:
    solvers: Sequence[str] = ()
    command: str | None = None
    format: str | None = None
    promise: float | None = None
    options: Sequence[str] = ()
    name: str | None = None

    def solvers_to_run(
        self, suite: Sequence[SolverConfig], named: Sequence[SolverConfig]
    ) -> list[str | SolverConfig]:
        """Given the suite's solvers and those that earlier runs named. An empty list means the suite's."""
        require_tolerance("promise", self.promise)
        taken = {*plugin_names(), *(config.name.lower() for config in suite)}
        if self.command is not None:
            return [*self.solvers, self._command_config(taken)]
        if self.format:
            raise InputError("--format is for --command", hint="a plugin chooses its own format")
        if not self.options and self.name is None and self.promise is None:
            return [*self.solvers]
        chosen = choose_solvers(self.solvers, [*suite, *named] if self.solvers else suite)
        if len(chosen) != 1:
            raise InputError(
                "--option, --promise and --name are for one solver", hint="choose it with --solver"
            )
        [config] = chosen
        if config.command and self.options:
            raise InputError("a command takes no --option", hint="put it among the command's arguments")
        name = config.name if self.name in (None, config.name) else self._new_name(taken)
        options = {**config.options, **_options(self.options)}
        return [
            replace(config, name=name, options=options, promise=self.promise or config.promise, place=None)
        ]

    def _command_config(self, taken: set[str]) -> SolverConfig:
        if self.options:
            raise InputError("a command takes no --option", hint="put it among the command's arguments")
        if (wanted := (self.format or "mps").lower()) not in FORMATS:
            raise InputError(f"'{self.format}' is not a format", hint=nearest(wanted, FORMATS))
        words = _words(self.command or "")
        if self.name is None:
            program = next((word for word in words[:3] if word.endswith((".py", ".sh", ".jl"))), words[0])
            name = safe_stem(Path(program).stem)
            name += "-command" * (name.lower() in taken)
        else:
            name = self._new_name(taken)
        return SolverConfig(
            name, "command", command=words, formats=(wanted,), directory=Path.cwd(), promise=self.promise
        )

    def _new_name(self, taken: set[str]) -> str:
        if (name := safe_name(self.name)).lower() in taken:
            hint = f"choose another, such as {name}-new, so that their results stay apart"
            raise InputError(f"'{name}' is the name of a plugin or of one of the suite's solvers", hint=hint)
        return name


def _words(line: str) -> tuple[str, ...]:
    try:
        words = shlex.split(PLACEHOLDER.sub(r"{{\1}}", line))
    except ValueError as error:
        raise InputError(f"--command cannot be split into words: {error}", hint="check its quotes") from error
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
