"""A report writes three files and a folder of plots, tables and traces, and never replaces a user's file."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import ValidationError

from sparktope.files import refuse_foreign, whole_file, write_text
from sparktope.stored import InnerPath, Stored

# What each file has near its start. A change to a template must keep these true.
REPORT_PAGE = rb'\A<!DOCTYPE html>.*\n<p class="aside">[^\n]*Report by Sparktope \S+</p>'
REPORT_MARKDOWN = rb"\A# (LP|MIP|LP and MIP) solvers on [^\n]*\s+[^\n]*Report by Sparktope "
RESULTS_CSV = rb"\Ainstance,solver,verdict,seconds,[^\n]*,lp_id,[^\n]*,directory\b"
TRACE_PAGE = rb'\A<!DOCTYPE html>.*\n<p id="finding">[^\n]*\n<figure><img src="data:image/png'

_HEAD = 2**16


def is_plain_file(path: Path) -> bool:
    """We write no links, so a link is never ours."""
    return path.is_file() and not path.is_symlink()


def require_ours(path: Path, signature: bytes, remedy: str) -> None:
    """Refuse a path that is taken, unless by a file that begins as ours do."""
    if is_plain_file(path):
        with path.open("rb") as file:
            if re.match(signature, file.read(_HEAD), re.DOTALL):
                return
    refuse_foreign([path], remedy)


FOLDER = "report"
PAGE, MARKDOWN, CSV = "report.html", "report.md", "results.csv"
_SIGNATURES = {PAGE: REPORT_PAGE, MARKDOWN: REPORT_MARKDOWN, CSV: RESULTS_CSV}
_REMEDY = "put the report elsewhere with 'sparktope-bench report DIR --out FOLDER'"


class _Contents(Stored):
    format: Literal[1]
    files: dict[InnerPath, str]  # each with a note, which for a trace is its finding


class Folder:
    """This gathers a report's files and writes them all, or none if a user's file is in the way.

    Files that the last report wrote and this one does not are removed, so none is out of date.
    """

    def __init__(self, out: Path) -> None:
        self._out, self._path, self._list = out, out / FOLDER, out / FOLDER / "contents.json"
        self._notes: dict[str, str] = {}
        self._new: dict[str, bytes] = {}
        self._before = self._survey()  # a refusal should not wait for the plots and traces

    def add(self, name: str, content: bytes, note: str = "") -> None:
        self._new[name], self._notes[name] = content, note

    def keep(self, name: str) -> str | None:
        """Carry a file over from the last report and give its note; `None` if there is no such file."""
        if name in self._before:
            self._notes[name] = self._before[name]
        return self._notes.get(name)

    def save(self, top: Mapping[str, str]) -> None:
        """Write everything. `top` has the texts of the files that lie beside the folder."""
        before = self._survey()
        self._write_list(before | self._notes)  # first, so that an interruption leaves no file unlisted
        for name, content in self._new.items():
            with whole_file(self._path / name) as file:
                file.write(content)
        for name in before.keys() - self._notes.keys():
            (self._path / name).unlink(missing_ok=True)
        self._write_list(self._notes)
        for name, text in top.items():
            write_text(self._out / name, text)

    def _survey(self) -> dict[str, str]:
        """Return the files in the folder that are ours. It is an error if one that we need is not."""
        for name, signature in _SIGNATURES.items():
            require_ours(self._out / name, signature, _REMEDY)
        folders = {self._out, self._path, *((self._path / name).parent for name in self._new)}
        refuse_foreign((folder for folder in folders if not folder.is_dir()), _REMEDY)
        listed = self._read_list()
        ours = {name for name in listed if is_plain_file(self._path / name)}
        refuse_foreign((self._path / name for name in self._new if name not in ours), _REMEDY)
        return {name: listed[name] for name in ours}

    def _read_list(self) -> dict[str, str]:
        if is_plain_file(self._list):
            with suppress(ValidationError):
                return _Contents.model_validate_json(self._list.read_bytes()).files
        refuse_foreign([self._list], _REMEDY)
        return {}

    def _write_list(self, files: dict[str, str]) -> None:
        listing = _Contents(format=1, files=dict(sorted(files.items())))
        write_text(self._list, listing.model_dump_json(indent=1) + "\n")
