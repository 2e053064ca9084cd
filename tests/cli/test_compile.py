import gzip
import json
import os
import shutil

import pytest

from sparktope import InputError, verify
from sparktope.cli.main import bench, sparktope
from sparktope.shipped_files import shipped_root
from tests.benchmarking.building.built import write_suite

ROOT = shipped_root()


@pytest.fixture
def toy(tmp_path, monkeypatch):
    write_suite(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def printed_json(capsys, command, line):
    words = line.split() if isinstance(line, str) else map(str, line)
    assert command([*words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_compile_writes_the_lp_and_its_reference(toy, capsys):
    facts = printed_json(
        capsys, sparktope, "compile parity.spk odd.in -p m=3 word=2 -f -o a.mps.gz --reference a.sol"
    )
    text = gzip.decompress((toy / "a.mps.gz").read_bytes()).decode()
    assert (facts["optimum"], facts["rows"]) == (-3, text.count("\n L ") + text.count("\n E "))
    assert (text.count(" FX "), text.count(" UP ")) == (3, facts["columns"] - 3)
    assert (
        (toy / "a.sol").read_text().endswith("".join(f"x{facts['columns'] - back} 1\n" for back in (3, 2, 1)))
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--steps 20", "a bound of 28 would do"),
        ("--steps m*2", "the step bound is 6"),
        ("--phase scan=:10", "the window 1:27 would do"),
        ("--phase scna=1:10", "did you mean 'scan'"),
        ("--phase scan", "NAME=FIRST:LAST"),
        ("--objective planted --weight 0.5", "takes no weight"),
        ("--weight 1/3", "decimal places"),
        ("--formulation circuit --max-gates 4", "outgrows the limit of 4"),
        ("--reference odd.in", "would overwrite"),
        ("--reference .", "give the name of a file"),
        ("-o a.txt", "end it in .lp"),
        ("-o odd.in/a.lp", "odd.in"),
    ],
)
def test_bad_options_exit_2_and_write_nothing(toy, capsys, options, message):
    before = set(toy.iterdir())
    assert sparktope(f"compile parity.spk odd.in -p m=3 word=2 -o a.lp {options}".split()) == 2
    assert message in capsys.readouterr().err
    assert set(toy.iterdir()) == before


@pytest.mark.parametrize(("case", "w", "known"), [("odd", 1, -3.125), ("even", 0, None)])
def test_a_weight_decides_by_the_value(toy, capsys, case, w, known):
    line = f"parity.spk {case}.in -p m=3 word=2 --formulation circuit --weight 0.125"
    assert printed_json(capsys, sparktope, f"compile {line} -o a.lp")["optimum"] == known
    assert printed_json(capsys, sparktope, f"solve {line}")["outputs"]["w"] == w


@pytest.mark.skipif(not shutil.which("glpsol"), reason="glpsol is not installed")
def test_solve_in_exact_arithmetic(toy, capsys):
    facts = printed_json(
        capsys, sparktope, "solve parity.spk even.in -p m=3 word=2 --formulation circuit --exact"
    )
    assert (facts["outputs"], facts["verdict"], facts["solver"]) == (
        {"count": 2, "w": 0},
        "correct",
        "glpsol-exact",
    )


@pytest.mark.parametrize(
    ("program", "case", "options", "name", "value"),
    [
        ("makespan", "ms10", "-p m=10 n=3 word=4", "T", 5),
        ("makespan", "ms10", "-p m=10 n=3 word=4 --formulation circuit", "T", 5),
        ("matching", "wt8", "-p n=8 word=4 --formulation circuit", "w", 0),
        ("matching", "wt8a", "-p n=8 word=4 --formulation circuit", "w", 1),
    ],
)
def test_the_papers_answers_come_through_a_real_solver(capsys, program, case, options, name, value):
    files = [ROOT / f"programs/{program}.spk", ROOT / f"instances/{program}/{case}.in"]
    facts = printed_json(capsys, sparktope, ["solve", *files, "-f", "--problem", program, *options.split()])
    assert (facts["outputs"][name], facts["verdict"]) == (value, "correct")


def test_build_prints_the_manifests_instances(toy, capsys):
    planned = printed_json(capsys, bench, "build toy.yml --dry-run")
    assert not (toy / "out").exists()
    built = printed_json(capsys, bench, "build toy.yml")
    assert built == json.loads((toy / "out/toy/manifest.json").read_text())["instances"]
    assert [(each["name"], each["nonzeros"]) for each in planned] == [
        (each["name"], each["nonzeros"]) for each in built
    ]
    assert bench(["build", "toy.yml", "--only", "*odd-circuit-free"]) == 0
    assert "1 LPs with proven optima" in capsys.readouterr().out


def test_a_pipe_is_never_replaced(toy, capsys):
    os.mkfifo("a.lp")
    assert sparktope(["compile", "parity.spk", "odd.in", "-p", "m=3", "word=2", "-o", "a.lp"]) == 2
    assert "give the name of a file" in capsys.readouterr().err
    assert (toy / "a.lp").is_fifo()


def test_a_circuit_says_that_it_ignores_a_step_bound(toy, capsys, caplog):
    line = "compile parity.spk odd.in -p m=3 word=2 -o a.lp --formulation circuit --steps 5"
    assert printed_json(capsys, sparktope, line)["step_bound"] is None
    assert "a circuit has no step bound" in caplog.text


def test_solve_gives_no_outputs_from_a_point_that_is_not_the_run(capsys):
    files = [ROOT / f"tests/cases/subsequence.{suffix}" for suffix in ("spk", "in")]
    line = ["solve", *map(str, files), "-p", "m=8", "--formulation", "circuit"]
    assert sparktope(line) == 0
    printed = capsys.readouterr().out
    if "verdict: correct" not in printed:  # HiGHS 1.16.1 gives a fractional point, which rounds to len = 3
        assert "len =" not in printed and "w =" not in printed and "hint: -f" in printed
    assert printed_json(capsys, sparktope, [*line, "-f"])["outputs"] == {"len": 4, "w": 1}


def test_every_only_counts(toy, capsys):
    line = "build toy.yml --only *odd-circuit-free --only *even-circuit-f* --only *even-circuit-free"
    names = [each["name"].split("-", 2)[2] for each in printed_json(capsys, bench, line)]
    assert sorted(names) == ["even-circuit-fixed", "even-circuit-free", "odd-circuit-free"]
    assert len(verify("out/toy", only=("*odd*", "*fixed"))) == 2
    assert bench(["verify", "out/toy", "--only", "*none*", "--only", "*odd*"]) == 2
    assert "no instance matches '*none*'" in capsys.readouterr().err
    with pytest.raises(InputError, match="cannot be"):
        verify("out/toy", only=[])


def test_no_repeated_flag_is_dropped_in_silence(toy, capsys):
    line = ["compile", "parity.spk", "odd.in", "-p", "m=3", "word=2", "-o", "a.lp", "-o", "b.lp"]
    assert sparktope(line) == 0
    assert "-o is given twice, as 'a.lp' and as 'b.lp'" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        bench(["run", "toy.yml", "--command", "a {{model}}", "--command", "b {{model}}"])
    assert "run the command once for each" in capsys.readouterr().err
