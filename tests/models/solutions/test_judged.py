"""The files that real programs write for a built LP, judged as a user's would be."""

import shutil
import subprocess

import pytest

import sparktope
from sparktope.shipped_files import shipped_root

SUITE = """
families:
  - name: ms
    program: makespan.spk
    problem: makespan
    params: {m: 6, n: 3, word: 4}
    instances: [{generator: random, seed: 1}]
    formulations: [circuit]
    objectives: [planted]
formats: [lp, mps]
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("judged")
    shutil.copy(shipped_root() / "programs" / "makespan.spk", folder)
    (folder / "suite.yml").write_text(SUITE)
    sparktope.build(folder / "suite.yml", out=folder / "out")
    return folder / "out"


@pytest.mark.parametrize(
    "command",
    [
        "glpsol --lp {lp} -w {solution}",
        "glpsol --freemps {mps} -w {solution}",
        "glpsol --freemps {mps} --exact -o {solution}",
        "lp_solve -fmps {mps} -S3",
        "lp_solve -fmps {mps} -S7 -stat -time",  # whose tableau has very long lines
        "cbc {mps} -solve -printingOptions rows -solution {solution}",
        "esolver -O {solution} {mps}",
    ],
)
def test_the_optimum_is_correct(built, command, tmp_path):
    instance, solution = solve(built, command, tmp_path)
    judgement = sparktope.check(built, instance.name, solution)
    assert judgement.verdict == "correct"
    assert judgement.claimed_objective == pytest.approx(instance.optimum)
    assert instance.optimum != 0


def test_a_file_with_only_its_first_line_gets_a_message_and_no_verdict(built, tmp_path):
    instance, solution = solve(
        built, "clp {mps} -solve -printingOptions stats -solution {solution}", tmp_path
    )
    with pytest.raises(sparktope.InputError, match="lists no values"):
        sparktope.check(built, instance.name, solution)


def solve(built, command, tmp_path):
    program = command.split()[0]
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    (instance,) = sparktope.read_manifest(built).instances
    solution = tmp_path / "answer.txt"
    paths = {role: built / file.path for role, file in instance.files.items()} | {"solution": solution}
    words = [word.format_map(paths) for word in command.split()]
    printed = subprocess.run(words, cwd=tmp_path, check=True, capture_output=True).stdout
    if "{solution}" not in command:
        solution.write_bytes(printed)
    return instance, solution
