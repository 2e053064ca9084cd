"""From an unrolled program to rows: a column for each gate that an output needs."""

from bisect import bisect_right
from collections.abc import Mapping

import numpy as np

from sparktope.asm.instructions import Assembly
from sparktope.errors import InputError, Place
from sparktope.formulations.circuit.budget import MAX_GATES
from sparktope.formulations.circuit.covers import cover_rows, needed_covers
from sparktope.formulations.circuit.merge import merge_gates
from sparktope.formulations.circuit.unroll import unroll
from sparktope.formulations.kernels.sweeps import evaluate
from sparktope.lang.values import Values, to_bits
from sparktope.lp.matrix import Matrix, Stage
from sparktope.lp.rows import Bits, Row, join_rows, pack_rows


class Circuit:
    """Columns: the inputs, the gates, a flag held at 0 for each loop that could overrun, the outputs."""

    def __init__(
        self, assembly: Assembly, max_gates: int | None = None, iterations: Mapping[Place, int] | None = None
    ) -> None:
        self.assembly = assembly
        self._unrolled = unrolled = unroll(assembly, max_gates or MAX_GATES, iterations or {})
        covers = merge_gates(needed_covers(unrolled.gates, unrolled.first_end), unrolled.first_end)

        inputs = sum(variable.bits for variable in assembly.program.inputs)
        self._nodes = np.concatenate((np.arange(1, inputs + 1), np.flatnonzero(covers.rows)))
        column_of_node = np.zeros(len(covers.rows), np.int32)
        column_of_node[self._nodes] = np.arange(len(self._nodes))
        rows = cover_rows(covers, column_of_node)
        del covers  # the largest thing here, and joining copies the rows
        if flags := column_of_node[unrolled.first_end :][: len(unrolled.overruns)].tolist():
            rows = join_rows(rows, pack_rows([Row([(flag, 1)], 0) for flag in flags]))
        self.matrix = Matrix((Stage(rows, inputs, len(self._nodes) - inputs),))

    def reference(self, inputs: Values) -> Bits:
        """The gates' values, from the gates as they were before any were merged."""
        gates, given = self._unrolled.gates, to_bits(self.assembly.program.inputs, inputs)
        values = np.zeros(len(gates.starts) - 1, np.uint8)
        values[1 : 1 + len(given)] = given
        evaluate(gates, 1 + len(given), values)
        for flag, place in enumerate(self._unrolled.overruns, self._unrolled.first_end):
            if values[flag]:
                raise InputError(
                    "on this input the loop makes more rounds than the circuit has",
                    place,
                    "raise its 'atmost'; a 'for' that changes its own counter should be a 'while'",
                )
        return values[self._nodes]

    def origin(self, column: int) -> Place | None:
        """The statement that a column came from, or else the declaration of its input or output."""
        node, program, unrolled = int(self._nodes[column]), self.assembly.program, self._unrolled
        if self.matrix.inputs < node < unrolled.first_end:
            starts = list(unrolled.origins)
            return unrolled.origins[starts[bisect_right(starts, node) - 1]]
        inputs, outputs = (
            [v.place for v in each for _ in range(v.bits)] for each in (program.inputs, program.outputs)
        )
        if column < len(inputs):
            return inputs[column]
        return [*unrolled.overruns, *outputs][node - unrolled.first_end]
