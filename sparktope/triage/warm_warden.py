"""A warden that stays, with the solver's library imported, and forks a worker for each job.

Starting Python takes a hundred times as long as solving a small LP. Each job still has a process of its own,
so one that crashes or hangs does no harm, and none sees what another left behind.
"""

import gc
import os
import pickle
import sys
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

from sparktope.solvers.job import Job
from sparktope.solvers.plugin import ARRAYS
from sparktope.solvers.processes import flush_c_streams
from sparktope.solvers.registry import load_plugin
from sparktope.solvers.warden import take_charge, watch


def main() -> None:
    """Answer each job on standard input with its outcome. Standard error is the log of the latest."""
    outcomes = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library may print as it is imported
    take_charge()
    version = ""
    with suppress(EOFError, BrokenPipeError):  # the shrinking is over
        while True:
            job: Job = pickle.load(sys.stdin.buffer)
            if not version:
                _import_for(job)
            os.ftruncate(2, 0)
            if (outcome := watch(replace(job, version=version))) is None:
                return
            version = outcome.description.version
            outcomes.write(pickle.dumps(outcome))
            outcomes.flush()


def _import_for(job: Job) -> None:
    import_module("sparktope.lp.solutions.solution")
    if isinstance(job.solver, str):
        plugin = load_plugin(job.solver)
        plugin.version()
        if ARRAYS in plugin.formats:
            import_module("scipy.sparse")
            import_module("sparktope.models.model")
    sys.stdout.flush()
    flush_c_streams()
    gc.freeze()  # or a collection in a worker would copy every page
