"""The examples in docs/language.md do what it says."""

import re
import shlex
from pathlib import Path

from sparktope.cli.main import sparktope

PAGE = (Path(__file__).parents[3] / "docs" / "language.md").read_text(encoding="utf-8")


def test_the_commands_print_what_the_page_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in re.findall(r"`(\w+\.\w+)`:\n\n```\n(.*?)```", PAGE, re.DOTALL):
        Path(name).write_text(text)
    sessions = re.findall(r"```console\n\$ sparktope (.*?)\n(.*?)```", PAGE, re.DOTALL)
    assert len(sessions) == 3
    for command, shown in sessions:
        assert sparktope(shlex.split(command)) == 0
        assert capsys.readouterr().out.endswith(shown.removeprefix("...\n"))
