import json
import shutil

import pytest

import sparktope
from sparktope.benchmarking.directory.manifest import Manifest, write_manifest
from sparktope.benchmarking.runs.solve_again import StoredSolves
from sparktope.cli.main import bench
from sparktope.errors import InputError
from sparktope.solvers.config import SolverConfig
from tests.benchmarking.runs.directories import GATE, RIGHT, Lp, make_instance

# It runs in the current directory, so each test's copy of that has its own builds.
SCRIPT = f"echo $0 $(basename $1) >>calls; [ -e $0.crash ] && kill -SEGV $$; echo '{RIGHT}' >$2"


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    directory = tmp_path_factory.mktemp("solved")
    lps = [Lp(GATE.cost, GATE.rows + GATE.rows[:count], GATE.reference) for count in range(3)]
    instances = tuple(make_instance(directory, lp, name) for lp, name in zip(lps, "abc", strict=True))
    write_manifest(directory, Manifest(name="test", generator="0", instances=instances))
    for name in ("old", "new"):
        (directory / f"{name}.sh").write_text(SCRIPT)
    configs = [
        SolverConfig(name, command=("sh", f"{name}.sh", "{{model}}", "{{solution}}"))
        for name in ("old", "new")
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(directory)
        sparktope.run(directory, solvers=configs)
    (directory / "calls").unlink()
    return directory


@pytest.fixture
def lps(solved, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(solved, tmp_path / "lps"))
    return tmp_path / "lps"


def edit_results(lps, solver, instances="abc", **changes):
    records = [json.loads(line) for line in (lps / "results.jsonl").read_text().splitlines()]
    chosen = (each for each in records if each["solver"] == solver and each["instance"] in instances)
    for each in chosen:
        each.update(changes)
    (lps / "results.jsonl").write_text("".join(json.dumps(each) + "\n" for each in records))


def contents(lps):
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in lps.rglob("*") if path.is_file()}


def test_what_a_load_did_to_the_stored_times_is_undone_and_they_stay_as_they_are(lps, capsys):
    edit_results(lps, "old", seconds=1)
    edit_results(lps, "new", seconds=3000)
    edit_results(lps, "new", "c", verdict="timeout", solved=False)
    words, before = ["compare", ".:old", ".:new", "--max-slowdown", "1000"], contents(lps)
    assert bench(words) == 1
    assert "slower than" in (printed := capsys.readouterr().out) and "newly failed: 1" in printed
    assert bench([*words, "--retime"]) == 0
    assert "3 LPs in common, timed again in turn" in capsys.readouterr().out
    assert contents(lps).items() >= before.items()
    builds, models = zip(*map(str.split, (lps / "calls").read_text().splitlines()), strict=True)
    assert builds == ("old.sh", "new.sh", "new.sh", "old.sh", "old.sh", "new.sh")
    assert models[::2] == models[1::2] and len(set(models)) == 3


def test_a_stored_failure_stands_and_so_does_one_that_shows_only_now(lps):
    edit_results(lps, "new", "ab", verdict="error", solved=False, message="stored")
    edit_results(lps, "old", "a", verdict="timeout", solved=False)
    (lps / "new.sh.crash").touch()
    found = sparktope.compare(".:old", ".:new", retime=True)
    assert [(each.instance, each.blame) for each in found.newly_failed] == [("b", None), ("c", "solver")]
    assert sorted((lps / "calls").read_text().splitlines()) == [
        "new.sh c.mps",
        "old.sh b.mps",
        "old.sh c.mps",
    ]


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (
            lambda lps: (lps / "old.sh").write_text(SCRIPT + " # rebuilt"),
            "'old' has changed since .*a place of its own",
        ),
        (
            lambda lps: edit_results(lps, "new", "c", command=["touch", "calls"]),
            "from 'touch calls' to 'sh new.sh",
        ),
        (lambda lps: (lps / "named-solvers.json").unlink(), "none is ever taken from a result"),
    ],
)
def test_only_the_builds_that_gave_the_results_are_run(lps, change, complaint):
    change(lps)
    with pytest.raises(InputError, match=f"(?s){complaint}"):
        sparktope.compare(".:old", ".:new", retime=True)
    assert not (lps / "calls").exists()


def test_a_plugin_is_run_again_with_its_options_and_the_promise_that_it_was_given(lps):
    config = SolverConfig("highs", options={"solver": "ipm"}, promise=1e-3)
    [stored] = sparktope.run(lps, solvers=[config], only="a")
    again = StoredSolves(lps, [stored]).solve_again(stored)
    assert (again.conditions, again.promise, again.verdict) == (stored.conditions, stored.promise, "correct")
    assert again.log != stored.log
