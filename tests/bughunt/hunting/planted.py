"""Plugins that wrap HiGHS, and go wrong as the words in the environment's BUGS say."""

import os
import random
import time
from dataclasses import replace
from pathlib import Path

from sparktope.solvers.plugin import Answer, Switch
from sparktope.solvers.plugins import highs

SWITCHES = [Switch(name, False, "presolve") for name in ("all", "ranges", "equations")]
_leaked = []


def _solve(task, clock):
    bugs, text = os.environ.get("BUGS", "").split(), task.model.read_text()
    is_on = {
        each.option: task.options.get("all", True) and task.options.get(each.option, True)
        for each in SWITCHES
    }
    print("process", os.getpid())
    if "ranges" in bugs and is_on["ranges"] and "RANGES" in text:
        return Answer("infeasible")
    if "equations" in bugs and is_on["equations"] and "\n E " in text:
        return Answer("infeasible")
    for line, sign in enumerate(("RANGES", "\n E ") if "crash" in bugs else ()):
        if sign in text:
            print(f"python: planted.c:{line}: solve: Assertion `right' failed.", flush=True)
            os.abort()
    if "hang" in bugs and "RANGES" in text:
        time.sleep(1000)
    if "leak" in bugs:
        _leaked.append(b"x" * 50_000_000)
    if "always" in bugs:
        return Answer("unbounded")
    if "pid" in bugs:
        with Path(os.environ["PIDS"]).open("a") as file:
            print(os.getpid(), file=file)
    answer = highs.solve(replace(task, options={}), clock)
    if "noise" in bugs:  # so much that no row is off by more than the promise of 1e-6
        rng = random.Random(text)
        largest = max(map(abs, _numbers(text)), default=1) * len(answer.values) or 1
        answer = replace(
            answer, values=[value + rng.uniform(-1e-6, 1e-6) / largest for value in answer.values]
        )
    return answer


def _numbers(text):
    lines = text.partition("COLUMNS\n")[2].partition("RHS\n")[0].splitlines()
    return [1, *(float(line.split()[2]) for line in lines if "MARKER" not in line)]


PLUGIN = replace(
    highs.PLUGIN, solve=_solve, promise=highs.Promise(), accuracy=None, switches=lambda: SWITCHES
)


def install(folder, monkeypatch):
    """As the plugin `planted`, for this process and those that it starts."""
    (info := folder / "site/planted-1.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: planted\nVersion: 1\n")
    (info / "entry_points.txt").write_text(
        "[sparktope.solvers]\nplanted = tests.bughunt.hunting.planted:PLUGIN\n"
    )
    monkeypatch.syspath_prepend(info.parent)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(map(str, (info.parent, Path(__file__).parents[3]))))
    monkeypatch.setenv("PIDS", str(folder / "pids"))
