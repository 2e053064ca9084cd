"""`Circuit` turns an unrolled program into rows, with a column for each gate that an output needs."""

import pickle
import weakref
from bisect import bisect_right
from collections.abc import Mapping
from tempfile import SpooledTemporaryFile
from typing import Generic, TypeVar

import numpy as np

from sparktope.compiler.asm.instructions import Assembly
from sparktope.compiler.formulations.circuit.covers import clauses_of, merge_gates, needed_covers, rows_of
from sparktope.compiler.formulations.circuit.unroll import MAX_GATES, unroll
from sparktope.compiler.formulations.kernels.sweeps import evaluate
from sparktope.compiler.lang.values import Values, to_bits
from sparktope.errors import InputError, Place
from sparktope.staircase.matrix import Matrix, Stage
from sparktope.staircase.rows import Bits

MOST_BYTES_IN_MEMORY = 2**25

Content = TypeVar("Content")


class Spilled(Generic[Content]):
    """This holds arrays that are not needed for a while. Large ones wait in a temporary file."""

    def __init__(self, content: Content) -> None:
        self._file = SpooledTemporaryFile(MOST_BYTES_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        pickle.dump(content, self, pickle.HIGHEST_PROTOCOL)

    def write(self, data: bytes) -> None:
        """The file would take a large array into memory first, and only then move to the disk."""
        if memoryview(data).nbytes > MOST_BYTES_IN_MEMORY:
            self._file.rollover()
        self._file.write(data)

    def get(self) -> Content:
        self._file.seek(0)
        content: Content = pickle.load(self._file)
        return content


class Circuit:
    """The columns are the inputs, the gates, a flag at 0 for each loop that may overrun, and the outputs."""

    def __init__(
        self, assembly: Assembly, max_gates: int | None = None, iterations: Mapping[Place, int] | None = None
    ) -> None:
        self.assembly = assembly
        unrolled = unroll(assembly, max_gates or MAX_GATES, iterations or {})
        self._first_end, self._overruns = unrolled.first_end, unrolled.overruns
        self._origins = unrolled.origins
        covers = needed_covers(unrolled.gates, self._first_end)
        self._gates = Spilled(unrolled.gates)
        del unrolled  # here and below, what is let go is much of a large build's memory
        covers = merge_gates(covers, self._first_end)
        clauses = clauses_of(covers, range(self._first_end, self._first_end + len(self._overruns)))
        del covers

        inputs = sum(variable.bits for variable in assembly.program.inputs)
        self._nodes = np.concatenate((np.arange(1, inputs + 1), np.flatnonzero(clauses.counts)))
        column_of_node = np.zeros(len(clauses.counts), np.int32)
        column_of_node[self._nodes] = np.arange(len(self._nodes))
        stage = Stage(rows_of(clauses, column_of_node), inputs, len(self._nodes) - inputs)
        self._matrix: Matrix | Spilled[Matrix] = Matrix((stage,))

    @property
    def matrix(self) -> Matrix:
        if isinstance(self._matrix, Spilled):
            self._matrix = self._matrix.get()
        return self._matrix

    def spill(self) -> None:
        """Free the rows' memory until they are next asked for."""
        self._matrix = Spilled(self.matrix)

    def reference(self, inputs: Values) -> Bits:
        """Compute the columns' values from the gates as they were before any were merged."""
        gates, given = self._gates.get(), to_bits(self.assembly.program.inputs, inputs)
        values = np.zeros(len(gates.starts) - 1, np.uint8)
        values[1 : 1 + len(given)] = given
        evaluate(gates, 1 + len(given), values)
        for flag, place in enumerate(self._overruns, self._first_end):
            if values[flag]:
                raise InputError(
                    "on this input the loop makes more rounds than the circuit has",
                    place,
                    "raise its 'atmost'; a 'for' that changes its own counter should be a 'while'",
                )
        return values[self._nodes]

    def origin(self, column: int) -> Place | None:
        """Return the statement that a column came from, or else the declaration of its input or output."""
        node, program = int(self._nodes[column]), self.assembly.program
        if self.matrix.inputs < node < self._first_end:
            starts = list(self._origins)
            return self._origins[starts[bisect_right(starts, node) - 1]]
        inputs, outputs = (
            [v.place for v in each for _ in range(v.bits)] for each in (program.inputs, program.outputs)
        )
        if column < len(inputs):
            return inputs[column]
        return [*self._overruns, *outputs][node - self._first_end]
