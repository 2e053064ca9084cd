"""Running the shipped programs, and the inputs to try them on."""

import os
from functools import cache
from itertools import combinations, compress, product
from pathlib import Path
from random import Random

from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.asm.machine import Machine
from sparktope.compiler.lang.inputs import load_inputs
from sparktope.compiler.lang.load import load_program
from sparktope.problems.matching import MatchedGraph, encode
from sparktope.problems.registry import find_problem

ROOT = Path(__file__).parents[2]

# SPARKTOPE_THOROUGH=1 gives every matching program as many inputs as matching.spk gets, and more.
THOROUGH = os.environ.get("SPARKTOPE_THOROUGH") == "1"

PROBLEM_OF = {
    "makespan": "makespan",
    "makespan-array": "makespan-array",
    "matching": "matching",
    "matching-unrolled": "matching",
    "maximum-matching": "maximum-matching",
    "spanning-tree": "spanning-tree",
    "held-karp": "tsp",
    "bellman-ford": "shortest-paths",
    "edit-distance": "edit-distance",
    "modular-power": "modular-power",
    "crc32": "crc32",
}
CHOOSING = ("knapsack", "lot-sizing", "makespan-any", "spin-glass", "tardiness", "tour")  # problems alike


def program_path(name):
    return ROOT / "programs" / f"{name}.spk"


def instance_path(name):
    (path,) = ROOT.glob(f"instances/*/{name}.in")
    return path


@cache
def assemble(name, **params):
    return lower(load_program(program_path(name), params))


@cache
def machine_of(name, **params):
    return Machine(assemble(name, **params))


def checked_run(name, inputs, **params):
    """A run that keeps every `atmost`, stays inside its arrays and satisfies the oracle."""
    machine = machine_of(name, **params)
    run, params = execute(machine, inputs), machine.assembly.program.params
    assert run.warnings == (), inputs
    assert find_problem(PROBLEM_OF[name]).judge(params, inputs, run.outputs) is None, inputs
    return run


def instance(name, program, **params):
    return load_inputs(instance_path(name), assemble(program, **params).program)


def every_matched_graph(size):
    pairs = list(combinations(range(size), 2))
    for count in range(size // 2 + 1):
        for matching in combinations(pairs, count):
            if len({vertex for edge in matching for vertex in edge}) == 2 * count:
                others = [edge for edge in pairs if edge not in matching]
                for chosen in product((0, 1), repeat=len(others)):
                    yield encode(MatchedGraph(size, [*matching, *compress(others, chosen)], list(matching)))


def random_matched_graphs(count, sizes=range(6, 17)):
    """(size, inputs) from every random family, sparse and dense, with matchings small and large."""
    rng, generators = Random(1), find_problem("matching").generators
    for _ in range(count):
        size = rng.choice(sizes)
        family, options = rng.choice(
            [
                ("random", {}),
                ("random", {"density": rng.random() / 2, "matched": rng.randint(0, size // 2)}),
                ("random", {"density": rng.random(), "matched": (size - 1) // 2}),
                ("tutte", {}),
                ("blossoms", {}),
            ]
        )
        yield size, generators[family]({"n": size}, rng, **options)
