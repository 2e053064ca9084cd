"""The schedule says which lines can run at which step. A set of lines is an integer with a bit for each."""

from collections.abc import Iterator
from functools import cache
from itertools import groupby, pairwise

from sparktope.compiler.asm.bounds import StepBound
from sparktope.compiler.asm.instructions import Assembly, Return

Lines = int


def members(lines: Lines) -> Iterator[int]:
    while lines:
        lowest = lines & -lines
        yield lowest.bit_length() - 1
        lines ^= lowest


def live_lines(assembly: Assembly, bound: StepBound) -> list[tuple[Lines, int]]:
    """List the lines that control can reach at steps 1, 2, ..., as pairs of the lines and a number of steps.

    A program that has returned stays on its `return` whatever the window, and at the last step
    nothing else is live.
    """
    returns = sum(
        isinstance(line.instruction, Return) << number for number, line in enumerate(assembly.lines)
    )
    successors = [
        sum(1 << after for after in assembly.successors(line)) for line in range(len(assembly.lines))
    ]

    @cache
    def following(lines: Lines) -> Lines:
        reached = 0
        for line in members(lines):
            reached |= successors[line]
        return reached

    def spans() -> Iterator[tuple[Lines, int]]:
        live, reached = 0, 1
        for steps, allowed in _windows(assembly, bound):
            allowed &= returns if bound.steps in steps else -1
            for step in steps:
                live = reached & allowed | live & returns
                reached = following(live)
                if reached & allowed | live & returns == live:
                    yield live, steps.stop - step
                    break
                yield live, 1

    return [
        (lines, sum(count for _, count in same)) for lines, same in groupby(spans(), lambda span: span[0])
    ]


def _windows(assembly: Assembly, bound: StepBound) -> Iterator[tuple[range, Lines]]:
    """Yield the ranges of steps in which no window opens or closes. The last step has a range of its own."""
    edges = {
        edge for first, last in bound.phases.values() for edge in (first, last + 1) if edge < bound.steps
    }
    for start, stop in pairwise(sorted({1, *edges, bound.steps, bound.steps + 1})):
        shut = {name for name, (first, last) in bound.phases.items() if not first <= start <= last}
        yield range(start, stop), sum((line.phase not in shut) << n for n, line in enumerate(assembly.lines))
