"""This family takes a gate of a shipped program's circuit, with some of the gates that feed it."""

from functools import cache
from math import inf
from random import Random

from sparktope.bughunt.generating.families.runs import Runs
from sparktope.bughunt.generating.families.side_constraints import SIDE_CONSTRAINTS
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.formulations.gates import (
    TRUE,
    Choice,
    Gate,
    cover_of,
    defining_clauses,
    evaluate,
    inputs_of,
)
from sparktope.compiler.formulations.mip.forms import Sum
from sparktope.compiler.lang.load import load_program
from sparktope.seeded_random import between, one_of, some_of
from sparktope.shipped_files import shipped_root

PROGRAMS: dict[str, dict[str, int | str]] = {
    "bellman-ford": {"n": 3, "word": 5},
    "crc32": {"m": 2},
    "edit-distance": {"m": 4},
    "makespan": {"m": 8, "n": 3, "word": 4},
    "matching": {"n": 4, "word": 3},
    "modular-power": {"k": 3},
    "spanning-tree": {"n": 4, "word": 4},
}


@cache
def gates_of(program: str) -> list[Gate | None]:
    """Return a program's gates by node. None stands for a node that can only be an input of a cone."""
    from sparktope.compiler.formulations.circuit.unroll import MAX_GATES, unroll  # slow to import
    from sparktope.compiler.formulations.kernels.arrays import unpacked

    assembly = lower(load_program(shipped_root() / "programs" / f"{program}.spk", PROGRAMS[program]))
    unrolled = unroll(assembly, MAX_GATES, {})
    gates = (unpacked(unrolled.gates, node) for node in range(unrolled.first_end))
    return [None if _is_lookup(gate) else gate for gate in gates]


def _is_lookup(gate: Gate | None) -> bool:
    """Say whether a gate is a choice other than a multiplexer. With free inputs, it may have no true case."""
    if not isinstance(gate, Choice):
        return False
    test = gate.cubes[0][0]
    return gate.cubes != ((test,), (test ^ 1,)) or min(gate.values) <= TRUE


MOST_INPUTS = 12


def gates(runs: Runs) -> None:
    rng = runs.rng
    large = runs.sampled and between(rng, 1, 40) == 1
    size, most = (
        (200, 200) if large else (between(rng, 2, one_of(rng, (8, 16, 30))), between(rng, 6, MOST_INPUTS))
    )
    inputs, cone = _cone(rng, gates_of(one_of(rng, list(PROGRAMS))), size, most)
    columns = {node: runs.input(0, 1) for node in inputs}
    values = {node: runs.values(bit).astype(int) for node, bit in columns.items()}
    for node, gate in cone:
        values[node] = evaluate(gate, lambda literal: values[literal >> 1] ^ literal & 1)
        columns[node] = runs.result(values[node], is_bit=True)
        for clause in defining_clauses(2 * node, cover_of(gate)):
            terms = {
                column: 1 - 2 * (literal & 1) for literal in clause for column in columns[literal >> 1].terms
            }
            runs.state(-inf, Sum(terms), sum(literal & 1 == 0 for literal in clause) - 1)
    constraints = some_of(rng, SIDE_CONSTRAINTS, 1, 2)
    for _ in range(between(rng, 0, 4)):
        one_of(rng, constraints)(runs)


def _cone(
    rng: Random, circuit: list[Gate | None], size: int, most_inputs: int
) -> tuple[list[int], list[tuple[int, Gate]]]:
    """Grow a cone down from a random gate while it has few enough inputs. Return its inputs and gates."""
    cone: dict[int, Gate] = {}
    inputs: set[int] = set()
    while len(cone) < 2:
        untried = [between(rng, 1, len(circuit) - 1)]
        cone, inputs = {}, set(untried)
        while untried and len(cone) < size:
            node = untried.pop(between(rng, 0, len(untried) - 1))
            if (gate := circuit[node]) is None:
                continue
            new = {literal >> 1 for literal in inputs_of(gate)} - {*inputs, *cone}
            if len(inputs) - 1 + len(new) <= most_inputs:
                cone[node], inputs = gate, inputs - {node} | new
                untried += sorted(new)
    return sorted(inputs), sorted(cone.items())
