"""Unrolling runs a program on literals in place of bits.

Each round of a loop is a branch inside the round before, so a counter stays constant however the
loop might end. A `return` notes the outputs and abandons its branch; whatever is computed after it
is ignored, because the earliest `return` whose path holds is the one that counts.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache, partial

from sparktope.compiler.asm.instructions import Assembly
from sparktope.compiler.formulations import words
from sparktope.compiler.formulations.gates import FALSE, TRUE, Literal
from sparktope.compiler.formulations.kernels.arrays import Gates
from sparktope.compiler.formulations.memory import ONLY_COLUMN, Changes, Elements, Layout, Memory, layout_of
from sparktope.compiler.formulations.netlist import Netlist
from sparktope.compiler.formulations.words import Word
from sparktope.compiler.lang import tree
from sparktope.compiler.lang.tree import (
    Assign,
    Block,
    Constant,
    Element,
    Expression,
    Fill,
    For,
    If,
    Operation,
    Phase,
    Return,
    Scalar,
    While,
)
from sparktope.errors import CompilerBugError, InputError, Place

MAX_GATES = 4_000_000  # the default; it also caps the loop rounds unrolled
MAX_UNDECIDED_ROUNDS = 1024  # of a `while` without `atmost`, that the input might end

REMEMBERED = 2**16  # recent operations; most are on constant counters, and recur
Value = Callable[[], Word]  # makes the gates of an expression, on the memory as it then is
Step = Callable[[], bool | None]  # makes some statements' gates; true if control cannot come out of them


@dataclass
class OpenLoop:
    loop: While | For
    gates_before: int
    rounds: int = 0
    undecided: int = 0  # rounds after which the input might have ended the loop

    @property
    def unbounded(self) -> bool:
        return isinstance(self.loop, While) and self.loop.atmost is None and self.undecided > 0


class Budget:
    """A budget limits the unrolling, and raises errors that say which loop is to blame."""

    def __init__(self, net: Netlist, max_gates: int, iterations: Mapping[Place, int]) -> None:
        """`iterations` has the most that each `while` was seen to make in the interpreter."""
        self._net, self._max_gates, self._iterations = net, max_gates, iterations
        self._open: list[OpenLoop] = []
        self._spent: dict[Place, int] = {}
        self._rounds = 0

    @contextmanager
    def unrolling(self, loop: While | For) -> Iterator[OpenLoop]:
        self._open.append(OpenLoop(loop, self._net.size))
        yield self._open[-1]
        gates = self._net.size - self._open.pop().gates_before
        self._spent[loop.place] = self._spent.get(loop.place, 0) + gates

    def begin_round(self) -> None:
        loop = self._open[-1]
        loop.rounds += 1
        self._rounds += 1
        if loop.unbounded and loop.undecided > MAX_UNDECIDED_ROUNDS:
            raise self._endless(loop)
        self.check(loop.loop.place)

    def expect_rounds(self, rounds: int, place: Place) -> None:
        if rounds > self._max_gates:
            raise InputError(
                f"this loop unrolls into {rounds:,} rounds, more than the limit of {self._max_gates:,}",
                place,
                "give it constant bounds, use a smaller word, or write a 'while' with 'atmost'",
            )

    def check(self, place: Place) -> None:
        if self._net.size <= self._max_gates and self._rounds <= self._max_gates:
            return
        if unbounded := [loop for loop in self._open if loop.unbounded]:
            raise self._endless(max(unbounded, key=lambda loop: loop.undecided))
        spent = dict(self._spent)
        for each in self._open:
            spent[each.loop.place] = spent.get(each.loop.place, 0) + self._net.size - each.gates_before
        costly = sorted(spent, key=lambda loop: (-spent[loop], loop.line))[:4]
        what = "gates" if self._net.size > self._max_gates else "unrolled rounds"
        blame = "".join(f"; the loop on line {loop.line} made {spent[loop]:,} gates" for loop in costly)
        raise InputError(
            f"the circuit outgrows the limit of {self._max_gates:,} {what}{blame}",
            costly[0] if costly else place,
            "use a smaller size, tighten those loops' bounds, or raise --max-gates (max_gates in a suite)",
        )

    def _endless(self, loop: OpenLoop) -> InputError:
        seen = self._iterations.get(loop.loop.place, 0)
        return InputError(
            f"this loop cannot be unrolled: after {loop.rounds - 1:,} rounds the input still decides its end",
            loop.loop.place,
            f"add 'atmost N' after its condition; on the given inputs it made at most {seen} iterations",
        )


class Expressions:
    """This compiles expressions to functions, so a loop's body is analysed once however often it runs."""

    def __init__(self, assembly: Assembly, net: Netlist, memory: Memory) -> None:
        self.operate = lru_cache(REMEMBERED)(partial(words.operate, net))
        self._assembly, self._memory, self._elements = assembly, memory, Elements(net, memory)

    def value(self, expression: Expression) -> Value:
        width = self._assembly.program.word if expression.type == "int" else 1
        bits, operate = self._memory.bits, self.operate
        match expression:
            case Constant(number):
                word = words.constant(number, width)
                return lambda: word
            case Scalar(variable):
                start = self._assembly.offsets[variable]
                return (lambda: tuple(bits[start : start + width])) if width > 1 else lambda: (bits[start],)
            case Element():
                read, (layout, row, column) = self._elements.read, self._element(expression)
                return lambda: read(layout, row(), column())
            case Operation(operator, operands):
                left, right = self.value(operands[0]), self.value(operands[1]) if operands[1:] else None
                return lambda: operate(operator, left(), right() if right else ())

    def assignment(self, target: Scalar | Element, expression: Expression) -> Callable[[], None]:
        value = self.value(expression)
        if isinstance(target, Scalar):
            change, start = self._memory.change, self._assembly.offsets[target.variable]
            return lambda: change(enumerate(value(), start))
        elements, (layout, row, column) = self._elements, self._element(target)
        return lambda: elements.write(elements.locate(layout, row(), column()), value())

    def _element(self, element: Element) -> tuple[Layout, Value, Value]:
        variable, (row, *column) = element.variable, map(self.value, element.indices)
        layout = layout_of(self._assembly.offsets[variable], variable.shape, len(element.indices))
        return layout, row, column[0] if column else lambda: ONLY_COLUMN


@dataclass(frozen=True)
class Unrolled:
    gates: Gates  # the constant, the inputs, the gates, a flag for each of `overruns`, the outputs
    first_end: int  # the first node of those flags and outputs
    overruns: tuple[Place, ...]  # the loops for which a run might need more rounds than were unrolled
    origins: dict[int, Place]  # in order: the statement that made the nodes from this one on


def unroll(assembly: Assembly, max_gates: int, iterations: Mapping[Place, int]) -> Unrolled:
    return _Unroller(assembly, max_gates, iterations).run(assembly.program.body)


class _Unroller:
    """Each statement is first turned into a `Step`, which then runs as often as its loops go round."""

    def __init__(self, assembly: Assembly, max_gates: int, iterations: Mapping[Place, int]) -> None:
        program = assembly.program
        self._net = Netlist(sum(variable.bits for variable in program.inputs))
        self._memory = Memory(self._net, assembly.bits)
        self._expressions = Expressions(assembly, self._net, self._memory)
        self._budget = Budget(self._net, max_gates, iterations)
        self._offsets, self._word = assembly.offsets, program.word
        self._output_bits = sum(variable.bits for variable in program.outputs)
        self._overruns: dict[Place, Literal] = {}
        self._origins: dict[int, Place] = {}
        self._returns: list[tuple[Literal, Word, Place]] = []
        self._returned = FALSE

    def run(self, body: Block) -> Unrolled:
        self._block(body)()
        outputs = self._returns[-1][1] if self._returns else (FALSE,) * self._output_bits
        for path, earlier, place in reversed(self._returns[:-1]):
            self._blame(place)
            outputs = tuple(self._net.pick_each(path, earlier, outputs))
        overruns = {place: literal for place, literal in self._overruns.items() if literal != FALSE}
        gates = self._net.gates([*overruns.values(), *outputs])
        return Unrolled(gates, self._net.nodes, tuple(overruns), self._origins)

    def _block(self, block: Block) -> Step:
        steps = [(statement.place, self._statement(statement)) for statement in block]

        def run() -> bool:
            for place, step in steps:
                self._blame(place)
                stuck = step()
                self._budget.check(place)
                if stuck:
                    return True
            return False

        return run

    def _statement(self, statement: tree.Statement) -> Step:
        value = self._expressions.value
        match statement:
            case Assign(target, expression):
                return self._expressions.assignment(target, expression)
            case Fill(variable, bit):
                return partial(self._memory.write, self._offsets[variable], (bit,) * variable.bits)
            case If(condition, then, otherwise, place):
                branches = (self._block(each) if each else None for each in (then, otherwise))
                return partial(self._if, place, value(condition), *branches)
            case While(condition, atmost, body):
                test, one_round = value(condition), self._block(body)
                return partial(
                    self._loop, statement, lambda state: (test()[0], state.rounds == atmost), one_round
                )
            case For():
                return self._for(statement)
            case Phase(body=body):
                return self._block(body)
            case Return(variable, expression, place):
                return partial(self._return, place, self._offsets[variable], value(expression))
            case _:
                raise CompilerBugError("a program that chooses has no circuit", statement.place)

    def _return(self, place: Place, start: int, value: Value) -> bool:
        self._memory.write(start, value())
        self._returns.append((self._memory.path, tuple(self._memory.bits[-self._output_bits :]), place))
        self._returned = self._net.either(self._returned, self._memory.path)
        return True

    def _decided(self, test: Literal) -> Literal:
        """Return the test as a constant if the open branches settle it, and otherwise as it is."""
        if self._net.both(self._memory.path, test) == FALSE:
            return FALSE
        return TRUE if self._net.both(self._memory.path, test ^ 1) == FALSE else test

    def _if(self, place: Place, condition: Value, then: Step | None, otherwise: Step | None) -> bool | None:
        test = self._decided(condition()[0])
        if test in (FALSE, TRUE):
            taken = then if test else otherwise
            return taken() if taken else False
        changes = self._branch(test, then), self._branch(test ^ 1, otherwise)
        self._blame(place)
        return not self._memory.merge(test, *changes)

    def _branch(self, test: Literal, block: Step | None) -> Changes | None:
        if block is None:
            return {}
        self._memory.enter(test)
        stuck = block()
        changes = self._memory.leave()
        return None if stuck else changes

    def _loop(
        self, loop: While | For, goes_on: Callable[[OpenLoop], tuple[Literal, bool]], one_round: Step
    ) -> bool | None:
        """`goes_on` says, before each round, when it runs and whether it is one too many."""
        tests: list[Literal] = []
        stuck: bool | None = False
        with self._budget.unrolling(loop) as state:
            while not stuck:
                self._blame(loop.place)
                test, too_many = goes_on(state)
                if (test := self._decided(test)) == FALSE:
                    break
                if test != TRUE:
                    tests.append(test)
                    self._memory.enter(test)
                if too_many:
                    stuck = self._overrun(loop.place)
                    break
                self._budget.begin_round()
                returns = len(self._returns)
                stuck = one_round()
                state.undecided += test != TRUE or len(self._returns) > returns
            self._blame(loop.place)
            for test in reversed(tests):
                changes = self._memory.leave()
                stuck = not self._memory.merge(test, None if stuck else changes, {})
                self._budget.check(loop.place)
        return stuck

    def _for(self, loop: For) -> Step:
        value, operate, start = (
            self._expressions.value,
            self._expressions.operate,
            self._offsets[loop.counter],
        )
        counter, body = value(Scalar(loop.counter, "int", loop.place)), self._block(loop.body)
        first_value, last_value = value(loop.first), value(loop.last)
        meddles = tree.moves_its_counter(loop)
        runs_in_full = not meddles and not any(isinstance(each, Return) for each in tree.walk(loop.body))

        def run() -> bool | None:
            self._memory.write(start, first := first_value())
            last, begun = last_value(), False
            (first_low, first_high), (last_low, last_high) = words.limits(first), words.limits(last)
            most = last_high - first_low + 1 if first_high <= last_low and not meddles else 2**self._word
            if runs_in_full:
                constant = first_low == first_high and last_low == last_high
                rounds = (last_low - first_low) % 2**self._word if constant else most
                self._budget.expect_rounds(rounds, loop.place)

            def goes_on(state: OpenLoop) -> tuple[Literal, bool]:
                if state.rounds == 0 or (state.rounds == most and not meddles):
                    return int(state.rounds == 0), False
                # A body that moves its own counter may go round for ever.
                test = operate("eqw", counter(), last)[0] ^ 1
                return test, state.rounds >= most and (test != TRUE or state.undecided > 0)

            def one_round() -> bool | None:
                nonlocal begun
                if begun:
                    self._memory.write(start, operate("incw", counter(), ()))
                begun = True
                return body()

            return self._loop(loop, goes_on, one_round)

        return run

    def _overrun(self, place: Place) -> bool:
        now = self._net.both(self._memory.path, self._returned ^ 1)
        self._overruns[place] = self._net.either(self._overruns.get(place, FALSE), now)
        return True

    def _blame(self, place: Place) -> None:
        self._origins[self._net.nodes] = place
