"""From an unrolled program to rows: a column for each gate that an output needs."""

from bisect import bisect_right
from collections.abc import Mapping

import numpy as np

from sparktope.asm.instructions import Assembly
from sparktope.errors import InputError, Place
from sparktope.formulations.circuit.budget import MAX_GATES
from sparktope.formulations.circuit.merge import merge_gates
from sparktope.formulations.circuit.unroll import unroll
from sparktope.formulations.clauses import clause_rows, cover_of, defining_clauses, literal_cover
from sparktope.formulations.gates import FALSE, Gate, Literal, Netlist, evaluate, inputs_of
from sparktope.lang.values import Values, to_bits
from sparktope.lp.matrix import Matrix, Stage
from sparktope.lp.rows import Bits


class Circuit:
    """Columns: the inputs, the gates, a flag held at 0 for each loop that could overrun, the outputs."""

    def __init__(
        self, assembly: Assembly, max_gates: int | None = None, iterations: Mapping[Place, int] | None = None
    ) -> None:
        self.assembly = assembly
        unrolled = unroll(assembly, max_gates or MAX_GATES, iterations or {})
        self._overruns = {place: literal for place, literal in unrolled.overruns.items() if literal != FALSE}
        ends = [*self._overruns.values(), *unrolled.outputs]
        self._gates = _needed_gates(unrolled.net, ends)
        self._ends = dict(enumerate(ends, len(unrolled.net.gates)))
        self._origins = {node: place for node, place in unrolled.origins.items() if node < min(self._ends)}

        covers = {node: cover_of(gate) for node, gate in self._gates.items()}
        covers |= {node: literal_cover(literal) for node, literal in self._ends.items()}
        merge_gates(covers, self._ends)
        clauses = [cube for node, cover in covers.items() for cube in defining_clauses(2 * node, cover)]
        clauses += [(2 * flag,) for flag in list(self._ends)[: len(self._overruns)]]

        inputs = sum(variable.bits for variable in assembly.program.inputs)
        self._nodes = np.array([*range(1, inputs + 1), *covers])
        column_of_node = np.zeros(max(self._ends) + 1, np.int64)
        column_of_node[self._nodes] = np.arange(len(self._nodes))
        self.matrix = Matrix((Stage(clause_rows(clauses, column_of_node), inputs, len(covers)),))

    def reference(self, inputs: Values) -> Bits:
        """The gates' values, from the gates as they were before any were merged."""
        values = bytearray(b"\0\1" * (max(self._ends) + 1))  # by literal

        def note(node: int, bit: int) -> None:
            values[2 * node], values[2 * node + 1] = bit, bit ^ 1

        for node, bit in enumerate(to_bits(self.assembly.program.inputs, inputs), 1):
            note(node, bit)
        for node, gate in self._gates.items():
            note(node, evaluate(gate, values.__getitem__))
        for node, literal in self._ends.items():
            note(node, values[literal])
        for place, literal in self._overruns.items():
            if values[literal]:
                raise InputError(
                    "on this input the loop makes more rounds than the circuit has",
                    place,
                    "raise its 'atmost'; a 'for' that changes its own counter should be a 'while'",
                )
        return np.array(np.frombuffer(values, np.uint8)[2 * self._nodes], np.uint8)

    def origin(self, column: int) -> Place | None:
        """The statement that a column came from, or else the declaration of its input or output."""
        node, program = int(self._nodes[column]), self.assembly.program
        if node in self._gates:
            starts = list(self._origins)
            return self._origins[starts[bisect_right(starts, node) - 1]]
        inputs, outputs = (
            [v.place for v in each for _ in range(v.bits)] for each in (program.inputs, program.outputs)
        )
        return (
            inputs[column] if column < len(inputs) else [*self._overruns, *outputs][column - len(self._nodes)]
        )


def _needed_gates(net: Netlist, ends: list[Literal]) -> dict[int, Gate]:
    needed = bytearray(len(net.gates))
    for literal in ends:
        needed[literal >> 1] = True
    for node in reversed(range(len(net.gates))):
        if needed[node] and (gate := net.gates[node]):
            for literal in inputs_of(gate):
                needed[literal >> 1] = True
    return {node: gate for node, gate in enumerate(net.gates) if gate and needed[node]}
