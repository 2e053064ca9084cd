"""The template has one step's columns and rows for every line. Each step keeps those of its live lines.

A layer's columns are, in order: a start marker, S(line, t), gates, sums of writers, and B(bit, t).
Rows number the layer before from 0, and their own layer from `width`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparktope.compiler.asm.instructions import Branch, Return
from sparktope.compiler.formulations.gates import (
    Gate,
    Literal,
    clause_rows,
    cover_of,
    defining_clauses,
    inputs_of,
)
from sparktope.compiler.formulations.stepwise.instructions import StepLogic
from sparktope.compiler.formulations.stepwise.schedule import Lines
from sparktope.staircase.kernels.patterns import IS_ONE, IS_ZERO, substitute
from sparktope.staircase.matrix import Stage
from sparktope.staircase.rows import Row, join_rows, pack_rows

START = 0  # never a real column: it is the constant 1 before the first step, and 0 ever after
FIRST_LINE = 1
TERMS_FOR_A_SUM = 12  # a sum of writers gets a column once that saves this many non-zeros


class Need(NamedTuple):
    """A row or column exists at a step when one of `lines` is live; or, if `idle`, when none is."""

    lines: Lines
    idle: bool = False


ALWAYS, NEVER = Need(0, idle=True), Need(0)


class Template:
    def __init__(self, logic: StepLogic) -> None:
        self.logic = logic
        self.users = _gate_users(logic)
        self.gates: dict[int, Gate] = {node: gate for node in self.users if (gate := logic.net.gate(node))}
        writers = [tuple(logic.writers[bit].items()) for bit in range(len(logic.after))]
        self.sums = [
            group
            for group, bits in Counter(writers).items()
            if (2 * bits - 1) * (len(group) - 1) > TERMS_FOR_A_SUM
        ]
        self.first_gate = FIRST_LINE + len(logic.running)
        self.first_sum = self.first_gate + len(self.gates)
        self.first_bit = self.first_sum + len(self.sums)
        self.width = self.first_bit + len(logic.after)

        self._column = np.zeros(logic.net.nodes, np.int64)
        self._column[np.array(logic.before) >> 1] = range(self.first_bit, self.width)
        self._column[np.array(logic.running) >> 1] = range(
            self.width + FIRST_LINE, self.width + self.first_gate
        )
        self._column[list(self.gates)] = range(self.width + self.first_gate, self.width + self.first_sum)
        self._column[np.array(logic.after) >> 1] = range(self.width + self.first_bit, 2 * self.width)

        clauses = list(self._clauses())
        rows = [*self._flow_rows(), *self._memory_rows(writers)]
        self._rows = join_rows(
            pack_rows([row for row, _ in rows]), clause_rows([cube for cube, _ in clauses], self._column)
        )
        numbers: dict[Need, int] = {}
        self._row_needs = np.array([numbers.setdefault(need, len(numbers)) for _, need in (*rows, *clauses)])
        self._column_needs = np.array([numbers.setdefault(need, len(numbers)) for need in self._columns()])
        self._needs = list(numbers)
        self._met: dict[Lines, NDArray[np.bool_]] = {}

    def layer(self, live: Lines) -> NDArray[np.int64]:
        """Return the template's columns that a step with these live lines has."""
        return np.flatnonzero(self._needs_met(live)[self._column_needs])

    def stage(self, before: Lines | None, live: Lines) -> Stage:
        """Return a step's rows, given the live lines of the step before, if any. Absent columns are 0."""
        renumber = np.full(2 * self.width, IS_ZERO, np.int32)
        if before is None:
            carried = self.first_bit + np.arange(
                sum(each.bits for each in self.logic.assembly.program.inputs)
            )
            renumber[START] = IS_ONE
        else:
            carried = self.layer(before)
        own = self.layer(live)
        renumber[np.concatenate((carried, self.width + own))] = np.arange(len(carried) + len(own))
        return Stage(
            substitute(self._rows, self._needs_met(live)[self._row_needs], renumber), len(carried), len(own)
        )

    def users_of(self, column: int) -> Lines:
        return self._needs[int(self._column_needs[column])].lines

    def bits_in_gates(self) -> dict[int, int]:
        """Return the memory bits that gates read, by node."""
        read = {literal >> 1 for gate in self.gates.values() for literal in inputs_of(gate)}
        return {literal >> 1: bit for bit, literal in enumerate(self.logic.before) if literal >> 1 in read}

    def _needs_met(self, live: Lines) -> NDArray[np.bool_]:
        if live not in self._met:
            self._met[live] = np.array([(not lines & live) == idle for lines, idle in self._needs])
        return self._met[live]

    def _columns(self) -> Iterator[Need]:
        yield NEVER
        yield from (Need(1 << line) for line in range(len(self.logic.running)))
        yield from (Need(self.users[node]) for node in self.gates)
        yield from (Need(sum(1 << line for line, _ in group)) for group in self.sums)
        yield from (ALWAYS for _ in self.logic.after)

    def _now(self, literal: Literal) -> int:
        return int(self._column[literal >> 1])

    def _clauses(self) -> Iterator[tuple[tuple[Literal, ...], Need]]:
        for node, gate in self.gates.items():
            need = Need(self.users[node])
            yield from ((cube, need) for cube in defining_clauses(2 * node, cover_of(gate)))
        for line, clauses in enumerate(self.logic.clauses):
            need = Need(1 << line)
            yield from ((cube, need) for cube in clauses)

    def _flow_rows(self) -> Iterator[tuple[Row, Need]]:
        """A line runs exactly when control reaches it. Control that reaches an absent line is infeasible."""
        logic, assembly = self.logic, self.logic.assembly
        arriving: list[Counter[int]] = [Counter() for _ in logic.running]
        arriving[0][START] = 1
        for line, running in enumerate(logic.running):
            ran = self._now(running) - self.width
            match assembly.lines[line].instruction:
                case Return():
                    arriving[line][ran] += 1
                case Branch(line=target):
                    jumped = self._now(logic.jumps[line]) - self.width
                    arriving[target][jumped] += 1
                    arriving[line + 1].update({ran: 1, jumped: -1})
                case _:
                    arriving[assembly.successors(line)[0]][ran] += 1
        for running, sources in zip(logic.running, arriving, strict=True):
            terms = [(column, -count) for column, count in sources.items() if count]
            yield Row([*terms, (self._now(running), 1)], 0, equal=True), ALWAYS
        yield Row([(self._now(running), 1) for running in logic.running], 1, equal=True), ALWAYS

    def _memory_rows(self, writers: list[tuple[tuple[int, Literal], ...]]) -> Iterator[tuple[Row, Need]]:
        """A bit changes by no more than the sum of its writers, of which at most one is active."""
        allowance = {group: [(self._now(when), -1) for _, when in group] for group in writers}
        for column, group in enumerate(self.sums, self.width + self.first_sum):
            yield (
                Row([*allowance[group], (column, 1)], 0, equal=True),
                Need(sum(1 << line for line, _ in group)),
            )
            allowance[group] = [(column, -1)]
        for old, group in enumerate(writers, self.first_bit):
            new, lines = old + self.width, sum(1 << line for line, _ in group)
            yield Row([(old, -1), (new, 1)], 0, equal=True), Need(lines, idle=True)
            if group:
                yield Row([(old, -1), *allowance[group], (new, 1)], 0), Need(lines)
                yield Row([(old, 1), *allowance[group], (new, -1)], 0), Need(lines)


def _gate_users(logic: StepLogic) -> dict[int, Lines]:
    """Return the lines that need each node, in the order of the nodes."""
    users: dict[int, Lines] = defaultdict(int)
    for line, clauses in enumerate(logic.clauses):
        for node in {literal >> 1 for clause in (*clauses, [logic.jumps.get(line, 0)]) for literal in clause}:
            users[node] |= 1 << line
    for node in reversed(range(logic.net.nodes)):
        if node in users and (gate := logic.net.gate(node)):
            for literal in inputs_of(gate):
                users[literal >> 1] |= users[node]
    return dict(sorted(users.items()))
