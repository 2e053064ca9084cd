"""Suite directories made by hand from small LPs, and fake solvers to run on them."""

import gzip
import hashlib
import sys
import time
from dataclasses import dataclass
from functools import cache

import psutil
import pytest

from sparktope.benchmarking.directory.manifest import Bound, File, Instance, Manifest, Output, write_manifest
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.probe import probe


@dataclass(frozen=True)
class Lp:
    """Minimise over [0, 1] columns. A row is ({column: coefficient}, upper bound). `order` is the files'."""

    cost: tuple
    rows: tuple
    reference: tuple
    order: tuple = ()

    def columns(self):
        return self.order or range(len(self.cost))

    def lp(self):
        objective = "".join(f" {self.cost[j]:+d} x{j}\n" for j in self.columns())
        rows = "".join(
            "".join(f" {a:+d} x{j}" for j, a in row.items()) + f" <= {side}\n" for row, side in self.rows
        )
        bounds = "".join(f" 0 <= x{j} <= 1\n" for j in self.columns())
        return f"\\ test\nMinimize\n obj:{objective}Subject To\n{rows}Bounds\n{bounds}End\n"

    def mps(self):
        entries = {j: [f" x{j} obj {self.cost[j]}\n"] for j in self.columns()}
        for i, (row, _) in enumerate(self.rows):
            for j, a in row.items():
                entries[j].append(f" x{j} r{i} {a}\n")
        parts = [
            "NAME test FREE\nROWS\n N obj\n",
            *(f" L r{i}\n" for i in range(len(self.rows))),
            "COLUMNS\n",
        ]
        parts += ["".join(lines) for lines in entries.values()]
        parts += ["RHS\n", *(f" RHS r{i} {side}\n" for i, (_, side) in enumerate(self.rows)), "BOUNDS\n"]
        return "".join([*parts, *(f" UP B x{j} 1\n" for j in self.columns()), "ENDATA\n"])


# x2 = x0 and x1, and x3 = not x2, at the input (1, 1). The outputs are the last two columns.
GATE = Lp(
    cost=(-1, -1, 0, 0),
    rows=(
        ({0: -1, 2: 1}, 0),
        ({1: -1, 2: 1}, 0),
        ({0: 1, 1: 1, 2: -1}, 1),
        ({2: 1, 3: 1}, 1),
        ({2: -1, 3: -1}, -1),
    ),
    reference=(1, 1, 1, 0),
)
RIGHT = "=obj= -2\nx0 1\nx1 1\nx2 1\n"


def store(directory, path, text):
    content = text.encode()
    stored = gzip.compress(content, 1, mtime=0) if path.endswith(".gz") else content
    (directory / path).parent.mkdir(parents=True, exist_ok=True)
    (directory / path).write_bytes(stored)
    hashes = [hashlib.sha256(data).hexdigest() for data in (stored, content)]
    return File(
        path=path, sha256=hashes[0], bytes=len(stored), content_sha256=hashes[1], content_bytes=len(content)
    )


def make_instance(directory, lp=GATE, name="gate", formats=("lp", "mps"), edit=str):
    """`edit` changes the text of the models before they are hashed."""
    optimum = sum(cost * bit for cost, bit in zip(lp.cost, lp.reference, strict=True))
    ones = "".join(f"x{j} 1\n" for j, bit in enumerate(lp.reference) if bit)
    files = {"solution": store(directory, f"solutions/{name}.sol.gz", f"=obj= {optimum}\n{ones}")}
    for each in formats:
        dialect = each.removesuffix(".gz")
        files[dialect] = store(directory, f"instances/{name}.{each}", edit(getattr(lp, dialect)()))
    return Instance(
        name=name,
        family="test",
        params={"n": 2},
        size="n2",
        case=name,
        formulation="circuit",
        objective="free",
        bound=Bound(kind="unrolled", valid_for="every input"),
        rows=len(lp.rows),
        columns=len(lp.cost),
        nonzeros=sum(len(row) for row, _ in lp.rows),
        input_columns=1,
        output_columns=(Output(name="y", kind="int", shape=(2,)),),
        fingerprint=hashlib.sha256(repr(lp.rows).encode()).hexdigest(),
        optimum=optimum,
        outputs={"y": lp.reference[-2] + 2 * lp.reference[-1]},
        steps=1,
        program=store(directory, "programs/test.spk", "# none\n"),
        input=store(directory, "inputs/test.in", "# none\n"),
        files=files,
    )


def make_directory(directory, names=("gate",), **arguments):
    instances = tuple(make_instance(directory, name=name, **arguments) for name in names)
    write_manifest(directory, Manifest(name="test", generator="0", instances=instances))
    return directory


def fake(directory, code, name="fake"):
    """A solver that is a few lines of Python, with `model`, `solution` and `RIGHT` at hand."""
    script = directory / f"{name}.py"
    script.write_text(
        "import os, signal, sys, time\nfrom pathlib import Path\n"
        f"model, solution = map(Path, sys.argv[1:])\nRIGHT = {RIGHT!r}\n{code}\n"
    )
    command = (sys.executable, "-S", str(script), "{{model}}", "{{solution}}")
    return SolverConfig(name=name, command=command)


@cache
def _missing(name):
    return probe(SolverConfig(name=name, plugin=name)).missing


def require(name):
    if reason := _missing(name):
        pytest.skip(f"{name} is unavailable: {reason}")


def eventually(condition, what):
    deadline = time.monotonic() + 90
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return result


def alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
