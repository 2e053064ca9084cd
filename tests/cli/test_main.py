"""What holds for both commands, whatever the subcommand."""

import json
import subprocess
import sys

import pytest

from sparktope.cli.main import sparktope
from tests.benchmarking.building.built import build_suite, write_suite

# As on Windows. Our dependencies choose their own ways there, so only we are refused.
WITHOUT_POSIX = """
import builtins, os, sys
real = builtins.__import__
def refusing(name, globals=None, *more, **named):
    ours = (globals or {}).get("__name__", "").startswith("sparktope")
    if name in ("resource", "pty", "tty", "termios", "fcntl", "pwd", "grp") and ours:
        raise ModuleNotFoundError(name)
    return real(name, globals, *more, **named)
builtins.__import__ = refusing
import random, threading, concurrent.futures.thread, logging
for name in ("fork", "killpg", "setsid", "sched_getaffinity", "pread"):
    delattr(os, name)
import pkgutil, importlib, sparktope
for module in pkgutil.walk_packages(sparktope.__path__, "sparktope."):
    importlib.import_module(module.name)
from sparktope.cli.main import bench
print([bench(line.split()) for line in sys.argv[1:]])
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    write_suite(tmp_path)
    monkeypatch.chdir(tmp_path)


def python(*words):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, check=False)


def test_everything_but_running_solvers_works_without_posix():
    lines = [
        "run toy.yml",
        "build toy.yml --out lps --only *-odd-circuit-free",
        "verify lps",
        "check lps par-m3-odd-circuit-free lps/solutions/par-m3-odd-circuit-free.sol.gz",
        "report lps",
        "trace lps par-m3-odd-circuit-free",
        "pack lps -o a.tar",
        "publish a.tar --to www",
        "fetch www --out theirs",
        "solvers",
    ]
    done = python("-c", WITHOUT_POSIX, *lines)
    assert done.stdout.splitlines()[-1:] == [str([2] + [0] * 9)], done.stderr
    assert "Windows" in done.stderr and "Traceback" not in done.stderr


def test_python_dash_m():
    assert "w = 1" in python("-m", "sparktope", "run", "parity.spk", "odd.in", "-p", "m=3,word=2").stdout
    assert "SUITE|DIR" in python("-m", "sparktope", "bench", "run", "--help").stdout
    assert "--dry-run" in python("-m", "sparktope", "build", "--help").stdout


@pytest.mark.parametrize(
    "words", [["m=3,word=max(2, m)"], ["m=3, word=2,"], ["m=3,", "word=2"], ["m=3 word=2"]]
)
def test_parameters_in_a_list(words, capsys):
    assert sparktope(["run", "-p", *words, "parity.spk", "odd.in", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["outputs"] == {"count": 3, "w": 1}


def test_a_default_serves_the_flags_and_a_suite(tmp_path, capsys):
    program = tmp_path / "parity.spk"
    program.write_text("param word <- $bits(m)$\n" + program.read_text())
    assert (
        sparktope(["compile", "parity.spk", "odd.in", "-p", "m=3", "--steps", "20*word", "-o", "a.lp"]) == 0
    )
    assert "of at most 40" in capsys.readouterr().out
    [instance] = build_suite(
        tmp_path, ("    params: {word: bits(m)}\n", ""), only="*-odd-circuit-free"
    ).instances
    assert (instance.name, instance.params) == ("par-m3-odd-circuit-free", {"m": 3, "word": 2})


def test_an_internal_error_owns_up_and_keeps_its_traceback(monkeypatch, capsys):
    monkeypatch.setattr("sparktope.compiler.commands.list_program", lambda *_: {}["lost"])
    assert sparktope(["asm", "parity.spk", "-p", "m=3"]) == 70
    printed = capsys.readouterr().err
    assert "Traceback" in printed and "KeyError: 'lost'" in printed
    assert "bug in Sparktope" in printed and "sparktope asm parity.spk -p m=3" in printed
