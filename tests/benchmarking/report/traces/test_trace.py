"""Traces of real LPs. The program's Asm, which the expected steps were counted from:

1 set i copyw 0              5 unless _tmp1 else       9 set i incw i
2 set _stop1 copyw 1         6 set count incw count   10 goto for
3 set _tmp1 array_ref p i    7 set _tmp1 eqw i _stop1 11 return w 1
4 set _tmp1 copy _tmp1       8 if _tmp1 done
"""

import shutil
import sys

import numpy as np
import pytest

from sparktope.benchmarking.building.build import build
from sparktope.benchmarking.directory.instance_files import read_reference
from sparktope.benchmarking.directory.manifest import read_manifest
from sparktope.benchmarking.report.traces.diagnose import diagnose, draw_trace, write_trace
from sparktope.benchmarking.report.traces.diagnosis import Diagnosis, state_at, value_text
from sparktope.benchmarking.report.write import write_report
from sparktope.benchmarking.runs.run import run
from sparktope.benchmarking.runs.store import read_records
from sparktope.cli.main import bench
from sparktope.models.solutions.solution import write_vector
from sparktope.solvers.config import SolverConfig
from tests.benchmarking.report.records import read_csv, store

PROGRAM = """input array p[$m$]
output int count
output bool w
int i
phase scan do
  for i <- 0, $m-1$ do  # <script>
    if p[i] then
      count++
    endif
  done
done
return w @ 1
"""
SUITE = """name: count
families:
  - {name: c, program: count.spk, params: {word: 2}, sizes: [{m: 2}], instances: [one.in, two.in],
     formulations: [stepwise, circuit], objectives: [fixed]}
formats: [lp]
"""
STEPWISE, CIRCUIT = "c-m2-one-stepwise-fixed", "c-m2-one-circuit-fixed"
ONE_RUN = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 3, 4, 5, 7, 8, 11]


def reference(directory, name):
    return read_reference(directory, read_manifest(directory).instance(name))


def blend(directory, name, share):
    """A point between the runs on the two inputs, which fits every row that they share."""
    return (1 - share) * reference(directory, name) + share * reference(directory, name.replace("one", "two"))


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """HiGHS's answers, and those of a solver that hands in a blend for the stepwise LP."""
    root = tmp_path_factory.mktemp("trace")
    files = {"count.spk": PROGRAM, "one.in": "array p[2] <- {1,0}", "two.in": "array p[2] <- {1,1}"}
    for name, text in (files | {"count.yml": SUITE}).items():
        (root / name).write_text(text)
    out = root / "out"
    build(root / "count.yml", out)
    write_vector(root / "blend.gz", blend(out, STEPWISE, 0.25))
    copy = "import shutil, sys; shutil.copy(*sys.argv[1:])"
    command = (sys.executable, "-c", copy, str(root / "blend.gz"), "{{solution}}")
    run(
        out, solvers=["highs", SolverConfig(name="blender", plugin="command", command=command)], only=STEPWISE
    )
    return out


@pytest.fixture
def directory(solved, tmp_path):
    return shutil.copytree(solved, tmp_path / "out")


def diagnosis_of(directory, name, vector):
    write_vector(directory / "mine.sol.gz", vector)
    return diagnose(directory, name, solution=directory / "mine.sol.gz")


def test_a_correct_answer_follows_the_run(solved):
    diagnosis = diagnose(solved, STEPWISE, "HiGHS")
    assert diagnosis.departure is None
    assert (diagnosis.timeline.weights.argmax(axis=0) + 1).tolist()[:16] == ONE_RUN
    assert state_at(diagnosis, 6).splitlines() == [
        "step 6 runs",
        "  Asm line 6, 'set count incw count', from source line 8, 'count++'",
        "p = {1, 0}",
        "i = 0",
        "count = 1",
        "w = 0",
    ]


def test_the_first_bad_answer_is_traced_from_the_solvers_own_vector(solved):
    diagnosis = diagnose(solved, STEPWISE)
    assert diagnosis.solver == "blender"
    assert diagnosis.timeline.weights[[5, 6], 13].tolist() == [0.25, 0.75]
    assert diagnosis.finding == (
        "Departs before step 1, in source line 1, 'input array p[$m$]': x1 (the input p[1]) is 0.25, not 0. "
        "Weight first leaves the reference's path at step 14, and most of it stays there."
    )
    state = state_at(diagnosis, 14)
    assert "with weight 0.25 (reference 0): Asm line 6," in state
    assert "count = {0.75, 0.25} = 1.25    reference 1" in state


def test_the_last_point_of_a_solver_that_gave_up_can_be_traced(directory):
    [blended] = [record for record in read_records(directory) if record.vector]
    store(directory, blended.model_copy(update={"verdict": "error", "blame": "gave-up", "claim": None}))
    assert "x1 (the input p[1]) is 0.25" in diagnose(directory, STEPWISE, "blender").finding


def test_with_the_right_inputs_it_departs_where_the_second_is_read(directory):
    vector = blend(directory, STEPWISE, 0.75)
    formulation = diagnose(directory, STEPWISE).formulation
    meanings = [formulation.meaning(column) for column in range(len(vector))]
    vector[[meaning.bit == 1 for meaning in meanings]] = 0
    diagnosis = diagnosis_of(directory, STEPWISE, vector)
    assert (diagnosis.departure.step, diagnosis.departure.place.line) == (11, 7)
    assert diagnosis.finding.endswith("Most of the weight leaves the reference's path at step 14.")


def test_every_column_of_a_stepwise_lp_is_placed_on_the_run(directory):
    right = diagnose(directory, STEPWISE, "highs")
    names = set()
    for column in range(2, len(right.vector)):
        vector = right.vector.copy()
        vector[column] = 0.5
        departure = Diagnosis(right.instance, "", right.formulation, vector, right.vector, 1e-6).departure
        assert departure.column == column
        assert departure.line + 1 == [*ONE_RUN, 11][departure.step - 1]
        names.add(departure.what)
    assert {"S(1, 1)", "S(6, 14)", "p[0]", "bit 1 of count", "w"} <= names


def test_a_circuit_gives_its_first_wrong_column_and_that_columns_source(directory):
    vector = blend(directory, CIRCUIT, 0.5)
    vector[:2] = [1, 0]
    first = np.flatnonzero(vector == 0.5)[0]
    diagnosis = diagnosis_of(directory, CIRCUIT, vector)
    assert diagnosis.departure.column == first
    assert diagnosis.finding.startswith(
        f"The first wrong column is from source line 2, 'output int count': x{first} "
    )


@pytest.mark.parametrize(
    ("name", "suffix", "start"),
    [
        (STEPWISE, "png", b"\x89PNG"),
        (STEPWISE, "PDF", b"%PDF"),
        (CIRCUIT, "svg", b"<?xml"),
        (CIRCUIT, "html", b"<!"),
    ],
)
def test_the_suffix_gives_the_format(solved, tmp_path, name, suffix, start):
    file = tmp_path / f"trace.{suffix}"
    draw_trace(solved, read_manifest(solved).instance(name), blend(solved, name, 0.5), file)
    assert file.read_bytes().startswith(start)


def test_the_page_lists_the_source_and_marks_the_departure(directory):
    vector = reference(directory, STEPWISE)
    vector[2] = 0.5
    write_trace(diagnosis_of(directory, STEPWISE, vector), directory / "trace.html")
    page = (directory / "trace.html").read_text(encoding="utf-8")
    assert "for i &lt;- 0, $m-1$ do" in page
    assert '<td class="number marked" data-number="1">' in page
    assert page.count("<script>") == 1


@pytest.mark.parametrize(
    ("value", "text"), [(1.0, "1"), (-0.0, "0"), (1 / 3, "0.333"), (0.999998, "0.999998"), (3e-7, "3e-07")]
)
def test_a_fraction_never_passes_for_a_whole_number(value, text):
    assert value_text(value) == text


def test_the_command_writes_a_page_or_prints_a_step(directory, capsys):
    assert bench(["trace", str(directory), STEPWISE, "--solver", "highs", "--at", "0"]) == 0
    assert "before step 1\np = {1, 0}\n" in capsys.readouterr().out
    assert not (directory / "traces").exists()
    assert bench(["trace", str(directory), STEPWISE]) == 0
    assert str(page := directory / "traces" / f"{STEPWISE}-blender.html") in capsys.readouterr().out
    assert page.is_file()


def test_the_default_page_replaces_only_a_trace_and_a_named_file_anything(directory, capsys):
    words, page = ["trace", str(directory), STEPWISE], directory / "traces" / f"{STEPWISE}-blender.html"
    assert bench(words) == bench(words) == 0
    page.write_text("<!DOCTYPE html>mine")
    assert bench(words) == 2
    assert "name a file with -o" in capsys.readouterr().err
    assert page.read_text() == "<!DOCTYPE html>mine"
    assert bench([*words, "-o", str(page)]) == 0
    assert "count++" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["c-m2-one-stepwise-fixd"], f"did you mean '{STEPWISE}'"),
        ([STEPWISE, "--solver", "higs"], "did you mean 'highs'"),
        ([CIRCUIT, "--solver", "highs"], "solve it first"),
        ([STEPWISE, "--at", "18"], "give 0 to 17"),
        ([STEPWISE, "--at", "-1"], "has no step -1"),
        ([CIRCUIT, "--at", "1"], "no time steps"),
        ([STEPWISE, "-o", "trace.jpg"], ".html, .png, .svg, .pdf"),
    ],
)
def test_bad_requests_get_a_remedy(solved, capsys, words, complaint):
    assert bench(["trace", str(solved), *words]) == 2
    assert complaint in capsys.readouterr().err


def reported_diagnosis(directory, **options):
    write_report([directory], **options)
    [row] = read_csv(directory / "report/tables/faults.csv")
    return row["Evidence"]


def test_a_report_links_a_bad_answer_to_its_trace_and_makes_that_once(directory):
    assert "No trace: it is not made yet" in reported_diagnosis(directory, diagnosis_time=0)
    finding = reported_diagnosis(directory)
    assert "far outside its promise" in finding
    assert finding.endswith(diagnose(directory, STEPWISE).finding)
    [page] = (directory / "report/traces").iterdir()
    assert f'href="report/traces/{page.name}"' in (directory / "report.html").read_text(encoding="utf-8")
    assert reported_diagnosis(directory, diagnosis_time=0) == finding
    assert page.is_file()
    assert "No solver has been run on 3 of 4 LPs" in (directory / "report.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("lost", "reason"),
    [("vector", "vector is not in the directory"), ("manifest", "no manifest.json"), ("program", ".spk: ")],
)
def test_a_report_says_which_file_a_trace_lacks(directory, lost, reason):
    [vector] = [record.vector for record in read_records(directory) if record.vector]
    program = read_manifest(directory).instance(STEPWISE).program.path
    (directory / {"vector": vector, "manifest": "manifest.json", "program": program}[lost]).unlink()
    diagnosis = reported_diagnosis(directory)
    assert "The first wrong column is x1. No trace: " in diagnosis
    assert reason in diagnosis
    assert str(directory) not in diagnosis
