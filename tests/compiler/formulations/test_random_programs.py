import numpy as np
import pytest

from sparktope.compiler.asm.lower import lower
from sparktope.compiler.lang.values import to_bits
from tests.compiler.formulations.harness import FORMULATIONS, check_input, formulated, highs_point, runs_on
from tests.random_programs import random_program


def formulation_of(sample, kind, assembly, runs):
    return formulated(assembly, kind, "auto" if sample.seed % 2 else "observed", runs=runs)


@pytest.mark.parametrize("seed", range(150))
def test_one_set_of_rows_gives_the_interpreters_outputs_on_every_input(seed):
    sample = random_program(seed, statements=6 + seed % 9, input_bits=5, additions=seed % 4 > 1)
    runs = runs_on(assembly := lower(sample.program), sample.all_inputs())
    for kind in FORMULATIONS:
        formulation = formulation_of(sample, kind, assembly, runs)
        for inputs, run in zip(sample.all_inputs(), runs, strict=True):
            check_input(formulation, inputs, run)


@pytest.mark.parametrize("seed", range(1000, 1020))
def test_highs_lands_on_the_run_whether_it_minimises_or_maximises(seed):
    for draw in range(100):
        sample = random_program(100 * seed + draw, statements=4, input_bits=3)
        runs = runs_on(assembly := lower(sample.program), sample.all_inputs())
        if (stepwise := formulation_of(sample, "stepwise", assembly, runs)).matrix.rows < 4000:
            break
    for formulation in (stepwise, formulated(assembly, "circuit")):
        cost = np.random.default_rng(seed).normal(size=formulation.matrix.columns)
        for inputs in sample.all_inputs():
            fixed, point = to_bits(sample.program.inputs, inputs), formulation.reference(inputs)
            for direction in (cost, -cost):
                assert np.abs(highs_point(formulation.matrix, fixed, direction) - point).max() < 1e-6
