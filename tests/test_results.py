"""The published results open in this release, and belong to the shipped suites."""

import pytest

from sparktope import build, load_results, read_manifest
from sparktope.benchmarking.suite.plan import plan_suite
from sparktope.shipped_files import shipped_root


@pytest.mark.parametrize("name", ["paper-makespan", "paper-matching", "speed", "precision", "mip"])
def test_each_instance_of_the_suite_has_one_result_from_each_open_solver(name):
    directory = shipped_root() / "results" / name
    names = plan_suite(name).instance_names()
    assert read_manifest(directory).names() == names
    results = load_results(directory)
    assert len(results) == len((directory / "results.jsonl").read_text().splitlines())
    assert {"highs", "glpsol", *(("scip", "cbc") if name == "mip" else ("clp",))} <= set(results.plugin)
    assert not {"cplex", "gurobi"} & set(results.plugin)  # their licences restrict publishing
    for _, solves in results.groupby("solver"):
        assert sorted(solves.instance) == sorted(names)


@pytest.mark.parametrize("name", ["speed", "precision", "mip"])
def test_the_published_instances_are_those_that_the_suite_builds(name, tmp_path):
    published = read_manifest(shipped_root() / "results" / name)
    only = {"speed": "[sh]*", "mip": "*-easy*"}.get(name)  # These are the small ones.
    for built in build(name, tmp_path, only=only).instances:
        listed = published.instance(built.name)
        assert (built.amplification_bits, built.optimum) == (listed.amplification_bits, listed.optimum)
        assert built.files["mps"].content_sha256 == listed.files["mps"].content_sha256


def test_the_speed_suite_is_hard_and_fair():
    results = load_results(shipped_root() / "results/speed")
    simplex = results[results.solver == "highs"]
    assert len(simplex) >= 12 and simplex.family.nunique() >= 5 and (simplex.amplification_bits <= 20).all()
    assert set(simplex.formulation) == {"stepwise", "circuit"} and set(simplex.objective) == {
        "graded",
        "planted",
    }
    assert (simplex.solve_seconds >= 5).mean() >= 0.5 and simplex.solved.all()
    assert not results.solved_in_presolve.any()


def test_the_mip_suite_has_easy_and_hard_mips_and_no_solver_disputes_an_optimum():
    results = load_results(shipped_root() / "results/mip")
    highs = results[results.solver == "highs"]
    is_solved = results[results.solver.isin(["highs", "scip"])].groupby("instance").solved.any()
    assert (highs.solved & (highs.solve_seconds <= 20)).sum() >= 6 and (~is_solved).sum() >= 6
    assert set(results.verdict) == {"correct", "timeout"} and results.blame.isna().all()
    assert results.primal_gap.min() > -1e-6 and results.dual_gap.min() > -1e-6


def test_every_grade_of_the_precision_suite_is_another_lp():
    instances = read_manifest(shipped_root() / "results/precision").instances
    assert {each.grade for each in instances} == set(range(8, 57, 4))
    assert all(each.grade - 4 < each.amplification_bits <= each.grade for each in instances)
