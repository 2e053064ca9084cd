"""A MIP's optimum comes from the search. The MIP is checked against the cheapest run before it is written."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from sparktope.benchmarking.building.compiled_size import CompiledSize, compiler_bug, require_oracles_assent
from sparktope.benchmarking.directory.verify import require_point
from sparktope.benchmarking.suite.size_plan import NamedText
from sparktope.compiler.asm.interpreter import Run, execute
from sparktope.compiler.asm.machine import DiscardedError
from sparktope.errors import CheckError, InputError
from sparktope.models.model import Floats, Model
from sparktope.models.writing import LINES_AT_ONCE, lp_lines, mps_lines
from sparktope.staircase.writing.sink import Written, chunk_of, is_gzipped, write_chunks

MAX_OPTIMUM = 2**53  # above this, a solver's doubles cannot tell one cost from the next


def searched(size: CompiledSize, progress: bool = False) -> CompiledSize:
    """Find the cheapest run on the input of each MIP that is to be built. An LP is left as it is."""
    if size.plan.formulation != "mip":
        return size
    from sparktope.compiler.search.cheapest import cheapest_run  # its kernels are slow to import

    plan, runs = size.plan, {}
    for given in (instance.input for instance in plan.instances):
        inputs, name = size.inputs[given.name], plan.run_name(given)
        run = cheapest_run(size.assembly, inputs, name=name, max_states=plan.max_states, progress=progress)
        require_oracles_assent(plan, given, inputs, run)
        if abs(run.cost or 0) > MAX_OPTIMUM:
            message = f"the least cost of {name} is {run.cost}, which doubles cannot hold exactly"
            raise InputError(message, plan.place, "make the costs smaller")
        runs[given.name] = run
    return replace(size, runs=runs)


def proven_point(size: CompiledSize, given: NamedText) -> tuple[Sequence[int], int]:
    """Return the cheapest run's point and cost, after checking that the point is feasible at that cost."""
    mip, run = size.mip(given), size.runs[given.name]
    point, optimum = mip.point(run.choices), run.cost or 0
    try:
        require_point(mip.model, point, optimum)
    except CheckError as error:
        raise compiler_bug(size, given, error) from error
    return point, optimum


def run_at(size: CompiledSize, given: NamedText, values: Floats) -> Run | None:
    """Replay the choices in a solver's point. Return `None` if they are not those of any run."""
    choices = iter(size.mip(given).choices(values))

    def choose(low: int, high: int) -> int:
        if (value := next(choices, None)) is None or not low <= value <= high:
            raise DiscardedError
        return value

    try:
        return execute(size.assembly, size.inputs[given.name], choose=choose)
    except DiscardedError:
        return None


def write_mip(path: Path, model: Model, name: str) -> Written:
    is_lp = path.name.lower().removesuffix(".gz").endswith(".lp")
    return _write_lines(path, (lp_lines if is_lp else mps_lines)(model, name))


def write_point(path: Path, point: Iterable[int], optimum: int) -> Written:
    """Write a solution file in MIPLIB's format, which leaves out the columns that are 0."""
    lines = (f"x{column} {value}\n" for column, value in enumerate(point) if value)
    return _write_lines(path, iter([f"=obj= {optimum}\n", *lines]))


def _write_lines(path: Path, lines: Iterator[str]) -> Written:
    texts = iter(lambda: "".join(islice(lines, LINES_AT_ONCE)).encode(), b"")
    return write_chunks([path], ([chunk_of(text, is_gzipped(path))] for text in texts), 1)[0]
