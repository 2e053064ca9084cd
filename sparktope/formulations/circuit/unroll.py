"""Running a program on literals in place of bits.

Each round of a loop is a branch inside the round before, so a counter stays constant however the
loop might end. A `return` notes the outputs and abandons its branch; whatever is computed after it
is ignored, because the earliest `return` whose path holds is the one that counts.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial

from sparktope.asm.instructions import Assembly
from sparktope.errors import Place
from sparktope.formulations import words
from sparktope.formulations.circuit.budget import Budget, OpenLoop
from sparktope.formulations.circuit.memory import Changes, Memory
from sparktope.formulations.gates import FALSE, TRUE, Literal, Netlist
from sparktope.formulations.words import Word
from sparktope.lang import tree
from sparktope.lang.tree import (
    Assign,
    Block,
    Element,
    Expression,
    Fill,
    For,
    If,
    Phase,
    Return,
    Scalar,
    While,
)

REMEMBERED = 2**16  # recent operations; most are on constant counters, and recur


@dataclass(frozen=True)
class Unrolled:
    net: Netlist  # whose first nodes after the constant are the inputs
    outputs: Word
    overruns: dict[Place, Literal]  # for each loop, that the run needs more rounds than were unrolled
    origins: dict[int, Place]  # in order: the statement that made the nodes from this one on


def unroll(assembly: Assembly, max_gates: int, iterations: Mapping[Place, int]) -> Unrolled:
    unroller = _Unroller(assembly, max_gates, iterations)
    unroller.block(assembly.program.body)
    return Unrolled(unroller.net, unroller.outputs(), unroller.overruns, unroller.origins)


class _Unroller:
    """Methods that run statements return whether control can come out at their end."""

    def __init__(self, assembly: Assembly, max_gates: int, iterations: Mapping[Place, int]) -> None:
        program = assembly.program
        self.net = Netlist()
        self.overruns: dict[Place, Literal] = {}
        self.origins: dict[int, Place] = {}
        inputs = [self.net.source() for variable in program.inputs for _ in range(variable.bits)]
        self._memory = Memory(self.net, inputs + [FALSE] * (assembly.bits - len(inputs)))
        self._budget = Budget(self.net, max_gates, iterations)
        self._start = {variable.name: assembly.offsets[variable] for variable in program.variables}
        self._word = program.word
        self._output_bits = sum(variable.bits for variable in program.outputs)
        self._returns: list[tuple[Literal, Word, Place]] = []
        self._returned = FALSE
        self._constant = lru_cache(REMEMBERED)(words.constant)
        self._operate = lru_cache(REMEMBERED)(partial(words.operate, self.net))
        self._decode = lru_cache(REMEMBERED)(partial(words.address, self.net))

    def outputs(self) -> Word:
        result = self._returns[-1][1] if self._returns else (FALSE,) * self._output_bits
        for path, outputs, place in reversed(self._returns[:-1]):
            self._blame(place)
            result = tuple(map(partial(self.net.pick, path), outputs, result))
        return result

    def block(self, block: Block) -> bool:
        return all(self._statement(statement) for statement in block)

    def _statement(self, statement: tree.Statement) -> bool:
        self._blame(statement.place)
        comes_out = self._perform(statement)
        self._budget.check(statement.place)
        return comes_out

    def _perform(self, statement: tree.Statement) -> bool:
        match statement:
            case Assign(Scalar(variable), value):
                self._memory.write(self._start[variable.name], self._value(value))
            case Assign(Element() as element, value):
                self._store(self._address(element), self._value(value))
            case Fill(variable, bit):
                self._memory.write(self._start[variable.name], (bit,) * variable.bits)
            case If():
                return self._if(statement)
            case While():
                return self._loop(statement, partial(self._while_goes_on, statement))
            case For():
                return self._for(statement)
            case Phase(body=body):
                return self.block(body)
            case Return(variable, value, place):
                self._memory.write(self._start[variable.name], self._value(value))
                self._returns.append(
                    (self._memory.path, tuple(self._memory.bits[-self._output_bits :]), place)
                )
                self._returned = self.net.either(self._returned, self._memory.path)
                return False
        return True

    def _value(self, expression: Expression) -> Word:
        match expression:
            case Scalar(variable, kind):
                start = self._start[variable.name]
                return tuple(self._memory.bits[start : start + (self._word if kind == "int" else 1)])
            case tree.Operation(operator, operands):
                return self._operate(operator, *map(self._value, operands))
            case Element():
                return words.read(self.net, self._address(expression), self._memory.bits)
            case tree.Constant(value, kind):
                return self._constant(value, self._word if kind == "int" else 1)

    def _address(self, element: Element) -> words.Address:
        array = element.variable
        return self._decode(self._start[array.name], array.shape, tuple(map(self._value, element.indices)))

    def _store(self, where: words.Address, value: Word) -> None:
        for chosen, start in where.cells:
            old = self._memory.bits[start : start + where.width]
            self._memory.write(start, tuple(map(partial(self.net.pick, self.net.all_of(chosen)), value, old)))

    def _decided(self, test: Literal) -> Literal:
        """The test as a constant, if the open branches settle it."""
        if self.net.both(self._memory.path, test) == FALSE:
            return FALSE
        return TRUE if self.net.both(self._memory.path, test ^ 1) == FALSE else test

    def _if(self, statement: If) -> bool:
        test = self._decided(self._value(statement.condition)[0])
        if test in (FALSE, TRUE):
            return self.block(statement.then if test else statement.otherwise or ())
        then, otherwise = self._branch(test, statement.then), self._branch(test ^ 1, statement.otherwise)
        self._blame(statement.place)
        return self._memory.merge(test, then, otherwise)

    def _branch(self, test: Literal, block: Block | None) -> Changes | None:
        if not block:
            return {}
        self._memory.enter(test)
        comes_out = self.block(block)
        changes = self._memory.leave()
        return changes if comes_out else None

    def _loop(self, loop: While | For, goes_on: Callable[[OpenLoop], tuple[Literal, bool]]) -> bool:
        """`goes_on` says, before each round, when it runs and whether it is one too many."""
        tests: list[Literal] = []
        comes_out = True
        with self._budget.unrolling(loop) as state:
            while comes_out:
                self._blame(loop.place)
                test, too_many = goes_on(state)
                if (test := self._decided(test)) == FALSE:
                    break
                if test != TRUE:
                    tests.append(test)
                    self._memory.enter(test)
                if too_many:
                    comes_out = self._overrun(loop.place)
                    break
                self._budget.begin_round()
                returns = len(self._returns)
                comes_out = self._round(loop, state)
                state.undecided += test != TRUE or len(self._returns) > returns
            self._blame(loop.place)
            for test in reversed(tests):
                changes = self._memory.leave()
                comes_out = self._memory.merge(test, changes if comes_out else None, {})
                self._budget.check(loop.place)
        return comes_out

    def _round(self, loop: While | For, state: OpenLoop) -> bool:
        if isinstance(loop, For) and state.rounds > 1:
            self._memory.write(self._start[loop.counter.name], self._operate("incw", self._counter(loop)))
        return self.block(loop.body)

    def _while_goes_on(self, loop: While, state: OpenLoop) -> tuple[Literal, bool]:
        return self._value(loop.condition)[0], state.rounds == loop.atmost

    def _for(self, loop: For) -> bool:
        self._memory.write(self._start[loop.counter.name], first := self._value(loop.first))
        last = self._value(loop.last)
        (first_low, first_high), (last_low, last_high) = words.limits(first), words.limits(last)
        meddles = tree.moves_its_counter(loop)
        most = last_high - first_low + 1 if first_high <= last_low and not meddles else 2**self._word
        if not meddles and not any(isinstance(each, Return) for each in tree.walk(loop.body)):
            constant = first_low == first_high and last_low == last_high
            self._budget.expect_rounds(
                (last_low - first_low) % 2**self._word if constant else most, loop.place
            )

        def goes_on(state: OpenLoop) -> tuple[Literal, bool]:
            if state.rounds == 0 or (state.rounds == most and not meddles):
                return int(state.rounds == 0), False
            # A body that moves its own counter may go round for ever.
            test = self._operate("eqw", self._counter(loop), last)[0] ^ 1
            return test, state.rounds >= most and (test != TRUE or state.undecided > 0)

        return self._loop(loop, goes_on)

    def _counter(self, loop: For) -> Word:
        return self._value(Scalar(loop.counter, "int", loop.place))

    def _overrun(self, place: Place) -> bool:
        now = self.net.both(self._memory.path, self._returned ^ 1)
        self.overruns[place] = self.net.either(self.overruns.get(place, FALSE), now)
        return False

    def _blame(self, place: Place) -> None:
        self.origins[len(self.net.gates)] = place
