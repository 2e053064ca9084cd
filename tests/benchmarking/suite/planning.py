"""Throwaway suites made from a few strings."""

from dataclasses import replace

import pytest

from sparktope.benchmarking.suite.plan import plan_suite
from sparktope.errors import InputError
from sparktope.shipped_files import shipped_root

EXAMPLE = """\
name: matching
families:
  - name: mm
    program: ../programs/matching.spk      # paths are relative to the suite file
    problem: matching                      # optional: supplies the oracle and the generators
    params: {word: bits(n)}                # compile-time expressions
    sizes:
      - {n: 8, steps: 4000, phases: {init: {last: 6*n**2+n+1}, main: {first: 307}}}
      - {n: 10}                            # takes the family's steps and phases
    steps: auto                            # a number, an expression, auto or observed
    instances:
      - ../instances/matching/wt{{n}}.in   # a sandboxed Jinja template
      - {generator: random, count: 3, seed: 1}
    formulations: [stepwise, circuit]
    objectives: [fixed, free, planted]
formats: [lp.gz, mps.gz]                   # or lp, mps
solvers:
  - highs
  - glpsol
  - {name: highs-ipm, plugin: highs, options: {solver: ipm}}
  - {name: mine, command: [./mysolver, "{{model}}", --write, "{{solution}}"]}   # writes a .sol file
limits: {time: 60, memory: 8GB}
"""


def suite_path(folder):
    """A place for a suite from which the shipped programs and inputs are where it expects them."""
    if not (folder / "suites").exists():
        (folder / "suites").mkdir(parents=True)
        for name in ("programs", "instances"):
            (folder / name).symlink_to(shipped_root() / name)
    return folder / "suites" / "example.yaml"


def plan_of(folder, text=EXAMPLE):
    suite_path(folder).write_bytes(text if isinstance(text, bytes) else text.encode())
    return plan_suite(suite_path(folder))


def check_refusal(folder, text, line, said):
    with pytest.raises(InputError) as caught:
        plan_of(folder, text)
    assert (caught.value.place.file, caught.value.place.line) == (str(suite_path(folder)), line)
    assert caught.value.hint and all(words in str(caught.value) for words in said), caught.value


def edited(*pairs):
    """The example, with each text replaced by the one after it."""
    text = EXAMPLE
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def meaning(plan):
    """A plan without its line and column numbers."""
    sizes = [
        replace(
            size,
            place=None,
            inputs=[(each.name, each.text) for each in size.inputs],
            instances=[replace(each, input=each.input.name) for each in size.instances],
        )
        for size in plan.sizes
    ]
    return replace(plan, sizes=sizes)
