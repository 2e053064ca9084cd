"""The command that a report prints beside a fault."""

import shlex
from pathlib import Path

import pytest

from sparktope.benchmarking.report.tables import shrink_command
from tests.benchmarking.report.records import fault, outcomes_of


@pytest.mark.parametrize(
    ("directory", "shown"),
    [
        ("out/speed", "out/speed"),
        (".", "."),
        ("it's $(mine); x", "it's $(mine); x"),
        ("-o", "./-o"),
        ("../private/speed", "speed"),
    ],
)
@pytest.mark.parametrize("absolute", [False, True])
def test_the_directory_is_one_word_and_no_path_of_this_machine(
    tmp_path, monkeypatch, directory, shown, absolute
):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    [outcome] = outcomes_of(Path(directory).absolute() if absolute else Path(directory), fault())
    name = "ms-m5-a-circuit-free"
    words = ["sparktope-bench", "shrink", shown, name, "--solver", "highs", "-o", f"faults/{name}-highs"]
    assert shlex.split(shrink_command(outcome)) == words
