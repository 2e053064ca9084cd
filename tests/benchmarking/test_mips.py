"""Everything that works on a suite of LPs works on a suite of MIPs."""

import gzip
import json
import shlex
import shutil
from dataclasses import replace

import numpy as np
import pytest

import sparktope
from sparktope import CheckError, InputError
from sparktope.benchmarking.directory.manifest import text_file, write_manifest
from sparktope.benchmarking.report.gaps import MeanGaps, closest
from sparktope.benchmarking.runs.solve_again import solver_of
from sparktope.benchmarking.runs.store import read_records
from sparktope.benchmarking.runs.subjects import subject_of
from sparktope.benchmarking.runs.verdicts import verdict_on
from sparktope.cli import main
from sparktope.errors import CompilerBugError
from sparktope.judging.judge import assess
from sparktope.judging.subject import ModelInMemory
from sparktope.models.evidence import Evidence
from sparktope.models.result import Result
from sparktope.shipped_files import shipped_root
from sparktope.solvers.plugin import Promise
from tests.benchmarking.building.built import build_suite, files_in
from tests.benchmarking.runs.directories import fake, require
from tests.models.test_exact import INF, model

# The loads 2 + 3 and 5 both earn 9, the most that fits in 5. So the optimum is -9, and it is not unique.
PROGRAM = """
param word <- 8
input matrix weight[3, 8]
input matrix value[3, 8]
input int room
output array take[3]
output bool w
int i
int load
for i <- 0, 2 do
  choose(take[i])
  if take[i] then load <- load + weight[[i]] earn(value[[i]]) endif
done
require(load <= room)
return w @ 1
"""
INPUT = "matrix weight[3, 8] <- {2, 3, 5}\nmatrix value[3, 8] <- {4, 5, 9}\nint room <- 5\n"
SUITE = """
name: packs
families:
  - {name: pack, program: pack.spk, instances: [five.in], formulations: [mip]}
"""
NAME = "pack-five-mip"
OPTIMA = ([1, 1, 0], [0, 0, 1])


def write_files(folder):
    for name, text in {"pack.spk": PROGRAM, "five.in": INPUT, "packs.yml": SUITE}.items():
        (folder / name).write_text(text)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    write_files(folder := tmp_path_factory.mktemp("mips"))
    sparktope.build(folder / "packs.yml", folder / "out")
    return folder


@pytest.fixture
def out(built, tmp_path, monkeypatch):
    shutil.copytree(built, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "out"


def edit_instance(out, **fields):
    manifest = sparktope.read_manifest(out)
    write_manifest(
        out, manifest.model_copy(update={"instances": (manifest.instances[0].model_copy(update=fields),)})
    )


def replace_file(out, role, text):
    """Put a plain file in the place of one of the instance's, with hashes that match."""
    files = sparktope.read_manifest(out).instances[0].files
    file = text_file(files[role].path.split(".")[0], ".sol" if role == "solution" else f".{role}", text)
    (out / file.path).write_text(text)
    edit_instance(out, files=files | {role: file})


def judged(out, status, values=(), promise=None, **said):
    subject = subject_of(out, sparktope.read_manifest(out).instance(NAME))
    result = Result(status, np.array(values, float), **said)
    return verdict_on(subject, assess(result, subject, promise or Promise()), 1e-6)


def test_a_build_gives_the_textbooks_model_and_its_optimum(out):
    mip = sparktope.load_lp(out, NAME)
    assert (mip.cost.tolist(), mip.matrix.toarray().tolist()) == ([-4, -5, -9], [[2, 3, 5]])
    assert mip.integer.all() and mip.optimum == -9 and mip.reference.tolist() in OPTIMA
    assert (out / "packs.solu").read_text() == f"=opt= {NAME} -9\n"
    assert (out / f"instances/{NAME}.mps.gz").is_file()


def test_only_a_manifest_with_mips_has_the_new_format_and_fields(out, tmp_path):
    (lps := tmp_path / "lps").mkdir()
    build_suite(lps, only="*odd-circuit-free")
    new, old = (json.loads((folder / "manifest.json").read_text()) for folder in (out, lps / "out"))
    assert (new["format"], old["format"]) == (3, 2)
    assert new["instances"][0].keys() - old["instances"][0].keys() == {"integer_columns", "max_states"}
    mips, plain = sparktope.read_manifest(out), sparktope.read_manifest(lps / "out").instances
    assert (mips.having([*plain, *mips.instances]).format, mips.having(plain).format) == (3, 2)


def test_neither_a_dry_run_nor_a_second_build_searches(out, monkeypatch, capsys):
    monkeypatch.setattr("sparktope.compiler.search.cheapest.cheapest_run", None)
    before = files_in(out / "instances")
    assert main.bench(["build", "packs.yml", "--out", "out"]) == 0
    assert "1 MIPs with proven optima" in capsys.readouterr().out and files_in(out / "instances") == before
    [estimate] = sparktope.estimate("packs.yml", "elsewhere")
    files = sparktope.read_manifest(out).instances[0].files.values()
    assert (estimate.rows, estimate.columns) == (1, 3)
    assert estimate.disk_bytes >= sum(file.content_bytes for file in files)


def test_a_failed_search_leaves_the_directory_as_it_was(out, capsys):
    before = files_in(out)
    (out.parent / "pack.spk").write_text(PROGRAM.replace("load <= room", "load = 1"))
    assert main.bench(["build", "packs.yml", "--out", "out"]) == 2
    assert "pack-five" in capsys.readouterr().err and files_in(out) == before


def test_the_limit_on_states_is_a_key_and_a_flag(out, capsys):
    (out.parent / "few.yml").write_text(SUITE.replace("[mip]", "[mip], max_states: 2"))
    assert main.bench(["build", "few.yml"]) == 2
    line = "compile pack.spk five.in --formulation mip -o a.lp --max-states 2"
    assert main.sparktope(line.split()) == 2
    assert capsys.readouterr().err.count("--max-states") == 2


def test_the_oracle_checks_the_cost(out):
    program = (shipped_root() / "programs/knapsack.spk").read_text()
    (out.parent / "pack.spk").write_text(program.replace("earn(value[[i]])", "earn(value[[i]] + 1)"))
    family = "problem: knapsack, sizes: [{n: 5}], instances: [{generator: random}]"
    (out.parent / "packs.yml").write_text(SUITE.replace("instances: [five.in]", family))
    with pytest.raises(CheckError, match="the oracle of 'knapsack' disagrees"):
        sparktope.build("packs.yml", "wrong")


def test_compile_and_solve(out, capsys):
    line = "pack.spk five.in --formulation mip --json"
    assert main.sparktope(f"compile {line} -o a.mps --reference a.sol".split()) == 0
    assert json.loads(capsys.readouterr().out).items() >= {"optimum": -9, "integer_columns": 3}.items()
    assert sparktope.check(out, NAME, "a.sol").verdict == "correct"
    assert main.sparktope(f"solve {line}".split()) == 0
    solved = json.loads(capsys.readouterr().out)
    assert (solved["cost"], solved["verdict"]) == (-9, "correct") and solved["outputs"]["take"] in OPTIMA
    assert main.sparktope(f"solve {line} --trace a.png".split()) == main.bench(["trace", "out", NAME]) == 2
    assert capsys.readouterr().err.count("a MIP has no trace") == 2


@pytest.mark.parametrize("command", [["run"], ["solve", "--formulation", "mip"]])
def test_rows_of_integers_are_printed_as_integers(out, command, capsys):
    declarations = "param word <- 4 output matrix B[2, 4] output matrix M[2, 4] output bool w\n"
    (out / "p.spk").write_text(f"{declarations}choose(B[[1]], 2, 11) earn(B[[1]]) M[0, 1] <- 1 return w @ 1")
    (out / "p.in").write_text("")
    assert main.sparktope([*command, "out/p.spk", "out/p.in"]) == 0
    assert capsys.readouterr().out.startswith("B = 0 11\nM = 0 1 0 0\n    0 0 0 0\n")


def test_a_mip_without_rows_works_too(out):
    (out.parent / "pack.spk").write_text(PROGRAM.replace("require(load <= room)", ""))
    assert sparktope.build("packs.yml", out).instances[0].rows == 0
    assert sparktope.verify(out)[0].optimum == -18
    assert [each.verdict for each in sparktope.run(out, permutations=1)] == ["correct"] * 2


def test_verify_says_what_it_rests_on(out, capsys):
    assert main.bench(["verify", "out"]) == 0
    assert "optimality rests on the search" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("reference", "message"),
    [
        ("x0 1\nx2 1\n", "breaks the row"),
        ("x0 1\nx1 0.5\n", "breaks the integrality of x1"),
        ("x0 2\n", "breaks a bound of x0"),
        ("x1 1\n", "costs -5, not -9"),
    ],
)
def test_verify_refuses_a_false_reference(out, reference, message):
    replace_file(out, "solution", f"=obj= -9\n{reference}")
    with pytest.raises(CheckError, match=message):
        sparktope.verify(out)


def test_verify_refuses_a_looser_row(out):
    text = gzip.decompress((out / f"instances/{NAME}.lp.gz").read_bytes()).decode()
    replace_file(out, "lp", text.replace("<= 5", "<= 7"))
    with pytest.raises(CheckError, match="fingerprint"):
        sparktope.verify(out)


@pytest.mark.parametrize("recipe", [False, True])
def test_an_archive_gives_the_same_mips(out, recipe):
    sparktope.pack(out, "a.tar", recipe=recipe)
    assert sparktope.fetch("a.tar", "copy").instances == sparktope.read_manifest(out).instances
    assert sparktope.verify("copy")
    readme = (out.parent / "copy/README.md").read_text()
    assert "rests on the search" in readme and "amplification" not in readme.lower()


@pytest.mark.parametrize("fields", [{"optimum": -5}, {"outputs": {"take": [1, 1, 1], "w": 1}}])
def test_a_recipe_repeats_the_search_and_so_refutes_a_false_optimum_or_output(out, fields):
    if "optimum" in fields:
        replace_file(out, "solution", "=obj= -5\nx1 1\n")
    edit_instance(out, **fields)
    sparktope.pack(out, "a.tar", recipe=True)  # verify can see neither
    with pytest.raises(CheckError, match="does not generate"):
        sparktope.fetch("a.tar", "copy")


@pytest.mark.parametrize(
    ("values", "verdict", "blame", "solved", "doubtful"),
    [
        *((optimum, "correct", None, True, False) for optimum in OPTIMA),
        ([1, 1 - 1e-7, 0], "correct", None, True, False),
        ([0, 1e-4, 1 - 1e-4], "fractional", "tolerance", True, True),
        ([0.5, 0.5, 0.5], "fractional", "solver", False, False),
        ([0, 1, 0], "wrong", "solver", False, False),
        ([1, 0, 1], "wrong", "solver", False, False),
    ],
)
def test_any_optimal_point_is_correct_and_no_other(out, values, verdict, blame, solved, doubtful):
    found = sparktope.check(out, NAME, values)
    assert (found.verdict, found.blame, found.solved, found.doubtful) == (verdict, blame, solved, doubtful)


def test_a_gap_that_was_asked_for_is_no_fault(out):
    found = judged(out, "optimal", [0, 1, 0], Promise(relative_integer_gap=0.5))
    assert (found.verdict, found.primal_gap) == ("correct", 4 / 9) and "4 from the optimum" in found.message


def test_a_cost_that_only_the_tolerances_buy_is_not_correct(out):
    found = judged(out, "optimal", [0, 0.1, 1], Promise(primal=0.4, integrality=0.2))
    assert (found.verdict, found.blame, found.solved) == ("fractional", "tolerance", True)


def test_a_time_out_tells_how_far_its_point_and_bound_are(out):
    found = judged(out, "timeout", [0, 1, 0], bound=-12)
    assert (found.verdict, found.blame, found.objective_value, found.dual_bound) == ("timeout", None, -5, -12)
    assert (found.primal_gap, found.dual_gap, found.integrality_violation) == (4 / 9, 3 / 9, 0)
    relaxed = judged(out, "timeout", [0.5, 0.5, 0.5], bound=-1e100)
    assert (relaxed.blame, relaxed.primal_gap, relaxed.dual_bound) == (None, None, None)


@pytest.mark.parametrize(("status", "verdict"), [("timeout", "timeout"), ("optimal", "correct")])
def test_a_false_bound_is_a_fault(out, status, verdict):
    found = judged(out, status, OPTIMA[0], bound=-8)
    assert (found.verdict, found.blame) == (verdict, "solver") and "states the bound -8" in found.message


def test_a_point_that_beats_our_optimum_stops_the_run(out, capsys):
    replace_file(out, "solution", "=obj= -5\nx1 1\n")
    edit_instance(out, optimum=-5)
    assert main.bench(["run", "out", "--repeats", "2"]) == 70
    assert f"{NAME}: our reference is wrong" in capsys.readouterr().err and not read_records(out)
    with pytest.raises(CompilerBugError):
        judged(out, "timeout", OPTIMA[0])


def test_real_solvers_in_any_order(out):
    for name in ("glpsol", "clp"):
        require(name)
    records = sparktope.run(out, solvers=["highs", "glpsol", "clp"], permutations=1, time_limit=60)
    assert [each.verdict for each in records] == ["correct", "correct", "unavailable"] * 2
    assert records[2].message == "it takes no integer columns"
    highs = records[0]
    assert (highs.objective_value, highs.dual_bound, highs.integer_columns) == (-9, -9, 3)
    assert highs.nodes is not None and highs.promise.integrality == 1e-6
    assert read_records(out)[0] == highs
    comparison = sparktope.compare(f"{out}:highs", f"{out}:glpsol")
    assert comparison.passed and (comparison.lps, comparison.noun) == (1, "MIP")


def test_a_report_shows_points_bounds_faults_and_doubts(out, capsys):
    [solved] = sparktope.run(out)
    others = {
        "slow": judged(out, "timeout", [0, 1, 0], bound=-12),
        "liar": judged(out, "timeout", bound=-8),
        "loose": judged(out, "optimal", [0, 1e-4, 1 - 1e-4]),
    }
    with (out / "results.jsonl").open("a") as results:
        for name, found in others.items():
            print(solved.model_copy(update={**vars(found), "solver": name}).model_dump_json(), file=results)
    for _ in range(2):  # The second report must know the first as its own.
        sparktope.write_report(out)
    report = (out / "report.md").read_text()
    assert report.startswith("# MIP solvers on packs") and " LP" not in report.replace("in LP format", "")
    assert "At fault: **liar**" in report and "Nobody is blamed for 1 doubtful answer" in report
    assert f"| {NAME} | slow | timeout | -9 | -5 | -12 | 44% | 33% | 0 |" in report
    assert (
        "| slow | 1 | 0 | 0 | 0 | 44% | 33% |" in report
        and "| liar | 1 | 0 | 0 | 1 | 100% | 100% |" in report
    )
    assert (out / "report/plots/gaps.png").stat().st_size > 0
    assert sparktope.load_results(out).set_index("solver")["doubtful"].to_dict()["loose"]


def test_a_fault_on_a_mip_shrinks(out):
    solver = replace(fake(out, "solution.write_text('=infeas=')"), formats=("mps",))
    [record] = sparktope.run(out, solvers=[solver])
    assert (record.verdict, record.blame) == ("wrong", "solver")
    assert sparktope.shrink(out, NAME, "fake", "bug").columns < 3
    with pytest.raises(InputError, match="no result"):
        sparktope.shrink(out, NAME, "highs", "other")


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--solver clp", "no solver was available"),
        ("--solver highs --command", "false-command gave no answer"),
    ],
)
def test_a_gate_that_judged_too_little_does_not_pass(out, flags, reason, capsys, monkeypatch):
    monkeypatch.setattr("sparktope.benchmarking.report.write.write_report", lambda directories: "")
    command = ["false {{model}} {{solution}}", "--name", "false-command"] * flags.endswith("--command")
    assert main.bench(["run", "out", "--fail-on", "fault", *flags.split(), *command]) == 1
    assert reason in capsys.readouterr().err


def test_the_summary_counts_a_doubtful_answer_and_the_gate_lets_it_pass(out, capsys, monkeypatch):
    monkeypatch.setattr("sparktope.benchmarking.report.write.write_report", lambda directories: "")
    command = shlex.join(fake(out, "solution.write_text('x1 0.000100000\\nx2 0.999900000')").command)
    assert main.bench(["run", "out", "--command", command, "--fail-on", "fault"]) == 0
    printed = capsys.readouterr().out
    assert "DOUBTFUL: not whole by 0.0001" in printed and "0 blamed on a solver, 1 doubtful" in printed


def test_check_and_shrink_keep_to_a_stated_gap(out):
    assert sparktope.check(out, NAME, [0, 1, 0]).blame == "solver"
    assert sparktope.check(out, NAME, [0, 1, 0], gap=0.5).verdict == "correct"
    assert main.bench(["run", "out", "--solver", "highs", "--gap", "0.5"]) == 0
    [record] = read_records(out)
    assert solver_of(out, record).description.promise.relative_integer_gap == 0.5


@pytest.mark.parametrize(("constant", "gap"), [(10, 1e-4), (10**5, 1e-4), (10, 0.5)])
def test_no_gap_excuses_a_cost_below_the_optimum(constant, gap):
    """The row is y <= 1e6 b. At b = 4e-6, which counts as 0, y earns 4 for next to nothing."""
    integer, promise = np.array([False, True]), Promise(integrality=1e-5, relative_integer_gap=gap)
    mip = model([-1, 1000], [[-INF, 1, -1e6, 0]], [0, 0], [4, 1], integer=integer, constant=float(constant))
    subject = ModelInMemory(mip, Evidence("optimal", [0, 0], constant))
    found = verdict_on(subject, assess(Result(values=np.array([4, 4e-6])), subject, promise), 1e-6)
    assert (found.verdict, found.blame) == ("fractional", "tolerance")


def test_only_solvers_that_took_as_many_mips_are_compared_for_the_closest():
    def solver(name, mips, gap):
        return MeanGaps(name, [None] * mips, gap, gap)

    assert "all" in str(tie := closest([solver("all", 5, 0), solver("one", 1, 0)])) and "one" not in str(tie)
    assert "four" in str(closest([solver("useless", 5, 1), solver("four", 4, 0)]))
