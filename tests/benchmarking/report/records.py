"""Made-up results, for the tests that need no solver."""

import csv

from sparktope.benchmarking.report.attempts import attempts_frame, fold_solves
from sparktope.benchmarking.report.results import merge
from sparktope.benchmarking.runs.record import Record, digest
from sparktope.machine import Machine

MACHINE = Machine(cpu="Test CPU", cores=2, memory=8 * 10**9, system="Linux")


def record(case="a", solver="highs", verdict="correct", seconds=1.0, **changes):
    fields = {"family": "ms", "size": "m5", "formulation": "circuit", "objective": "free"} | changes
    name = "{family}-{size}-{case}-{formulation}-{objective}".format(case=case, **fields)
    name += str(fields.get("grade") or "")
    usual = {
        "instance": name,
        "lp_id": digest(name),
        "claim": "optimal" if verdict in ("correct", "fractional", "wrong") else None,
        "solved": verdict == "correct",
        "blame": "tolerance" if verdict in ("fractional", "wrong") else None,
        "amplification_bits": 12,
        "plugin": "highs",
        "solver_version": "1.0",
        "time_limit": 90,
        "tolerance": 1e-6,
        "machine": MACHINE,
        "params": {"m": 5},
        "rows": 100,
        "columns": 40,
        "nonzeros": 300,
        "steps": 77,
        "outputs": {"T": 3},
        "optimum": -2,
    }
    seconds = None if verdict == "unavailable" else seconds
    return Record(case=case, solver=solver, verdict=verdict, seconds=seconds, **(usual | fields))


def fault(case="a", solver="highs", **changes):
    said = {"blame": "solver", "claim": "infeasible", "message": "called infeasible"}
    return record(case, solver, "wrong", **(said | changes))


def graded(grade, solver="highs", verdict="correct", case="a", **changes):
    usual = {"objective": "graded", "grade": grade, "amplification_bits": grade}
    return record(case, solver, verdict, **(usual | changes))


def store(directory, *records):
    directory.mkdir(parents=True, exist_ok=True)
    (directory / "results.jsonl").write_text("".join(each.model_dump_json() + "\n" for each in records))
    return directory


def read_csv(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def outcomes_of(directory, *records):
    return fold_solves(merge([store(directory, *records)]).solves)


def tried_of(directory, *records):
    return attempts_frame(outcomes_of(directory, *records))
