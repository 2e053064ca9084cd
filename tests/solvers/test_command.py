"""A user's own program as a solver: its accuracy, its promise, its ending and its version."""

import shutil
import subprocess
from pathlib import Path

import pytest

from sparktope.errors import InputError
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.plugin import Promise, Size
from sparktope.solvers.plugins.command import fingerprint
from sparktope.solvers.probe import job_for, probe
from sparktope.solvers.supervisor import supervise


def shell(code, *words, **settings):
    return SolverConfig("mine", command=("sh", "-c", code, "{{solution}}", *words), **settings)


def run(folder, config):
    return supervise(job_for(config, folder / "none.mps", Size(columns=4), 60, folder), folder / "log")


@pytest.mark.parametrize(
    ("words", "settings", "accuracy", "promise"),
    [
        ([], {}, None, Promise()),
        ([], {"accuracy": 1e-9}, None, Promise()),
        (["--eps={{ accuracy }}"], {"accuracy": 1e-9}, 1e-9, Promise(1e-9, 1e-9)),
        (["--eps={{accuracy}}"], {"accuracy": 1e-9, "promise": 1e-4}, 1e-9, Promise(1e-4, 1e-4)),
    ],
)
def test_the_accuracy_and_the_promise(tmp_path, words, settings, accuracy, promise):
    about = run(tmp_path, shell('echo "$1"', *words, **settings)).description
    assert (about.accuracy, about.promise) == (accuracy, promise)
    assert (tmp_path / "log").read_text() == ("--eps=1e-09\n" if words else "\n")


def test_an_accuracy_needs_its_placeholder_and_the_other_way_round():
    assert "its command has no {{accuracy}}" in probe(shell("true", accuracy=1e-9)).warning
    with pytest.raises(InputError, match=r"(?s)uses \{\{accuracy\}\}, but no accuracy is set.*--accuracy"):
        probe(shell("true", "{{accuracy}}"))


@pytest.mark.parametrize(
    ("code", "ending", "message"),
    [
        ('echo "solution status: time limit reached" > "$0"; exit 1', "optimal", ""),  # so the file is read
        ('echo "x0 1" > "$0"; exit 1', "error", "exited with status 1"),
        ('echo "=infeas=" > "$0"; kill -SEGV $$', "crashed", "killed by signal 11"),
        ("sh -c 'kill -ABRT $$'; exit $?", "crashed", "status 134, as a wrapper does after signal 6"),
        ("echo std::bad_alloc; kill -ABRT $$", "memout", "could not get more memory"),
        ("kill -TERM $$", "error", "killed by signal 15"),
    ],
)
def test_endings(tmp_path, code, ending, message):
    outcome = run(tmp_path, shell(code))
    assert (outcome.ending, outcome.file is not None) == (ending, ending == "optimal")
    assert message in outcome.message


def write_program(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


@pytest.mark.parametrize(
    "command",
    [
        ["build/solver"],
        ["env", "A=1", "build/solver"],
        ["sh", "-c", "./build/solver $0 > log"],
        ["build/wrapper"],
        ["sh", "wrapper.sh"],
    ],
)
def test_a_rebuild_changes_the_version_and_a_log_does_not(tmp_path, command):
    write_program(tmp_path / "build/wrapper", '"$(dirname "$0")/solver" "$@" > log')
    write_program(tmp_path / "wrapper.sh", 'exec build/solver "$@"')
    program = tmp_path / command[0] if "/" in command[0] else Path(shutil.which(command[0]))
    versions = []
    for build, log in [(1, "a"), (1, "b"), (2, "b")]:
        write_program(tmp_path / "build/solver", f"echo {build}")
        (tmp_path / "log").write_text(log)
        (tmp_path / "log").chmod(0o755)  # as every file is on some mounts
        versions.append(fingerprint(program, [*command[1:], "log"], tmp_path))
    assert versions[0] == versions[1] != versions[2]


def test_a_rebuild_changes_the_version_of_a_program_that_a_shell_finds_on_the_path(tmp_path, monkeypatch):
    shell, versions = Path(shutil.which("sh")), set()
    monkeypatch.setenv("PATH", str(tmp_path / "build"), prepend=":")
    for build in (1, 2):
        write_program(tmp_path / "build/solver", f"echo {build}")
        versions.add(fingerprint(shell, ["-c", "solver {{model}} > {{solution}}"], tmp_path))
    assert len(versions) == 2


@pytest.mark.skipif(not (shutil.which("cc") and shutil.which("ldd")), reason="needs a C compiler and ldd")
def test_rebuilding_only_its_shared_library_changes_the_version(tmp_path):
    def compile_c(code, *flags):
        subprocess.run(["cc", "-xc", "-", *flags], input=code, text=True, cwd=tmp_path, check=True)

    compile_c("int f(void) { return 1; }", "-shared", "-o", "libmine.so")
    compile_c("int f(void); int main(void) { return f(); }", "-L.", "-lmine", f"-Wl,-rpath,{tmp_path}")
    before = fingerprint(tmp_path / "a.out", [], tmp_path)
    compile_c("int f(void) { return 2; }", "-shared", "-o", "libmine.so")
    assert fingerprint(tmp_path / "a.out", [], tmp_path) != before
