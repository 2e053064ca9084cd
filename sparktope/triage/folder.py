"""The folder that goes with a bug report. It holds no path of this machine and no host name."""

import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from tempfile import mkdtemp

from jinja2 import Environment, PackageLoader, StrictUndefined

from sparktope.errors import CheckError, CompilerBugError, InputError, Place
from sparktope.files import write_text
from sparktope.lp.solutions.solution import Solution
from sparktope.models.model import Floats
from sparktope.models.writing import number_text
from sparktope.runs.machine import anonymous, this_machine
from sparktope.solvers.probe import Solver
from sparktope.triage.exact import exact_cost
from sparktope.triage.failure import Failure
from sparktope.triage.feasible_lp import FeasibleLp
from sparktope.triage.snippets import options_in_force, snippet_for
from sparktope.triage.symptoms import Symptom, excesses, measure_in
from sparktope.triage.trials import STEM, Trial, model_name, write_model
from sparktope.version import __version__

MPS, LP, POINT, CLAIMED, LOG, README = (
    f"{STEM}.mps",
    f"{STEM}.lp",
    "feasible.sol",
    "claimed.sol",
    "solver.log",
    "README.md",
)


def require_empty(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        message = "this folder is not empty" if folder.is_dir() else "this is not a folder"
        raise InputError(message, Place(str(folder)), "give -o a new or empty folder")


def write_files(folder: Path, failure: Failure, trial: Trial, symptom: Symptom) -> Path:
    """All but the README. Gives the folder, or a new one inside it if it has been filled in the meantime."""
    folder.mkdir(parents=True, exist_ok=True)
    if any(folder.iterdir()):
        folder = Path(mkdtemp(prefix=f"{STEM}-", dir=folder))
    for name in {MPS, LP, model_name(failure, failure.solver)}:
        write_model(folder / name, failure, trial.lp)
    write_text(folder / POINT, _solution_text(trial.lp.point, cost_text(trial.lp)))
    write_text(folder / LOG, trial.log)
    if symptom.is_in_the_point and isinstance(claim := trial.claim, Solution):
        stated = None if claim.objective is None else number_text(claim.objective)
        write_text(folder / CLAIMED, _solution_text(claim.values, stated))
    try:
        exact_cost(folder / LP, folder / MPS, folder / POINT)
    except CheckError as error:
        raise CompilerBugError(f"the small LP fails its exact check: {error.message}", error.place) from error
    return folder


def cost_text(lp: FeasibleLp) -> str:
    """Summed in the decimals that the files have."""
    costs = lp.arrays.cost[(lp.point == 1) & (lp.arrays.cost != 0)]
    return f"{sum((Decimal(number_text(cost)) for cost in costs), Decimal(0)):f}"


def _solution_text(values: Floats, objective: str | None) -> str:
    lines = [f"x{column} {number_text(value)}\n" for column, value in enumerate(values)]
    return "".join(lines if objective is None else [f"=obj= {objective}\n", *lines])


def write_readme(
    folder: Path,
    failure: Failure,
    trial: Trial,
    symptom: Symptom,
    repeated: bool | None,
    opinions: Sequence[tuple[Solver, Trial]],
) -> None:
    """`repeated` says whether it failed again in a fresh process, if that was tried."""
    solver, lp = failure.solver, trial.lp
    model = model_name(failure, solver)
    environment = Environment(
        loader=PackageLoader("sparktope.triage"), undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters.update(code=_code, grouped="{:,}".format)
    snippet = snippet_for(solver.config, model, failure.record.time_limit, symptom.is_in_the_point)
    text = environment.get_template("README.md.j2").render(
        record=failure.record,
        solver=solver,
        options=options_in_force(solver.config),
        system=this_machine().system,
        sparktope=__version__,
        lp=lp,
        cost=cost_text(lp),
        model=model,
        symptom=trial.symptoms[trial.symptoms.index(symptom)],  # with the evidence of this trial
        point=_point_facts(trial),
        snippet=snippet,
        fence="`" * max(3, _longest_backticks(snippet.code if snippet else "") + 1),
        repeated=repeated,
        opinions=[(other, answer, _point_facts(answer)) for other, answer in opinions],
    )
    write_text(folder / README, text)


def _point_facts(trial: Trial) -> dict[str, object] | None:
    """Of the point that was called optimal, if one was."""
    if not isinstance(claim := trial.claim, Solution) or claim.status != "optimal":
        return None
    rows, bounds = excesses(trial.lp.arrays, claim.values)
    return {
        "cost": f"{measure_in(trial.lp.arrays, claim.values).objective:.12g}",
        "violation": f"{max(rows.max(), bounds.max()):.2g}",
        "worst": f"row r{rows.argmax()}" if rows.max() > bounds.max() else f"a bound of x{bounds.argmax()}",
    }


def _code(value: object) -> str:
    """A solver's or a user's words, on one line, as Markdown that shows them as they are."""
    text = " ".join("".join(c if c.isprintable() else " " for c in anonymous(str(value))).split())
    ticks = "`" * (_longest_backticks(text) + 1)
    return f"{ticks} {text} {ticks}" if "`" in text or not text else f"`{text}`"


def _longest_backticks(text: str) -> int:
    return max(map(len, re.findall("`+", text)), default=0)
