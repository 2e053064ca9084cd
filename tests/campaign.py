"""What `scripts/fuzz` runs: seeded random programs, each through the whole compiler and the four checks.

With `--choosing` they are programs that choose, each through the search and the formulation `mip`.
"""

import argparse
import re
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial

from sparktope.compiler.asm.bounds import check_run, step_bound
from sparktope.compiler.asm.interpreter import execute
from sparktope.compiler.asm.lower import lower
from sparktope.compiler.formulations.formulate import formulate
from sparktope.compiler.lang.load import parse_program
from sparktope.compiler.lang.values import to_bits
from sparktope.staircase.proof import prove
from tests.choosing import check_choosing
from tests.evaluator import Evaluator
from tests.random_programs import RandomProgram, random_text

INPUTS = 3  # for each program; the stepwise LP is proven on the first
BATCH = 100
_ADDITION = re.compile(r"[|^&/%~]|<<|>>| \* |\b(min|max|param|procedure)\b")


def text_of(seed):
    """Odd seeds use the additions. Most programs are short and plain, since 100,000 must be affordable."""
    size = {"statements": 12} if seed % 101 < 2 else {"statements": 3, "plain": 0.6}
    return random_text(seed, input_bits=24, always_atmost=False, additions=seed % 2 == 1, **size)


def choosing_text_of(seed):
    """A fifth of the programs have wider words, where more ranges stay clear of wrapping round."""
    shape = {"statements": 3 + seed % 6, "word": 5 + seed % 3 if seed % 5 == 0 else None, "plain": 0.4}
    return random_text(
        seed, input_bits=24, always_atmost=False, additions=seed % 4 > 0, chooses=True, **shape
    )


def check(seed, text, params):
    """Raise if anything disagrees. Otherwise say what kind of program has passed."""
    sample = RandomProgram(seed, text, parse_program(text, f"random-{seed}.spk", params))
    program, oracle, inputs = sample.program, Evaluator(text, params), sample.inputs(INPUTS)
    if program.chooses:
        return check_choosing(program, text, params, inputs[0]) or Counter(too_many_runs=1)
    assembly = lower(program)
    runs = [execute(assembly, each) for each in inputs]
    for each, run in zip(inputs, runs, strict=True):
        _require(run.outputs.items() <= oracle.run(each).items(), "the evaluator and the interpreter", each)
    bound = step_bound(assembly, "observed", runs=runs[:1])
    if seed % 5 == 0:
        static = step_bound(assembly, "auto")
        for each, run in zip(inputs, runs, strict=True):
            check_run(assembly, static, run, str(each))
        bound = static if seed % 25 == 0 else bound
    for formulation, count in ((formulate(assembly, None), INPUTS), (formulate(assembly, bound), 1)):
        for each, run in zip(inputs[:count], runs, strict=False):
            point = prove(formulation.matrix, formulation.reference(each)).point.tolist()
            first, last = to_bits(program.inputs, each), to_bits(program.outputs, run.outputs)
            agree = point[: len(first)] == first and point[-len(last) :] == last
            _require(agree, f"the interpreter and the {type(formulation).__name__} LP", each)
    return Counter(passed=1, additions=int(bool(_ADDITION.search(text))), aliased=int(oracle.aliased))


def _require(agree, which, inputs):
    if not agree:
        raise AssertionError(f"{which} disagree on {inputs}")


def check_seeds(seeds, choosing=False):
    """The counts, and a report of each failure."""
    counts, failures = Counter(), []
    for seed in seeds:
        text, params = choosing_text_of(seed) if choosing else text_of(seed)
        try:
            counts += check(seed, text, params)
        except Exception:
            given = " ".join(f"{name}={value}" for name, value in params.items()) or "no parameters"
            failures.append(f"seed {seed} FAILED, with {given}:\n\n{text}\n{traceback.format_exc()}")
    return counts, failures


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="scripts/fuzz", description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=10_000, help="programs (default: 10000)")
    parser.add_argument("--seed", type=int, default=0, help="the first seed (default: 0)")
    parser.add_argument("--jobs", type=int, default=1, help="processes (default: 1)")
    parser.add_argument("--choosing", action="store_true", help="draw programs that choose")
    options = parser.parse_args(arguments)
    if options.count < 1 or options.jobs < 1 or options.seed < 0:
        parser.error("the count and --jobs must be at least 1, and --seed at least 0")
    seeds = range(options.seed, options.seed + options.count)
    batches = [seeds[start : start + BATCH] for start in range(0, len(seeds), BATCH)]
    total, failed, started = Counter(), 0, time.monotonic()
    with ExitStack() as stack:
        each = stack.enter_context(ProcessPoolExecutor(options.jobs)).map if options.jobs > 1 else map
        for done, (counts, failures) in enumerate(
            each(partial(check_seeds, choosing=options.choosing), batches), 1
        ):
            total, failed = total + counts, failed + len(failures)
            for failure in failures:
                print(failure, flush=True)
            if done % 10 == 0:
                print(f"{total['passed']:,} passed, {failed:,} failed", file=sys.stderr, flush=True)
    kinds = (
        f"{total['no_run']:,} have no run, and {total['fixed']:,} had the choices of every run fixed in the "
        f"MIP; {total['too_many_runs']:,} others had too many runs to list"
        if options.choosing
        else f"{total['additions']:,} use the operators, defaults or procedures that "
        f"release 0.1.0 lacked, and {total['aliased']:,} ran a call with aliased arguments"
    )
    print(
        f"seeds {seeds[0]} to {seeds[-1]}: {total['passed']:,} programs passed and {failed:,} failed, "
        f"in {time.monotonic() - started:.0f} s\n"
        f"of those that passed, {kinds}"
    )
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
