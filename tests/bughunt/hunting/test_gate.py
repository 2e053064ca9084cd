"""The exit status of `hunt --fail-on`, on shell scripts around glpsol that go wrong in various ways."""

import json
import shlex
import shutil
import threading
import time
from concurrent.futures import Future
from pathlib import Path
from types import SimpleNamespace

import pytest
from filelock import FileLock

from sparktope import Answer, draw_model, hunt
from sparktope.bughunt.hunting import scheduler, work
from sparktope.cli.main import bench
from sparktope.models.exact import bounds_hold_the_cost
from tests.benchmarking.runs.directories import eventually, require

RIGHT = 'glpsol --freemps "$1" --nopresol -w "$2"'
HAS_RANGES = 'grep -q ^RANGES "$1"'
IS_DRAWN = '[ $(wc -l < "$1") -gt 22 ]'  # The trivial models are shorter.
NO_RANGES = """sed '/^RANGES/,/^BOUNDS/{/^BOUNDS/!d}' "$1" | glpsol --freemps /dev/stdin -w "$2" """
COUNT = "echo >> calls; calls=$(wc -l < calls)"
RELEASED = Path(__file__).parents[2] / "released/0.3.0/hunt"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    require("glpsol")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def gate(capsys):
    """Run the real command on a script, and give its exit status and all that it printed."""

    def run(script, flags="--models 6", name="mine", fail_on="fault"):
        Path("solver.sh").write_text(script)
        words = ["hunt", "--command", "sh solver.sh {{model}} {{solution}}", "--name", name, "-o", "finds"]
        words += shlex.split(f"--kind lp --numbers moderate --jobs 1 --fail-on {fail_on} {flags}")
        return bench(words), "".join(capsys.readouterr())

    return run


def stored():
    return json.loads(Path("finds/hunt.json").read_text())


def old_folder(change=lambda record: None):
    """Give the folder of release 0.3.0, with only the find of `mine`, which ignored ranges."""
    shutil.copytree(RELEASED, "finds", ignore=shutil.ignore_patterns("other-*"))
    record = stored()
    record |= {"finds": record["finds"][:1], "leads": []}
    change(record)
    Path("finds/hunt.json").write_text(json.dumps(record))


def test_errors_that_repeat_are_finds_grouped_by_their_message(gate):
    status, said = gate(f"{HAS_RANGES} && exit 1; {RIGHT}", "--models 10")
    [find] = stored()["finds"]
    assert (status, find["failure"], find["rows"], "Nothing was found" in said) == (1, "error", 1, False)
    assert find["count"] > 1


@pytest.mark.parametrize(
    ("refused", "answer", "status", "words"),
    [
        (HAS_RANGES, "unsupported", 0, "models that it does not take"),
        (IS_DRAWN, "unsupported", 1, "took the model in only 0 of 6 solves"),
        (IS_DRAWN, "time limit", 1, "only 0 of 6 solves ended with an answer"),
    ],
)
def test_a_solver_may_decline_some_models_but_not_nearly_all(gate, refused, answer, status, words):
    code, said = gate(f"""if {refused}; then echo '# Status: {answer}' > "$2"; else {RIGHT}; fi""")
    assert (code, words in said, "Nothing was found" in said, stored()["finds"]) == (
        status,
        True,
        not status,
        [],
    )


def test_a_command_that_is_told_no_time_limit_can_still_hang(gate):
    status, said = gate(f"{IS_DRAWN} && sleep 100; {RIGHT}", "--models 1 --time-limit 0.2s --budget 4s")
    assert (status, "Nothing was found" in said) == (1, False)
    assert [each["failure"] for each in stored()["finds"] + stored()["leads"]] == ["hang"]


def test_a_crash_on_every_second_call_fails_and_is_not_mended_by_luck(gate):
    script = f"{COUNT}; [ $((calls % 2)) = 0 ] && kill -SEGV $$; {RIGHT}"
    assert gate(script)[0] == 1
    assert [find["failure"] for find in stored()["finds"]] == ["crash"]
    for calls in ("", "\n"):
        Path("calls").write_text(calls)
        assert gate(script, "--replay")[0] == 1
    assert gate(RIGHT, "--replay")[0] == 0


def test_a_crash_that_never_repeats_keeps_its_seed_model_and_log(gate):
    script = f"""{COUNT}; [ $calls = 4 ] && cp "$1" fatal.mps && echo last words && kill -SEGV $$; {RIGHT}"""
    status, said = gate(script)
    [find] = stored()["finds"]
    assert (status, find["repeated"], find["seed"], "crashes, at times" in said) == (1, False, 2, True)
    home = Path("finds", find["name"])
    assert (home / "small.mps").read_text() == Path("fatal.mps").read_text()
    assert (
        "last words" in (home / "solver.log").read_text() and "--seed 2" in (home / "README.md").read_text()
    )


def test_a_hunt_that_waits_for_its_folder_still_gets_its_budget(gate, monkeypatch, caplog):
    def hold():
        with FileLock("finds/.lock"):
            held.set()
            eventually(lambda: "another hunt is using" in caplog.text, "the hunt to wait")
            skipped.append(1000)

    held, skipped = threading.Event(), []
    clock = SimpleNamespace(monotonic=lambda: time.monotonic() + sum(skipped))
    for module in ("hunt", "scheduler", "summary"):
        monkeypatch.setattr(f"sparktope.bughunt.hunting.{module}.time", clock)
    threading.Thread(target=hold).start()
    held.wait()
    status, said = gate(RIGHT, "--budget 500s --models 3")
    assert (status, "3 models" in said, skipped) == (0, True, [1000])


def test_a_hunt_with_no_time_to_judge_does_not_pass(gate):
    status, said = gate(RIGHT, "--budget 0.001s")
    assert (status, "time to judge only 0 answers" in said, "Nothing was found" in said) == (1, True, False)


def test_faults_that_are_left_unshrunk_do_not_pass(gate, monkeypatch):
    monkeypatch.setattr(scheduler.Scheduler, "_next_lead", lambda *_: None)
    status, said = gate(NO_RANGES, "--models 13", fail_on="new")
    assert (status, "left unshrunk" in said, stored()["finds"]) == (1, True, [])


def test_leads_that_waited_are_not_held_against_a_mended_solver(gate, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(scheduler.Scheduler, "_next_lead", lambda *_: None)
        gate(NO_RANGES, "--models 1 --seed 12")
    assert len(stored()["leads"]) == 1
    assert (gate(RIGHT, "--models 1")[0], stored()["finds"], stored()["leads"]) == (0, [], [])


def test_a_false_status_that_never_repeats_is_kept_even_without_a_log(tmp_path):
    def solve(model):
        if model.columns > 2 and not (tmp_path / "once").exists():
            (tmp_path / "once").touch()
            return Answer("infeasible")
        return Answer("optimal", values=[3, 1]) if model.columns == 2 else Answer("gave-up")

    [find] = hunt(solve, "finds", kind="lp", numbers="moderate", models=1, seed=12, jobs=1).finds
    assert (find.failure, find.repeated) == ("infeasible", False)
    assert "it says 'infeasible'" in find.readme.read_text()


@pytest.mark.parametrize(
    ("failure", "instead", "status"),
    [
        ("violation", """echo '# Status: unsupported' > "$2" """, 0),
        ("violation", """echo '# Status: iteration limit' > "$2" """, 1),
        ("crash", """echo 'No primal information available.' > "$2" """, 0),
    ],
)
def test_declining_a_model_mends_a_find_and_an_orderly_end_mends_a_crash(gate, failure, instead, status):
    old_folder(lambda record: record["finds"][0].update(failure=failure))
    is_the_find = f"{HAS_RANGES} && ! {IS_DRAWN}"
    exit_status, said = gate(f"if {is_the_find}; then {instead}; else {RIGHT}; fi", "--models 2")
    assert (exit_status, stored()["finds"][0]["mended"]) == (status, status == 0), said


def test_a_replay_does_not_take_a_slow_solve_for_a_hang(gate):
    old_folder()
    script = f"{HAS_RANGES} && [ ! -e slept ] && touch slept && sleep 5; {RIGHT}"
    assert gate(script, "--replay --time-limit 0.5s")[0] == 0


def foreign_find(model):
    """Put another model, of which nothing is known, in place of the old find's."""
    old_folder(lambda record: record["finds"][0].update(kind="mip"))
    for path in Path("finds/mine-violation-1").glob("*.sol"):
        path.unlink()
    Path("finds/mine-violation-1/small.mps").write_text(model)


def test_a_solver_of_lps_is_not_given_the_mips_of_another(gate):
    columns = " M 'MARKER' 'INTORG'\n x c -1 r 2\n M 'MARKER' 'INTEND'"
    foreign_find(f"NAME\nROWS\n N c\n L r\nCOLUMNS\n{columns}\nRHS\n B r 1\nBOUNDS\n UP B x 1\nENDATA\n")
    assert gate("""glpsol --freemps "$1" --nomip -w "$2" """, "--models 1", name="simplex")[0] == 0


def test_a_file_without_a_status_claims_nothing_in_a_replay_either(gate):
    foreign_find("NAME\nROWS\n N c\n L r\nCOLUMNS\n odd c 1 r 1\nRHS\n B r -1\nENDATA\n")
    script = f"""if grep -q odd "$1"; then echo 'odd 0' > "$2"; else {RIGHT}; fi"""
    assert gate(script, "--models 1", name="terse")[0] == 0


def test_a_hunt_without_a_budget_does_not_wait_for_ever_for_a_worker(monkeypatch):
    monkeypatch.setattr(scheduler, "DESERTED_SECONDS", 0.1)
    monkeypatch.setattr(scheduler.Pool, "size", 0)
    deserted = SimpleNamespace(submit=lambda work: Future())
    hunted = hunt("glpsol", "finds", models=5, executor=deserted)
    assert (hunted.models, hunted.inconclusive) == (0, "the cluster had no workers left")


def test_finds_belong_to_the_folder_and_only_new_ones_fail_that_gate(gate):
    old_folder()
    status, said = gate(NO_RANGES, "--models 1 --seed 12", name="renamed")
    assert (status, "failed: mine-violation-1\n" in said) == (1, True)
    assert [(find["name"], find["count"]) for find in stored()["finds"]] == [("mine-violation-1", 27)]
    status, said = gate(RIGHT, "--models 1", name="renamed")
    assert (status, "another solver's name, and not failing here: mine-violation-1" in said) == (0, True)
    assert (stored()["format"], stored()["finds"][0]["mended"]) == (2, False)

    seeds = stored()["seeds"]
    steps = [(NO_RANGES, 0), (RIGHT, 0), (NO_RANGES, 1), (NO_RANGES, 0)]
    assert [(each, gate(each, "--replay", fail_on="new")[0]) for each, _ in steps] == steps
    assert stored()["seeds"] == seeds


@pytest.mark.parametrize(
    ("script", "status"),
    [
        (RIGHT, 0),
        (NO_RANGES, 1),
        ("./not-built", 125),
        (f"""if {HAS_RANGES}; then echo '# Status: unsupported' > "$2"; else {RIGHT}; fi""", 125),
    ],
)
def test_a_replay_has_the_exit_statuses_of_git_bisect(gate, script, status):
    assert gate(script, "--replay")[0] == 2  # There is no folder yet.
    old_folder()
    assert gate(script, "--replay", name="build")[0] == status


def test_a_bug_of_ours_exits_with_70_and_does_not_block_the_folder(gate, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(work, "reduce", lambda *_, **__: 1 / 0)
        status, said = gate(NO_RANGES, "--models 1 --seed 12")
    assert (status, "ZeroDivisionError" in said, "--seed 12" in said, stored()["leads"]) == (
        70,
        True,
        True,
        [],
    )
    with monkeypatch.context() as patch:
        patch.setattr(work, "draw", lambda *_: 1 / 0)
        assert gate(RIGHT, "--models 2")[0] == 70
    assert (gate(RIGHT, "--models 1")[0], stored()["seeds"]) == (0, {"mine": [[0, 3], [12, 13]]})


def test_what_is_listed_twice_counts_once(gate):
    def twice(record):
        lead = {"solver": "mine", "kind": "lp", "seed": 12, "changes": {}, "failure": "violation", "size": 9}
        record |= {"finds": [record["finds"][0] | {"mended": True}, *record["finds"]], "leads": [lead] * 2}

    old_folder(twice)
    assert gate(NO_RANGES, "--replay", fail_on="new")[0] == 0
    assert ([find["name"] for find in stored()["finds"]], len(stored()["leads"])) == (["mine-violation-1"], 1)


@pytest.mark.parametrize(
    "damage",
    [{"seeds": {"mine": [[-5, 3]]}}, {"finds": {}}, {"leads": [{"solver": "mine"}]}, {"format": "1"}],
)
def test_a_damaged_record_is_refused_and_left_alone(gate, damage):
    old_folder(lambda record: record.update(damage))
    before = stored()
    status, said = gate(RIGHT)
    assert (status, "hunt.json" in said, "restore it" in said, stored()) == (2, True, True, before)


def test_the_hint_about_integers_is_given_only_where_it_fits(capsys):
    Path("solver.sh").write_text(f'grep -q MARKER "$1" && kill -SEGV $$; {RIGHT}')
    assert bench(["hunt", "--command", "sh solver.sh {{model}} {{solution}}", "-o", "finds"]) == 2
    assert "trivial MIP" in (said := capsys.readouterr().err) and "--kind" not in said


def test_a_false_unbounded_that_never_repeated_is_still_false_in_a_replay(tmp_path):
    def solve(model):
        if model.columns == 2:
            return Answer("optimal", values=[3, 1])
        is_due = (tmp_path / "always").exists() or not (tmp_path / "once").exists()
        (tmp_path / "once").touch()
        return Answer("unbounded" if is_due else "gave-up")

    assert not bounds_hold_the_cost(draw_model("lp", 0))
    [find] = hunt(solve, "finds", kind="lp", numbers="moderate", models=1, jobs=1).finds
    assert (find.failure, find.repeated) == ("unbounded", False)
    (tmp_path / "always").touch()
    assert len(hunt(solve, "finds", replay=True).finds) == 1
