"""What each release stored opens, whole, in this one. The folders here were written by those releases."""

import json
import shutil
from pathlib import Path

import pytest

import sparktope
from sparktope.benchmarking.runs.store import read_records
from sparktope.solvers.config import SolverConfig
from tests.benchmarking.runs.directories import require

RELEASES = sorted(path.parent.name for path in Path(__file__).parent.glob("*/built"))
LOOP_LINES = {"0.1.0": 8, "0.2.0": 11, "0.3.0": 11}  # of suite/parity.spk
since_named_solvers = pytest.mark.parametrize("stored", RELEASES[1:], indirect=True)
since_hunts = pytest.mark.parametrize("stored", RELEASES[2:], indirect=True)


@pytest.fixture(params=RELEASES)
def stored(request, tmp_path):
    return shutil.copytree(Path(__file__).with_name(request.param), tmp_path / request.param)


def listed(directory):
    return json.loads((directory / "manifest.json").read_text())["instances"]


def results(directory):
    return [json.loads(line) for line in (directory / "results.jsonl").read_text().splitlines()]


def contents(directory, roles=("lp", "mps", "solution", "dual")):
    return {
        (each["name"], role): file["content_sha256"]
        for each in listed(directory)
        for role, file in each["files"].items()
        if role in roles
    }


def holds(new, old):
    """Whether `new` has all that `old` has. A later format may add fields, and has another number."""
    if not isinstance(old, dict):
        return new == old
    return all(key == "format" or holds(new[key], value) for key, value in old.items())


def test_the_manifest_keeps_every_field_and_verifies(stored):
    verified = sparktope.verify(stored / "built")
    for instance, fields in zip(verified, listed(stored / "built"), strict=True):
        assert holds(instance.model_dump(mode="json"), fields)


def test_the_suite_builds_the_same_lps(stored, tmp_path):
    manifest = sparktope.build(stored / "suite/toy.yml", tmp_path / "new")
    roles = ("lp", "solution", "dual")
    assert contents(tmp_path / "new", roles) == contents(stored / "built", roles)
    assert [each.fingerprint for each in manifest.instances] == [
        each["fingerprint"] for each in listed(stored / "built")
    ]


def test_building_over_the_directory_keeps_its_results(stored):
    counts = len(listed(stored / "built")), len(results(stored / "built"))
    sparktope.build(stored / "suite/toy.yml", stored / "built")
    assert (len(sparktope.verify(stored / "built")), len(sparktope.load_results(stored / "built"))) == counts


def test_the_results_keep_every_field(stored):
    table = sparktope.load_results(stored / "built").set_index(["instance", "solver", "permutation"])
    lines = results(stored / "built")
    assert len(table) == len(lines) >= 14
    records = {(each.solver, each.conditions): each for each in read_records(stored / "built")}
    for line in lines:
        row = table.loc[line["instance"], line["solver"], line.get("permutation", 0)]
        assert all(row[key] == line[key] for key in ("verdict", "seconds", "lp_id", "conditions", "distance"))
        assert holds(records[line["solver"], line["conditions"]].model_dump(mode="json"), line)


def assert_solved_as_before(directory, names, **choice):
    """A solve is repeated only if this machine has another version of the solver."""
    before = results(directory)
    records = sparktope.run(directory, only="*-circuit-planted", **choice)
    old = [each for each in before if each["instance"] == records[0].instance and each["solver"] in names]
    fields = ("solver", "verdict", "time_limit", "options", "accuracy")
    assert sorted([getattr(each, field) or None for field in fields] for each in records) == sorted(
        [each.get(field) or None for field in fields] for each in old
    )
    versions = {each["solver"]: each["solver_version"] for each in old}
    outdated = [each for each in records if each.solver_version != versions[each.solver]]
    assert len(results(directory)) == len(before) + len(outdated)


def test_a_run_takes_the_stored_settings_and_repeats_no_solve(stored):
    assert_solved_as_before(stored / "built", ["highs", "loose"])


@since_named_solvers
def test_a_run_knows_the_stored_names_of_solvers(stored):
    require("glpsol")
    assert_solved_as_before(stored / "built", ["ipm", "main"], solvers=["ipm", "main"])


@since_named_solvers
def test_stored_builds_compare_and_a_stored_fault_shrinks(stored, tmp_path):
    built, instance = stored / "built", "par-m2word3-odd-circuit-planted"
    assert sparktope.compare(f"{built}:main", f"{built}:branch").passed
    comparison = sparktope.compare(f"{built}:main", f"{built}:broken")
    assert [(each.instance, each.blame) for each in comparison.newly_failed] == [(instance, "solver")]
    assert (comparison.passed, list(comparison.newly_solved)) == (False, [])
    assert comparison.ratio is comparison.low is comparison.high is None
    shrunk = sparktope.shrink(built, instance, "broken", tmp_path / "bug")
    assert (shrunk.rows < 12, shrunk.columns < 7) == (True, True)
    assert Path(shrunk.model).is_file() and Path(shrunk.solution).is_file()


def test_a_stored_lp_loads_as_arrays(stored):
    fields = listed(stored / "built")[0]
    lp = sparktope.load_lp(stored / "built", fields["name"])
    assert (*lp.matrix.shape, lp.matrix.nnz) == (fields["rows"], fields["columns"], fields["nonzeros"])
    assert lp.cost @ lp.reference == lp.optimum == fields["optimum"]
    sums = lp.matrix @ lp.reference
    assert ((lp.row_lower <= sums) & (sums <= lp.row_upper)).all()
    assert ((lp.lower <= lp.reference) & (lp.reference <= lp.upper)).all()
    judged = sparktope.check(stored / "built", fields["name"], lp.reference)
    assert (judged.verdict, judged.blame, judged.solved) == ("correct", None, True)


def test_a_new_solve_joins_the_stored_results(stored):
    count = len(results(stored / "built"))
    [record] = sparktope.run(stored / "built", solvers=["highs"], only="yes-*", repeats=2, permutations=0)[1:]
    assert (record.verdict, record.repeat, record.objective_value) == ("correct", 2, -1.25)
    assert len(sparktope.load_results(stored / "built")) == count + 1


def test_the_report_and_the_trace(stored):
    page = sparktope.write_report([stored / "built"]).read_text()
    assert all(each["name"] in page for each in listed(stored / "built"))
    diagnosis = sparktope.diagnose(stored / "built", "par-m2-odd-stepwise-free", "loose")
    assert diagnosis.finding.startswith(f"Departs at step 1, in source line {LOOP_LINES[stored.name]},")
    sparktope.write_trace(diagnosis, stored / "trace.html")
    assert "for i &lt;- 0" in (stored / "trace.html").read_text()


@pytest.mark.parametrize("archive", ["archive.tar.gz", "recipe.tar.gz"])
def test_fetching_gives_the_listed_bytes(stored, archive, tmp_path):
    sparktope.publish(stored / archive, tmp_path / "www")
    for source, out in ((stored / archive, tmp_path / "direct"), (tmp_path / "www", tmp_path / "served")):
        sparktope.fetch(source, out)
        assert contents(out) == contents(stored / "built")
        assert len(sparktope.verify(out)) == len(listed(stored / "built"))


def test_a_recipe_packed_now_gives_the_stored_bytes(stored, tmp_path):
    sparktope.pack(stored / "built", tmp_path / "again.tar.gz", recipe=True)
    sparktope.fetch(tmp_path / "again.tar.gz", tmp_path / "out")
    assert contents(tmp_path / "out") == contents(stored / "built")


def hunt_again(stored, name, *command):
    require("glpsol")
    solver = SolverConfig(name, command=command, formats=("mps",), directory=stored)
    return sparktope.hunt(solver, stored / "hunt", models=1, jobs=1)


@since_hunts
def test_a_stored_find_keeps_every_field_and_is_tried_again(stored):
    old = json.loads((stored / "hunt/hunt.json").read_text())["finds"][0]
    hunted = hunt_again(stored, "mine", "glpsol", "--freemps", "{{model}}", "-w", "{{solution}}")
    assert ([each.name for each in hunted.mended], hunted.finds) == ([old["name"]], [])
    assert holds(json.loads((stored / "hunt/hunt.json").read_text())["finds"][0], old | {"mended": True})


@since_hunts
def test_stored_leads_are_followed_up(stored):
    old = json.loads((stored / "hunt/hunt.json").read_text())
    assert {lead["solver"] for lead in old["leads"]} == {"other"}
    counted = sum(find["count"] for find in old["finds"] if find["solver"] == "other")
    hunted = hunt_again(stored, "other", "sh", "no-ranges.sh", "{{model}}", "{{solution}}")
    assert (hunted.unshrunk, hunted.unrepeated) == (0, 0)
    assert sum(find.count for find in hunted.finds) >= counted + len(old["leads"])
