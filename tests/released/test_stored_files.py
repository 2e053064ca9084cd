"""What each release stored opens, whole, in this one. The folders here were written by those releases."""

import json
import shutil
from pathlib import Path

import pytest

import sparktope


@pytest.fixture(params=["0.1.0"])
def stored(request, tmp_path):
    return shutil.copytree(Path(__file__).with_name(request.param), tmp_path / "stored")


def listed(directory):
    return json.loads((directory / "manifest.json").read_text())["instances"]


def contents(directory, roles=("lp", "mps", "solution", "dual")):
    return {
        (each["name"], role): file["content_sha256"]
        for each in listed(directory)
        for role, file in each["files"].items()
        if role in roles
    }


def test_the_manifest_keeps_every_field_and_verifies(stored):
    verified = sparktope.verify(stored / "built")
    for instance, fields in zip(verified, listed(stored / "built"), strict=True):
        assert instance.model_dump(mode="json").items() >= fields.items()


def test_the_suite_builds_the_same_lps(stored, tmp_path):
    manifest = sparktope.build(stored / "suite/toy.yml", tmp_path / "new")
    roles = ("lp", "solution", "dual")
    assert contents(tmp_path / "new", roles) == contents(stored / "built", roles)
    assert [each.fingerprint for each in manifest.instances] == [
        each["fingerprint"] for each in listed(stored / "built")
    ]


def test_building_over_the_directory_keeps_its_results(stored):
    sparktope.build(stored / "suite/toy.yml", stored / "built")
    assert len(sparktope.verify(stored / "built")) == 7
    assert len(sparktope.load_results(stored / "built")) == 14


def test_the_results_keep_every_field(stored):
    results = sparktope.load_results(stored / "built").set_index(["instance", "solver"])
    lines = [json.loads(line) for line in (stored / "built/results.jsonl").read_text().splitlines()]
    assert len(results) == len(lines) == 14
    for line in lines:
        row = results.loc[line["instance"], line["solver"]]
        assert all(row[key] == line[key] for key in ("verdict", "seconds", "lp_id", "conditions", "distance"))


def test_a_run_takes_the_stored_settings_and_repeats_no_solve(stored):
    before = (stored / "built/results.jsonl").read_text()
    records = sparktope.run(stored / "built", only="*-circuit-planted")
    assert [(each.solver, each.verdict, each.time_limit) for each in records] == [
        ("highs", "correct", 20),
        ("loose", "correct", 20),
    ]
    same_solver = records[0].solver_version == json.loads(before.splitlines()[0])["solver_version"]
    assert ((stored / "built/results.jsonl").read_text() == before) == same_solver


def test_a_new_solve_joins_the_stored_results(stored):
    [record] = sparktope.run(stored / "built", solvers=["highs"], only="yes-*", repeats=2)[1:]
    assert (record.verdict, record.repeat, record.objective_value) == ("correct", 2, -1.25)
    assert len(sparktope.load_results(stored / "built")) == 15


def test_the_report_and_the_trace(stored):
    page = sparktope.write_report([stored / "built"]).read_text()
    assert all(each["name"] in page for each in listed(stored / "built"))
    diagnosis = sparktope.diagnose(stored / "built", "par-m2-odd-stepwise-free", "loose")
    assert diagnosis.finding.startswith("Departs at step 1, in source line 8,")
    sparktope.write_trace(diagnosis, stored / "trace.html")
    assert "count++" in (stored / "trace.html").read_text()


@pytest.mark.parametrize("archive", ["archive.tar.gz", "recipe.tar.gz"])
def test_fetching_gives_the_listed_bytes(stored, archive, tmp_path):
    sparktope.publish(stored / archive, tmp_path / "www")
    for source, out in ((stored / archive, tmp_path / "direct"), (tmp_path / "www", tmp_path / "served")):
        sparktope.fetch(source, out)
        assert contents(out) == contents(stored / "built")
        assert len(sparktope.verify(out)) == 7


def test_a_recipe_packed_now_gives_the_stored_bytes(stored, tmp_path):
    sparktope.pack(stored / "built", tmp_path / "again.tar.gz", recipe=True)
    sparktope.fetch(tmp_path / "again.tar.gz", tmp_path / "out")
    assert contents(tmp_path / "out") == contents(stored / "built")
