import numpy as np
import pytest

from sparktope.asm.interpreter import execute
from sparktope.asm.lower import lower
from sparktope.lang.values import to_bits
from tests.formulations.harness import FORMULATIONS, check_input, formulated, highs_point
from tests.random_programs import random_program


def formulation_of(sample, kind):
    assembly = lower(sample.program)
    runs = [execute(assembly, inputs) for inputs in sample.all_inputs()]
    return formulated(assembly, kind, "auto" if sample.seed % 2 else "observed", runs=runs)


@pytest.mark.parametrize("kind", FORMULATIONS)
@pytest.mark.parametrize("seed", range(150))
def test_one_set_of_rows_gives_the_interpreters_outputs_on_every_input(seed, kind):
    sample = random_program(seed, statements=6 + seed % 9, input_bits=5, additions=seed % 4 > 1)
    formulation = formulation_of(sample, kind)
    for inputs in sample.all_inputs():
        check_input(formulation, inputs)


@pytest.mark.parametrize("kind", FORMULATIONS)
@pytest.mark.parametrize("seed", range(1000, 1020))
def test_highs_lands_on_the_run_whether_it_minimises_or_maximises(seed, kind):
    samples = (random_program(100 * seed + draw, statements=4, input_bits=3) for draw in range(100))
    sample = next(each for each in samples if formulation_of(each, "stepwise").matrix.rows < 4000)
    formulation = formulation_of(sample, kind)
    cost = np.random.default_rng(seed).normal(size=formulation.matrix.columns)
    for inputs in sample.all_inputs():
        fixed, point = to_bits(sample.program.inputs, inputs), formulation.reference(inputs)
        for direction in (cost, -cost):
            assert np.abs(highs_point(formulation.matrix, fixed, direction) - point).max() < 1e-6
