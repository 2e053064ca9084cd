"""The step bound and the phase windows of a stepwise LP are chosen here, and runs are held to them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from sparktope.compiler.asm.analysis import Analysis, analyse
from sparktope.compiler.asm.instructions import Assembly
from sparktope.compiler.asm.interpreter import MAX_STEPS, Run
from sparktope.errors import InputError, Place, nearest

Window = tuple[int, int]  # the first and the last step, counted from 1
PartialWindow = tuple[int | None, int | None]

EVERY_INPUT = "every input of this size on which each atmost holds"


@dataclass(frozen=True)
class StepBound:
    """A run fits if it returns within `steps`, and runs each phase only inside that phase's window."""

    kind: Literal["given", "auto", "observed"]
    steps: int
    phases: Mapping[str, Window]
    every_input: bool = False  # proven: every run that keeps its `atmost` promises fits

    @property
    def valid_for(self) -> str:
        if self.every_input:
            return EVERY_INPUT
        windows = ", inside the phase windows" if self.phases else ""
        return f"inputs whose run ends within {self.steps} steps{windows}"


def step_bound(
    assembly: Assembly,
    steps: int | Literal["auto", "observed"] = "auto",
    windows: Mapping[str, PartialWindow] | None = None,
    runs: Sequence[Run] = (),
    place: Place | None = None,
) -> StepBound:
    """Make a bound, with a window for every phase. Errors in `steps` or `windows` point at `place`.

    The ends of windows that are not given come from `runs` for "observed", and otherwise from the
    static analysis; where that has nothing to say, a window spans the whole bound.
    """
    windows = windows or {}
    phases = assembly.program.phases
    for phase in windows:
        if phase not in phases:
            hint = nearest(phase, phases) or "it has no phases"
            raise InputError(f"{assembly.program.name} has no phase '{phase}'", place, hint)

    analysis = None
    if steps == "auto":
        analysis = _affordable(analyse(assembly))
        total, derived = analysis.steps, analysis.phases
    elif steps == "observed":
        if not runs:
            raise InputError("an observed bound needs an input to observe", place, "give one, or use 'auto'")
        total, derived = max(run.steps for run in runs), _observed_windows(assembly, runs)
    elif 1 <= steps <= MAX_STEPS:
        with suppress(InputError):  # a number is the remedy for a loop that the analysis cannot bound
            analysis = analyse(assembly)
        total, derived = steps, analysis.phases if analysis else {}
    else:
        message = f"a step bound must be from 1 to {MAX_STEPS:,}, and this one is {steps:,}"
        raise InputError(message, place, "'auto' and 'observed' find one for you")

    chosen = {
        phase: _window(phase, windows.get(phase, (None, None)), derived.get(phase, (1, total)), total, place)
        for phase in phases
    }
    every_input = (
        analysis is not None
        and analysis.steps <= total
        and all(_contains(chosen[phase], analysis.phases[phase]) for phase in phases)
    )
    return StepBound(steps if isinstance(steps, str) else "given", total, chosen, every_input)


def check_run(assembly: Assembly, bound: StepBound, run: Run, name: str, place: Place | None = None) -> None:
    """Refuse the input called `name` if its run does not fit the bound."""
    if run.steps > bound.steps:
        message = f"{name} takes {run.steps} steps, but the step bound is {bound.steps}"
        raise InputError(
            message, place, f"a bound of {run.steps} would do for this input; or use 'auto' or 'observed'"
        )
    for phase, (first, last) in _observed_windows(assembly, [run]).items():
        window = bound.phases.get(phase, (1, bound.steps))
        if not _contains(window, (first, last)):
            raise InputError(
                f"{name} is in phase '{phase}' from step {first} to step {last}, "
                f"but its window is {window[0]}:{window[1]}",
                place,
                f"the window {min(first, window[0])}:{max(last, window[1])} would do for this input",
            )


def _affordable(analysis: Analysis) -> Analysis:
    if analysis.steps <= MAX_STEPS:
        return analysis
    worst = max(analysis.loops, key=lambda loop: loop.steps)
    raise InputError(
        f"this loop adds {worst.steps:,} steps to the auto bound, which takes it past {MAX_STEPS:,}",
        worst.place,
        "limit the loop with constants or 'atmost', or give the steps as a number or as 'observed'",
    )


def _observed_windows(assembly: Assembly, runs: Sequence[Run]) -> dict[str, Window]:
    """For each phase that some run enters, find the first and last step at which any run is in it."""
    phases = assembly.program.phases
    numbers = {phase: number for number, phase in enumerate(phases)}
    phase_of_line = np.array([numbers[line.phase] if line.phase else -1 for line in assembly.lines], np.int32)
    windows: dict[str, Window] = {}
    for run in runs:
        phase_of_step = phase_of_line[run.lines]
        ends = (np.flatnonzero(np.diff(phase_of_step)) + 1).tolist()
        for start, end in zip([0, *ends], [*ends, run.steps], strict=True):
            if (number := phase_of_step[start]) >= 0:
                first, last = windows.get(phases[number], (start + 1, end))
                windows[phases[number]] = min(first, start + 1), max(last, end)
    return windows


def _window(phase: str, given: PartialWindow, derived: Window, steps: int, place: Place | None) -> Window:
    """Complete a given window from a derived one. Given ends win, and `check_run` says if they fail."""
    first, last = given
    low, high = 1 if first is None else first, steps if last is None else min(last, steps)
    if not 1 <= low <= high:
        shown = ":".join("" if end is None else str(end) for end in given)
        raise InputError(
            f"the window {shown} of phase '{phase}' is not a range of steps from 1 to the bound, {steps}",
            place,
            "steps count from 1, and the first may not come after the last",
        )
    derived_first, derived_last = (max(low, min(end, high)) for end in derived)
    return derived_first if first is None else low, derived_last if last is None else high


def _contains(outer: Window, inner: Window) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]
