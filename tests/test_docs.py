"""The manual's commands and examples are run as printed."""

import re
import shlex

import pytest

import sparktope as package
from sparktope.cli.main import bench, sparktope
from sparktope.shipped_files import init, shipped_root
from tests.benchmarking.runs.directories import require

ROOT = shipped_root()
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = {"sparktope": sparktope, "sparktope-bench": bench}


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", (ROOT / page).read_text())


def run_commands(page, capsys):
    """What each of a page's complete commands prints."""
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    printed = []
    for line in lines:
        name, *words = shlex.split(line, comments=True) or [""]
        if name in COMMANDS and "DIR" not in line:
            assert COMMANDS[name](words) == ("# exits with 1" in line), words
            printed.append(capsys.readouterr().out)
    return printed


def save_files(page, folder):
    for name, text in re.findall(
        r"(?ms)Save this as `(.*?)`:\n\n```\w*\n(.*?)^```", (ROOT / page).read_text()
    ):
        (folder / name).write_text(text)


def test_a_solver_authors_day(tmp_path, monkeypatch, capsys):
    require("glpsol")
    monkeypatch.chdir(tmp_path)
    page = "docs/testing-your-solver.md"
    save_files(page, tmp_path)
    printed = run_commands(page, capsys)
    assert len(printed) == sum(block.count("\n") for block in blocks(page, "sh"))
    assert "40 models and 40 solves" in printed[0]
    assert "4 of 4 solved" in printed[2] and "8 of 8 solved" in printed[4] and "FAULT" in printed[5]
    assert "ms-m10-ms10-circuit-planted" in printed[6]
    assert "changed.sh" in (tmp_path / "bug/README.md").read_text()
    exec(blocks(page, "python")[0], {})
    assert capsys.readouterr().out == "correct\n"


def test_the_tutorial(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save_files("docs/tutorial.md", tmp_path)
    printed = run_commands("docs/tutorial.md", capsys)
    assert printed[0].startswith("w = 1\n")
    assert printed[3].startswith("w = 1\n") and "verdict: correct" in printed[3]
    assert re.search(r"ss-m5-five-circuit-fixed +highs +correct", printed[6])
    assert package.read_manifest("copy").instance("ss-m5-five-circuit-free").outputs == {"w": 0}
    assert (tmp_path / "three.png").stat().st_size > 0


def test_the_mip_tutorial(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save_files(page := "docs/mip-tutorial.md", tmp_path)
    printed = run_commands(page, capsys)
    assert len((tmp_path / "split.spk").read_text().splitlines()) == 10
    best_run, model = blocks(page, "text")
    assert printed[0].startswith(best_run) and model in (tmp_path / "six.lp").read_text()
    assert "verdict: correct" in printed[2]
    assert len(re.findall(r"(?m)split-m\d+-\w+-mip +(highs|scip) +correct", printed[3])) == 4
    assert package.read_manifest("copy").instance("split-m6-six-mip").optimum == 3


@pytest.mark.parametrize(
    ("page", "expected"),
    [("README.md", "T = 5"), ("docs/formulations.md", "T = 5"), ("docs/problems.md", "w = 1")],
)
def test_the_commands_of_other_pages(page, expected, tmp_path, monkeypatch, capsys):
    init(tmp_path)
    monkeypatch.chdir(tmp_path)
    assert any(expected in text for text in run_commands(page, capsys))


def test_the_python_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(blocks("docs/api.md", "python")[0], {})
    assert "correct" in capsys.readouterr().out


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs/api.md").read_text()
    assert [name for name in package.__all__ if not getattr(package, name) or f"`{name}" not in page] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
