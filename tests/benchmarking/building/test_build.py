import errno
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

from sparktope.benchmarking.building.build import build, estimate
from sparktope.benchmarking.building.restore import formulation_of, rebuild
from sparktope.benchmarking.directory.manifest import read_manifest
from sparktope.benchmarking.directory.verify import verify
from sparktope.compiler.formulations.circuit.formulation import Circuit
from sparktope.errors import CheckError, CompilerBugError, InputError
from sparktope.shipped_files import shipped_root
from sparktope.staircase.writing import sink
from tests.benchmarking.building.built import PARITY, build_suite, files_in, write_suite


def rewritten(tmp_path, *edits, **options):
    """The instances whose LP or solution files a second build writes."""
    before = files_in(tmp_path / "out")
    build_suite(tmp_path, *edits, **options)
    verify(tmp_path / "out")
    after = files_in(tmp_path / "out")
    return {
        path.split("/")[1]
        for path in after
        if path.startswith(("instances/", "solutions/")) and after[path] != before.get(path)
    }


def test_a_directory_stands_alone(tmp_path):
    manifest = build_suite(tmp_path)
    moved = (tmp_path / "out").rename(tmp_path / "déplacé ici")
    assert len(verify(moved)) == 12
    instance = manifest.instance("par-m3-odd-stepwise-free")
    assert (instance.optimum, instance.outputs, instance.bound.kind) == (-3, {"count": 3, "w": 1}, "auto")
    assert "=opt= par-m3-even-circuit-fixed -2\n" in (moved / "toy.solu").read_text()
    assert (moved / instance.program.path).read_text() == PARITY


def test_the_rows_never_depend_on_the_input_or_the_objective(tmp_path):
    instances = [each for each in build_suite(tmp_path).instances if each.formulation == "stepwise"]
    texts = [(tmp_path / "out" / each.files["lp"].path).read_text() for each in instances]
    assert len(set(texts)) == 6
    assert len({text[text.index("Subject To") : text.index("Bounds")] for text in texts}) == 1


def test_the_bytes_do_not_depend_on_threads_or_processes(tmp_path):
    suite = write_suite(tmp_path)
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        assert build(suite, tmp_path / "a", jobs=1) == build(suite, tmp_path / "b", jobs=3, executor=executor)


def test_a_dry_run_gives_exact_sizes_and_writes_nothing(tmp_path):
    estimates = estimate(write_suite(tmp_path), tmp_path / "out")
    assert not (tmp_path / "out").exists()
    for guess, lp in zip(estimates, build_suite(tmp_path).instances, strict=True):
        assert (guess.name, guess.rows, guess.columns, guess.nonzeros) == (
            lp.name,
            lp.rows,
            lp.columns,
            lp.nonzeros,
        )
        assert guess.disk_bytes >= sum(file.bytes for file in lp.files.values())
    assert {each.disk_bytes for each in estimate(tmp_path / "toy.yml", tmp_path / "out")} == {0}


def test_a_second_build_redoes_only_what_changed(tmp_path):
    build_suite(tmp_path)
    assert rewritten(tmp_path) == set()
    (tmp_path / "even.in").write_text("array p[3] <- {1,0,1}")
    assert {name.split("-")[2] for name in rewritten(tmp_path)} == {"even"}
    assert {name.split("-")[3] for name in rewritten(tmp_path, ("{m: 3}", "{m: 3, steps: 50}"))} == {
        "stepwise"
    }
    build_suite(tmp_path)
    assert {
        name.split("-")[4].split(".")[0]
        for name in rewritten(tmp_path, ("  - name: par", "  - seed: 5\n    name: par"))
    } == {"planted"}
    build_suite(tmp_path)
    assert {name.partition(".")[2] for name in rewritten(tmp_path, ("[lp,", "[lp.gz,"))} == {"lp.gz"}
    assert not list((tmp_path / "out").rglob("*.lp"))


def test_a_damaged_or_missing_file_is_written_again(tmp_path):
    first, second = (tmp_path / "out" / each.files["lp"].path for each in build_suite(tmp_path).instances[:2])
    first.write_bytes(first.read_bytes().replace(b"-x", b"+x", 1))
    second.unlink()
    assert rewritten(tmp_path) == {first.name, second.name}


def test_only_adds_to_what_is_there_and_a_smaller_suite_removes_its_own_files(tmp_path):
    assert len(build_suite(tmp_path, only="*circuit*").instances) == 6
    assert len(build_suite(tmp_path, only="*odd*").instances) == 9
    (tmp_path / "out/instances/notes.txt").write_text("mine")
    assert len(build_suite(tmp_path, ("odd.in, ", "")).instances) == 6
    assert not list((tmp_path / "out").rglob("*odd*"))
    assert (tmp_path / "out/instances/notes.txt").read_text() == "mine"


def test_another_suites_directory_is_left_alone(tmp_path):
    build_suite(tmp_path)
    with pytest.raises(InputError, match="holds the suite 'toy'"):
        build_suite(tmp_path, ("name: toy", "name: other"))


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (
            ("{m: 3}", "{m: 3, steps: 27}"),
            r"(?s)toy.yml:6:.*par-m3-odd takes 28 steps.*a bound of 28 would do",
        ),
        (
            ("{m: 3}", "{m: 3, phases: {scan: {last: 26}}}"),
            r"(?s)par-m3-odd is in phase 'scan'.*1:27 would do",
        ),
        (("{m: 3}", "{m: 4}"), r"odd.in:1:"),
        (("    sizes", "    weight: 0.5\n    sizes"), "par-m3-even answers no"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, edit, message):
    with pytest.raises(InputError, match=message):
        build_suite(tmp_path, edit)
    assert not (tmp_path / "out").exists()


def test_a_weight_rewards_a_yes(tmp_path):
    manifest = build_suite(tmp_path, ("    sizes", "    weight: 0.25\n    sizes"), ("free, ", ""))
    assert manifest.instance("par-m3-odd-circuit-fixed").optimum == -3.25
    assert manifest.instance("par-m3-even-stepwise-fixed").optimum == -2
    assert len(verify(tmp_path / "out")) == 8


def test_the_oracle_stops_a_wrong_program(tmp_path):
    shutil.copytree(shipped_root() / "instances", tmp_path / "instances")
    shutil.copytree(shipped_root() / "suites", tmp_path / "suites")
    program = shutil.copytree(shipped_root() / "programs", tmp_path / "programs") / "makespan.spk"
    program.write_text(program.read_text().replace("T + 2", "T + 1"))
    with pytest.raises(CheckError, match="the oracle of 'makespan' disagrees"):
        build(tmp_path / "suites/quickstart.yml", tmp_path / "out")


@pytest.mark.parametrize(("column", "message"), [(-1, "differ from the interpreter's"), (3, "violates row")])
def test_a_wrong_reference_is_never_written(tmp_path, monkeypatch, column, message):
    def wrong(self, inputs, right=Circuit.reference):
        point = right(self, inputs)
        point[column] ^= 1
        return point

    monkeypatch.setattr(Circuit, "reference", wrong)
    with pytest.raises(CompilerBugError, match=message):
        build_suite(tmp_path)
    assert not list((tmp_path / "out").rglob("*circuit*"))


def test_an_lp_larger_than_the_disk_is_refused_before_writing_starts(tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=10_000))
    with pytest.raises(InputError, match=r"needs about .* and 10\.0 kB is free"):
        build_suite(tmp_path)
    assert not files_in(tmp_path / "out")


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_build_that_stops_never_looks_finished_and_the_next_completes_it(tmp_path, monkeypatch, fault):
    def failing(duties, stream, lanes, perform=sink._perform_in_lanes):
        if (
            len(list((tmp_path / "out").rglob("*.lp"))) == 6
            and len(list((tmp_path / "out").rglob("*.sol.gz"))) > 6
        ):
            raise fault
        perform(duties, stream, lanes)

    monkeypatch.setattr(sink, "_perform_in_lanes", failing)
    with pytest.raises(type(fault)):
        build_suite(tmp_path)
    with pytest.raises(InputError, match="has not finished"):
        read_manifest(tmp_path / "out")
    assert not list((tmp_path / "out").rglob("*.partial"))
    monkeypatch.undo()
    assert {name.split("-")[3] for name in rewritten(tmp_path)} == {"circuit"}


def test_a_killed_build_is_completed_by_the_next(tmp_path):
    suite = write_suite(
        tmp_path, ("{m: 3}", "{m: 3, steps: 30000}"), ("odd.in, ", ""), ("fixed, free, planted", "free")
    )
    code = "import sys; from sparktope.benchmarking.building.build import build; build(*sys.argv[1:])"
    with subprocess.Popen([sys.executable, "-c", code, suite, tmp_path / "out"]) as process:
        while process.poll() is None and not list((tmp_path / "out/instances").glob(".*.partial")):
            time.sleep(0.001)
        os.kill(process.pid, signal.SIGKILL)
    assert not (tmp_path / "out/manifest.json").exists()
    build(suite, tmp_path / "out")
    assert len(verify(tmp_path / "out")) == 2
    assert not list((tmp_path / "out").rglob("*.partial"))


def test_a_manifest_is_enough_to_make_its_files_again(tmp_path):
    manifest, out = build_suite(tmp_path, ("{m: 3}", "{m: 3, steps: observed}")), tmp_path / "out"
    shutil.rmtree(out / "instances")
    shutil.rmtree(out / "solutions")
    assert rebuild(out, manifest.instances) == list(manifest.instances)
    assert len(verify(out)) == 12
    other = manifest.instances[2].model_copy(update={"seed": 9})
    with pytest.raises(CheckError, match=f"does not generate the {other.name}"):
        rebuild(out, [other])
    assert not (out / other.files["lp"].path).exists()
    with pytest.raises(CheckError, match="does not generate"):
        formulation_of(out, other.model_copy(update={"rows": 1}))


def test_a_build_that_stops_leaves_no_outdated_file_behind(tmp_path, monkeypatch):
    def stop(*_):
        raise KeyboardInterrupt

    build_suite(tmp_path)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(sink, "_perform_in_lanes", stop)
        build_suite(tmp_path, ("[lp,", "[lp.gz,"))
    build_suite(tmp_path, ("[lp,", "[lp.gz,"))
    assert not list((tmp_path / "out").rglob("*.lp"))
    assert len(verify(tmp_path / "out")) == 12


def test_a_terminated_build_cleans_up(tmp_path):
    suite = write_suite(tmp_path, ("{m: 3}", "{m: 3, steps: 100000}"))
    code = "import sys; from sparktope.cli.main import bench; sys.exit(bench())"
    with subprocess.Popen([sys.executable, "-c", code, "build", suite, "--out", tmp_path / "out"]) as process:
        while process.poll() is None and not list((tmp_path / "out/instances").glob(".*.partial")):
            time.sleep(0.001)
        process.terminate()
    assert process.returncode == 130
    assert not list((tmp_path / "out").rglob("*.partial"))


def test_a_for_that_moves_its_counter_limits_a_circuit(tmp_path):
    program = """input array p[3]
    output bool w
    int i
    int laps
    for i <- 0, 2 do
      if p[0] and (laps != 3) and (i = 1) then laps++ i <- 0 endif
    done
    return w @ 1"""
    (tmp_path / "parity.spk").write_text(program)
    circuits = ("stepwise, ", "")
    bound = build_suite(tmp_path, circuits, ("odd.in, ", "")).instances[0].bound
    assert bound.valid_for.endswith("no for loop makes more than 4 rounds")
    with pytest.raises(InputError, match=r"parity.spk:5:.*par-m3-odd: .*more rounds than the circuit has"):
        build_suite(tmp_path, circuits)
    assert len(verify(tmp_path / "out")) == 3


def test_a_misspelt_plugin_is_named_but_does_not_stop_the_build(tmp_path, caplog):
    manifest = build_suite(tmp_path, ("formats:", "solvers: [higs]\nformats:"), only="*odd-circuit-free")
    assert len(manifest.instances) == 1
    assert "toy.yml:10:11: there is no solver 'higs' here; did you mean 'highs'?" in caplog.text
