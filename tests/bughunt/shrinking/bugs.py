"""Solvers with planted bugs, and running what a bug report says to run."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

from sparktope import run
from sparktope.bughunt.shrinking.reducer.case import Case, rationals
from sparktope.solvers.config import SolverConfig

INSTANCE = "par-m6-six-stepwise-free"

# What follows it may use the counts, and `say` its answer. If it says nothing, it stopped at a limit.
_COUNTING = r"""
eval "$(awk '
    /^[A-Z]/ { section = $1; next }
    section == "ROWS" && $1 != "N" { rows++; if (!first) first = $2 }
    section == "COLUMNS" { for (k = 2; k < NF; k += 2) if ($k != "obj") terms[$k]++ }
    END { for (row in terms) fours += terms[row] == 4; print "rows=" rows, "fours=" fours, "first=" first }
' "$1")"
solution=$2
say() { echo "$1" > "$solution"; exit; }
echo "reading $1"
"""
FOUR_TERMS = "[ $fours -gt 0 ] && say 'solution status: infeasible'"


def case_of(model, witness, options=None):
    rows, columns = map(np.arange, model.matrix.shape)
    return Case(model.select(rows, columns), rationals(witness), True, options or {}, rows, columns)


def plant(bug):
    Path("buggy.sh").write_text(f"{_COUNTING}{bug}\nsay 'solution status: iteration limit reached'\n")


def run_buggy(directory, bug, **settings):
    plant(bug)
    command = ("sh", str(Path("buggy.sh").absolute()), "{{model}}", "{{solution}}")
    run(
        directory,
        solvers=[SolverConfig("buggy", command=command, formats=("mps",), directory=Path.cwd())],
        **settings,
    )


def printed_by(language, code, folder):
    """Sparktope cannot be imported."""
    python = [sys.executable, "-c", f"import sys; sys.modules['sparktope'] = None\n{code}"]
    command = python if language == "python" else ["sh", "-ec", code]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return subprocess.check_output(command, cwd=folder, stderr=subprocess.STDOUT, text=True, env=environment)


def follow_the_readme(folder):
    [(language, code)] = re.findall(r"(?ms)^```(\w+)\n(.*?)^```", (folder / "README.md").read_text())
    return printed_by(language, code, folder)
