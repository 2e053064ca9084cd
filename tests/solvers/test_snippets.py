"""The lines for each solver run without Sparktope, take its options, and show each kind of answer."""

import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from sparktope.models.writing import write_model
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.plugin import Size, Task
from sparktope.solvers.probe import describe
from sparktope.solvers.registry import load_plugin
from tests.benchmarking.runs.directories import require
from tests.solvers.general import MODELS, TESTED
from tests.solvers.test_certificates import BINDING, INFEASIBLE, OPTIONS, UNBOUNDED

# The file, some options as a suite might spell them, and what they make it print.
SOLVERS = {
    "highs": ("mps", {"presolve": False, "simplex_strategy": "4", "random_seed": 3.0}, "primal simplex"),
    "glpsol": ("lp", {"nopresol": True, "seed": 3}, "--nopresol --seed 3"),
    "clp": (
        "mps",
        {"method": "primal", "presolve": False},
        "(?s)-primalSimplex.*primalTolerance was changed",
    ),
    "cbc": ("lp", {"preprocess": False}, "preprocess changed from sos to off"),
    "cbcbox": ("mps", {"preprocess": False}, "preprocess +sos . off"),
    "scip": ("lp", {"presolving/maxrounds": "0", "display/relevantstats": "on"}, r"presolving \(0 rounds"),
    "glop": ("mps", {"use_preprocessing": False}, "use_preprocessing: false"),
    "pdlp": ("mps", {"termination_criteria.iteration_limit": 9999}, "iteration_limit: 9999"),
    "cplex": ("mps", {"preprocessing.presolve": False}, "Presolve +0"),
    "gurobi": ("lp", {"Presolve": False}, "Presolve +0"),
    "clarabel": ("npz", {"max_iter": 77, "equilibrate_enable": "off"}, "max iter = 77"),
    "scs": ("npz", {"max_iters": "7e3"}, "max_iters: 7000"),
    "qsopt-ex": ("lp", {"d": 7, "S": True}, "starting dual"),
}
# The ending with the objective value, and a value of the point.
SIGNS = {
    "shapes": (r"-1188\.66|-3566/3", r"-0\.6666|-2/3"),
    "knapsack": (r"-27\.3333", r"\b0\.3333333"),
    "infeasible": (r"(?i)infeasible|status 3|NO PRIMAL FEASIBLE", None),
    "no integer point": (r"(?i)infeasible|status 3|INTEGER EMPTY", None),
    "unbounded": (r"(?i)unbounded|Dual_?Infeasible|status 5", None),
}
BREAK = "=== next ==="


def snippet_for(config, file, seconds, shows_point, **more):
    """A built-in plugin is asked in this process, which is quicker than `describe`."""
    task = Task(Path(file), Size(), seconds, Path(), **more)
    if config.plugin not in TESTED:
        return describe(config, task).snippet
    plugin = load_plugin(config.plugin)
    accuracy = plugin.accuracy(config.accuracy) if plugin.accuracy and config.accuracy else {}
    snippet = plugin.snippet(replace(task, options={**accuracy, **config.options}))
    return replace(snippet, code=f"{snippet.code}\n{snippet.point}") if shows_point else snippet


def printed_by(snippets, folder):
    """What each prints. They share a process, since starting one is most of the cost."""
    if snippets[0].language == "python":
        between = f"\nprint({BREAK!r})\n"
        command = [sys.executable, "-uc", "import sys; sys.modules['sparktope'] = None\n"]
    else:
        between, command = f"\necho '{BREAK}'\n", ["sh", "-ec", ""]
    command[-1] += between.join(each.code for each in snippets)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PATH": path}
    ended = subprocess.run(command, cwd=folder, capture_output=True, text=True, env=environment, check=False)
    assert ended.returncode == 0, ended.stderr
    return ended.stdout.split(BREAK), ended.stderr


@pytest.mark.parametrize("name", TESTED)
def test_a_built_in_solver(tmp_path, name):
    require(name)
    ending, options, sign = SOLVERS[name]
    config = SolverConfig(name, name, options, accuracy=1e-8)
    cases = [key for key in SIGNS if load_plugin(name).integers or not MODELS[key].has_integers]
    snippets = []
    for number, key in enumerate([*cases, "shapes"]):
        write_model(model := tmp_path / f"it's $m{number}.{ending}", MODELS[key], "small")
        shows_point = number < len(cases)
        snippets.append(
            snippet_for(config, model.name, 60, shows_point, has_integers=MODELS[key].has_integers)
        )
    (*outputs, without_point), errors = printed_by(snippets, tmp_path)

    assert re.search(sign, "".join(outputs) + errors)
    for key, output in zip(cases, outputs, strict=True):
        assert all(re.search(each, output) for each in SIGNS[key] if each), (key, output)
    objective, value = SIGNS["shapes"]
    assert re.search(objective, without_point) and not re.search(value, without_point)
    assert all("60" in each.code for each in snippets)


@pytest.mark.parametrize("name", TESTED)
def test_the_lines_show_the_duals_and_rays_that_the_plugin_passes_on(tmp_path, name):
    require(name)
    config, snippets = SolverConfig(name, name, OPTIONS.get(name, {})), []
    for number, model in enumerate([replace(BINDING, cost=1111 * BINDING.cost), INFEASIBLE, UNBOUNDED]):
        write_model(file := tmp_path / f"m{number}.{SOLVERS[name][0]}", model, "small")
        snippets.append(snippet_for(config, file.name, 60, True, wants_certificates=True))
    (optimal, *_), _ = printed_by(snippets, tmp_path)
    assert re.search(r"\b555[45]\b", optimal)  # This is the equation's dual.


@pytest.mark.parametrize("name", ["highs", "scip", "cplex", "gurobi", "clarabel", "scs"])
def test_an_option_stays_text_in_python(name):
    text = "a'\n\"; raise SystemExit #"
    code = snippet_for(SolverConfig(name, name, {text: text}), "small.mps", 1, True).code
    plain = snippet_for(SolverConfig(name, name, {"word": "word"}), "small.mps", 1, True).code
    assert code == plain.replace("'word'", repr(text))


def test_a_command_is_quoted_and_has_no_folders(tmp_path):
    (program := tmp_path / "my solver" / "run").parent.mkdir()
    program.touch(0o755)
    words = (
        str(program),
        "--log=/var/me/a b.log",
        "$HOME",
        "{{model}}",
        "{{accuracy}}",
        "{{solution}}",
    )
    code = snippet_for(SolverConfig("mine", command=words, accuracy=1e-9), "small.lp", 60, False).code
    assert code == "run '--log=a b.log' '$HOME' small.lp 1e-09 answer.sol\ncat answer.sol"


def test_the_plugin_of_another_package_has_none():
    assert snippet_for(SolverConfig("mine", "theirs"), "small.lp", 60, False) is None
