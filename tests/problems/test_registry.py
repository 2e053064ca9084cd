from random import Random

import pytest

from sparktope.benchmarking.building.build import build
from sparktope.errors import CheckError, InputError, Place
from sparktope.problems.problem import Problem
from sparktope.problems.registry import find_problem, problem_names
from tests.problems.shipped import ROOT

SUITE = Place("suite.yml", 7)

PARITY = """
input array p[$m$]
output bool w
bool odd
int i
for i <- 0, $m-1$ do odd <- odd xor p[i] done
return w @ odd
"""

PARITY_SUITE = """
name: parity
families:
  - name: parity
    program: parity.spk
    problem: parity
    params: {word: 3}
    sizes: [{m: 5}]
    instances: [{generator: random, count: 2, seed: 1, options: {density: 1}}]
    formulations: [circuit]
    objectives: [fixed]
formats: [lp]
"""


@pytest.fixture
def installed_package(tmp_path, monkeypatch):
    """The module that the manual shows, registered as pip would register it."""
    manual = (ROOT / "docs" / "problems.md").read_text(encoding="utf-8")
    (tmp_path / "users_problems.py").write_text(manual.split("```python")[1].split("```")[0])
    info = tmp_path / "users_problems-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: users-problems\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(
        "[sparktope.problems]\n"
        "parity = users_problems:PARITY\n"
        "matching = users_problems:PARITY\n"
        "bare = users_problems:oracle\n"
        "broken = users_missing_module:PROBLEM\n"
    )
    monkeypatch.syspath_prepend(tmp_path)


def test_every_listed_problem_loads_under_its_own_name():
    assert [find_problem(name).name for name in problem_names()] == problem_names()


def test_an_unknown_problem_gets_the_nearest_name():
    with pytest.raises(InputError, match=r"suite.yml:7: .*'matchin'\nhint: did you mean 'matching'"):
        find_problem("matchin", SUITE)


def test_a_users_problem_supplies_the_inputs_and_judges_the_program(installed_package, tmp_path):
    suite, program = tmp_path / "parity.yml", tmp_path / "parity.spk"
    suite.write_text(PARITY_SUITE)
    program.write_text(PARITY)
    assert [each.outputs for each in build(suite, tmp_path / "right").instances] == [{"w": 1}] * 2
    program.write_text(PARITY.replace("@ odd", "@ !odd"))
    with pytest.raises(CheckError, match="w is 0, but 5 bits are set"):
        build(suite, tmp_path / "wrong")


def test_a_package_cannot_replace_a_problem_of_ours(installed_package):
    assert find_problem("matching").name == "matching"


@pytest.mark.parametrize(("name", "message"), [("bare", "not a Problem"), ("broken", "cannot load")])
def test_a_faulty_entry_point_is_named(installed_package, name, message):
    with pytest.raises(InputError, match=message) as refusal:
        find_problem(name, SUITE)
    assert name in refusal.value.hint


def test_a_problem_needs_no_oracle():
    assert Problem("plain").judge({}, {}, {"w": 1}) is None


def test_a_generator_may_take_any_option():
    problem = Problem("echo", generators={"any": lambda params, rng, **options: options})
    assert problem.generate("any", {}, Random(0), {"k": 1}) == {"k": 1}


@pytest.mark.parametrize(
    ("name", "generator", "params", "options", "message"),
    [
        ("matching", "tute", {"n": 8}, {}, "did you mean 'tutte'"),
        ("matching", "random", {"n": 8}, {"densty": 1}, "did you mean 'density'"),
        ("matching", "triangles", {"n": 8}, {"rng": 1}, "it takes no options"),
        ("matching", "triangles", {"n": 7}, {}, "make n even"),
        ("matching", "tutte", {"n": 3}, {}, "at least 4"),
        ("matching", "tutte", {"n": 8}, {"edges": 17}, "from 7 to 16"),
        ("matching", "random", {"n": 8}, {"matched": True}, "from 0 to 4"),
        ("matching", "random", {"n": 8}, {"density": "50%"}, "probability from 0 to 1"),
        ("makespan", "random", {"m": 8}, {"long": float("nan")}, "probability from 0 to 1"),
        ("makespan", "random", {"n": 3}, {}, "needs the parameter 'm'"),
        ("tsp", "random", {"n": 4, "word": 6}, {"largest": 16}, "from 1 to 15"),
    ],
)
def test_a_bad_request_for_an_instance_is_refused_in_place(name, generator, params, options, message):
    with pytest.raises(InputError, match=message) as refusal:
        find_problem(name).generate(generator, params, Random(0), options, SUITE)
    assert refusal.value.place == SUITE
