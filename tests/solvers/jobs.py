"""Small LPs that put real solvers in trouble, and running jobs on them with no judge."""

import random
import shutil
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.sparse import csr_array

from sparktope.judging.handover import Handover
from sparktope.judging.subject import ModelInMemory
from sparktope.models.evidence import Evidence
from sparktope.models.model import Model
from sparktope.models.writing import write_model
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.plugin import ARRAYS, Size
from sparktope.solvers.probe import job_for
from sparktope.solvers.registry import load_plugin
from sparktope.solvers.supervisor import Supervisor
from tests.benchmarking.runs.directories import Lp, require


@cache
def dense(size, terms):
    rng = random.Random(1)
    rows = [
        ({j: rng.randint(-40, 99) or 1 for j in sorted(rng.sample(range(size), terms))}, rng.randint(50, 99))
        for _ in range(size)
    ]
    return Lp(tuple(-rng.randint(1, 99) for _ in range(size)), tuple(rows), (0,) * size)


def chain(length, factor):
    """Every column must be 1, and an error in one is `factor` times as large in the next."""
    rows = [({0: 1}, 1), ({0: -1}, -1), *(({j - 1: factor, j: -1}, factor - 1) for j in range(1, length))]
    return Lp((*[0] * (length - 1), 1), tuple(rows), (1,) * length)


def badly_scaled():
    rng = random.Random(15)

    def power(most):
        return rng.choice([-1, 1]) * 10 ** rng.randint(0, most)

    cost = tuple(power(6) for _ in range(20))
    rows = [({j: power(14) for j in sorted(rng.sample(range(20), 3))}, rng.randint(0, 1)) for _ in range(40)]
    return Lp(cost, tuple(rows), (0,) * 20)


def arrays_of(lp):
    columns = len(lp.cost)
    terms = [(float(value), i, j) for i, (row, _) in enumerate(lp.rows) for j, value in row.items()]
    values, *places = zip(*terms, strict=True)
    matrix = csr_array((values, places), (len(lp.rows), columns))
    sides = np.array([side for _, side in lp.rows], float)
    no_sides = np.full(len(sides), -np.inf)
    return Model(np.array(lp.cost, float), matrix, no_sides, sides, np.zeros(columns), np.ones(columns))


class Bench:
    """Gives models to one solver, which stays loaded."""

    def __init__(self, name, folder):
        require(name)
        self.name, self.folder, self.plugin = name, folder, load_plugin(name)
        self.supervisor = Supervisor(folder / "log")

    @property
    def log(self):
        return (self.folder / "log").read_text()

    @property
    def formats(self):
        return [each for each in self.plugin.formats if not each.endswith(".gz")]

    def outcome(self, model, options=None, seconds=60, format=None, size=None, **settings):
        """Of a `Model`, or of an `Lp`, which is written as it says."""
        format = format or ("mps" if "mps" in self.formats else ARRAYS)
        file, scratch = self.folder / f"model.{format.replace(ARRAYS, 'npz')}", self.folder / "scratch"
        if isinstance(model, Lp) and format != ARRAYS:
            file.write_text(getattr(model, format)())
            model = arrays_of(model)
        else:
            write_model(file, model := arrays_of(model) if isinstance(model, Lp) else model, "test")
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir()
        config = SolverConfig(self.name, self.name, options or {}, **settings)
        job = job_for(config, file, size or Size(columns=model.columns), seconds, scratch)
        return self.supervisor.run(replace(job, task=replace(job.task, has_integers=model.has_integers)))

    def result(self, model, options=None, seconds=60, format=None, wants_certificates=True):
        """Hand a model over as a hunt does, and give the result in the model's terms, and the outcome."""
        format = format or ("mps" if "mps" in self.formats else ARRAYS)
        handover = ModelInMemory(model, Evidence()).hand_over(self.folder, format, self.plugin.reads_sense)
        shutil.rmtree(scratch := self.folder / "scratch", ignore_errors=True)
        scratch.mkdir()
        job = job_for(
            SolverConfig(self.name, self.name, options or {}), handover.file, handover.size, seconds, scratch
        )
        task = replace(job.task, has_integers=model.has_integers, wants_certificates=wants_certificates)
        outcome = self.supervisor.run(replace(job, task=task))
        return handover.result_of(outcome), outcome

    def claim(self, outcome, model):
        names = getattr(model, "column_names", None)
        handover = Handover(self.folder, Size(columns=len(model.cost)), names=names)
        return handover.result_of(outcome)


@contextmanager
def benches(folders):
    """Gives the bench of a solver, by its name."""
    with ExitStack() as stack:

        @cache
        def bench_of(name):
            bench = Bench(name, folders.mktemp(name))
            stack.enter_context(bench.supervisor)
            return bench

        yield bench_of
