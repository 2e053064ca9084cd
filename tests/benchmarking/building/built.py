"""A throwaway suite, from a few strings."""

from sparktope.benchmarking.building.build import build

PARITY = """input array p[$m$]
output int count
output bool w
int i
bool odd
phase scan do
  for i <- 0, $m-1$ do
    if p[i] then count++ odd <- !odd endif
  done
done
return w @ odd
"""
SUITE = """name: toy
families:
  - name: par
    program: parity.spk
    params: {word: bits(m)}
    sizes: [{m: 3}]
    instances: [odd.in, even.in]
    formulations: [stepwise, circuit]
    objectives: [fixed, free, planted]
formats: [lp, mps.gz]
"""


def write_suite(folder, *edits):
    """Each edit is an (old, new) pair for the suite's text."""
    text = SUITE
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    files = {"parity.spk": PARITY, "odd.in": "array p[3] <- {1,1,1}", "even.in": "array p[3] <- {0,1,1}"}
    for name, content in files.items():
        if not (folder / name).exists():
            (folder / name).write_text(content)
    (folder / "toy.yml").write_text(text)
    return folder / "toy.yml"


def build_suite(folder, *edits, **options):
    return build(write_suite(folder, *edits), folder / "out", **options)


def files_in(directory):
    """Each file's name, with something that changes if it is written again."""
    paths = (path for path in directory.rglob("*") if path.is_file() and path.name != ".build.lock")
    return {
        path.relative_to(directory).as_posix(): (path.stat().st_ino, path.stat().st_mtime_ns)
        for path in paths
    }
