"""Build, pack, publish, fetch, verify and run, as a user types them."""

import shutil
import subprocess

import pytest

from sparktope.benchmarking.runs.store import read_records
from sparktope.cli.main import bench
from tests.benchmarking.archive.samples import MODEL, ONE, write_suite


@pytest.mark.parametrize("target", ["directory", "zenodo"])
def test_from_a_suite_to_someone_elses_verdicts(target, site, zenodo, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert bench(["build", str(write_suite(tmp_path / "source"))]) == 0
    assert bench(["pack", "out/odd", "-o", "odd.tar.gz"]) == 0
    if target == "directory":
        assert bench(["publish", "odd.tar.gz", "--to", "www"]) == 0
        source = [f"{site.url}/www/"]
    else:
        assert bench(["publish", "odd.tar.gz", "--to", zenodo.api]) == 0
        assert "--release" in capsys.readouterr().out and not zenodo.published()
        assert bench(["publish", "odd.tar.gz", "--to", zenodo.api, "--release"]) == 0
        source = [capsys.readouterr().out.split()[-1], "--zenodo", zenodo.api]
    assert bench(["fetch", *source, "--out", "theirs", "--only", "*-in1-circuit-*"]) == 0
    assert bench(["verify", "theirs"]) == 0
    assert bench(["run", "theirs"]) == 0
    assert [(each.solver, each.verdict) for each in read_records(tmp_path / "theirs")] == [
        ("highs", "correct")
    ] * 2
    assert ONE in (tmp_path / "theirs" / "report.html").read_text()


@pytest.mark.skipif(not shutil.which("glpsol"), reason="glpsol is not installed")
def test_glpsol_alone_solves_a_fetched_file_to_the_listed_value(site, archive, tmp_path):
    out = tmp_path / "out"
    assert bench(["fetch", f"{site.url}/odd.tar", "--out", str(out)]) == 0
    subprocess.run(["glpsol", "--freemps", MODEL, "-w", "answer"], cwd=out, check=True, capture_output=True)
    [status] = [line.split() for line in (out / "answer").read_text().splitlines() if line.startswith("s ")]
    optima = dict(line.split()[1:] for line in (out / "odd.solu").read_text().splitlines())
    assert status[4:6] == ["f", "f"]
    assert float(status[6]) == pytest.approx(float(optima[ONE]), abs=1e-6) != 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["fetch", "missing.tar", "--out", "out"], "no such file"),
        (["fetch", ".", "--out", "out"], "no archive.json"),
        (["fetch", "odd.tar", "--out", "out", "--only", "even*"], "no instance matches"),
        (["fetch", ".", "--out", ".", "--only", "*"], "would lose"),
        (["pack", ".", "-o", "out"], "no manifest.json"),
        (["publish", "odd.tar", "--to", "out", "--release"], "is a directory"),
    ],
)
def test_bad_usage_gets_status_2_and_leaves_nothing(archive, tmp_path, monkeypatch, capsys, words, message):
    monkeypatch.chdir(tmp_path)
    assert bench(words) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
