"""Compile algorithms into linear programs with proven optima, and benchmark LP solvers on them.

The names here are the public API. Each is imported on first use, so that importing the package is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sparktope.errors import CheckError, InputError, SparktopeError
from sparktope.version import __version__

if TYPE_CHECKING:
    from sparktope.archive.fetch import fetch as fetch
    from sparktope.archive.pack import pack as pack
    from sparktope.archive.publish import publish as publish
    from sparktope.asm.commands import list_program as list_program
    from sparktope.asm.commands import run_program as run_program
    from sparktope.building.build import build as build
    from sparktope.building.build import estimate as estimate
    from sparktope.building.compile_program import ModelOptions as ModelOptions
    from sparktope.building.compile_program import compile_program as compile_program
    from sparktope.directory.load_lp import load_lp as load_lp
    from sparktope.directory.manifest import read_manifest as read_manifest
    from sparktope.directory.verify import verify as verify
    from sparktope.hunting.draw import draw_model as draw_model
    from sparktope.hunting.hunt import hunt as hunt
    from sparktope.hunting.sample import sample as sample
    from sparktope.report.comparing.compare import compare as compare
    from sparktope.report.results import load_results as load_results
    from sparktope.report.traces.diagnose import diagnose as diagnose
    from sparktope.report.traces.diagnose import write_trace as write_trace
    from sparktope.report.write import write_report as write_report
    from sparktope.runs.check import check as check
    from sparktope.runs.run import run as run
    from sparktope.runs.solve_program import solve_program as solve_program
    from sparktope.solvers.probe import list_solvers as list_solvers
    from sparktope.suite.shipped import init as init
    from sparktope.triage.intake.shrink_model import shrink_model as shrink_model
    from sparktope.triage.shrink import shrink as shrink

_HOMES = {
    "ModelOptions": "building.compile_program",
    "build": "building.build",
    "check": "runs.check",
    "compare": "report.comparing.compare",
    "compile_program": "building.compile_program",
    "diagnose": "report.traces.diagnose",
    "draw_model": "hunting.draw",
    "estimate": "building.build",
    "fetch": "archive.fetch",
    "hunt": "hunting.hunt",
    "init": "suite.shipped",
    "list_program": "asm.commands",
    "list_solvers": "solvers.probe",
    "load_lp": "directory.load_lp",
    "load_results": "report.results",
    "pack": "archive.pack",
    "publish": "archive.publish",
    "read_manifest": "directory.manifest",
    "run": "runs.run",
    "run_program": "asm.commands",
    "sample": "hunting.sample",
    "shrink": "triage.shrink",
    "shrink_model": "triage.intake.shrink_model",
    "solve_program": "runs.solve_program",
    "verify": "directory.verify",
    "write_report": "report.write",
    "write_trace": "report.traces.diagnose",
}
__all__ = ["CheckError", "InputError", "SparktopeError", "__version__"]
__all__ += _HOMES

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'sparktope' has no attribute '{name}'")
        return getattr(import_module(f"sparktope.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted(__all__)
