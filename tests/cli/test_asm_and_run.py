import json

import pytest

from sparktope.cli.main import sparktope

PARITY = """\
input array p[$m$]
output int count
output matrix seen[2,2]
output bool w
int i
phase scan do
  for i <- 0, $m-1$ do
    if p[i] then count++ w <- !w endif
  done
done
seen[1,0] <- 1
return w @ w
"""
PARAMS = ["-p", "word=bits(m)", "m=4"]


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.in").write_text("array p[4] <- {1, 1, 0, 1}")

    def call(*words, program=PARITY):
        (tmp_path / "p.spk").write_text(program)
        return sparktope(words), *capsys.readouterr()

    return call


def test_run(command):
    out = "count = 3\nseen = 0 0\n       1 0\nw = 1\nsteps: 36\n"
    assert command("run", "p.spk", "p.in", *PARAMS) == (0, out, "")


def test_run_as_json_keeps_warnings_apart(command):
    status, out, err = command("run", *PARAMS, "p.spk", "p.in", "--json", program=PARITY.replace("m-1", "m"))
    assert (status, json.loads(out)) == (
        0,
        {"outputs": {"count": 3, "seen": [[0, 0], [1, 0]], "w": 1}, "steps": 43},
    )
    assert err == "p.spk:8:8: warning: p[4] is out of range for array p[4], so it reads as 0\n"


def test_asm_shows_the_bound_and_each_loop(command):
    status, out, _ = command("asm", "p.spk", *PARAMS)
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 0
    assert "for0 set _tmp1 array_ref p i # 8: if p[i] then count++ w <- !w endif" in lines
    assert {"# step bound: 38", "# phase scan: steps 1 to 36", "# 36 95% 4 7 for i <- 0, $m-1$ do"} <= set(
        lines
    )


def test_asm_lists_a_program_that_has_no_bound(command):
    status, out, _ = command(
        "asm", "p.spk", *PARAMS, program=PARITY.replace("seen[1,0] <- 1", "while w done")
    )
    assert status == 0
    assert "goto while2" in out
    assert "# no step bound: p.spk:11:1:" in out
    assert "add 'atmost N'" in out


@pytest.mark.parametrize(
    ("words", "start"),
    [
        (["p.spk", "p.in", "-p", "word=4"], "p.spk:1:16: the parameter 'm' has no value"),
        (["p.spk", "p.in", "-p", "word=4", "m=5"], "p.in:1:7: this is 'array p[4]'"),
        (["p.spk", "absent.in", *PARAMS], "absent.in: cannot read"),
        (["p.spk", "p.in", "-p", "word"], "'-p word' does not give"),
        (["p.spk", "p.in", *PARAMS, "m=5"], "the parameter 'm' is given two values"),
        (["p.spk", "p.in", *PARAMS, "--max-steps", "30"], "p.spk:7:3: this loop has not ended"),
    ],
)
def test_bad_input(command, words, start):
    status, out, err = command("run", *words)
    assert (status, out) == (2, "")
    assert err.startswith(start)
    assert "\nhint: " in err


LAST_ONE = """\
input array p[$m$]
output int i
output bool w
choose(i, 1, $m-1$)
require(p[i])
earn(i)
return w @ 1
"""


def test_run_prints_the_cheapest_run(command):
    assert command("run", "p.spk", "p.in", *PARAMS, program=LAST_ONE)[1].endswith("steps: 5\ncost: -3\n")
    printed = command("run", "p.spk", "p.in", *PARAMS, "--json", program=LAST_ONE)[1]
    assert json.loads(printed) == {"outputs": {"i": 3, "w": 1}, "steps": 5, "cost": -3}


def test_run_passes_on_the_limit_on_states(command):
    status, _, error = command("run", "p.spk", "p.in", *PARAMS, "--max-states", "1", program=LAST_ONE)
    assert status == 2
    assert "its limit of 1 states" in error


def test_asm_lists_a_program_that_chooses(command):
    printed = command("asm", "p.spk", *PARAMS, program=LAST_ONE)[1]
    assert ". choose i 1 3" in printed
    assert "no step bound: a program that chooses" in printed
