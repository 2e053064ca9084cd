"""A solver's program under the limits of the shell, and after the plugin that started it has gone."""

import os
import re
import subprocess
import sys

import pytest

from sparktope.solvers.executables import follow
from tests.benchmarking.runs.directories import alive, eventually, require
from tests.solvers.jobs import dense

ESOLVER = """
import sys
from pathlib import Path
from sparktope.solvers.plugin import Clock, Size, Task
from sparktope.solvers.plugins.qsopt_ex import solve
task = Task(Path("model.mps").absolute(), Size(), float(sys.argv[1]), Path.cwd())
answer = solve(task, Clock(task, id, id))
print("ended:", answer.status, answer.message)
"""


@pytest.mark.parametrize(
    ("limits", "seconds", "expected"),
    [
        ("ulimit -v 4000000; ulimit -d 3000000", 1, "New address space limit 3072000000.*ended: timeout"),
        ("ulimit -c 0", 1, "ended: timeout"),
        ("ulimit -t 1", 1, "ended: timeout"),
        ("ulimit -S -t 1", 600, "ended: stopped .* `ulimit -t`"),
    ],
)
def test_esolver_runs_out_of_time_under_the_limits_of_the_shell(tmp_path, limits, seconds, expected):
    require("qsopt-ex")
    (tmp_path / "model.mps").write_text(dense(1000, 20).mps())
    command = ["bash", "-c", f'{limits}; exec "$@"', "-", sys.executable, "-c", ESOLVER, str(seconds)]
    assert re.search(expected, subprocess.check_output(command, cwd=tmp_path, text=True), re.DOTALL)


def test_a_program_ends_when_its_plugin_objects_to_a_line(tmp_path):
    def refuse(line):
        raise ValueError(line)

    with pytest.raises(ValueError, match=r"^\d+$") as raised:
        follow(["sh", "-c", "echo $$; exec sleep 600"], tmp_path, refuse)
    assert not alive(int(str(raised.value)))


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere only the monitor ends it")
def test_a_program_ends_when_its_plugin_is_killed(tmp_path):
    code = (
        "from sparktope.solvers.executables import follow\n"
        "follow(['sh', '-c', 'trap \"\" HUP IO; echo $$; exec sleep 600'], '.', id)"
    )
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, stdout=subprocess.PIPE) as plugin:
        program = int(plugin.stdout.readline())
        assert alive(program)
        plugin.kill()
    eventually(lambda: not alive(program), "the program to end")


def test_what_a_program_printed_last_is_not_lost_to_an_early_end_of_its_terminal(tmp_path, monkeypatch):
    real, errors, lines = os.read, [OSError()], []

    def read(descriptor, size):
        if errors and os.isatty(descriptor):
            raise errors.pop()
        return real(descriptor, size)

    monkeypatch.setattr(os, "read", read)
    assert (follow(["echo", "optimal"], tmp_path, lines.append), lines, errors) == (0, ["optimal"], [])
