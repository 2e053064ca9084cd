"""A report replaces only what a report wrote."""

import shutil
from pathlib import Path

import pytest

from sparktope.benchmarking.report import folder
from sparktope.benchmarking.report.folder import TRACE_PAGE, Folder, require_ours
from sparktope.benchmarking.report.write import write_report
from sparktope.errors import InputError
from tests.benchmarking.report.records import record, store

RELEASED = Path(__file__).with_name("written-by-0.1.0")


def contents(directory):
    return {path: path.read_bytes() for path in directory.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("report.md", "# LP solvers on my mind\n\nNotes.\n"),
        ("report.html", "<!DOCTYPE html>\n<p>Mine.</p>"),
        ("results.csv", "instance,solver,verdict,seconds,notes\n"),
        ("results.csv", ""),
        ("report", "a file where the folder goes"),
        ("report/tables", "a file where a folder goes"),
        ("report/contents.json", '{"files": {}}'),
        ("report/tables/setup.tex", "mine"),
        ("report/tables/setup.csv/inner", "a folder where a file goes"),
    ],
)
def test_a_file_of_the_users_stops_the_report_before_anything_is_written(tmp_path, name, text):
    results, out = store(tmp_path / "results", record(verdict="unavailable")), tmp_path / "out"
    (out / name).parent.mkdir(parents=True)
    (out / name).write_text(text)
    with pytest.raises(InputError, match=r"(?s)in the way.*--out FOLDER"):
        write_report([results], out)
    assert contents(out) == {out / name: text.encode()}


def test_a_file_put_in_place_of_ours_is_the_users(tmp_path):
    write_report([store(tmp_path)])
    (tmp_path / "report.md").write_text("mine")
    with pytest.raises(InputError, match=r"report\.md"):
        write_report([tmp_path])


def test_a_link_is_not_replaced_even_if_it_leads_nowhere(tmp_path):
    (tmp_path / "report.html").symlink_to("elsewhere.html")
    with pytest.raises(InputError, match=r"report\.html"):
        write_report([store(tmp_path)])
    assert (tmp_path / "report.html").is_symlink()


def test_what_the_first_release_wrote_is_ours(tmp_path):
    out = shutil.copytree(RELEASED, tmp_path / "out")
    write_report([store(out, record(verdict="unavailable", message="no licence"))])
    for name in ("report.html", "report.md", "results.csv"):
        assert "no licence" in (out / name).read_text(encoding="utf-8")
    require_ours(out / "trace-start.html", TRACE_PAGE, "")
    with pytest.raises(InputError):
        require_ours(out / "report.html", TRACE_PAGE, "")


def test_the_files_of_an_interrupted_report_are_still_ours(tmp_path, monkeypatch):
    def save():
        files = Folder(tmp_path)
        files.add("plots/first.svg", b"1")
        files.add("plots/second.svg", b"2")
        files.save({})

    def interrupted(path, real=folder.whole_file):
        if path.name == "second.svg":
            raise KeyboardInterrupt
        return real(path)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(folder, "whole_file", interrupted)
        save()
    assert (tmp_path / "report/plots/first.svg").is_file()
    save()
    assert (tmp_path / "report/plots/second.svg").read_bytes() == b"2"
