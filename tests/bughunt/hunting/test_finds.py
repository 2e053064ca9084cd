"""How a hunt's folder files its cases, and how the scheduler groups them."""

import math
import shutil
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from sparktope.bughunt.hunting.finds import Lead, opened
from sparktope.bughunt.hunting.scheduler import Scheduler
from sparktope.bughunt.hunting.summary import summarise, write_page
from sparktope.bughunt.hunting.work import Setup, _likely_group
from sparktope.judging.findings import Finding
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.probe import usable_solver

RELEASED = Path(__file__).parents[2] / "released/0.3.0/hunt"


@pytest.fixture(scope="module")
def setup():
    return Setup(usable_solver(SolverConfig("mine", "highs")), None, True, 1, 10**9, "")


@pytest.fixture
def folder(tmp_path):
    with opened(shutil.copytree(RELEASED, tmp_path / "finds")) as folder:
        yield folder


def staged(folder, text, **fields):
    """Give a find like the folder's first, with a case in the staging folder whose files all hold `text`."""
    (case := folder.staging / f"new-{text}").mkdir()
    for name in ("README.md", "small.mps", f"{text}.sol"):
        (case / name).write_text(text)
    return replace(folder.contents.finds[0], readme=case / "README.md", subfolder=None, **fields)


def put(folder, text, name):
    find = staged(folder, text, name=name)
    folder.put(find, find.readme.parent)
    return next(each for each in folder.contents.finds if each.name == name)


def contents(home):
    return {path.relative_to(home): path.read_bytes() for path in home.rglob("*") if path.is_file()}


def test_a_smaller_case_replaces_one_that_nobody_has_touched(folder):
    put(folder, "large", "a")
    put(folder, "small", "a")
    assert contents(folder.path / "a") == {
        Path(name): b"small" for name in ("README.md", "small.mps", "small.sol")
    }


@pytest.mark.parametrize("name", ["small.notes.txt", "small.py", "README.md", ".hidden", "mine/notes", None])
def test_nothing_that_a_user_may_have_written_is_deleted_or_changed(folder, name):
    """Release 0.3.0 kept no record of what it wrote, so any of its files may have been edited."""
    home = put(folder, "large", "a").readme.parent if name else folder.path / "mine-violation-1"
    if name:
        (home / name).parent.mkdir(exist_ok=True)
        with (home / name).open("a") as file:
            file.write("my own words")
    before = contents(home)
    put(folder, "smaller", home.name)
    find = put(folder, "smallest", home.name)
    assert before.items() < contents(home).items()
    assert (find.readme, find.readme.read_text()) == (home / "smaller-1/README.md", "smallest")
    assert b"smaller" not in contents(home).values()


def test_crashes_at_one_assertion_are_one_group_whatever_their_cures(folder, setup):
    scheduler = Scheduler(setup, folder, 0, 1, math.inf)
    for text, assertion, cures in (("a", "x.c:1", ["presolve=off"]), ("b", "x.c:1", []), ("c", "x.c:2", [])):
        scheduler._take_find(staged(folder, text, failure="crash", assertion=assertion, cures=cures, count=1))
    assert [(find.assertion, find.count) for find in scheduler.finds[1:]] == [("x.c:1", 2), ("x.c:2", 1)]


def test_an_extreme_find_is_listed_last_and_gives_way_to_a_moderate_one(folder, setup):
    scheduler = Scheduler(setup, folder, 0, 1, math.inf)
    scheduler._take_find(staged(folder, "wide", failure="hang", extreme="a bound of 1e12", count=99))
    hunted = summarise(scheduler, [], 0, interrupted=False, replay=False)
    assert [find.name for find in hunted.finds] == ["mine-violation-1", "mine-hang-1"]
    write_page(hunted, scheduler)
    moderate, _, extreme = hunted.page.read_text().partition("These need an extreme number")
    assert "mine-hang-1" not in moderate and "a bound of 1e12" in extreme

    trial = SimpleNamespace(faults=[Finding("hang")], log="", options={})
    leads = [Lead("mine", "lp", 0, {}, "hang", 1, numbers) for numbers in ("wide", "moderate")]
    assert [_likely_group(setup, None, trial, lead, scheduler.finds) for lead in leads] == [
        "mine-hang-1",
        None,
    ]
    scheduler._take_find(staged(folder, "moderate", failure="hang", rows=9))
    assert [(find.rows, find.extreme, find.count) for find in scheduler.finds[1:]] == [(9, "", 100)]
