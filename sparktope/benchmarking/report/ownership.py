"""Telling the files that a report or a trace wrote, in any release, from other people's."""

import re
from pathlib import Path

from sparktope.files import refuse_foreign

# What each file has near its start. A change to a template must keep these true.
REPORT_PAGE = rb'\A<!DOCTYPE html>.*\n<p class="aside">[^\n]*Report by Sparktope \S+</p>'
REPORT_MARKDOWN = rb"\A# LP solvers on [^\n]*\s+[^\n]*Report by Sparktope "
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
