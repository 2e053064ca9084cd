"""What counts as false, on both sides of each line."""

from dataclasses import replace

import numpy as np
import pytest

from sparktope.errors import CompilerBugError
from sparktope.judging.judge import NO_STATUS, assess
from sparktope.judging.measure import measure_in_file, measure_point
from sparktope.judging.subject import ModelInMemory
from sparktope.models.built import read_arrays
from sparktope.models.evidence import Evidence
from sparktope.models.result import Result
from sparktope.models.solutions.solution import NO_VALUES
from sparktope.solvers.plugin import Promise
from tests.benchmarking.runs.directories import make_instance
from tests.models.test_exact import INF, INFEASIBLE, RAY, UNBOUNDED, model

# Maximise 10 + x0 + 2 x1, with x0 <= 1000 x1 and x0 + x1 <= 6.
LP = model([1, 2], [[-INF, 1, -1000, 0], [-INF, 1, 1, 6]], [0, 0], [INF, 1], maximise=True, constant=10.0)
MIP = replace(LP, integer=np.array([False, True]))
BEST = Evidence("optimal", [5, 1], 17)
TIGHT = Promise(1e-7, 1e-7, integrality=1e-6, relative_integer_gap=0)


def judge(claim, given, evidence, promise):
    assessment = assess(claim, ModelInMemory(given, evidence), promise)
    return assessment.claim, assessment.faults, assessment.measure


def kinds(claim, given=LP, evidence=BEST, promise=TIGHT):
    return [fault.kind for fault in judge(claim, given, evidence, promise)[1]]


def optimal(*values, **rest):
    return Result(values=np.array(values, float), **rest)


@pytest.mark.parametrize(
    ("said", "refuted"),
    [
        ("infeasible", {"optimal", "bounded", "feasible", "unbounded"}),
        ("unbounded", {"optimal", "bounded"}),
        ("infeasible-or-unbounded", {"optimal", "bounded"}),
        ("gave-up", set()),
        ("stopped", set()),
        ("timeout", set()),
    ],
)
def test_an_ending_is_false_only_if_the_evidence_shows_it(said, refuted):
    statuses = ("optimal", "bounded", "feasible", "unbounded", "infeasible", "unknown")
    assert {each for each in statuses if kinds(optimal(0, 0, status=said), LP, Evidence(each))} == refuted


def test_a_crash_a_hang_and_an_error_need_no_evidence():
    endings = ("crashed", "hang", "timeout", "memout", "unavailable", "rejected", "error")
    assert [kind for each in endings for kind in kinds(Result(each), LP, Evidence())] == [
        "crash",
        "hang",
        "error",
    ]


@pytest.mark.parametrize(
    ("claim", "given", "promise", "expected"),
    [
        (optimal(5, 1, objective=17), LP, TIGHT, []),
        (optimal(5, 1, objective=7), LP, TIGHT, ["objective"]),
        (optimal(4.99, 1), LP, TIGHT, ["cost"]),
        (optimal(5.000009, 1), LP, TIGHT, []),  # better than the optimum, within the promise
        (optimal(5.000011, 1), LP, TIGHT, ["violation"]),  # the other row's large coefficient is no excuse
        (optimal(5.000011, 1, value_slack=1e-6), LP, TIGHT, []),
        (optimal(5, 0.9998), LP, Promise(1e-7, 1e-4), []),
        (optimal(5, 0.5), MIP, TIGHT, ["violation", "cost"]),
        (optimal(5, 1 - 9e-7), MIP, TIGHT, []),
        (optimal(4.999, 1), MIP, TIGHT, ["cost"]),
        (optimal(4.999, 1), MIP, replace(TIGHT, relative_integer_gap=1e-4), []),
        (optimal(4.999, 1), LP, replace(TIGHT, relative_integer_gap=1e-4), ["cost"]),
        (optimal(5 + 2e-15, 1), LP, Promise(1e-30, 1e-30), []),  # no solver gives more than doubles can
        (optimal(5 - 1e-13, 1), LP, Promise(1e-30, 1e-30), []),
        (optimal(5 + 1e-9, 1), LP, Promise(1e-30, 1e-30), ["violation"]),
    ],
)
def test_a_point_against_a_promise(claim, given, promise, expected):
    assert kinds(claim, given, BEST, promise) == expected


def test_a_row_is_allowed_for_as_it_would_be_scaled():
    assert kinds(optimal(0.009, 0), LP, Evidence()) == []
    assert kinds(optimal(0.011, 0), LP, Evidence()) == ["violation"]


def test_a_huge_value_is_allowed_its_digits():
    free = model([0, 0], [[1, 1, -1, 1]], [-INF, -INF], [INF, INF])
    assert kinds(optimal(1e10, 1e10, value_slack=500), free, Evidence()) == []
    assert kinds(optimal(1e17, 1e17), free, Evidence()) == []
    assert kinds(optimal(1e10, 1e10), free, Evidence()) == ["violation"]


def test_an_optimum_of_an_unbounded_model_is_beaten_along_the_ray():
    assert kinds(optimal(1e6, 5e5), UNBOUNDED, RAY) == ["cost"]


def test_an_infeasible_model_may_be_feasible_within_a_tolerance():
    nearly, evidence = replace(INFEASIBLE, row_lower=np.array([2 + 1e-7])), Evidence("infeasible", dual=[1])
    assert kinds(optimal(1, 1), nearly, evidence) == []
    assert kinds(optimal(1, 1), INFEASIBLE, evidence) == ["violation"]


@pytest.mark.parametrize("evidence", [Evidence("optimal", [4, 1], 16), Evidence("infeasible")])
def test_a_point_that_refutes_us_exactly_is_our_bug(evidence):
    with pytest.raises(CompilerBugError, match="exactly feasible and costs 17"):
        kinds(optimal(5 + 1e-12, 1), MIP, evidence)


def test_a_fault_that_rests_on_a_missing_status_says_so():
    _, [cost, objective], _ = judge(optimal(0, 0, objective=3, states_status=False), LP, BEST, TIGHT)
    assert NO_STATUS in cost.evidence and NO_STATUS not in objective.evidence


def test_a_file_without_values_is_not_taken_for_a_false_zero():
    claim, faults, _ = judge(optimal(0, 0, lists_values=False), LP, BEST, TIGHT)
    assert (claim, [each.kind for each in faults]) == (Result("error", message=NO_VALUES), ["error"])


def test_a_built_lp_measures_the_same_in_its_file_and_in_memory(tmp_path):
    path, point = tmp_path / make_instance(tmp_path).files["mps"].path, np.array([0.9, 0.3, 0.8, -0.05])
    streamed, loaded = measure_in_file(path, point), measure_point(read_arrays(path, 4), point)
    for name in ("objective", "row_violation", "bound_violation", "l2_violation", "nonzeros"):
        assert getattr(streamed, name) == pytest.approx(getattr(loaded, name)) != 0
    assert streamed.cost_terms.total(1) == pytest.approx(loaded.cost_terms.total(1)) != 0


def test_infeasible_is_the_same_fault_as_infeasible_or_unbounded_so_a_shrinker_may_pass_between_them():
    plain, hedged, unbounded = (
        judge(Result(status), LP, BEST, TIGHT)[1]
        for status in ("infeasible", "infeasible-or-unbounded", "unbounded")
    )
    assert [] != plain == hedged != unbounded


def outcome(given, *values, promise=None, witness=None):
    evidence = Evidence() if witness is None else Evidence("bounded", witness)
    assessment = assess(optimal(*values), ModelInMemory(given, evidence), promise or Promise())
    return "fault" if assessment.faults else "doubtful" if assessment.doubts else "right"


def test_an_integer_column_is_not_scaled():
    binary = model([0], [[-INF, 5000, 1e6]], [0], [1], integer=np.array([True]))
    assert [outcome(binary, each) for each in (1, 1 + 5e-6, 1 + 5e-4, 3)] == [
        "right",
        "right",
        "doubtful",
        "fault",
    ]


def test_a_big_m_row_has_all_three_outcomes():
    big_m = model([0, 0], [[-INF, 1, -1e5, 0]], [0, 0], [100, 1], integer=np.array([False, True]))
    assert [outcome(big_m, each, 0) for each in (5e-6, 0.5, 50)] == ["right", "doubtful", "fault"]


@pytest.mark.parametrize("promise", [Promise(), Promise(relative_primal=1e-6, norm="row")])
@pytest.mark.parametrize("huge", [1e9, 1e15, 1e19])
def test_a_huge_value_elsewhere_excuses_nothing(promise, huge):
    apart = model([1, 0], [[-INF, 1, 0, 5]], [0, 0], [9, huge])
    assert outcome(apart, 6, huge, promise=promise) == "fault"
    assert outcome(apart, 1, huge, promise=promise, witness=[0, int(huge)]) == "fault"


def test_the_digits_of_one_value_do_not_excuse_another():
    apart = model([0, 0], [[-INF, 1, 0, 5]], [0, 0], [9, INF])
    said = optimal(6, 1e12, value_slack=5e3, value_slacks=np.array([5e-8, 5e3]))
    assert kinds(said, apart, Evidence()) == ["violation"]


def test_sums_that_overflow_are_only_doubtful():
    free = model([1, 1], [[0, 9, -9, 0]], [-INF, -INF], [INF, INF])
    assert outcome(free, 1.7e308, 1.7e308, witness=[0, 0]) == "doubtful"


@pytest.mark.parametrize(("given", "evidence"), [(UNBOUNDED, RAY), (INFEASIBLE, Evidence("infeasible"))])
def test_a_missing_status_is_no_claim_about_a_model_without_an_optimum(given, evidence):
    claim, faults, _ = judge(optimal(-5, -5, states_status=False), given, evidence, TIGHT)
    assert (claim.status, faults) == ("stopped", [])


def test_an_exception_is_known_by_its_type_and_place():
    messages = ("KeyError: 'a' (at s.py:3)", "KeyError: 'b' (at s.py:3)", "KeyError: 'a' (at s.py:4)")
    one, same, other = (judge(Result("error", message=each), LP, BEST, TIGHT)[1] for each in messages)
    assert one == same != other


def test_a_first_order_method_is_not_blamed_for_its_dual_residual_times_a_large_optimum():
    """The cost's norm of 30 allows a residual of 3e-5, which x1 = 100 turns into an error of 0.003."""
    lp = model([30, 0, 1], [[-INF, 0, 1, 0, 100], [100, 0, 1, 1, INF]], [0, -INF, -INF], [1, INF, INF])
    best = Evidence("optimal", [0, 100, 0], 0)
    first_order = Promise(1e-6, 2e-6, 1e-6, 1e-6, 1e-6, "l2")
    assert kinds(optimal(0, 100, 0.003), lp, best, first_order) == []
    assert kinds(optimal(0, 100, 0.003), lp, best, Promise(1e-6, 2e-6)) == ["cost"]
    assert kinds(optimal(0, 100, 0.1), lp, best, first_order) == ["cost"]
