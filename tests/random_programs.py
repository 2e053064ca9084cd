"""Seeded random Sparks programs: small, valid, and ending on every input with every `atmost` kept."""

import random
from dataclasses import dataclass
from itertools import product

from sparktope.lang.load import parse_program
from sparktope.lang.tree import Program
from sparktope.lang.values import from_bits

_RELATIONS = ("=", "!=", "<", "<=", ">", ">=")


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
        every = self.all_inputs()
        return random.Random(self.seed).sample(every, min(count, len(every)))


def random_program(seed, *, statements=8, input_bits=6, word=None, always_atmost=True):
    """A program of about `statements` statements and at most `input_bits` input bits.

    With `always_atmost` off, some `while` loops are bounded only by their counters.
    """
    writer = _Writer(random.Random(seed), word, input_bits, always_atmost)
    text = writer.program(statements)
    return RandomProgram(seed, text, parse_program(text, f"random-{seed}.spk", {"word": writer.word}))


class _Writer:
    def __init__(self, rng, word, input_bits, always_atmost):
        self.rng = rng
        self.word = word or rng.choice((1, 2, 2, 2, 3, 3, 4))
        self.top = 2**self.word - 1
        self.always_atmost = always_atmost
        self.spare_bits = input_bits
        self.guards = []  # counters of the enclosing loops, which only their own loops may write
        self.counters = set()
        self.rounds = 1  # the most times that the current block can run

    def program(self, statements):
        rng, word = self.rng, self.word
        size, rows, columns, length = (rng.randint(1, min(self.top + 1, most)) for most in (5, 3, 3, 3))
        self.sizes = {"A": size, "M": rows, "columns": columns, "B": length}
        variables = [
            ("bool x", 1),
            ("bool y", 1),
            ("int i", word),
            ("int j", word),
            (f"array A[{size}]", size),
        ]
        variables += [
            (f"matrix M[{rows},{columns}]", rows * columns),
            (f"matrix B[{length},$word$]", length * word),
        ]
        rng.shuffle(variables)
        lines = [self.declaration(text, bits) for text, bits in variables]
        lines.insert(rng.randint(0, len(lines)), "output bool w")
        lines += ["output bool z", "output int k"]
        parts = [self.block(max(1, statements // 3)) for _ in range(3)]
        parts[-1] += [f"return w @ {self.boolean(1)}"]
        lines += [f"int {counter}" for counter in sorted(self.counters)]
        for number, part in enumerate(parts):
            lines += _nest(f"phase p{number} do", part, "done") if rng.random() < 0.4 else part
        return "\n".join(lines) + "\n"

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
            lines += self.rng.choice(forms)(inner) if inner and self.rounds <= 8 else [self.assignment()]
            size -= 1 + inner
        return lines

    def assignment(self):
        rng = self.rng
        forms = (
            lambda: f"{rng.choice('xyzzw')} <- {self.boolean(2)}",
            lambda: f"{rng.choice('ijkk')} <- {self.integer(2)}",
            lambda: f"{self.bit(1)} <- {self.boolean(1)}",
            lambda: f"{self.row(1)} <- {self.integer(1)}",
            lambda: f"{rng.choice(('i', 'j', 'k', self.row(0)))}++",
            lambda: f"{rng.choice(('A[*]', 'M[*,*]', 'B[*,*]'))} <- {rng.randint(0, 1)}",
        )
        return rng.choices(forms, (4, 4, 4, 3, 1, 1))[0]()

    def conditional(self, size):
        rng = self.rng
        then = self.branch(rng.randint(0, size))
        otherwise = _nest("else", self.branch(rng.randint(0, size))) if rng.random() < 0.5 else []
        return _nest(f"if {self.boolean(2)} then", then, *otherwise, "endif")

    def branch(self, size):
        early = [f"return {self.rng.choice('wwz')} @ {self.boolean(1)}"] if self.rng.random() < 0.2 else []
        return self.block(size) + early

    def loop_body(self, size, rounds):
        """The name of a counter that the body reads at most, and the body."""
        counter = f"c{len(self.guards)}"
        self.counters.add(counter)
        self.guards.append(counter)
        self.rounds *= rounds
        body = self.block(size)
        self.rounds //= rounds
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
                body.append(f"if {self.boolean(1)} then {counter} <- {last} endif")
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
        test += f" and {self.boolean(1)}" if rng.random() < 0.7 else ""
        promise = f" atmost {rounds + rng.randint(0, 1)}" if self.always_atmost or rng.random() < 0.4 else ""
        header = f"while {test}{promise}{rng.choice((' do', ''))}"
        return [f"{counter} <- {start}", *_nest(header, [*body, advance], "done")]

    def boolean(self, depth):
        rng, inner = self.rng, depth - 1
        if depth == 0 or rng.random() < 0.2:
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
        if depth == 0 or rng.random() < 0.2:
            atoms = (*"iijjk", *self.guards, str(rng.randint(0, self.top)), "$2**word-1$")
            return self.row(max(inner, 0)) if rng.random() < 0.15 else rng.choice(atoms)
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
            return f"A[{row}]"
        return f"{name}[{row},{self.index(self.sizes['columns'] if name == 'M' else self.word, depth)}]"

    def row(self, depth):
        return f"B[[{self.index(self.sizes['B'], depth)}]]"


def _nest(header, body, *footer):
    return [header, *(f"  {line}" for line in body), *footer]
