"""Damaged text is either accepted or refused with a place and a remedy. It never crashes."""

import random
import re

import pytest

from sparktope.compiler.asm.bounds import check_run, step_bound
from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.asm.listing import listing
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.lang.constants import evaluate
from sparktope.compiler.lang.inputs import format_inputs, parse_inputs
from sparktope.compiler.lang.load import parse_program
from sparktope.compiler.lang.syntax import KEYWORDS
from sparktope.compiler.lang.values import from_bits
from sparktope.errors import InputError, Place
from tests.random_programs import random_program

PIECES = [
    *sorted(KEYWORDS),
    *"()[]{}<>=!+-*/%$#@,;_\n\r\t\f\0\\'←é²٣\u2028\u0301",
    *[
        "<-",
        "++",
        "**",
        "[[",
        "]]",
        "[*]",
        "0",
        "1",
        "9" * 50,
        "1e9",
        "$word$",
        "$-1$",
        "If",
        "bits(",
        "min(",
    ],
    *["param", "procedure", "var", "p1", "p1(", "p2()", "<<", ">>", "max", *"&|^~"],
    *["i", "c0", "x", "w", "A", "B", "M", "word"],
]


def damaged(text, rng):
    pieces = re.findall(r"\s*(?:\w+|<-|<<|>>|\S)", text) or [""]
    for _ in range(rng.choice((1, 1, 1, 2, 5))):
        at, other = rng.randrange(len(pieces)), rng.randrange(len(pieces))
        new = rng.choice(("", " ")) + rng.choice(PIECES)
        pieces[at] = rng.choice(("", new, new, pieces[at] + new, pieces[other], "".join(pieces[other:][:8])))
    return "".join(pieces[: rng.randrange(len(pieces))] if rng.random() < 0.05 else pieces)


def accepts(function, text, *arguments):
    try:
        function(text, *arguments)
    except InputError as error:
        assert error.hint and error.place and str(error), text
        assert not error.place.line or error.place.text == text.split("\n")[error.place.line - 1], text
        return False
    return True


def parse_and_run(text, params, rng):
    """A damaged program that is still valid must also keep to its auto bound."""
    program = parse_program(text, "p.spk", params)
    assembly = lower(program)
    assert listing(assembly)
    inputs = from_bits(program.inputs, iter(lambda: rng.randrange(2), None))
    bound = step_bound(assembly)
    try:
        run = execute(assembly, inputs, max_steps=bound.steps, check_atmost=False)
    except InputError:
        assert "atmost" in text, text
        return
    if all(
        run.iterations[loop.place] <= loop.atmost
        for loop in assembly.loops
        if getattr(loop, "atmost", None) is not None
    ):
        check_run(assembly, bound, run, "the input")  # its error has no place, so `accepts` fails on it


def fuzz(seed, rounds):
    """How many damaged programs, input files and expressions were accepted."""
    rng = random.Random(seed)
    sample = random_program(seed, always_atmost=False, additions=seed % 2)
    program, inputs = sample.program, format_inputs(sample.inputs(1)[0], sample.program)
    formula = "min(6*n**2 + n/2, bits(n % 5), -(1e2))"
    return sum(
        accepts(parse_and_run, damaged(sample.text, rng), program.params, rng)
        + accepts(parse_inputs, damaged(inputs, rng), "p.in", program)
        + accepts(evaluate, damaged(formula, rng), {"n": 8}, Place("s.yml"))
        for _ in range(rounds)
    )


@pytest.mark.parametrize("seed", range(10))
def test_damaged_text(seed):
    assert 0 < fuzz(seed, 40) < 120
