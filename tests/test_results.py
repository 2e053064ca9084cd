"""The published results open in this release, and belong to the shipped suites."""

import pytest

from sparktope import load_results, read_manifest
from sparktope.suite.plan import plan_suite
from sparktope.suite.shipped import shipped_root


@pytest.mark.parametrize("name", ["paper-makespan", "paper-matching", "standard"])
def test_each_lp_of_the_suite_has_one_result_from_each_open_solver(name):
    directory = shipped_root() / "results" / name
    names = plan_suite(name).instance_names()
    assert read_manifest(directory).names() == names
    results = load_results(directory)
    assert len(results) == len((directory / "results.jsonl").read_text().splitlines())
    assert {"highs", "glpsol", "clp"} <= set(results.plugin)
    assert not {"cplex", "gurobi"} & set(results.plugin)  # their licences restrict publishing
    for _, solves in results.groupby("solver"):
        assert sorted(solves.instance) == sorted(names)
