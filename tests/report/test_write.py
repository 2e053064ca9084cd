import pytest

from sparktope.cli.main import bench
from sparktope.report.write import write_report
from tests.report.records import read_csv, record, store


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
    tables = ["summary-free", "sizes", "outputs", "times-free", "bad-answers", "no-answers", "setup"]
    for table in tables:
        assert r"\toprule" in (report / f"report/tables/{table}.tex").read_text(encoding="utf-8")
        assert read_csv(report / f"report/tables/{table}.csv")
    for plot in ("profiles", "time-ms"):
        assert (report / f"report/plots/{plot}.png").read_bytes().startswith(b"\x89PNG")
        assert b"<svg" in (report / f"report/plots/{plot}.svg").read_bytes()
    assert len(read_csv(report / "results.csv")) == 6


def test_the_summary_has_the_counts_and_the_means(report):
    text = (report / "report.md").read_text(encoding="utf-8")
    assert "| highs | 2 | 0 | 2 | 2 | 0 | 0 | 0 | 0 | 0 | 10.0 | 1.00 |" in text
    assert "| clp | 2 | 0 | 2 | 1 | 1 | 0 | 0 | 0 | 0 | 30.0 | 3.00 |" in text
    assert "| glpsol | 1 | 1 | 0 | 0 | 0 | 0 | 1 | 0 | 0 | †90.0 |  |" in text


def test_a_fractional_answer_is_bracketed_and_shown_with_its_errors(report):
    text = (report / "report.md").read_text(encoding="utf-8")
    assert "| ms-m5-b-circuit-free | 300 | (31.0) |  | 15.0 |" in text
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


def test_a_claim_of_infeasibility_is_its_own_diagnosis(tmp_path):
    store(tmp_path, record(verdict="wrong", claim="infeasible", message="called infeasible"))
    assert "| highs | wrong |  |  |  |  |  | called infeasible |" in report_text(tmp_path)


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
