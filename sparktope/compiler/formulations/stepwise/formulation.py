"""`Stepwise` repeats the template for every step, and translates between its columns and a run."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparktope.compiler.asm.bounds import StepBound
from sparktope.compiler.asm.instructions import Assembly
from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.formulations.gates import TRUE, evaluate
from sparktope.compiler.formulations.stepwise.instructions import StepLogic
from sparktope.compiler.formulations.stepwise.schedule import Lines, live_lines, members
from sparktope.compiler.formulations.stepwise.template import FIRST_LINE, Template
from sparktope.compiler.lang.values import Values
from sparktope.errors import InputError, Place
from sparktope.staircase.matrix import MAX_SIZE, Matrix, Stage
from sparktope.staircase.rows import Bits

MAX_BITS = 2**20  # the template has rows for each, made in Python


class Meaning(NamedTuple):
    """This says what a column stands for. A scratch column has the first line that uses it."""

    step: int  # 0 for an input
    line: int | None = None
    bit: int | None = None  # of memory
    scratch: bool = False


class _Stretch(NamedTuple):
    """A stretch is a range of steps whose layers are alike."""

    steps: slice  # counted from 0
    columns: slice
    layer: NDArray[np.int64]

    def of(self, vector: NDArray[Any]) -> NDArray[Any]:
        return vector[self.columns].reshape(-1, len(self.layer))


class Stepwise:
    def __init__(self, assembly: Assembly, bound: StepBound) -> None:
        self.assembly, self.bound = assembly, bound
        if assembly.bits > MAX_BITS or assembly.bits * bound.steps > MAX_SIZE:
            raise InputError(
                f"a stepwise LP of {assembly.bits:,} bits of memory and {bound.steps:,} steps is too large; "
                f"the limits are {MAX_BITS:,} bits, and {MAX_SIZE:,} bits times steps",
                Place(assembly.program.name),
                "use a smaller size, a lower step bound or the circuit formulation",
            )
        self._schedule = live_lines(assembly, bound)
        if not self._schedule[-1][0]:
            raise InputError(
                f"no run can reach a return within {bound.steps} steps and the phases' windows",
                Place(assembly.program.name),
                "raise the bound, or use 'auto'",
            )
        self._template = Template(StepLogic(assembly))
        self.matrix = Matrix(tuple(self._stages()))

    def reference(self, inputs: Values) -> Bits:
        """Return the interpreter's trace as a point, with the scratch columns that follow from it."""
        run = execute(self.assembly, inputs, memory=True, max_steps=self.bound.steps, check_atmost=False)
        assert run.memory is not None
        resting = self.bound.steps - run.steps
        memory = np.pad(run.memory, ((0, resting), (0, 0)), "edge")
        control = self._control(np.pad(run.lines, (0, resting), "edge"), memory[:-1])
        point = np.empty(self.matrix.columns, np.uint8)
        point[: self.matrix.inputs] = memory[0, : self.matrix.inputs]
        for stretch in self._stretches():
            layers, controls = stretch.of(point), len(stretch.layer) - self.assembly.bits
            layers[:, :controls] = control[stretch.layer[:controls], stretch.steps].T
            layers[:, controls:] = memory[1:][stretch.steps]
        return point

    def line_weights(self, vector: NDArray[Any]) -> NDArray[np.float64]:
        """Return S(line, t), indexed by line and then by t - 1."""
        weights = np.zeros((len(self.assembly.lines), self.bound.steps))
        for stretch in self._stretches():
            lines = stretch.layer[stretch.layer < self._template.first_gate] - FIRST_LINE
            weights[lines, stretch.steps] = stretch.of(vector)[:, : len(lines)].T
        return weights

    def memory(self, vector: NDArray[Any], step: int) -> NDArray[np.float64]:
        """Return B(bit, step) for every bit. Step 0 is before the program starts."""
        for stretch in self._stretches():
            if stretch.steps.start < step <= stretch.steps.stop:
                return stretch.of(vector)[step - 1 - stretch.steps.start, -self.assembly.bits :].astype(
                    np.float64
                )
        inputs = self.matrix.inputs
        return np.pad(vector[:inputs].astype(np.float64), (0, self.assembly.bits - inputs))

    def meaning(self, column: int) -> Meaning:
        if column < self.matrix.inputs:
            return Meaning(0, bit=column)
        template = self._template
        stretch, (live, _) = next(
            pair
            for pair in zip(self._stretches(), self._schedule, strict=True)
            if column < pair[0].columns.stop
        )
        elapsed, position = divmod(column - stretch.columns.start, len(stretch.layer))
        step, kind = stretch.steps.start + elapsed + 1, int(stretch.layer[position])
        if kind >= template.first_bit:
            return Meaning(step, bit=kind - template.first_bit)
        return Meaning(
            step, next(members(template.users_of(kind) & live)), scratch=kind >= template.first_gate
        )

    def _stages(self) -> Iterator[Stage]:
        stage = cache(self._template.stage)
        before: Lines | None = None
        for live, steps in self._schedule:
            yield stage(before, live)
            if steps > 1:
                yield replace(stage(live, live), repeats=steps - 1)
            before = live

    def _stretches(self) -> Iterator[_Stretch]:
        step, column = 0, self.matrix.inputs
        for live, steps in self._schedule:
            layer = self._template.layer(live)
            yield _Stretch(slice(step, step + steps), slice(column, column + steps * len(layer)), layer)
            step, column = step + steps, column + steps * len(layer)

    def _control(self, lines: NDArray[Any], before: Bits) -> NDArray[np.bool_]:
        """Compute the template's columns before the memory bits, each for all steps."""
        template, logic = self._template, self._template.logic
        control = np.zeros((template.first_bit, len(lines)), np.bool_)
        control[FIRST_LINE + lines, np.arange(len(lines))] = True
        nodes = dict(enumerate(control[FIRST_LINE : template.first_gate], logic.running[0] >> 1))
        nodes |= {node: before[:, bit].astype(np.bool_) for node, bit in template.bits_in_gates().items()}
        nodes[TRUE >> 1] = np.zeros(len(lines), np.bool_)
        for column, (node, gate) in enumerate(template.gates.items(), template.first_gate):
            nodes[node] = control[column] = evaluate(gate, lambda each: nodes[each >> 1] ^ bool(each & 1))
        for column, group in enumerate(template.sums, template.first_sum):
            control[column] = np.any([nodes[when >> 1] for _, when in group], axis=0)
        return control
