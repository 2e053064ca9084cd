import json

import pytest

from sparktope.benchmarking.report.results import load_results
from sparktope.errors import InputError
from sparktope.solvers.plugin import Promise
from tests.benchmarking.report.records import MACHINE, record, store


def test_a_row_for_each_solve_and_a_typed_column_for_each_fact(tmp_path):
    store(
        tmp_path / "run",
        record(
            seconds=2.5, iterations=7, options={"solver": "ipm"}, answer_right=True, promise=Promise(1e-9)
        ),
        record(repeat=2, options={"solver": "ipm"}),
        record("b", "other", "unavailable", params={"n": 8}),
    )
    frame = load_results(str(tmp_path / "run"))
    assert list(frame.columns[:4]) == ["instance", "solver", "verdict", "seconds"]
    assert frame["repeat"].tolist() == [1, 2, 1]
    assert frame.loc[0, ["seconds", "iterations", "param_m", "directory"]].tolist() == [2.5, 7, 5, "run"]
    assert frame.loc[0, "options"] == '{"solver": "ipm"}'
    assert json.loads(frame.loc[0, "promise"])["primal"] == 1e-9
    assert frame.loc[0, ["solved", "permutation", "amplification_bits"]].tolist() == [True, 0, 12]
    assert frame["param_n"].isna().tolist() == [True, True, False]
    assert frame.dtypes[["iterations", "distance", "answer_right"]].tolist() == [
        "Int64",
        "float64",
        "boolean",
    ]


def test_no_results_give_an_empty_frame_with_the_usual_columns(tmp_path):
    frame = load_results(store(tmp_path))
    assert frame.empty
    assert frame["seconds"].dtype == "float64"


def test_a_directory_that_is_not_a_suite_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"no results\.jsonl or manifest\.json"):
        load_results(tmp_path)


@pytest.mark.parametrize(
    ("second", "solvers"),
    [
        (record(solver_version="2.0"), ["highs (1.0)", "highs (2.0)"]),
        (record(), ["highs (old)", "highs (new)"]),
        (record("b", options={"solver": "ipm"}), ["highs (old)", "highs (new)"]),
        (record("b", machine=MACHINE.model_copy(update={"cores": 64})), ["highs (old)", "highs (new)"]),
        (record("b", accuracy=1e-9), ["highs (own accuracy)", "highs (accuracy 1e-09)"]),
        (record("b"), ["highs", "highs"]),
    ],
    ids=["version", "same LP again", "options", "machine", "accuracy", "another suite"],
)
def test_a_solver_name_covers_one_set_up(tmp_path, second, solvers):
    frame = load_results(store(tmp_path / "old", record()), store(tmp_path / "new", second))
    assert frame["solver"].tolist() == solvers


def test_an_old_result_takes_its_lps_amplification_from_a_newer_one(tmp_path):
    old = store(tmp_path / "old", record(amplification_bits=None), record("b", amplification_bits=None))
    frame = load_results(old, store(tmp_path / "new", record(solver="scip", amplification_bits=17.5)))
    assert frame["amplification_bits"].fillna(-1).tolist() == [17.5, -1, 17.5]


def test_different_lps_never_share_a_name(tmp_path):
    one = store(tmp_path / "one", record(lp_id="a" * 64), record("b"))
    two = store(tmp_path / "two", record(lp_id="b" * 64, solver="clp"), record("b", "clp"))
    assert sorted(set(load_results(one, two)["instance"])) == [
        "ms-m5-a-circuit-free@aaaaaaaa",
        "ms-m5-a-circuit-free@bbbbbbbb",
        "ms-m5-b-circuit-free",
    ]


def test_directories_of_one_name_are_told_apart_and_one_given_twice_counts_once(tmp_path):
    one, two = store(tmp_path / "a" / "out", record()), store(tmp_path / "b" / "out", record())
    assert load_results(one, two, one / ".." / "out")["solver"].tolist() == ["highs (a/out)", "highs (b/out)"]
