"""The folder beside `report.html` that holds its plots, tables and traces, and remembers them."""

from pathlib import Path

from pydantic import ValidationError

from sparktope.files import whole_file, write_text
from sparktope.stored import InnerPath, Stored

FOLDER = "report"
FORMAT = 1
_CONTENTS = "contents.json"


class _Contents(Stored):
    format: int = FORMAT
    files: dict[InnerPath, str]  # each with a note, which for a trace is its finding


class Folder:
    """Files that the last report wrote and this one does not are removed, so none is out of date."""

    def __init__(self, out: Path) -> None:
        self._path = out / FOLDER
        self._before = _read_contents(self._path / _CONTENTS)
        self._now: dict[str, str] = {}

    def write(self, name: str, content: bytes, note: str = "") -> None:
        with whole_file(self._path / name) as file:
            file.write(content)
        self._now[name] = note

    def keep(self, name: str) -> str | None:
        """Carry a file over from the last report and give its note; `None` if there is no such file."""
        if name in self._before and (self._path / name).is_file():
            self._now[name] = self._before[name]
        return self._now.get(name)

    def finish(self) -> None:
        for name in self._before.keys() - self._now.keys():
            (self._path / name).unlink(missing_ok=True)
        write_text(self._path / _CONTENTS, _Contents(files=self._now).model_dump_json(indent=1) + "\n")


def _read_contents(path: Path) -> dict[str, str]:
    """It is only a cache, so one that cannot be read, or is from another release, is started again."""
    try:
        contents = _Contents.model_validate_json(path.read_bytes())
    except (OSError, ValidationError):
        return {}
    return contents.files if contents.format == FORMAT else {}
