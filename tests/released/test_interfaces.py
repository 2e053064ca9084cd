"""A program written against a release keeps working.

The JSON files here were dumped from those releases. Each has what its release added or changed.
"""

import hashlib
import inspect
import json
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

import sparktope
from sparktope.benchmarking.suite.plan import plan_suite


def released(name):
    return [
        pytest.param(key, value, id=f"{path.parent.name} {key}")
        for path in sorted(Path(__file__).parent.glob(f"*/{name}.json"))
        for key, value in json.loads(path.read_text()).items()
    ]


@pytest.mark.parametrize(("name", "old"), released("calls"))
def test_a_call_keeps_its_arguments_and_needs_no_new_one(name, old):
    new = [
        f"{each.kind.name.lower()} {each.name}" + ("" if each.default is each.empty else f"={each.default!r}")
        for each in inspect.signature(resolve_name(name)).parameters.values()
    ]
    by_position = [each for each in old if not each.startswith("keyword_only")]
    assert new[: len(by_position)] == by_position
    assert set(old) <= set(new)
    assert all("=" in each for each in set(new) - set(old))


@pytest.mark.parametrize(("command", "old"), released("commands"))
def test_a_command_keeps_its_flags_and_needs_no_new_one(command, old):
    program, name = command.split()
    parser = ArgumentParser(add_help=False)
    import_module(f"sparktope.cli.{'program' if program == 'sparktope' else 'bench'}.{name}").configure(
        parser
    )
    flags = {flag: action for action in parser._actions for flag in action.option_strings}
    positional = [action.metavar.strip("[]") for action in parser._actions if not action.option_strings]
    pairs = zip(old["positional"], positional, strict=True)
    assert all(set(was.split("|")) <= set(new.split("|")) for was, new in pairs)
    one = {1: None}  # both take one word
    assert {flag: one.get(flags[flag].nargs, flags[flag].nargs) for flag in old["flags"]} == old["flags"]
    assert all(set(choices) <= set(flags[flag].choices) for flag, choices in old["choices"].items())
    assert {action.option_strings[-1] for action in flags.values() if action.required} <= set(old["required"])


@pytest.mark.parametrize(("suite", "old"), released("suites"))
def test_a_shipped_suite_keeps_its_instances_with_their_programs_and_inputs(suite, old):
    new = {
        instance.name: hashlib.sha256((size.program.text + instance.input.text).encode()).hexdigest()[:12]
        for size in plan_suite(suite).sizes
        for instance in size.instances
    }
    assert new.items() >= old.items()


@pytest.mark.parametrize(
    "suite", sorted(Path(__file__).parent.glob("*/rows.yml")), ids=lambda path: path.parent.name
)
def test_a_program_keeps_its_lps(suite, tmp_path):
    built = sparktope.build(suite, tmp_path / "out").instances
    new = {each.name: [each.rows, each.files["lp"].content_sha256[:16]] for each in built}
    assert new == json.loads(suite.with_suffix(".json").read_text())
