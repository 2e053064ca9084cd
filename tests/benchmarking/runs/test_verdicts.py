"""Vectors on both sides of every threshold. GATE has 4 columns, 11 non-zeros and the optimum -2."""

import json
from collections import Counter

import numpy as np
import pytest

from sparktope import InputError, check, load_results
from sparktope.benchmarking.runs.solve import solve_instance
from sparktope.cli.main import bench
from sparktope.shipped_files import shipped_root
from sparktope.solvers.plugin import Promise
from tests.benchmarking.runs.directories import RIGHT, fake, make_directory, make_instance


@pytest.fixture
def directory(tmp_path):
    return make_directory(tmp_path)


def violating(by):
    return [1, 1, 1, by]


def dearer(by):
    return [1, 1 - by, 1 - by, by]


L2 = Promise(0, relative_primal=1e-5, norm="l2")  # the sides' norm is sqrt(3 + 4)


@pytest.mark.parametrize(
    ("vector", "promise", "verdict", "blame", "solved"),
    [
        (violating(0), None, "correct", None, True),
        (violating(9e-7), 1e-12, "correct", None, True),
        (violating(0.99e-4), None, "fractional", "tolerance", True),
        (violating(1.01e-4), None, "fractional", "solver", False),
        ([1 + 0.99e-4, 1, 1 + 0.5e-4, -0.5e-4], None, "fractional", "tolerance", True),
        ([1 + 1.01e-4, 1, 1 + 0.5e-4, -0.5e-4], None, "fractional", "solver", False),
        (violating(0.99e-2), 1e-4, "fractional", "tolerance", True),
        (violating(1.01e-2), 1e-4, "fractional", "solver", False),
        (violating(1.99e-4), Promise(relative_primal=1e-6), "fractional", "tolerance", True),
        (violating(2.01e-4), Promise(relative_primal=1e-6), "fractional", "solver", False),
        (violating(2.64e-3), L2, "fractional", "tolerance", True),
        (violating(2.65e-3), L2, "fractional", "solver", False),
        ([1, 1, 1 - 2e-3, 0], L2, "fractional", "solver", False),  # two rows, each within it
        (dearer(1.49e-5), None, "fractional", "tolerance", True),
        (dearer(1.51e-5), None, "fractional", "solver", False),
        (dearer(0.099), Promise(dual=0, gap=0.1), "fractional", "tolerance", True),
        (dearer(0.101), Promise(dual=0, gap=0.1), "fractional", "solver", False),
        (dearer(0.39), Promise(dual=0, relative_gap=0.1), "fractional", "tolerance", True),
        (dearer(0.41), Promise(dual=0, relative_gap=0.1), "fractional", "solver", False),
        (dearer(0.49), 0.1, "fractional", "tolerance", True),
        (dearer(0.5), 0.1, "fractional", "tolerance", False),
        (dearer(1), 0.1, "wrong", "tolerance", False),
        (dearer(1), None, "wrong", "solver", False),
        ([1e308, -1e308, 1e308, 1e308], L2, "fractional", "solver", False),
    ],
)
def test_a_point_against_a_promise(directory, vector, promise, verdict, blame, solved):
    judgement = check(directory, "gate", vector, promise=promise)
    assert (judgement.verdict, judgement.blame, judgement.solved) == (verdict, blame, solved)


def test_the_message_gives_what_was_promised_and_found(directory):
    fault, kept = (check(directory, "gate", violating(by)).message for by in (3e-4, 3e-5))
    assert "far outside its promise: infeasible by 0.0003 (1e-06 promised, 0.0001 allowed)" in fault
    assert "doubtful: infeasible by 3e-05 (1e-06 promised, 0.0001 allowed)" in kept


@pytest.mark.parametrize(
    ("stated", "blame"), [("-2", None), ("-2.000012", None), ("-2.000013", "solver"), ("-7", "solver")]
)
def test_a_stated_objective_must_be_the_vectors(directory, stated, blame):
    """Two values of six digits explain 1e-5, the stated digits 5e-7, and the promise 2e-6."""
    (directory / "a.sol").write_text(RIGHT.replace("-2", stated))
    judgement = check(directory, "gate", directory / "a.sol")
    assert (judgement.verdict, judgement.solved, judgement.blame) == ("correct", True, blame)
    assert (f"states the objective value {stated}, but its vector's is -2" in judgement.message) == bool(
        blame
    )


def test_printed_digits_are_allowed_for(directory):
    (directory / "a.sol").write_text("=obj= -1.6667\nx0 1.0000\nx1 0.6667\nx2 0.6667\nx3 0.3334\n")
    judgement = check(directory, "gate", directory / "a.sol", promise=Promise(1e-9, 0.1))
    assert judgement.blame == "tolerance" and "too few digits" in judgement.message


@pytest.mark.parametrize(
    ("code", "verdict", "blame"),
    [
        ("solution.write_text('=infeas=')", "wrong", "solver"),
        ("os.abort()", "error", "solver"),
        ("os.kill(os.getpid(), signal.SIGKILL)", "error", None),
        ("sys.exit(2)", "error", None),
        ("solution.write_text('# Status: TimeLimit\\n' + RIGHT)", "timeout", None),
        ("solution.write_text('# Status: IterationLimit\\n' + RIGHT)", "error", None),
        ("solution.write_text('# Status: NumericalError\\n' + RIGHT)", "error", "gave-up"),
    ],
)
def test_endings(tmp_path, code, verdict, blame):
    record = solve_instance(tmp_path, make_instance(tmp_path), fake(tmp_path, code)).record
    assert (record.verdict, record.blame, record.solved) == (verdict, blame, False)
    if blame == "gave-up":
        assert (record.claim, record.distance) == (None, 0) and (tmp_path / record.vector).is_file()


@pytest.mark.parametrize(
    "vector", [[1, 1, 1], np.ones((2, 2)), [1, 1, 1, np.nan], None, ["a"] * 4, [1j] * 4, {}]
)
def test_a_bad_vector_is_refused(directory, vector):
    with pytest.raises(InputError):
        check(directory, "gate", vector)


def test_check_can_be_a_gate(directory, capsys):
    statuses = []
    for text, promise in ((RIGHT, "1e-6"), ("x0 1\nx3 1", "0.1"), ("x0 1\nx3 1", "1e-6")):
        (directory / "a.sol").write_text(text)
        words = ["check", str(directory), "gate", str(directory / "a.sol"), "--promise", promise, "--json"]
        statuses.append(
            [bench(words + flag) for flag in ([], ["--fail-on", "fault"], ["--fail-on", "unsolved"])]
        )
    assert statuses == [[0, 0, 0], [0, 0, 1], [0, 1, 1]]
    last = json.loads(capsys.readouterr().out.splitlines()[-1])
    assert (last["blame"], last["solved"]) == ("solver", False)


def test_the_results_of_the_first_release_are_classed():
    results = load_results(shipped_root() / "tests/released/0.1.0/standard")
    faults = results[results.blame == "solver"]
    assert list(zip(faults.instance, faults.solver, strict=True)) == [("ma-m10-ms10-stepwise-fixed", "glop")]
    assert Counter(results[results.blame == "gave-up"].solver)["glop"] == 2
    highs = results[(results.solver == "highs") & (results.verdict == "fractional")]
    assert len(highs) == 13 and set(highs.blame) == {"tolerance"} and not highs.solved.any()
    loose = load_results(shipped_root() / "tests/released/0.1.0/built").query("verdict == 'fractional'")
    assert set(loose.blame) == {"unknown"}  # its options may have changed its promise


@pytest.mark.parametrize(
    ("by", "doubtful", "blame"), [(5e-7, False, None), (3e-5, True, "tolerance"), (3e-4, False, "solver")]
)
def test_a_doubt_lies_between_a_right_answer_and_a_fault(directory, by, doubtful, blame):
    judgement = check(directory, "gate", violating(by))
    assert (judgement.doubtful, judgement.blame) == (doubtful, blame)
