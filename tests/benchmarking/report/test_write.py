import re

import pytest

from sparktope.benchmarking.report.write import write_report
from sparktope.cli.main import bench
from sparktope.shipped_files import shipped_root
from sparktope.solvers.plugin import EXACT, Promise
from tests.benchmarking.report.records import fault, graded, read_csv, record, store


def report_text(*directories, **options):
    return write_report(directories, **options).with_suffix(".md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    directory = store(
        tmp_path_factory.mktemp("report") / "results",
        record("a", seconds=6),
        record("b", seconds=15),
        record("a", "clp", seconds=6, options={"method": "dual"}, memory_limit=2 * 10**9),
        record(
            "b", "clp", "fractional", 31, options={"method": "dual"}, row_violation=2e-8, objective_error=3e-7
        ),
        record("a", "glpsol", "timeout"),
        record("a", "gurobi", "unavailable", message="gurobipy is not installed", restricted=True),
    )
    return write_report([directory]).parent


def test_every_table_and_plot_is_also_a_file(report):
    tables = ["summary-free", "ranking", "sizes", "times-free", "within-tolerance", "no-answers", "setup"]
    for table in tables:
        assert r"\toprule" in (report / f"report/tables/{table}.tex").read_text(encoding="utf-8")
        assert read_csv(report / f"report/tables/{table}.csv")
    assert (report / "report/plots/profiles.png").read_bytes().startswith(b"\x89PNG")
    assert b"<svg" in (report / "report/plots/profiles.svg").read_bytes()
    assert len(read_csv(report / "results.csv")) == 6


def test_the_summary_has_the_counts_and_the_means(report):
    text = (report / "report.md").read_text(encoding="utf-8")
    assert "- Fastest: **highs**. Solved 2 of 2 well-posed LPs, with a mean of 10.0 s." in text
    assert "- At fault: **None found**." in text
    assert "| highs | 1.00 | 10.0 | 2 | 2 | 2 | 0 | 0 | 0 |" in text
    assert "| clp | 3.00 | 30.0 | 2 | 1 | 1 | 0 | 1 | 0 |" in text
    assert "| glpsol |  | †90.0 | 1 | 0 | 0 | 0 | 0 | 1 |" in text


def test_a_fractional_answer_is_bracketed_and_shown_with_its_errors(report):
    text = (report / "report.md").read_text(encoding="utf-8")
    assert "| ms-m5-b-circuit-free | 300 | 12.0 | (31.0) |  | 15.0 |" in text
    assert "| clp | fractional | 2.0e-08 | 3.0e-07 |" in text
    assert "feasible within tolerance" in text
    assert read_csv(report / "report/tables/times-free.csv")[1]["clp"] == "fractional after 31.0"


def test_the_set_up_and_the_gaps_are_stated(report):
    text = (report / "report.md").read_text(encoding="utf-8")
    assert "| clp | 1.0 | method=dual | 90 s, 2.0 GB, 1 at a time | 1e-06 | Test CPU, 2 cores" in text
    assert "glpsol has no result for 1 LP that others have: ms-m5-b-circuit-free." in text
    assert "gurobi was unavailable for 1 LP, left out of its figures: gurobipy is not installed." in text
    assert "without manifest.json" in text
    assert "forbid" not in text


def test_the_files_repeat_exactly_and_hold_no_path_of_this_machine(report):
    def contents():
        return {path: path.read_bytes() for path in report.rglob("*") if path.is_file()}

    before = contents()
    write_report(str(report))
    assert contents() == before
    assert not any(str(report.parent).encode() in content for content in before.values())


def test_the_ranking_leads_then_the_faults_and_answers_within_tolerance_come_apart(tmp_path):
    hard = {"amplification_bits": 64.01}
    directory = store(
        tmp_path / "run",
        record(),
        record("b", **hard),
        fault("b", permutation=2, **hard),
        record("c", verdict="error", blame="gave-up", message="imprecise", **hard),
        record("d", verdict="fractional", **hard),
        record("d", "pdlp", "fractional", solved=True, **hard),
    )
    text = report_text(directory)
    assert [line for line in text.splitlines() if line.startswith("## ")][1:3] == [
        "## Speed on well-posed LPs",
        "## Faults",
    ]
    assert "- At fault: **highs**." in text
    assert "| ms-m5-d-circuit-free | 64.1 | highs | pdlp |" in text
    [ranking], [found], [gave_up] = (
        read_csv(directory / f"report/tables/{name}.csv") for name in ("ranking", "faults", "gave-up")
    )
    assert (ranking["LPs"], ranking["Solved"]) == ("1", "1")
    assert found["Evidence"] == "called infeasible. Seen in 1 of 2 solves, first in permutation 2."
    for row, case in ((found, "b"), (gave_up, "c")):
        assert f"`sparktope-bench shrink run {row['LP']} --solver highs -o " in text
        assert row["LP"] == f"ms-m5-{case}-circuit-free"
    page = (directory / "report.html").read_text(encoding="utf-8")
    assert set(re.findall('href="#(.*?)"', page)) <= set(re.findall(' id="(.*?)"', page))


def test_grades_give_each_solvers_highest_with_its_tolerance_and_a_plot(tmp_path):
    loose = {"promise": Promise(primal=1e-4, dual=1e-4, relative_primal=1e-4)}
    exact = {"promise": EXACT, "distance": 0}
    records = [graded(8, distance=1e-9, **loose), graded(30, verdict="fractional", distance=0.7, **loose)]
    records += [graded(8, "exact", **exact), graded(30, "exact", "timeout", promise=exact["promise"])]
    text = report_text(store(tmp_path, *records))
    assert "| exact | at least 8 | 0 (exact) | 30: time-out |" in text
    assert "| highs | 8 | 1e-4 relative | 30: off, within tolerance |" in text
    assert (tmp_path / "report/plots/precision.png").is_file()


def test_permutations_show_their_spread(tmp_path):
    records = [record(seconds=time, permutation=order) for order, time in enumerate([2, 4, 16])]
    records += [record("b"), record("b", seconds=2, permutation=1)]
    records += [record("c"), record("c", verdict="timeout", permutation=1), record("c", "clp")]
    text = report_text(store(tmp_path, *records))
    assert "| 4.00 (2.00 to 16.0) |" in text
    assert (
        "| highs | 3 | 2 | 1 | 2.83 | 4.00 | 8.00 | ms-m5-a-circuit-free |" in text
    )  # sqrt(4 * 2), sqrt(8 * 2)
    assert "met different permutations of ms-m5-c-circuit-free." in text


def test_time_against_size_is_drawn_only_for_three_solved_sizes_of_one_kind(tmp_path):
    third = {"grows": {}, "stops": {"verdict": "timeout"}, "mixed": {"objective": "fixed"}}
    records = [record(family=name, size=f"m{m}", nonzeros=m) for name in third for m in (1, 2)]
    write_report([store(tmp_path, *records, *(record(family=name, **third[name]) for name in third))])
    assert [path.name for path in tmp_path.glob("report/plots/time-*.svg")] == ["time-grows.svg"]


def test_results_without_amplification_or_blame_still_get_a_ranking_and_their_faults(tmp_path):
    text = report_text(shipped_root() / "tests/released/0.1.0/standard", out=tmp_path)
    assert "## Speed on LPs of unknown amplification" in text
    faults = [(row["Solver"], row["LP"]) for row in read_csv(tmp_path / "report/tables/faults.csv")]
    assert ("glop", "ma-m10-ms10-stepwise-fixed") in faults
    assert "highs" not in dict(faults)


def test_uneven_time_limits_are_pointed_out(tmp_path):
    store(tmp_path, record(), record(solver="clp", time_limit=5), record("b", time_limit=5))
    assert "different time limits on ms-m5-a-circuit-free." in report_text(tmp_path)


def test_a_licensed_solver_brings_a_warning(tmp_path):
    assert "may forbid publishing" in report_text(store(tmp_path, record(solver="mine", restricted=True)))


@pytest.mark.parametrize("content", ["", '{"format": 1, "instance": "ms-m'])
def test_an_empty_or_torn_file_gives_a_report_that_says_so(tmp_path, content):
    (tmp_path / "results.jsonl").write_text(content)
    text = report_text(tmp_path)
    assert "There are no results to compare" in text
    assert "results.jsonl holds no current result" in text
    assert (tmp_path / "results.csv").read_text().startswith("instance,solver,verdict,seconds,")


def test_only_unavailable_solvers_give_the_reason(tmp_path):
    text = report_text(store(tmp_path, record(verdict="unavailable", message="not installed")))
    assert "There are no results to compare" in text
    assert "not installed" in text


def test_files_of_an_earlier_report_go_and_other_files_stay(tmp_path):
    write_report([store(tmp_path, record(verdict="error"))])
    (tmp_path / "report/plots/mine.svg").write_text("<svg/>")
    write_report([store(tmp_path)])
    assert {path.name for path in (tmp_path / "report").rglob("*.*")} == {"contents.json", "mine.svg"}


def test_the_command_merges_directories_with_a_chosen_shift(tmp_path, capsys):
    old = store(tmp_path / "old", record("a", seconds=1), record("b", seconds=7))
    new = store(tmp_path / "new", record("a", solver_version="2.0"), record("b", solver_version="2.0"))
    assert bench(["report", str(old), str(new), "--out", str(tmp_path / "both"), "--shift", "1"]) == 0
    assert capsys.readouterr().out == f"{tmp_path / 'both' / 'report.html'}\n"
    means = {
        row["Solver"]: float(row["Mean (s)"])
        for row in read_csv(tmp_path / "both/report/tables/summary-free.csv")
    }
    assert means == pytest.approx({"highs (1.0)": 3, "highs (2.0)": 1})


@pytest.mark.parametrize("option", ["--shift=-1", "--shift=nan", "--shift=inf", "--diagnosis-time=nan"])
def test_an_impossible_time_is_refused(tmp_path, capsys, option):
    assert bench(["report", str(store(tmp_path, record())), option]) == 2
    assert "give 0 or more seconds" in capsys.readouterr().err
    assert not (tmp_path / "report.html").exists()
