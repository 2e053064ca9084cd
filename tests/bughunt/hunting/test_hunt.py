"""Whole hunts, on HiGHS with planted bugs and on glpsol as a command."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
from collections import Counter

import psutil
import pytest

from sparktope import InputError, hunt
from sparktope.bughunt.hunting.scheduler import first_free, joined
from sparktope.bughunt.hunting.work import Setup
from sparktope.cli.main import bench
from sparktope.solvers.probe import usable_solver
from tests.benchmarking.runs.directories import alive, eventually, require
from tests.bughunt.hunting import planted


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    planted.install(tmp_path, monkeypatch)
    monkeypatch.chdir(tmp_path)


def stored(folder):
    return json.loads((folder / "hunt.json").read_text())


def test_finds_are_grouped_kept_and_tried_again(tmp_path, monkeypatch, capsys):
    """One bug shows on most models, and must not bury the other."""
    monkeypatch.setenv("BUGS", "equations ranges")
    words = shlex.split(
        "hunt --solver planted -o finds --kind lp --numbers moderate --jobs 1 --fail-on fault"
    )
    assert bench([*words, "--models", "20", "--json"]) == 1
    first = json.loads(capsys.readouterr().out)
    ranges, common = sorted(first["finds"], key=lambda find: find["cures"], reverse=True)
    assert (first["models"], common["cures"], common["rows"]) == (20, ["all=off", "equations=off"], 1)
    assert ranges["cures"] == ["all=off", "ranges=off"]
    assert sum(find["count"] for find in first["finds"]) == first["endings"]["false"] > 10
    names = {find["name"] for find in first["finds"]}
    assert {path.name for path in (tmp_path / "finds").glob("[!.]*")} == {*names, "hunt.json", "index.html"}
    assert all(
        (tmp_path / find[key]).is_file() for find in first["finds"] for key in ("model", "solution", "readme")
    )
    page = (tmp_path / "finds/index.html").read_text()
    assert f'href="{common["name"]}/README.md"' in page and "only probably one bug" in page
    assert str(tmp_path) not in page + (tmp_path / "finds/hunt.json").read_text()

    monkeypatch.setenv("BUGS", "ranges")
    (tmp_path / "finds").rename(moved := tmp_path / "moved")
    second = hunt("planted", moved, kind="lp", numbers="moderate", models=1, jobs=1)
    assert common["name"] in [find.name for find in second.mended]
    assert ["all=off", "ranges=off"] in [find.cures for find in second.finds]
    assert all(find.readme.is_file() for find in second.finds + second.mended)
    assert (stored(moved)["format"], stored(moved)["seeds"]) == (2, {"planted": [[0, 21]]})

    monkeypatch.setenv("BUGS", "")
    shutil.rmtree(moved / common["name"])
    assert bench([*words, "--models", "1", "-o", "moved"]) == 0
    said = capsys.readouterr().out
    assert said.count("is mended") == len(names) - 1 and "Nothing was found. That is no proof" in said


def test_a_hunt_goes_on_after_a_crash_and_keeps_different_assertions_apart(monkeypatch):
    monkeypatch.setenv("BUGS", "crash")
    hunted = hunt(
        "planted", "finds", kind="lp", numbers="moderate", models=4, seed=2, fixed_options=True, jobs=1
    )
    assert (hunted.solves, [(find.failure, find.rows) for find in hunted.finds]) == (4, [("crash", 1)] * 2)
    assert sorted((find.assertion[:11], "RANGES" in find.model.read_text()) for find in hunted.finds) == [
        ("planted.c:0", True),
        ("planted.c:1", False),
    ]


def test_noise_within_the_promise_is_no_find(monkeypatch):
    monkeypatch.setenv("BUGS", "noise")
    hunted = hunt("planted", "finds", numbers="moderate", models=60, fixed_options=True, jobs=2)
    assert (hunted.finds, hunted.endings.get("false"), hunted.solves) == ([], None, 60)
    assert hunted.endings["optimal"] > 40


def test_a_command_gets_both_kinds(tmp_path, capsys):
    require("glpsol")
    command = "glpsol --freemps {{model}} -w {{solution}}"
    assert (
        bench(
            [
                "hunt",
                "--command",
                command,
                "-o",
                "a",
                "--models",
                "12",
                "--jobs",
                "1",
                "--numbers=moderate",
                "--json",
            ]
        )
        == 0
    )
    assert json.loads(capsys.readouterr().out)["solves"] == 12
    assert all(f">{kind}</td>" in (tmp_path / "a/index.html").read_text() for kind in ("LP", "MIP"))
    assert bench(["hunt", "--command", f"{command} --nomip", "-o", "b"]) == 2
    assert "fails on a trivial MIP: not whole" in (said := capsys.readouterr().err) and "--kind lp" in said


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_stopping_loses_no_find_and_leaves_no_process(tmp_path, monkeypatch, stop):
    monkeypatch.setenv("BUGS", "equations")
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    code = "import signal, sys; from sparktope.cli.main import bench; "
    code += "signal.signal(signal.SIGINT, signal.default_int_handler); "  # A background job ignores it.
    code += "sys.exit(bench())"
    words = [sys.executable, "-c", code, "hunt", "--solver", "planted", "-o", "finds", "--jobs", "2"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, start_new_session=True) as process:
        try:
            eventually(
                lambda: (tmp_path / "finds/hunt.json").exists() and stored(tmp_path / "finds")["finds"],
                "a find",
            )
            family = psutil.Process(process.pid).children(recursive=True)
            (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
            said = process.communicate(timeout=90)[0]
        finally:
            process.kill()
    assert len(family) >= 4
    eventually(lambda: not any(alive(each.pid) for each in family), "its processes to end")
    assert (tmp_path / "finds" / stored(tmp_path / "finds")["finds"][0]["readme"]).is_file()
    if stop == signal.SIGINT:
        assert process.returncode == 130 and "until it was interrupted" in said
        assert not list(temporary.iterdir())


@pytest.mark.parametrize(
    ("solver", "given", "message"),
    [
        ("planted", {}, "fails on a trivial LP: it says 'unbounded'"),
        ("highs", {"options": {"presolv": "off"}}, "no option 'presolv'"),
        ("clp", {"kind": "mip"}, "takes no integer columns|unavailable"),
        ("hihgs", {}, "no solver"),
        ("highs", {"kind": "qp"}, "kind"),
        ("highs", {"seed": -1}, "seed"),
        ("highs", {"budget": float("nan")}, "budget"),
        ("highs", {"jobs": 0}, "jobs"),
    ],
)
def test_what_cannot_work_ends_at_once(tmp_path, monkeypatch, solver, given, message):
    monkeypatch.setenv("BUGS", "always")
    with pytest.raises(InputError, match=message):
        hunt(solver, "finds", **given)
    assert not (tmp_path / "finds").exists()


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("index.html", "mine", "other files"),
        ("hunt.json", '{"format": 3}', "upgrade"),
        ("hunt.json", "{", "JSON"),
    ],
)
def test_a_folder_that_is_not_understood_is_left_alone(tmp_path, name, text, message):
    (tmp_path / "finds").mkdir()
    (tmp_path / "finds" / name).write_text(text)
    with pytest.raises(InputError, match=message):
        hunt("highs", "finds", models=1)
    assert [path.read_text() for path in (tmp_path / "finds").glob("[!.]*")] == [text]


def test_most_solves_keep_the_users_options():
    setup = Setup(usable_solver("highs", {"presolve": "on"}), None, True, 1, 10**9, "")
    changes = [each for seed in range(500) for each in setup.changes_for(seed)]
    counts = Counter(map(len, changes))
    assert set(counts) == {0, 1, 2, 3} and counts[0] > len(changes) / 2
    assert not any("presolve" in each for each in changes)
    assert {"random_seed", "presolve_rule_off", "solver"} <= {name for each in changes for name in each}


def test_seeds_are_given_once():
    assert joined([(5, 7), (0, 2), (2, 3), (9, 9), (6, 8)]) == [(0, 3), (5, 8)]
    free = [first_free([(5, 8), (0, 3)], first, 4) for first in (0, 4, 5, 20)]
    assert free == [range(3, 5), range(4, 5), range(8, 12), range(20, 24)]
