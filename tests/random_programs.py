"""Seeded random Sparks programs: small, valid, and ending on every input with every `atmost` kept.

Statements drawn apart from each other share no gates, and a result that reaches no output makes none.
So these programs, like real ones, test a condition again, repeat a lookup, and show most of their memory.
"""

import random
import re
from dataclasses import dataclass
from itertools import chain, product

from sparktope.compiler.lang.load import parse_program
from sparktope.compiler.lang.tree import Program
from sparktope.compiler.lang.values import from_bits

_RELATIONS = ("=", "!=", "<", "<=", ">", ">=")
_ADDED_SIGNS = ("|", "^", "&", "<<", ">>", "*", "/", "%")
_MOST_ROUNDS = 8  # a block that can run more often than this holds no further loop


@dataclass(frozen=True)
class RandomProgram:
    seed: int
    text: str
    program: Program

    @property
    def input_bits(self):
        return sum(variable.bits for variable in self.program.inputs)

    def all_inputs(self):
        return [from_bits(self.program.inputs, bits) for bits in product((0, 1), repeat=self.input_bits)]

    def inputs(self, count):
        """`count` different inputs, or all of them if there are fewer."""
        bits = self.input_bits
        numbers = random.Random(self.seed).sample(range(2**bits), min(count, 2**bits))
        return [from_bits(self.program.inputs, (each >> at & 1 for at in range(bits))) for each in numbers]


def random_program(seed, **shape):
    """`shape` is as for `random_text`."""
    text, params = random_text(seed, **shape)
    return RandomProgram(seed, text, parse_program(text, f"random-{seed}.spk", params))


def random_text(
    seed,
    *,
    statements=8,
    input_bits=6,
    word=None,
    always_atmost=True,
    additions=False,
    plain=0.2,
    chooses=False,
):
    """A program of about `statements` statements and at most `input_bits` input bits, and its parameters.

    With `always_atmost` off, some `while` loops are bounded only by their counters. Without `additions`
    it keeps to the language of release 0.1.0. `plain` is the chance that an expression has no operator.
    With `chooses` it also calls `choose`, `require`, `pay` and `earn`.
    """
    writer = (_ChoosingWriter if chooses else _Writer)(
        random.Random(seed), word, input_bits, always_atmost, additions, plain
    )
    return writer.program(statements), writer.params


class _Writer:
    def __init__(self, rng, word, input_bits, always_atmost, additions, plain):
        self.rng = rng
        self.word = word or rng.choice((1, 2, 2, 2, 3, 3, 4))
        self.params = {"word": self.word}
        self.top = 2**self.word - 1
        self.always_atmost = always_atmost
        self.additions = additions
        self.plain = plain
        self.spare_bits = input_bits
        self.guards = []  # counters of the enclosing loops, which only their own loops may write
        self.counters = set()
        self.rounds = 1  # the most times that the current block can run
        self.results = "wwz"  # what a `return` may set
        self.procedures = {}  # the parameters of each, as (declaration, name)
        self.aliases = {}  # a second name for an array, inside a procedure
        self.conditions, self.lookups = [], []  # to be used again
        # Each program has habits of its own, so that its few statements are likely to meet.
        self.targets = "ijk" + 6 * rng.choice("ijk")
        self.weights = [usual * rng.choice((1, 1, 6)) for usual in (4, 4, 8, 3, 3, 1, 1)]

    def program(self, statements):
        rng, word = self.rng, self.word
        size, rows, columns, length = (rng.randint(1, min(self.top + 1, most)) for most in (5, 3, 3, 5))
        self.sizes = {"A": size, "M": rows, "columns": columns, "B": length}
        self.arrays = {"A": f"array A[{size}]", "M": f"matrix M[{rows},{columns}]"}
        self.arrays["B"] = f"matrix B[{length},$word$]"
        variables = [("bool x", 1), ("bool y", 1), ("int i", word), ("int j", word)]
        variables += zip(self.arrays.values(), (size, rows * columns, length * word), strict=True)
        rng.shuffle(variables)
        declared = [self.declaration(text, bits) for text, bits in variables]
        declared.insert(rng.randint(0, len(declared)), "output bool w")
        declared += ["output bool z", "output int k"]
        procedures = []
        for _ in range(rng.choice((0, 1, 1, 2)) if self.additions else 0):
            procedures += self.procedure(max(1, statements // 3))
        parts = [self.block(max(1, (statements + number) // 3)) for number in range(3)]
        if self.procedures and not any(f"p{len(self.procedures)}(" in line for line in chain(*parts)):
            rng.choice(parts).append(self.call(f"p{len(self.procedures)}"))
        self.frame(parts)
        ending = f"return w @ {self.boolean(1)}"
        used = set(re.findall(r"\w+", " ".join([*procedures, *chain(*parts), ending])))
        declared = [each for each in declared if _name(each) in used or rng.random() < 0.1]
        for kind, name in (("bool", "x"), ("int", "i"), ("int", "j")):
            if f"input {kind} {name}" in declared and (name in self.targets[3:] or rng.random() < 0.4):
                declared.append(f"output {kind} last_{name}")
                parts[-1].append(f"last_{name} <- {name}")
        parts[-1].append(ending)
        lines = [*self.defaults(), *declared, *self.declared_counters(), *procedures]
        for number, part in enumerate(parts):
            lines += _nest(f"phase p{number} do", part, "done") if rng.random() < 0.3 else part
        return "\n".join(lines) + "\n"

    def frame(self, parts):
        """Add the statements that every program of this kind begins or ends with."""

    def defaults(self):
        if not self.additions or self.rng.random() < 0.6:
            return []
        self.params, top = self.rng.choice((({}, self.top), ({"top": self.top}, 99), (self.params, 0)))
        return self.rng.sample([f"param top <- {top}", "param word <- $bits(top)$"], 2)

    def declared_counters(self):
        counters, self.counters = sorted(self.counters), set()
        return [f"int {counter}" for counter in counters]

    def procedure(self, size):
        """Its own variables take the names of globals, so its body is written like any other block."""
        rng = self.rng
        scalars = [("bool", name) for name in "xyz"] + [("int", name) for name in "ijk"]
        rng.shuffle(scalars)
        parameters = [
            (rng.choice((kind, f"var {kind}")), name) for kind, name in scalars[: rng.randint(0, 4)]
        ]
        declared = [f"{kind} {name}" for kind, name in scalars[4 : rng.randint(3, 6)]]
        for array, declaration in self.arrays.items():
            if rng.random() < 0.25:
                self.aliases[array] = array.lower()
                parameters.append((declaration.split()[0], array.lower()))
            elif rng.random() < 0.1:
                declared.append(declaration)
        rng.shuffle(parameters)
        self.rounds, self.results = _MOST_ROUNDS // 2, "w"
        body = self.block(size)
        self.rounds, self.results, self.aliases, self.conditions, self.lookups = 1, "wwz", {}, [], []
        name = f"p{len(self.procedures) + 1}"
        self.procedures[name] = parameters
        header = f"procedure {name}({', '.join(map(' '.join, parameters))}) do"
        return _nest(header, [*declared, *self.declared_counters(), *body], "done")

    def call(self, name):
        rng = self.rng
        arguments = {
            "bool": lambda _: self.boolean(1),
            "int": lambda _: self.integer(1),
            "var bool": lambda _: rng.choice("xzz"),
            "var int": lambda _: rng.choice("ikk"),
            "array": lambda _: self.array("A"),
            "matrix": lambda parameter: self.array("B" if parameter == "b" else rng.choice("MB")),
        }
        return f"{name}({', '.join(arguments[kind](parameter) for kind, parameter in self.procedures[name])})"

    def declaration(self, text, bits):
        if bits <= self.spare_bits and self.rng.random() < 0.85:
            self.spare_bits -= bits
            return f"input {text}"
        return f"output {text}" if self.rng.random() < 0.7 else text

    def block(self, size):
        lines = []
        while size > 0:
            inner = self.rng.randint(1, 3) if self.rng.random() < 0.4 else 0
            forms = (self.conditional, self.conditional, self.for_loop, self.while_loop)
            if inner == 2 and self.rng.random() < 0.6:
                lines += self.tested_twice()
            elif inner and self.rounds <= _MOST_ROUNDS:
                lines += self.rng.choice(forms)(inner)
            elif self.procedures and self.rounds <= _MOST_ROUNDS // 2 and self.rng.random() < 0.3:
                lines.append(self.call(self.rng.choice(list(self.procedures))))
            else:
                lines.append(self.assignment())
            size -= 1 + inner
        return lines

    def assignment(self):
        rng = self.rng
        forms = (
            lambda: f"{rng.choice('xyzzw')} <- {self.boolean(2)}",
            lambda: f"{rng.choice(self.targets)} <- {self.integer(2)}",
            lambda: f"{rng.choice(self.targets)} <- {self.lookup()}",
            lambda: f"{self.bit(1)} <- {self.boolean(1)}",
            lambda: f"{self.row(1)} <- {self.integer(1)}",
            lambda: f"{rng.choice(('i', 'j', 'k', self.row(0)))}++",
            lambda: f"{self.whole_array()} <- {rng.randint(0, 1)}",
        )
        return rng.choices(forms, self.weights)[0]()

    def conditional(self, size):
        rng = self.rng
        then = self.branch(rng.randint(0, size))
        otherwise = _nest("else", self.branch(rng.randint(0, size))) if rng.random() < 0.5 else []
        return _nest(f"if {self.condition(2)} then", then, *otherwise, "endif")

    def tested_twice(self):
        test = self.rng.choice(("x", "y", self.condition(1)))
        again = self.rng.choice((test, f"!{test}", f"{test} and {self.boolean(0)}", f"{test} or y"))
        return [f"if {each} then {self.assignment()} endif" for each in (test, again)]

    def branch(self, size):
        early = (
            [f"return {self.rng.choice(self.results)} @ {self.boolean(1)}"] if self.rng.random() < 0.2 else []
        )
        return self.block(size) + early

    def loop_body(self, size, rounds):
        """The name of a counter that the body reads at most, and the body."""
        counter = f"c{len(self.guards)}"
        self.counters.add(counter)
        self.guards.append(counter)
        self.rounds *= rounds
        conditions, lookups = list(self.conditions), list(self.lookups)
        body = self.block(size)
        if self.rng.random() < 0.15:
            leave = f"if {self.condition(1)} then return w @ {self.boolean(0)} endif"
            body = self.rng.choice(([leave, *body], [*body, leave]))
        self.rounds //= rounds
        self.conditions, self.lookups = conditions, lookups
        return self.guards.pop(), body

    def for_loop(self, size):
        rng = self.rng
        if self.rounds * self.top <= 16 and rng.random() < 0.5:
            rounds, first, last = (
                self.top + 1,
                self.integer(rng.randint(0, 1)),
                self.integer(rng.randint(0, 1)),
            )
            counter, body = self.loop_body(size, rounds)
        else:
            rounds, first = rng.randint(1, min(3, self.top + 1)), rng.choice((0, 0, 1, self.top))
            last = (first + rounds - 1) & self.top
            counter, body = self.loop_body(size, rounds)
            if rng.random() < 0.25:
                body.append(f"if {self.condition(1)} then {counter} <- {last} endif")
        return _nest(f"for {counter} <- {first}, {last}{rng.choice((' do', ''))}", body, "done")

    def while_loop(self, size):
        rng = self.rng
        rounds = rng.randint(1, min(3, self.top))
        counter, body = self.loop_body(size, rounds)
        start, test, advance = rng.choice(
            (
                (0, f"{counter} < {rounds}", f"{counter}++"),
                (0, f"{counter} != {rounds}", f"{counter} <- {counter} + 1"),
                (rounds, f"{counter} > 0", f"{counter} <- dec({counter})"),
            )
        )
        test += f" and {self.condition(1)}" if rng.random() < 0.7 else ""
        promise = f" atmost {rounds + rng.randint(0, 1)}" if self.always_atmost or rng.random() < 0.4 else ""
        header = f"while {test}{promise}{rng.choice((' do', ''))}"
        return [f"{counter} <- {start}", *_nest(header, [*body, advance], "done")]

    def condition(self, depth):
        if self.conditions and self.rng.random() < 0.6:
            return self.rng.choice(("", "", "", "!")) + self.rng.choice(self.conditions)
        self.conditions.append(self.boolean(self.rng.randint(0, depth)))
        return self.conditions[-1]

    def lookup(self):
        """A row of B, whose index is often another."""
        if self.lookups and self.rng.random() < 0.4:
            return self.rng.choice(self.lookups)
        index = self.lookup() if self.rng.random() < 0.2 else self.rng.choice(("i", "j", self.index(1, 0)))
        self.lookups.append(f"{self.array('B')}[[{index}]]")
        return self.lookups[-1]

    def boolean(self, depth):
        rng, inner = self.rng, depth - 1
        if depth == 0 or rng.random() < self.plain:
            return self.bit(max(inner, 0)) if rng.random() < 0.45 else rng.choice("xxxyyyzw01")
        forms = (
            lambda: f"!{self.boolean(inner)}",
            lambda: f"({self.boolean(inner)} {rng.choice(('eq', '=', '!='))} {self.boolean(inner)})",
            lambda: self.chain(self.boolean, inner, ("and", "or", "xor")),
            lambda: f"({self.integer(inner)} {rng.choice(_RELATIONS)} {self.integer(inner)})",
        )
        return rng.choices(forms, (1, 1, 3, 3))[0]()

    def integer(self, depth):
        rng, inner = self.rng, depth - 1
        if depth == 0 or rng.random() < self.plain:
            atoms = (*"iijjk", *self.guards, str(rng.randint(0, self.top)), "$2**word-1$")
            return self.lookup() if rng.random() < 0.15 else rng.choice(atoms)
        if self.additions and rng.random() < 0.75:
            forms = (
                lambda: f"~{self.integer(inner)}",
                lambda: f"{rng.choice(('min', 'max'))}({self.integer(inner)}, {self.integer(inner)})",
                lambda: self.chain(self.integer, inner, ("+", "-", *_ADDED_SIGNS)),
            )
            return rng.choices(forms, (1, 2, 8))[0]()
        if rng.random() < 0.35:
            return f"{rng.choice(('inc', 'dec'))}({self.integer(inner)})"
        return self.chain(self.integer, inner, ("+", "-"))

    def chain(self, term, depth, signs):
        rest = (
            f" {self.rng.choice(signs)} {term(depth)}" for _ in range(self.rng.choice((1, 1, 1, 1, 2, 3)))
        )
        return f"({term(depth)}{''.join(rest)})"

    def index(self, size, depth):
        """Mostly in range when it is a constant, and anything otherwise."""
        if self.rng.random() < 0.4:
            return str(min(self.top, self.rng.choice((*range(size), *range(size), size))))
        return self.integer(depth)

    def bit(self, depth):
        name = self.rng.choice("AAAMMB")
        row = self.index(self.sizes[name], depth)
        if name == "A":
            return f"{self.array(name)}[{row}]"
        column = self.index(self.sizes["columns"] if name == "M" else self.word, depth)
        return f"{self.array(name)}[{row},{column}]"

    def row(self, depth):
        return f"{self.array('B')}[[{self.index(self.sizes['B'], depth)}]]"

    def whole_array(self):
        name = self.rng.choice("AMB")
        return self.array(name) + ("[*]" if name == "A" else "[*,*]")

    def array(self, name):
        return self.rng.choice((name, self.aliases.get(name, name)))


class _ChoosingWriter(_Writer):
    """Its programs begin with choices and end by paying for their memory, since inputs only fold."""

    def frame(self, parts):
        rng = self.rng
        parts[0][:0] = [self.choice(target) for target in rng.sample("ijkxyAB", rng.randint(2, 3))]
        parts[-1] += [f"{rng.choice(('pay', 'earn'))}({name})" for name in sorted(set(self.targets[2:]))]
        parts[-1] += [f"pay({self.lookup()})", f"if {self.boolean(1)} then earn({self.integer(0)}) endif"]

    def assignment(self):
        rng = self.rng
        forms = (
            super().assignment,
            lambda: self.choice(rng.choice("ijkxyAB")),
            lambda: f"require({self.condition(1)}{rng.choice(('', f' or {self.boolean(1)}'))})",
            lambda: f"{rng.choice(('pay', 'earn'))}({self.integer(2)})",
        )
        return rng.choices(forms, (8, 2 if self.rounds <= 3 else 0, 2, 3))[0]()

    def choice(self, name):
        """A range has few values, but it may lie anywhere, depend on the memory, or be empty."""
        rng = self.rng
        if name in "xyA":
            return f"choose({self.bit(0) if name == 'A' else name})"
        low = rng.choice((0, 0, 0, 1, rng.randint(0, self.top), self.top - 1))
        high = min(self.top, low + rng.choice((1, 2, 3, 3, 5)))
        if rng.random() < 0.2 and high <= 8:
            low, high = rng.choice(((self.integer(0), high), (low, f"min({self.integer(0)}, {high})")))
        return f"choose({self.row(0) if name == 'B' else name}, {low}, {high})"


def _name(declaration):
    return declaration.partition("[")[0].split()[-1]


def _nest(header, body, *footer):
    return [header, *(f"  {line}" for line in body), *footer]
