"""Compile algorithms into linear programs with proven optima, and benchmark LP solvers on them.

The names here are the public API. Each is imported on first use, so that importing the package is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sparktope.errors import CheckError, InputError, SparktopeError
from sparktope.version import __version__

if TYPE_CHECKING:
    from sparktope.benchmarking.archive.fetch import fetch as fetch
    from sparktope.benchmarking.archive.pack import pack as pack
    from sparktope.benchmarking.archive.publish import publish as publish
    from sparktope.benchmarking.building.build import build as build
    from sparktope.benchmarking.building.build import estimate as estimate
    from sparktope.benchmarking.building.compile_program import ModelOptions as ModelOptions
    from sparktope.benchmarking.building.compile_program import compile_program as compile_program
    from sparktope.benchmarking.directory.instance_files import load_lp as load_lp
    from sparktope.benchmarking.directory.manifest import read_manifest as read_manifest
    from sparktope.benchmarking.directory.verify import verify as verify
    from sparktope.benchmarking.report.compare import compare as compare
    from sparktope.benchmarking.report.results import load_results as load_results
    from sparktope.benchmarking.report.traces.diagnose import diagnose as diagnose
    from sparktope.benchmarking.report.traces.diagnose import write_trace as write_trace
    from sparktope.benchmarking.report.write import write_report as write_report
    from sparktope.benchmarking.runs.check import check as check
    from sparktope.benchmarking.runs.run import run as run
    from sparktope.benchmarking.runs.solve_program import solve_program as solve_program
    from sparktope.bughunt.generating.draw import draw_model as draw_model
    from sparktope.bughunt.generating.sample import sample as sample
    from sparktope.bughunt.hunting.assertion import assert_correct as assert_correct
    from sparktope.bughunt.hunting.hunt import hunt as hunt
    from sparktope.bughunt.shrinking.shrink_model import shrink_model as shrink_model
    from sparktope.compiler.commands import list_program as list_program
    from sparktope.compiler.commands import run_program as run_program
    from sparktope.judging.known_model import judge as judge
    from sparktope.shipped_files import init as init
    from sparktope.shrink_result import shrink as shrink
    from sparktope.solvers.plugin import Answer as Answer
    from sparktope.solvers.plugin import UnavailableError as UnavailableError
    from sparktope.solvers.probe import list_solvers as list_solvers

_HOMES = {
    "Answer": "solvers.plugin",
    "UnavailableError": "solvers.plugin",
    "ModelOptions": "benchmarking.building.compile_program",
    "assert_correct": "bughunt.hunting.assertion",
    "build": "benchmarking.building.build",
    "check": "benchmarking.runs.check",
    "compare": "benchmarking.report.compare",
    "compile_program": "benchmarking.building.compile_program",
    "diagnose": "benchmarking.report.traces.diagnose",
    "draw_model": "bughunt.generating.draw",
    "estimate": "benchmarking.building.build",
    "fetch": "benchmarking.archive.fetch",
    "hunt": "bughunt.hunting.hunt",
    "init": "shipped_files",
    "judge": "judging.known_model",
    "list_program": "compiler.commands",
    "list_solvers": "solvers.probe",
    "load_lp": "benchmarking.directory.instance_files",
    "load_results": "benchmarking.report.results",
    "pack": "benchmarking.archive.pack",
    "publish": "benchmarking.archive.publish",
    "read_manifest": "benchmarking.directory.manifest",
    "run": "benchmarking.runs.run",
    "run_program": "compiler.commands",
    "sample": "bughunt.generating.sample",
    "shrink": "shrink_result",
    "shrink_model": "bughunt.shrinking.shrink_model",
    "solve_program": "benchmarking.runs.solve_program",
    "verify": "benchmarking.directory.verify",
    "write_report": "benchmarking.report.write",
    "write_trace": "benchmarking.report.traces.diagnose",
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
