"""The reports in results/faults hold on their files, and repeat on the builds that they name."""

import re
import shlex
import shutil
from dataclasses import replace
from fractions import Fraction
from functools import cache
from subprocess import CalledProcessError

import pytest

from sparktope.bughunt.shrinking.reproducer import read_reproducer, shows
from sparktope.judging.findings import Finding
from sparktope.judging.trials import Trials
from sparktope.models.exact import cost_of
from sparktope.shipped_files import shipped_root
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.probe import usable_solver
from tests.benchmarking.runs.directories import require
from tests.bughunt.shrinking.bugs import follow_the_readme

FAULTS = shipped_root() / "results/faults"
FOLDERS = sorted(path.parent for path in FAULTS.glob("*/README.md"))
# These words of a title name the kind of failure, and the report's lines then print the sign.
KINDS = {
    "infeasible point optimal": ("violation", "optimal"),
    "optimal": ("cost", "optimal|value of objective function"),  # lp_solve prints only the latter.
    "objective value": ("objective", "optimal"),
    "duals": ("duals", "optimal"),
    "certificate": ("ray", "infeasible|unbounded"),
    "a bound that": ("bound", "bound"),
    "infeasible": ("infeasible", "infeasible|no .*feasible"),
    "unbounded": ("unbounded", "unbounded"),
    "gives up": ("gave-up", "abnormal|imprecise|numerical|unknown"),
    "crashes": ("crash", "error|assertion|abort|segmentation|exception"),
    "error": ("error", "error"),
}


def text_of(folder):
    return (folder / "README.md").read_text()


def kind_and_sign(folder):
    title = text_of(folder).splitlines()[0].rpartition("`")[2]
    return next(each for words, each in KINDS.items() if words in title)


def plugin_and_version(folder):
    return re.search(r"(?m)^- Solver: `(.*?)`, version `(.*?)`", text_of(folder)).groups()


def is_installed(folder):
    """A command's folder begins with its program's name. CI does not install CBC's development build."""
    plugin, _ = plugin_and_version(folder)
    return shutil.which(folder.name.split("-")[0]) if plugin == "command" else plugin != "cbcbox"


def solver_of(folder):
    """A command is taken from the report's lines, which name its files in place of the placeholders."""
    if (plugin := plugin_and_version(folder)[0]) != "command":
        require(plugin)
        return probed(plugin)
    line = re.search(r"```sh\n(.*)", text_of(folder))[1]
    format = re.search(r"small\.([\w.]+)", line)[1]
    words = [
        each.replace(f"small.{format}", "{{model}}").replace("answer.sol", "{{solution}}")
        for each in shlex.split(line)
    ]
    return usable_solver(SolverConfig("command", command=tuple(words), formats=(format,), directory=folder))


probed = cache(usable_solver)


def failures_on(folder, solver, with_options=True):
    """Give the solver the file and the options that the report names, and have the judge look again."""
    text, reproducer = text_of(folder), read_reproducer(folder)
    given = re.findall(r"`(\S+) = (.*?)`", re.search("(?m)^- Options: .*", text)[0]) if with_options else []
    options = {name: {"True": True, "False": False}.get(value, value) for name, value in given}
    for accuracy in re.findall("(?m)^- Accuracy asked for: (.*)", text) * with_options:
        solver = replace(solver, config=replace(solver.config, accuracy=float(accuracy)))
    with Trials(solver, "lp" if "fails from `small.lp" in text else "mps") as trials:
        trial = trials.solve(reproducer.model, reproducer.evidence, 60, options)
    return [each.kind for each in trial.failures]


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_the_evidence_is_exact_and_the_table_has_the_size(folder):
    reproducer = read_reproducer(folder)
    model, witness = reproducer.model, reproducer.evidence.witness
    assert shows(reproducer, Finding(kind_and_sign(folder)[0]))
    if witness:
        [stated] = re.findall(
            r"exactly, and (?:costs|has the objective value) (?:about )?(.*)\.\n", text_of(folder)
        )
        assert Fraction(stated) == pytest.approx(cost_of(model, witness), rel=1e-11)
    [line] = (line for line in (FAULTS / "README.md").read_text().splitlines() if f"({folder.name})" in line)
    assert f"| {model.rows} | {model.columns} |" in line


@pytest.mark.parametrize("folder", list(filter(is_installed, FOLDERS)), ids=lambda folder: folder.name)
def test_the_build_that_a_report_names_fails_as_it_says(folder, tmp_path):
    """An older or a newer build may be right, so it need only give some answer to the lines."""
    (kind, sign), solver = kind_and_sign(folder), solver_of(folder)
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    try:
        printed = follow_the_readme(tmp_path)
    except CalledProcessError as crash:
        printed = crash.output + "\nabort" * (crash.returncode < 0 or crash.returncode > 128)
    if solver.description.version == plugin_and_version(folder)[1]:
        assert kind in failures_on(folder, solver)
    else:
        sign += "|optimal|unbounded|infeasible|no .*feasible|objective"
    assert re.search(f"(?i){sign}", printed)


def test_a_solver_that_is_right_fails_as_no_report_says():
    require("qsopt-ex")
    linear = [each for each in FOLDERS if not read_reproducer(each).model.has_integers]
    assert linear and not failures_on(linear[0], probed("qsopt-ex"), with_options=False)
