"""A directory's optima are proven again from its files alone. Nothing here uses the compiler."""

from pathlib import Path

from tqdm import tqdm

from sparktope.benchmarking.directory.instance_files import check_file, fingerprint_of, read_model
from sparktope.benchmarking.directory.manifest import (
    MANIFEST,
    MAX_MANIFEST_BYTES,
    Globs,
    Instance,
    Manifest,
    decode_outputs,
    miplib_lists,
    read_manifest,
)
from sparktope.errors import CheckError, Place
from sparktope.files import read_text
from sparktope.models.evidence import Exacts, exact
from sparktope.models.exact import cost_of, first_broken
from sparktope.models.model import Model
from sparktope.models.solutions.solution import read_solution
from sparktope.staircase.audit import audit
from sparktope.staircase.parallel import ordered_map, thread_count
from sparktope.staircase.reading.proofs import read_dual, read_reference


def verify(
    directory: str | Path, *, only: Globs = None, jobs: int | None = None, progress: bool = False
) -> list[Instance]:
    """Check the hashes and the references, and return the instances checked.

    An LP's reference is proven to be its only optimum. A MIP's is proven to be feasible and to have the
    listed cost; that nothing costs less rests on the search, which fetching a recipe repeats.
    Raises `CheckError`, naming the first file, row or column that fails.
    """
    root = Path(directory)
    manifest = read_manifest(root)
    instances = manifest.select(only)
    checks = ordered_map(lambda instance: _verify_instance(root, instance), instances, thread_count(jobs))
    for _ in tqdm(
        checks,
        "verifying",
        len(instances),
        unit=manifest.noun,
        leave=False,
        disable=None if progress else True,
    ):
        pass
    _verify_lists(root, manifest)
    return instances


def _verify_instance(root: Path, instance: Instance) -> None:
    for file in instance.all_files():
        check_file(root, file)
    (_verify_mip if instance.is_mip else _verify_lp)(root, instance)


def require_point(mip: Model, point: Exacts, optimum: float) -> None:
    """Raise `CheckError` unless the point is feasible and has this cost, in exact arithmetic."""
    if broken := first_broken(mip, point):
        raise CheckError(f"the reference breaks {broken}")
    if (cost := cost_of(mip, point)) != optimum:
        raise CheckError(f"the reference costs {cost}, not {optimum}")


def _verify_mip(root: Path, instance: Instance) -> None:
    path = root / instance.files["solution"].path
    reference = read_solution(path, instance.columns)
    _agree(path, "the objective value", reference.objective, instance.optimum)
    for file in instance.models():
        path, mip = root / file.path, read_model(root / file.path, instance)
        _agree(path, "the number of rows", mip.rows, instance.rows)
        _agree(path, "the number of columns", mip.columns, instance.columns)
        _agree(path, "the number of non-zeros", mip.nonzeros, instance.nonzeros)
        _agree(path, "the number of integer columns", int(mip.integer.sum()), instance.integer_columns)
        try:
            require_point(mip, [exact(value) for value in reference.values.tolist()], instance.optimum)
        except CheckError as error:
            raise CheckError(error.message, Place(str(path))) from error
        # A looser row could let in a cheaper point, and would pass all the checks above.
        _agree(path, "the fingerprint", fingerprint_of(mip), instance.fingerprint)


def _verify_lp(root: Path, instance: Instance) -> None:
    reference = root / instance.files["solution"].path
    point, stated = read_reference(reference, instance.columns)
    dual = read_dual(root / listed.path, instance.columns) if (listed := instance.files.get("dual")) else None
    for model in instance.models():
        found = audit(root / model.path, point, instance.input_columns, dual)
        _agree(root / model.path, "the number of rows", found.rows, instance.rows)
        _agree(root / model.path, "the number of non-zeros", found.nonzeros, instance.nonzeros)
        _agree(root / model.path, "the optimum", found.optimum, instance.optimum)
        fixed = instance.input_columns if instance.objective == "fixed" else 0
        _agree(root / model.path, "the number of fixed columns", found.fixed, fixed)
        # This also catches a change that happens to leave the optimum alone.
        _agree(root / model.path, "the rows' fingerprint", found.fingerprint, instance.fingerprint)
        if (bits := instance.amplification_bits) is not None:
            _agree(root / model.path, "the amplification in bits", found.amplification_bits, bits)
    if instance.grade and (bits is None or bits > instance.grade):
        raise CheckError(
            f"{instance.name} has {bits} bits of amplification, not {instance.grade} or fewer",
            Place(str(root / MANIFEST)),
        )
    _agree(reference, "the objective value", stated, instance.optimum)
    _agree(reference, "the output", decode_outputs(instance.output_columns, point), instance.outputs)


def _verify_lists(root: Path, manifest: Manifest) -> None:
    for name, text in miplib_lists(manifest).items():
        if not (root / name).is_file() or read_text(root / name, MAX_MANIFEST_BYTES) != text:
            raise CheckError("this list is missing or differs from the manifest", Place(str(root / name)))


def _agree(path: Path, what: str, found: object, listed: object) -> None:
    if found != listed:
        raise CheckError(f"{what} is {found}, but the manifest says {listed}", Place(str(path)))
