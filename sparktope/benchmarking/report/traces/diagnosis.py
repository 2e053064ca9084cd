"""A diagnosis compares a solver's vector with the reference, in terms of the program's own lines."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sparktope.benchmarking.directory.manifest import Instance
from sparktope.compiler.asm.instructions import Assembly
from sparktope.compiler.asm.listing import instruction_text
from sparktope.compiler.formulations.formulate import LpFormulation
from sparktope.compiler.formulations.stepwise.formulation import Stepwise
from sparktope.compiler.lang.tree import Variable
from sparktope.errors import InputError, Place
from sparktope.models.model import Floats
from sparktope.pages.markup import cut, one_line


@dataclass(frozen=True, eq=False)
class Timeline:
    """This is a stepwise vector's control flow. Steps count from 1, so step t is at index t - 1."""

    weights: NDArray[np.float64]  # the solver's S(line, t), by line and then by step
    path: NDArray[np.intp]  # the reference's line at each step

    @cached_property
    def on_path(self) -> Floats:
        return self.weights[self.path, np.arange(len(self.path))]


@dataclass(frozen=True)
class Departure:
    """This is the first wrong column, in the order in which the program computes them."""

    column: int
    what: str  # that the column stands for, if it has a name
    place: Place | None
    step: int | None = None  # 0 for an input; a circuit has no steps
    line: int | None = None  # of Asm: the one that the reference runs at that step


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """A diagnosis sets one solver's vector for one LP beside the LP's reference."""

    instance: Instance
    solver: str
    formulation: LpFormulation
    vector: Floats
    reference: Floats
    tolerance: float

    @property
    def title(self) -> str:
        return f"{self.instance.name}: {self.solver}"

    @cached_property
    def errors(self) -> Floats:
        return np.abs(self.vector - self.reference)

    @cached_property
    def timeline(self) -> Timeline | None:
        if not isinstance(self.formulation, Stepwise):
            return None
        path = self.formulation.line_weights(self.reference).argmax(axis=0)
        return Timeline(self.formulation.line_weights(self.vector), path)

    @cached_property
    def departure(self) -> Departure | None:
        column = _first(self.errors > self.tolerance)
        if column is None:
            return None
        assembly = self.formulation.assembly
        if column < self.instance.input_columns:
            variable, name = _memory_bit(assembly, column)
            return Departure(column, f"the input {name}", variable.place, 0 if self.timeline else None)
        if not isinstance(self.formulation, Stepwise):
            return Departure(column, "", self.formulation.origin(column))
        assert self.timeline
        meaning = self.formulation.meaning(column)
        if meaning.line is None:
            what = _memory_bit(assembly, meaning.bit or 0)[1]
        elif meaning.scratch:
            what = f"a scratch column of Asm line {meaning.line + 1}"
        else:
            what = f"S({meaning.line + 1}, {meaning.step})"
        line = int(self.timeline.path[meaning.step - 1])
        return Departure(column, what, assembly.lines[line].place, meaning.step, line)

    @cached_property
    def finding(self) -> str:
        """Say in a sentence or two where the vector departs from the reference."""
        departure = self.departure
        if departure is None:
            return f"Every column is within {self.tolerance:g} of the reference."
        column, place = departure.column, departure.place
        subject = f"x{column} ({departure.what})" if departure.what else f"x{column}"
        fault = f"{subject} is {value_text(self.vector[column])}, not {self.reference[column]:.0f}"
        source = source_line(place) if place else "no one source line"
        if not self.timeline:
            return f"The first wrong column is from {source}: {fault}."
        when = f"at step {departure.step:,}" if departure.step else "before step 1"
        return f"Departs {when}, in {source}: {fault}. {self._control_flow(self.timeline)}"

    def _control_flow(self, timeline: Timeline) -> str:
        leaves, lost = _first(abs(1 - timeline.on_path) > self.tolerance), _first(timeline.on_path < 0.5)
        if leaves is None:
            return "The reference's line has its full weight at every step."
        if lost == leaves:
            return f"Most of the weight leaves the reference's path at step {leaves + 1:,}."
        half = "most of it stays there" if lost is None else f"less than half is left at step {lost + 1:,}"
        return f"Weight first leaves the reference's path at step {leaves + 1:,}, and {half}."


def source_text(place: Place, letters: int) -> str:
    """Return the source line with its indentation but not its comment, cut to a length."""
    code = place.text.partition("#")[0].expandtabs(2).rstrip()
    return cut("".join(letter if letter.isprintable() else " " for letter in code), letters)


def source_line(place: Place) -> str:
    return f"source line {place.line}, '{cut(one_line(source_text(place, 500)), 80)}'"


def value_text(value: float) -> str:
    """Give three figures, or as many more as it takes not to pass for a whole number."""
    texts = (f"{value + 0.0:.{figures}g}" for figures in (3, 6, 9, 17))
    return next(text for text in texts if float(text) == value or not float(text).is_integer())


def _first(flags: NDArray[np.bool_]) -> int | None:
    return int(flags.argmax()) if flags.any() else None


def _memory_bit(assembly: Assembly, bit: int) -> tuple[Variable, str]:
    """Return the variable that holds a bit of memory, and the bit's name."""
    variable = next(each for each in reversed(assembly.variables) if assembly.offsets[each] <= bit)
    indices = ",".join(map(str, np.unravel_index(bit - assembly.offsets[variable], variable.shape or (1,))))
    names = {"bool": variable.name, "int": f"bit {indices} of {variable.name}"}
    return variable, names.get(variable.kind, f"{variable.name}[{indices}]")


_MOST_LINES = 5


def state_at(diagnosis: Diagnosis, step: int) -> str:
    """Show the lines that run at a step and the variables after it, and where the reference differs.

    Step 0 is before the program starts. The compiler's temporaries appear only if they are wrong.
    """
    formulation = diagnosis.formulation
    if not isinstance(formulation, Stepwise):
        raise InputError(
            f"{diagnosis.instance.name} is a circuit, which has no time steps",
            hint="drop --at, or choose a stepwise instance",
        )
    if not 0 <= step <= formulation.bound.steps:
        hint = f"give 0 to {formulation.bound.steps}; the run returns at step {diagnosis.instance.steps}"
        raise InputError(f"this LP has no step {step}", hint=hint)
    assembly = formulation.assembly
    found, right = (formulation.memory(each, step) for each in (diagnosis.vector, diagnosis.reference))
    found = np.where(abs(found - found.round()) <= diagnosis.tolerance, found.round(), found)
    rows = list(_running(diagnosis, step)) if step else ["before step 1"]
    for variable, start in assembly.offsets.items():
        bits, expected = found[start : start + variable.bits], right[start : start + variable.bits]
        if variable.role != "temporary" or (bits != expected).any():
            rows += _variable(variable, bits, expected, assembly.program.word)
    return "\n".join(rows)


def _running(diagnosis: Diagnosis, step: int) -> Iterator[str]:
    assert diagnosis.timeline
    assembly, weights = diagnosis.formulation.assembly, diagnosis.timeline.weights[:, step - 1]
    right = int(diagnosis.timeline.path[step - 1])
    others = [line for line in np.argsort(-weights) if line != right and weights[line] > diagnosis.tolerance]
    yield f"step {step} runs"
    for line in (right, *others[:_MOST_LINES]):
        exact = abs(weights[line] - 1) <= diagnosis.tolerance and line == right
        weight = (
            "" if exact else f"with weight {value_text(weights[line])} (reference {int(line == right)}): "
        )
        source = source_line(assembly.lines[line].place)
        yield f"  {weight}Asm line {line + 1}, '{instruction_text(assembly, line)}', from {source}"
    if rest := others[_MOST_LINES:]:
        yield f"  and {len(rest)} more with weight {value_text(weights[rest].sum())} in all"


def _variable(variable: Variable, bits: Floats, expected: Floats, word: int) -> Iterator[str]:
    """Yield a line for a variable, or for each row of a matrix. A row of `word` bits is an integer too."""
    rows = variable.shape[0] if variable.kind == "matrix" else 1
    for index, (found, right) in enumerate(
        zip(bits.reshape(rows, -1), expected.reshape(rows, -1), strict=True)
    ):
        name = f"{variable.name}[{index},*]" if variable.kind == "matrix" else variable.name
        texts = [_row(variable, each, word) for each in (found, right)]
        yield f"{name} = {texts[0]}" + (f"    reference {texts[1]}" if (found != right).any() else "")


def _row(variable: Variable, bits: Floats, word: int) -> str:
    listed = "{" + ", ".join(map(value_text, bits)) + "}"
    if variable.kind == "bool":
        return value_text(bits[0])
    if variable.kind == "array" or len(bits) != word:
        return listed
    number = float(bits @ 2.0 ** np.arange(word))
    text = f"{number:.0f}" if number.is_integer() else value_text(number)
    return text if variable.kind == "int" and np.isin(bits, (0, 1)).all() else f"{listed} = {text}"
