"""The cone of a gate in a shipped program's circuit."""

from math import inf
from random import Random

from sparktope.bughunt.generating.families.circuits import PROGRAMS, gates_of
from sparktope.bughunt.generating.families.runs import Runs
from sparktope.bughunt.generating.families.side_constraints import DEMANDS
from sparktope.bughunt.generating.families.sums import Sum
from sparktope.bughunt.generating.transforms.draft import Terms
from sparktope.compiler.formulations.clauses import cover_of, defining_clauses
from sparktope.compiler.formulations.gates import Gate, evaluate, inputs_of
from sparktope.seeded_random import between, one_of, some_of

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
            terms: Terms = {
                column: 1 - 2 * (literal & 1) for literal in clause for column in columns[literal >> 1].terms
            }
            runs.state(-inf, Sum(terms), sum(literal & 1 == 0 for literal in clause) - 1)
    demands = some_of(rng, DEMANDS, 1, 2)
    for _ in range(between(rng, 0, 4)):
        one_of(rng, demands)(runs)


def _cone(
    rng: Random, circuit: list[Gate | None], size: int, most_inputs: int
) -> tuple[list[int], list[tuple[int, Gate]]]:
    """Its inputs and its gates, in order. It grows from the top while its inputs stay few enough."""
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
