"""A program is unrolled on one input by running it with an interval for each register.

What no choice affects, such as an input or a loop's counter, is a constant here, and folds away. So
`A[i]` becomes one register, and liveness can tell it from the rest of `A`. A loop that the intervals do
not end soon enough stays a loop.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import prod
from typing import NamedTuple

from sparktope.compiler.asm.intervals import Interval, Intervals, hull, overlap
from sparktope.compiler.lang import tree
from sparktope.compiler.lang.values import Value, number_of, to_bits
from sparktope.compiler.search import code as ops
from sparktope.compiler.search.code import ZERO, Instruction, Site, Unrolled
from sparktope.errors import Place

MAX_UNROLLED = 1_000_000  # instructions, after which loops stay loops
# How many rounds that some runs leave are unrolled, in a loop that chooses and in one that does not.
MAX_OPEN_ROUNDS = {True: 4096, False: 64}
# How many rounds in a row that no run leaves are unrolled, after one that some do. A counter that has
# passed its stop in the intervals would otherwise be followed until it wraps round.
MAX_CLOSED_ROUNDS = 8
SCRATCH = 1024  # registers for parts of expressions and for loops' limits, more than any nesting needs

_BINARY = {"or": ops.OR, "xor": ops.XOR, "and": ops.AND, "orw": ops.OR, "xorw": ops.XOR, "andw": ops.AND}
_BINARY |= {"eq": ops.EQ, "eqw": ops.EQ, "ltw": ops.LT, "lew": ops.LE, "minw": ops.MIN, "maxw": ops.MAX}
_BINARY |= {"addw": ops.ADD, "subw": ops.SUB, "mulw": ops.MUL, "divw": ops.DIV, "modw": ops.MOD}
_BINARY |= {"shlw": ops.SHL, "shrw": ops.SHR}
_WITH_ONE = {"not": ops.XOR, "incw": ops.ADD, "decw": ops.SUB}

Facts = dict[int, Interval]  # by register; one that is missing has its first value


class Term(NamedTuple):
    """This is an expression's value. A constant is put into its register only if an instruction needs it."""

    register: int
    range: Interval
    operator: str = ""  # the operator that made it, or "variable"
    operands: tuple["Term", ...] = ()

    @property
    def is_constant(self) -> bool:
        return self.range[0] == self.range[1]


class Address(NamedTuple):
    """These are the elements that a reference can mean, counted from the first of its variable."""

    base: int  # the variable's first register
    elements: Sequence[int]
    position: Term
    may_miss: bool  # whether it can be out of range


def unroll(program: tree.Program, inputs: Mapping[str, Value]) -> Unrolled:
    return _Unroller(program, inputs).unrolled()


class _Unroller:
    """A method that takes `free` may use the scratch registers from that one on."""

    def __init__(self, program: tree.Program, inputs: Mapping[str, Value]) -> None:
        self.program = program
        self.intervals = Intervals(2**program.word - 1)
        self.code: list[Instruction] = []
        self.places: dict[int, Place] = {}
        self.sites: list[Site] = []
        self.constants: list[int] = []
        self.tables: dict[tuple[int, ...], int] = {}  # where each starts among the constants
        self.returns: list[int] = []  # the lines that jump to the end
        self.facts: Facts = {}
        self.is_reachable = True
        self.ranges: Facts = {}
        self.initial = [0] * SCRATCH
        self.registers: dict[str, range] = {}
        self.by_rows = program.word_matrices
        for variable in sorted(program.variables, key=lambda variable: variable.bits):
            bits = to_bits([variable], inputs) if variable.role == "input" else [0] * variable.bits
            if variable.kind == "int" or variable.name in self.by_rows:
                bits = [number_of(bits[at : at + program.word]) for at in range(0, len(bits), program.word)]
            self.registers[variable.name] = range(len(self.initial), len(self.initial) + len(bits))
            self.initial += bits

    def unrolled(self) -> Unrolled:
        self._site(Site(Place(self.program.name)), 1)
        self._block(self.program.body, 1)
        self._land(self.returns)
        self._site(Site(Place(self.program.name)), 1)
        owners = {registers.start: name for name, registers in self.registers.items()}
        return Unrolled(self.code, self.places, self.sites, self.constants, self.initial, self.ranges, owners)

    # Statements

    def _block(self, block: tree.Block, free: int) -> None:
        for statement in block:
            if self.is_reachable:
                self._statement(statement, free)

    def _statement(self, statement: tree.Statement, free: int) -> None:
        match statement:
            case tree.Assign(target, value):
                self._write(target, self._term(value, free), free + 1)
            case tree.If():
                self._if(statement, free)
            case tree.Pay(amount, sign):
                if (paid := self._term(amount, free)).range != (0, 0):
                    self._emit(Instruction(ops.PAY, left=self._held(paid), number=sign))
            case tree.Require(condition, place):
                self._require(self._term(condition, free), place)
            case tree.Choose():
                self._choose(statement, free)
            case tree.While() | tree.For():
                self._loop(statement, free)
            case tree.Fill(variable, bit):
                for register in self.registers[variable.name]:
                    self._assign(register, _constant(bit * self._largest(variable), free))
            case tree.Phase(body=body):
                self._block(body, free)
            case tree.Return():
                self.returns.append(self._jump())

    def _choose(self, choice: tree.Choose, free: int) -> None:
        low, high = self._term(choice.low, free), self._term(choice.high, free + 1)
        if low.range[0] > high.range[1]:
            self._require(_constant(0, free), choice.place)
            return
        self._site(Site(choice.place, low.range, high.range), free, low, high)
        self._write(choice.target, Term(free, (low.range[0], high.range[1])), free + 1)

    def _site(self, site: Site, target: int, *ends: Term) -> None:
        left, right = [ZERO if end.is_constant else end.register for end in ends] or (ZERO, ZERO)
        self._emit(Instruction(ops.CHOOSE, target, left, right, len(self.sites)), site.place)
        self.sites.append(site)

    def _require(self, condition: Term, place: Place) -> None:
        if condition.range != (1, 1):
            self.is_reachable = self._narrow(self.facts, condition, 1)
            self._emit(
                Instruction(ops.REQUIRE, left=condition.register if self.is_reachable else ZERO), place
            )

    def _if(self, statement: tree.If, free: int) -> None:
        skips, otherwise = self._branch(self._term(statement.condition, free))
        self._block(statement.then, free)
        if otherwise is None:
            return
        after_then, over = self.facts, [self._jump()] if self.is_reachable else []
        self._land(skips)
        self.facts, self.is_reachable = otherwise, True
        self._block(statement.otherwise or (), free)
        self._rejoin(over, after_then if over else None)

    def _loop(self, loop: tree.While | tree.For, free: int) -> None:
        """The register `free` holds the stop of a `for`, or counts the iterations of a `while`."""
        if isinstance(loop, tree.For):
            self._assign(self.registers[loop.counter.name].start, self._term(loop.first, free))
            self._assign(free, self._term(loop.last, free + 1))
        open_rounds = MAX_OPEN_ROUNDS[any(isinstance(each, tree.Choose) for each in tree.walk(loop.body))]
        exits: list[int] = []
        after: Facts | None = None
        rounds, closed_rounds, earlier = 0, 0, None
        while self.is_reachable:
            is_long = len(exits) >= open_rounds or closed_rounds >= MAX_CLOSED_ROUNDS
            stays_a_loop = is_long or self.facts == earlier or len(self.code) > MAX_UNROLLED
            if rounds & (rounds - 1) == 0:  # Brent's way to notice a cycle of any length
                earlier = dict(self.facts)
            if stays_a_loop:
                self._forget(loop, rounds, free)
            start = len(self.code)
            jumps, facts = self._round(loop, None if stays_a_loop else rounds, free)
            exits += jumps
            closed_rounds = closed_rounds + 1 if exits and not jumps else 0
            after = self._joined(after, facts)
            if stays_a_loop and self.is_reachable:
                self._emit(Instruction(ops.JUMP, number=start), loop.place)
                self.is_reachable = False
            rounds += 1
        self._rejoin(exits, after)

    def _round(
        self, loop: tree.While | tree.For, rounds: int | None, free: int
    ) -> tuple[list[int], Facts | None]:
        """Emit a loop's round after so many others, or with None any round. Give the ways out of the loop."""
        if isinstance(loop, tree.While):
            exits = self._branch(self._term(loop.condition, free + 1))
            if loop.atmost is not None and self.is_reachable:
                if rounds is None:
                    self._emit(Instruction(ops.COUNT, free, free, number=_countable(loop.atmost)), loop.place)
                elif rounds == loop.atmost:
                    self._emit(Instruction(ops.COUNT, free), loop.place)
                    self.is_reachable = False
            self._block(loop.body, free + 1)
            return exits
        self._block(loop.body, free + 1)
        if not self.is_reachable:
            return [], None
        counter = self.registers[loop.counter.name].start
        ends = self._variable(counter, free + 1), self._variable(free, free + 2)
        exits = self._branch(self._apply("not", free + 1, self._apply("eqw", free + 1, *ends)))
        if self.is_reachable:
            self._assign(counter, self._apply("incw", free + 1, self._variable(counter, free + 1)))
        return exits

    def _forget(self, loop: tree.While | tree.For, rounds: int, free: int) -> None:
        """Keep only the facts that hold before every further round of a loop."""
        for variable in _assigned(loop):
            self.facts.update(dict.fromkeys(self.registers[variable.name], (0, self._largest(variable))))
        if isinstance(loop, tree.While) and loop.atmost is not None:
            self._emit(Instruction(ops.CONSTANT, free, number=rounds))
            self._note(free, (0, _countable(loop.atmost)))

    # Branches, and what is known on each

    def _branch(self, condition: Term) -> tuple[list[int], Facts | None]:
        """Go on where the condition is 1. Give the jumps that leave where it is 0, and the facts there."""
        if condition.range == (1, 1):
            return [], None
        otherwise = dict(self.facts)
        if not self._narrow(otherwise, condition, 0):
            return [], None
        if not self._narrow(self.facts, condition, 1):
            return [self._jump()], otherwise
        return [self._emit(Instruction(ops.JUMP, left=condition.register))], otherwise

    def _jump(self) -> int:
        self.is_reachable = False
        return self._emit(Instruction(ops.JUMP))

    def _land(self, jumps: list[int]) -> None:
        for line in jumps:
            self.code[line] = self.code[line]._replace(number=len(self.code))

    def _rejoin(self, jumps: list[int], facts: Facts | None) -> None:
        """Let the runs that took these jumps, and had these facts, meet those that are here."""
        self._land(jumps)
        joined = self._joined(self.facts if self.is_reachable else None, facts)
        self.facts, self.is_reachable = joined or {}, joined is not None

    def _joined(self, first: Facts | None, second: Facts | None) -> Facts | None:
        if first is None or second is None:
            return second if first is None else first
        for register, _ in first.items() ^ second.items():
            first[register] = hull(self._known(first, register), self._known(second, register))
        return first

    def _narrow(self, facts: Facts, condition: Term, truth: int) -> bool:
        """Add what follows if a condition is 0, or 1. Say whether it can be."""
        match condition.operator, condition.operands:
            case "not", (operand,):
                return self._narrow(facts, operand, 1 - truth)
            case ("and" | "or") as operator, operands if truth == (operator == "and"):
                return all(self._narrow(facts, operand, truth) for operand in operands)
            case ("eqw" | "ltw" | "lew") as operator, (left, right):
                x, y = self.intervals.compared(operator, truth, left.range, right.range)
                return self._confine(facts, left, x) and self._confine(facts, right, y)
        return self._confine(facts, condition, (truth, truth))

    def _confine(self, facts: Facts, term: Term, interval: Interval) -> bool:
        low, high = overlap(term.range, interval)
        if term.operator == "variable":
            low, high = facts[term.register] = overlap(self._known(facts, term.register), interval)
        return low <= high

    def _known(self, facts: Facts, register: int) -> Interval:
        return facts.get(register) or (self.initial[register], self.initial[register])

    # Expressions

    def _term(self, expression: tree.Expression, free: int) -> Term:
        """Emit the code of an expression. The result is in `free`, or in a variable's own register."""
        if isinstance(expression, tree.Scalar):
            return self._variable(self.registers[expression.variable.name].start, free)
        if isinstance(expression, tree.Constant):
            return _constant(expression.value, free)
        if isinstance(expression, tree.Operation):
            operands = [self._term(each, at) for at, each in enumerate(expression.operands, free)]
            return self._apply(expression.operator, free, *operands)
        value = self._load(self._address(expression, free), free)
        if expression.type == "bool" and expression.variable.name in self.by_rows:
            shifted = self._apply("shrw", free, value, self._term(expression.indices[1], free + 1))
            return self._apply("andw", free, shifted, _constant(1, free + 1))
        return value

    def _apply(self, operator: str, target: int, *operands: Term) -> Term:
        result = self.intervals.applied(operator, *(operand.range for operand in operands))
        if result[0] == result[1]:
            return Term(target, result)
        if operator in _BINARY:
            operation, right = _BINARY[operator], operands[1]
        elif operator in _WITH_ONE:
            operation, right = _WITH_ONE[operator], _constant(1, target + 1)
        else:
            operation, right = ops.XOR, _constant(self.intervals.top, target + 1)
        self._emit(Instruction(operation, target, self._held(operands[0]), self._held(right)))
        return Term(target, result, operator, operands)

    def _variable(self, register: int, free: int) -> Term:
        known = self._known(self.facts, register)
        return Term(free, known) if known[0] == known[1] else Term(register, known, "variable")

    def _held(self, term: Term) -> int:
        """Give the register that holds a term, after loading it if the term is a constant."""
        if term.is_constant:
            self._emit(Instruction(ops.CONSTANT, term.register, number=term.range[0]))
        return term.register

    # Reading and writing

    def _address(self, element: tree.Element, free: int) -> Address:
        """A matrix that is ever used by rows has a register for each row, and so only one index here."""
        variable = element.variable
        shape = variable.shape[:1] if variable.name in self.by_rows else variable.shape
        indices = [self._term(each, at) for at, each in enumerate(element.indices[: len(shape)], free)]
        sides = list(zip(indices, shape, strict=True))
        spans = [range(index.range[0], min(index.range[1] + 1, size)) for index, size in sides]
        base, may_miss = self.registers[variable.name].start, any(i.range[1] >= size for i, size in sides)
        if len(shape) == 1:
            return Address(base, spans[0], indices[0], may_miss)
        elements = [row * shape[1] + column for row in spans[0] for column in spans[1]]
        if len(elements) == 1 and not may_miss:
            return Address(base, elements, _constant(elements[0], free), may_miss)
        row, column = map(self._held, indices)
        self._emit(Instruction(ops.LOCATE, free, row, column, shape[1], last=shape[0] - 1))
        return Address(base, elements, Term(free, (0, prod(shape))), may_miss)

    def _load(self, address: Address, free: int) -> Term:
        base, elements, index, may_miss = address
        if not elements:
            return _constant(0, free)
        if index.is_constant:
            return self._variable(base + elements[0], free)
        first, last = elements[0], elements[-1]
        lows, highs = zip(*(self._known(self.facts, base + element) for element in elements), strict=True)
        if lows == highs:
            table = tuple(self._known(self.facts, base + element)[0] for element in range(first, last + 1))
            if self.tables.setdefault(table, len(self.constants)) == len(self.constants):
                self.constants += table
            self._emit(
                Instruction(ops.LOOK_UP, free, index.register, ZERO, self.tables[table] - first, first, last)
            )
        else:
            self._emit(Instruction(ops.LOAD, free, index.register, ZERO, base, first, last, _reach(address)))
        return Term(free, (0 if may_miss else min(lows), max(highs)))

    def _write(self, target: tree.Scalar | tree.Element, value: Term, free: int) -> None:
        if isinstance(target, tree.Scalar):
            self._assign(self.registers[target.variable.name].start, value)
            return
        base, elements, index, _ = address = self._address(target, free)
        if not elements:
            return
        if target.type == "bool" and target.variable.name in self.by_rows:
            value = self._with_bit(self._load(address, free + 1), target.indices[1], value, free + 1)
        if index.is_constant:
            self._assign(base + elements[0], value)
            return
        source, first, last = self._held(value), elements[0], elements[-1]
        self._emit(Instruction(ops.STORE, ZERO, index.register, source, base, first, last, _reach(address)))
        for register in (base + element for element in elements):
            self.facts[register] = hull(self._known(self.facts, register), value.range)
            self._note(register, value.range)

    def _with_bit(self, row: Term, column: tree.Expression, bit: Term, free: int) -> Term:
        """Replace one bit of a row, as `row & ~(1 << column) | bit << column`."""
        shift = self._term(column, free + 1)
        mask = self._apply("notw", free + 2, self._apply("shlw", free + 2, _constant(1, free + 2), shift))
        others = self._apply("andw", free, row, mask)
        return self._apply("orw", free, others, self._apply("shlw", free + 1, bit, shift))

    def _assign(self, register: int, value: Term) -> None:
        if value.is_constant:
            self._emit(Instruction(ops.CONSTANT, register, number=value.range[0]))
        else:
            self._emit(Instruction(ops.OR, register, value.register))
        self.facts[register] = value.range
        self._note(register, value.range)

    def _note(self, register: int, values: Interval) -> None:
        self.ranges[register] = hull(self._known(self.ranges, register), values)

    def _largest(self, variable: tree.Variable) -> int:
        """Give the largest value that one of a variable's registers can hold."""
        return self.intervals.top if variable.kind == "int" or variable.name in self.by_rows else 1

    def _emit(self, instruction: Instruction, place: Place | None = None) -> int:
        if place:
            self.places[len(self.code)] = place
        self.code.append(instruction)
        return len(self.code) - 1


def _constant(value: int, register: int) -> Term:
    return Term(register, (value, value))


def _countable(atmost: int) -> int:
    """A register counts only so far, and the limit on steps stops a run long before that."""
    return min(atmost, 2**31)


def _reach(address: Address) -> int:
    return sum(1 << element for element in address.elements) << address.base


def _assigned(loop: tree.While | tree.For) -> Iterator[tree.Variable]:
    for statement in tree.walk([loop]):
        match statement:
            case tree.Assign(target) | tree.Choose(target):
                yield target.variable
            case tree.Fill(variable) | tree.For(variable):
                yield variable
