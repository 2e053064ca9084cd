"""A small suite, and ways to look at and tamper with its archives."""

import hashlib
import io
import json
import tarfile

from sparktope.benchmarking.archive.pack import pack
from sparktope.benchmarking.building.build import build

PROGRAM = """\
input array p[$m$]
output int count
output bool w
int i
bool odd
for i <- 0, $m-1$ do
  if p[i] then
    count++
    odd <- !odd
  endif
done
return w @ odd
"""
METADATA = """\
metadata:
  title: Odd counts
  creators: [The Sparktope contributors]
  license: CC-BY-4.0
  version: 1.10
"""
ONE = "odd-m4-in1-circuit-planted"
MODEL = f"instances/{ONE}.mps.gz"


def write_suite(
    folder, *, inputs=2, formats="[lp.gz, mps.gz]", formulations="[stepwise, circuit]", metadata=METADATA
):
    folder.mkdir(exist_ok=True)
    (folder / "odd.spk").write_text(PROGRAM)
    for number in range(inputs):
        (folder / f"in{number}.in").write_text(f"array p[4] <- {{{','.join(f'{(number + 5) % 16:04b}')}}}\n")
    (folder / "odd.yml").write_text(f"""\
{metadata}
formats: {formats}
solvers: [highs, {{name: mine, command: [./mine, "{{{{model}}}}"]}}]
families:
  - name: odd
    program: odd.spk
    params: {{word: 3}}
    sizes: [{{m: 4}}]
    seed: 7
    instances: {[f"in{number}.in" for number in range(inputs)]}
    formulations: {formulations}
    objectives: [fixed, planted]
""")
    return folder / "odd.yml"


def packed_suite(folder, recipe=False, **options):
    build(write_suite(folder, **options), folder / "built")
    pack(folder / "built", folder / "odd.tar", recipe=recipe)
    return folder / "odd.tar"


def tree(directory):
    """Every file under a directory, hidden ones too, with its bytes."""
    files = (path for path in directory.rglob("*") if path.is_file())
    return {path.relative_to(directory).as_posix(): path.read_bytes() for path in files}


def members(archive):
    with tarfile.open(archive) as tar:
        return {each.name.removeprefix("odd/"): tar.extractfile(each).read() for each in tar}


def write_tar(path, files, *extras):
    with tarfile.open(path, "w") as tar:
        for name, data in files.items():
            info = tarfile.TarInfo(f"odd/{name}")
            info.size = len(data)
            tar.addfile(info, io.BytesIO(data))
        for info in extras:
            tar.addfile(info)
    return path


def with_manifest(files, change):
    """The files with an edited manifest, and an index that vouches for it."""
    manifest, index = json.loads(files["manifest.json"]), json.loads(files["archive.json"])
    change(manifest)
    data = json.dumps(manifest).encode()
    index["manifest_sha256"] = hashlib.sha256(data).hexdigest()
    return files | {"manifest.json": data, "archive.json": json.dumps(index).encode()}


def flipped(data, position):
    return data[:position] + bytes([data[position] ^ 1]) + data[position + 1 :]
