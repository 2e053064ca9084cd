"""Building and loading the graded circuit of matching.spk at n = 64, against the last release"""

from pathlib import Path

from benchmarks.commands import CHECKOUT, RELEASE, Usage, command, release
from benchmarks.tools import emptied, print_table, suite_file
from sparktope import read_manifest

LOAD = "import sys, sparktope; sparktope.load_lp(*sys.argv[1:])"


def measure(scratch: Path) -> None:
    out, hashes = scratch / "out", set()
    family = {"formulations": ["circuit"], "objectives": ["graded"], "max_gates": 50_000_000}
    usages: dict[str, list[Usage]] = {"build, as mps.gz": [], "load_lp": []}
    for source in (CHECKOUT, release()):
        for n in (4, 64):  # the first leaves no kernel to compile
            suite = suite_file(scratch, "matching", {"n": n}, ["mps.gz"], **family)
            built = command("sparktope-bench", "build", suite, "--out", emptied(out), source=source)
            (lp,) = read_manifest(out).instances
            loaded = command("python", "-P", "-c", LOAD, out, lp.name, source=source)
        hashes.add(lp.models()[0].content_sha256)
        for listed, usage in zip(usages.values(), (built, loaded), strict=True):
            listed.append(usage)
    if len(hashes) > 1:
        raise RuntimeError(f"{lp.name} is not what {RELEASE} writes")
    arrays = 12 * lp.nonzeros + 20 * lp.rows + 33 * lp.columns  # bytes of the matrix, sides and vectors
    print(f"{lp.nonzeros:,} non-zeros; load_lp's arrays take {arrays // 10**6:,} MB\n")
    print_table(
        ("command", "s", RELEASE, "times as fast", "peak MB", RELEASE),
        (
            (what, now.seconds, then.seconds, then.seconds / now.seconds, now.megabytes, then.megabytes)
            for what, (now, then) in usages.items()
        ),
    )
