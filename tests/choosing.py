"""Checking a program that chooses: its runs, listed one by one, against the search and against its MIP."""

import tempfile
from collections import Counter
from itertools import islice
from pathlib import Path

import highspy
import numpy as np

from sparktope.compiler.asm.lower import lower
from sparktope.compiler.formulations.mip.formulation import formulate_mip
from sparktope.compiler.search.cheapest import NoRunError, cheapest_run
from sparktope.models.exact import cost_of, first_broken
from sparktope.models.writing import write_model
from tests.evaluator import Evaluator

MOST_RUNS = 600
FEW_RUNS = 48  # With no more than these, the choices of every run are fixed in the MIP.


def check_choosing(program, text, params, inputs, *, few_runs=FEW_RUNS):
    """Raise if anything disagrees, and otherwise count what was checked. Too many runs give None."""
    runs = list(islice(Evaluator(text, params).all_runs(inputs), MOST_RUNS + 1))
    if len(runs) > MOST_RUNS:
        return None
    least = min((cost for _, cost in runs if cost is not None), default=None)
    assert (found := searched(program, inputs)) == least, f"the search gives {found}, and the list {least}"
    mip = formulate_mip(program, inputs)
    for choices, cost in runs:
        if cost is not None:
            point = mip.point(choices)
            assert not (broken := first_broken(mip.model, point)), f"the run {choices} breaks {broken}"
            assert cost_of(mip.model, point) == cost, f"the run {choices} has another cost in the MIP"
            assert mip.choices(np.array(point, float)) == choices, f"the run {choices} is not read back"
    highs = highs_on_file(mip.model)
    assert (found := optimum(highs)) == least, f"HiGHS gives {found}, and the list {least}"
    is_small = len(runs) <= few_runs
    for choices, cost in runs if is_small else ():
        costs = costs_with_choices_fixed(mip, highs, choices)
        assert costs == (cost, cost), f"fixing {choices} leaves the costs {costs}, not {cost}"
    return Counter(passed=1, no_run=int(least is None), fixed=int(is_small))


def searched(program, inputs):
    try:
        return cheapest_run(lower(program), inputs).cost
    except NoRunError:
        return None


def highs_on_file(model):
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(option, value)
    with tempfile.TemporaryDirectory() as folder:
        write_model(path := Path(folder) / "program.mps", model, "program")
        assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    return highs


def optimum(highs, sense=highspy.ObjSense.kMinimize):
    highs.changeObjectiveSense(sense)
    highs.clearSolver()
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    value = highs.getObjectiveValue()
    return round(value) if abs(value - round(value)) < 0.01 else value


def costs_with_choices_fixed(mip, highs, choices):
    """Return the least and the greatest cost. The columns of choices that the run does not make stay free."""
    model, fixed = mip.model, mip.columns_of(choices)
    low, high = model.lower.copy(), model.upper.copy()
    for column, value in zip(fixed, choices, strict=False):
        if not low[column] <= value <= high[column]:
            return None, None
        low[column] = high[column] = value
    highs.changeColsBounds(model.columns, np.arange(model.columns, dtype=np.int32), low, high)
    return optimum(highs), optimum(highs, highspy.ObjSense.kMaximize)
