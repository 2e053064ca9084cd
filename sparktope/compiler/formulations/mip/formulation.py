"""Running a program on sums of columns: its memory, its statements, and the joins after its branches.

The inputs are constants, and loops are unrolled. A variable holds a sum that is its value in every run
that reaches the statement at hand. The outputs get no columns, since the choices determine them.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from sparktope.compiler.asm.interpreter import MAX_STEPS
from sparktope.compiler.asm.intervals import hull
from sparktope.compiler.formulations.mip.arithmetic import Arithmetic
from sparktope.compiler.formulations.mip.builder import Builder, Mip
from sparktope.compiler.formulations.mip.forms import ONE, ZERO, Sum
from sparktope.compiler.formulations.mip.logic import Logic
from sparktope.compiler.lang import tree
from sparktope.compiler.lang.values import Value, number_of, to_bits
from sparktope.errors import InputError, Place

__all__ = ["Mip", "formulate_mip"]

MAX_OPEN_ROUNDS = 1_024  # that a choice could end, in a loop with no known bound
_LONGEST_SUM = 1_000  # A variable with more terms gets a column, so that the work stays linear.

Memory = dict[str, tuple[Sum, ...]]  # the cells of each variable; a cell is a bit or a word


def formulate_mip(program: tree.Program, inputs: Mapping[str, Value]) -> Mip:
    """Return the MIP whose optimum is the least cost of any run of the program on these inputs."""
    unrolling = _Unrolling(program, inputs)
    unrolling.block(program.body)
    return unrolling.builder.finish()


@dataclass(frozen=True)
class _Branch:
    guard: Sum
    memory: Memory


@dataclass(frozen=True)
class _Fork:
    """A place where the runs part, by a condition."""

    guard: Sum
    condition: Sum
    returns: int  # how many had been passed by then
    place: Place


class _Unrolling:
    def __init__(self, program: tree.Program, inputs: Mapping[str, Value]) -> None:
        self.builder = Builder(Place(program.name))
        self.ranges, self.logic = self.builder.ranges, Logic(self.builder)
        self.arithmetic = Arithmetic(self.logic, program.word)
        self.word = program.word
        self.word_matrices = program.word_matrices
        self.memory: Memory = {each.name: self.first_cells(each, inputs) for each in program.variables}
        self.returns = self.rounds = 0

    # Statements

    def block(self, statements: tree.Block) -> None:
        for statement in statements:
            if self.logic.guard != ZERO:
                self.builder.place = statement.place
                self.statement(statement)

    def statement(self, statement: tree.Statement) -> None:
        match statement:
            case tree.Assign(target, value):
                # Inside a branch it is better to wait for the join, which is free if only a constant differs.
                longest = _LONGEST_SUM if self.logic.guard == ONE else 2 * _LONGEST_SUM
                self.write(target, self.arithmetic.shortened(self.value(value), longest))
            case tree.Fill(variable, bit):
                cell = Sum({}, bit * (2 ** self.cell_width(variable) - 1))
                self.memory[variable.name] = (cell,) * len(self.memory[variable.name])
            case tree.If():
                self.conditional(statement)
            case tree.While():
                self.while_loop(statement)
            case tree.For():
                self.for_loop(statement)
            case tree.Phase(body=body):
                self.block(body)
            case tree.Return():
                self.logic.guard, self.returns = ZERO, self.returns + 1
            case tree.Choose():
                self.choose(statement)
            case tree.Require(condition):
                self.logic.require(self.value(condition))
            case tree.Pay(amount, sign):
                self.builder.pay(sign * self.logic.select(self.logic.guard, self.value(amount), ZERO))

    def choose(self, statement: tree.Choose) -> None:
        logic, low, high = self.logic, self.value(statement.low), self.value(statement.high)
        least, most = logic.here(low)[0], logic.here(high)[1]
        chosen = self.builder.choice((least, max(least, most)), logic.guard)
        for a, b in ((low, chosen), (chosen, high)):
            logic.require(logic.not_above(logic.plus(a, b, -1)))
        if logic.guard != ZERO:
            self.write(statement.target, chosen)

    def conditional(self, statement: tree.If) -> None:
        condition = self.value(statement.condition)
        if not condition.terms:
            self.block(statement.then if condition == ONE else statement.otherwise or ())
            return
        fork, otherwise = self.fork(condition, statement.place)
        self.block(statement.then)
        then = _Branch(self.logic.guard, self.memory)
        self.logic.guard, self.memory = otherwise.guard, otherwise.memory
        self.block(statement.otherwise or ())
        self.join(fork, then, _Branch(self.logic.guard, self.memory))

    def while_loop(self, loop: tree.While) -> None:
        self.repeat(loop, lambda: self.value(loop.condition), lambda: self.block(loop.body), loop.atmost)

    def for_loop(self, loop: tree.For) -> None:
        counter = tree.Scalar(loop.counter, "int", loop.place)
        self.write(counter, self.value(loop.first))
        last = self.value(loop.last)

        def more() -> Sum:
            return 1 - self.arithmetic.apply("eqw", (self.value(counter), last))

        def next_round() -> None:
            self.write(counter, self.arithmetic.wrap(self.value(counter) + 1))
            self.block(loop.body)

        self.block(loop.body)
        self.repeat(loop, more, next_round, 2**self.word - 1 if _only_counts_up(loop) else None)

    def repeat(
        self, loop: tree.While | tree.For, test: Callable[[], Sum], body: Callable[[], None], most: int | None
    ) -> None:
        """Unroll the body while the test may be 1. The runs that leave on the way are joined at the end."""
        logic, done, open_rounds = self.logic, 0, 0
        exits: list[tuple[_Fork, _Branch]] = []
        while (guard := logic.guard) != ZERO:
            self.builder.place = loop.place
            if (more := test()) == ZERO or done == most:
                logic.require(1 - more)
                break
            if more.terms:
                exits.append(self.fork(more, loop.place))
            if logic.guard != ZERO:
                body()
            done, self.rounds = done + 1, self.rounds + 1
            open_rounds += logic.guard != guard
            if most is None and open_rounds > MAX_OPEN_ROUNDS:
                message = f"the MIP cannot tell that this loop ends, after {MAX_OPEN_ROUNDS:,} rounds"
                raise InputError(message, loop.place, "write it as 'while ... atmost N do'")
            if self.rounds > MAX_STEPS:
                message = f"this loop has not ended after the limit of {MAX_STEPS:,} rounds in all"
                raise InputError(message, loop.place, "check that it can end")
        for fork, left in reversed(exits):
            self.join(fork, _Branch(logic.guard, self.memory), left)

    def fork(self, condition: Sum, place: Place) -> tuple[_Fork, _Branch]:
        """Go on with the runs for which the condition is 1. Return the fork, and the other runs."""
        logic, guard = self.logic, self.logic.guard
        self.builder.place = place
        logic.guard = logic.both(guard, condition)
        others = _Branch(logic.both(guard, 1 - condition), dict(self.memory))
        return _Fork(guard, condition, self.returns, place), others

    def join(self, fork: _Fork, then: _Branch, otherwise: _Branch) -> None:
        """Bring the runs together again. Each cell that differs is selected by the fork's condition."""
        logic, ranges = self.logic, self.ranges
        alive = [branch for branch in (then, otherwise) if branch.guard != ZERO]
        self.builder.place = fork.place
        if not alive:
            logic.guard = ZERO
            return
        if self.returns == fork.returns:  # No run has left but those that a requirement rules out.
            logic.guard = fork.guard
        else:
            logic.guard = ranges.learn_bit(then.guard + otherwise.guard, implies=(fork.guard,))

        def joined(a: Sum, b: Sum) -> Sum:
            cells = [(cell, each.guard) for cell, each in ((a, then), (b, otherwise)) if each.guard != ZERO]
            cell = logic.select(fork.condition, a, b) if len(cells) == 2 else cells[0][0]
            ranges.learn(cell, hull(*(ranges.of(*each) for each in cells)), logic.guard)
            return self.arithmetic.shortened(cell, _LONGEST_SUM)

        self.memory = dict(then.memory)
        for name, cells in then.memory.items():
            if cells is not (others := otherwise.memory[name]):
                self.memory[name] = tuple(
                    a if a is b else joined(a, b) for a, b in zip(cells, others, strict=True)
                )

    # Expressions

    def value(self, expression: tree.Expression) -> Sum:
        total = self.unwrapped(expression)
        if expression.type == "int":
            return self.arithmetic.wrap(total)
        return self.ranges.settled(total, self.logic.guard)

    def unwrapped(self, expression: tree.Expression) -> Sum:
        match expression:
            case tree.Constant(value):
                return Sum({}, value)
            case tree.Scalar(variable):
                return self.ranges.settled(self.memory[variable.name][0], self.logic.guard)
            case tree.Element():
                return self.read(expression)
            case tree.Operation(operator, operands):
                totals = [self.unwrapped(operand) for operand in operands]
                self.builder.place = expression.place
                return self.arithmetic.apply(operator, totals)

    # Memory

    def cell_width(self, variable: tree.Variable) -> int:
        return self.word if variable.kind == "int" or variable.name in self.word_matrices else 1

    def first_cells(self, variable: tree.Variable, inputs: Mapping[str, Value]) -> tuple[Sum, ...]:
        width = self.cell_width(variable)
        if variable.role != "input":
            return (ZERO,) * (variable.bits // width)
        bits = to_bits([variable], inputs)
        return tuple(Sum({}, number_of(bits[at : at + width])) for at in range(0, len(bits), width))

    def addresses(self, element: tree.Element) -> list[tuple[Sum, int | None]]:
        """Return bits of which just one is 1, each with the element's number, or None if out of range."""
        indices = [self.value(index) for index in element.indices]
        shape = element.variable.shape[: len(indices)]
        self.builder.place = element.place
        first, *rest = map(self.arithmetic.indicators, indices, shape)
        rows, columns = shape[0], shape[1] if rest else 1
        pairs = self.logic.pairs(first, rest[0] if rest else {0: ONE})
        return [
            (bit, i * columns + j if 0 <= i < rows and 0 <= j < columns else None)
            for (i, j), bit in pairs.items()
        ]

    def is_digit(self, element: tree.Element) -> bool:
        """Tell whether the element is one bit of a cell that holds a word."""
        return element.type == "bool" and element.variable.name in self.word_matrices

    def digits(self, cell: Sum) -> list[Sum]:
        digits = self.arithmetic.digits(cell)
        return [*digits, *[ZERO] * (self.word - len(digits))]

    def read(self, element: tree.Element) -> Sum:
        cells, is_digit = self.memory[element.variable.name], self.is_digit(element)

        def at(address: int | None) -> Sum:
            if address is None:
                return ZERO
            return (
                self.digits(cells[address // self.word])[address % self.word] if is_digit else cells[address]
            )

        return self.logic.lookup([(bit, at(address)) for bit, address in self.addresses(element)])

    def write(self, target: tree.Scalar | tree.Element, value: Sum) -> None:
        if isinstance(target, tree.Scalar):
            self.memory[target.variable.name] = (value,)
            return
        cells = list(self.memory[target.variable.name])
        for bit, address in self.addresses(target):
            if address is not None and self.is_digit(target):
                row, position = divmod(address, self.word)
                digits = self.digits(cells[row])
                digits[position] = self.logic.select(bit, value, digits[position])
                cells[row] = self.arithmetic.number(digits)
            elif address is not None:
                cells[address] = self.logic.select(bit, value, cells[address])
        self.memory[target.variable.name] = tuple(cells)


def _only_counts_up(loop: tree.For) -> bool:
    """Tell whether the body leaves the counter alone, or sets it only to its last value so as to leave."""
    writes: list[tuple[tree.Variable, tree.Expression | None]] = []
    for each in tree.walk(loop.body):
        if isinstance(each, tree.Assign | tree.Choose):
            writes.append((each.target.variable, each.value if isinstance(each, tree.Assign) else None))
        elif isinstance(each, tree.For):
            writes.append((each.counter, None))

    def is_last(value: tree.Expression | None) -> bool:
        match value, loop.last:
            case tree.Constant(a), tree.Constant(b):
                return a == b
            case tree.Scalar(x), tree.Scalar(y):
                return x == y and all(variable != x for variable, _ in writes)
        return False

    return all(is_last(value) for variable, value in writes if variable == loop.counter)
