import re

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from sparktope.benchmarking.suite.yaml_tree import parse_yaml
from sparktope.errors import InputError
from tests.benchmarking.suite.planning import EXAMPLE, check_refusal, edited, meaning, plan_of

SAVED_OTHERWISE = {
    "byte-order mark": EXAMPLE.encode("utf-8-sig"),
    "UTF-16 with CRLF": EXAMPLE.replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252": f"# Größe\n{EXAMPLE}".encode("cp1252"),
    "no last newline": EXAMPLE.rstrip(),
    "non-breaking spaces": EXAMPLE.replace(" ", "\xa0"),
    "a tab for two spaces": EXAMPLE.replace("  ", "\t"),
    "a tab for four spaces": re.sub("(?m)^    ", "\t", EXAMPLE),
    "tabs after colons": EXAMPLE.replace(": ", ":\t"),
    "document marks": f"---\n{EXAMPLE}...\n---\n",
    "backslashes": edited("../programs/", "..\\programs\\"),
    "units": edited("time: 60", "time: 1m", "8GB", "8000 mb"),
    "exponents": edited("4000", "4e3", "count: 3", "count: 3.0", "307", "3.07E2"),
    "quoted numbers": edited("n: 10", "n: '10'", "seed: 1", 'seed: "1"', "time: 60", "time: '60 s'"),
    "letter case": edited(
        "- highs",
        "- HiGHS",
        "plugin: highs",
        "plugin: HIGHS",
        "[stepwise",
        "[Stepwise",
        "[lp.gz",
        "[LP.GZ",
        "steps: auto",
        "steps: Auto",
    ),
    "empty keys": EXAMPLE + "metadata:\nrepeats: ~\n",
    "merges": edited("{n: 8,", "&eight {n: 8,", "{n: 10}", "{<<: *eight, n: 10, steps: auto, phases: {}}"),
}


@pytest.mark.parametrize("form", SAVED_OTHERWISE)
def test_a_suite_means_the_same_however_it_is_saved(tmp_path, form):
    folder = tmp_path / "mes données"
    assert meaning(plan_of(folder, SAVED_OTHERWISE[form])) == meaning(plan_of(folder))


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1},' * 10}]\n" for n in range(1, 10))
TOWER = "a0: &a0 x\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 2000))


@pytest.mark.parametrize(
    ("old", "new", "line", "said"),
    [
        ("limits:", "limit:", 22, ["limit: there is no such key", "did you mean 'limits'"]),
        ("families:", "Families:", 2, ["did you mean 'families'"]),
        ("program:", "programme:", 4, ["families[0].programme:", "did you mean 'program'"]),
        ("{last:", "{lats:", 8, ["families[0].sizes[0].phases.init.lats:", "did you mean 'last'"]),
        ("limits:", "metadata: {licence: MIT}\nlimits:", 22, ["did you mean 'license'"]),
        ("formats:", "format:", 16, ["did you mean 'formats'"]),
        ("limits:", "novelty: 1\nformat: 2\nlimits:", 23, ["format 2", "upgrade sparktope"]),
        ("limits:", "name: again\nlimits:", 22, ["'name' is given twice", "line 1"]),
        ("{n: 10}", "{n: 10, n: 12}", 9, ["'n' is given twice"]),
        ("../programs/matching.spk", "", 4, ["families[0].program:", "'program' is missing"]),
        ("name: matching", "name: ../up", 1, ["name:", "cannot be a name"]),
        ("name: matching", "name: ..", 1, ["cannot be a name"]),
        ("name: mm", "name: /root", 3, ["families[0].name:", "cannot be a name"]),
        ("name: mine", "name: a\\b", 21, ["solvers[3].name:", "cannot be a name"]),
        ("count: 3", "name: a/b", 13, ["instances[1].name:", "cannot be a name"]),
        ("circuit]", "circiut]", 14, ["formulations[1]:", "did you mean 'circuit'"]),
        ("[stepwise, circuit]", "[]", 14, ["formulations:", "empty"]),
        ("steps: auto", "weight: 0", 10, ["weight:", "at most 1/2"]),
        ("steps: auto", "weight: 0.6", 10, ["weight:", "at most 1/2"]),
        ("steps: auto", "weight: .nan", 10, ["weight:", "not a number"]),
        ("count: 3", "count: 0", 13, ["count:", "at least 1"]),
        ("{n: 10}", "{n: 10.5}", 9, ["sizes[1].n:", "not a whole number"]),
        ("{n: 10}", "{n: [10, 12]}", 9, ["sizes[1].n:", "found a list"]),
        ("{n: 10}", "10", 9, ["sizes[1]:", "keys with values"]),
        ("{n: 10}", "{n=10}", 9, ["write 'n: 10'"]),
        ("4000", "4,000", 8, ["write 1000 for 1,000"]),
        ("bits(n)", "max(4, bits(n))", 6, ["quote an expression"]),
        ("8GB", "8192", 22, ["limits.memory:", "no unit"]),
        ("time: 60", "time: soon", 22, ["limits.time:", "not a time limit"]),
        ("generator: random", "file: a.in", 13, ["instances[1].count:", "only a generator"]),
        ('"{{model}}"', "{{model}}", 21, ["put quotes"]),
        ("{{model}}", "{{modle}}", 21, ["solvers[3].command:", "did you mean 'model'"]),
        ('[./mysolver, "{{model}}", --write, "{{solution}}"]', "a | b", 21, ["no shell"]),
        ("name: mine", "name: mine, plugin: highs", 21, ["solvers[3].plugin:", "not both"]),
        ("    steps: auto", "   steps: auto", 10, ["not valid YAML", "indentation"]),
        ("name: matching", "name: !!python/name:os.getcwd ''", 1, ["tags are not supported"]),
        ("name: matching", "name: &loop [*loop]", 1, ["no finished anchor"]),
        ("limits:", "---\nlimits:", 23, ["second YAML document"]),
        ("name: mm", "name: m\x07m", 3, ["control character"]),
        ("name: matching", "name: " + "[" * 100, 1, ["nested more than 30"]),
        ("name: matching", "name: " + "[" * 10**5, 1, [" nest"]),  # libyaml may refuse it first
        ("name: matching\n", BOMB, 6, ["more than 200,000 values"]),
        ("name: matching\n", TOWER, 30, ["nested more than 30"]),
        ("name: matching", "#" * 2**20, 0, ["larger than the limit"]),
        (EXAMPLE, "# nothing\n", 0, ["empty"]),
    ],
    ids=lambda value: str(value)[:25],
)
def test_a_refusal_gives_the_file_the_line_the_key_and_the_remedy(tmp_path, old, new, line, said):
    check_refusal(tmp_path, edited(old, new), line, said)


def test_tabs_whose_width_matters_are_refused():
    with pytest.raises(InputError, match=r"x:4: .*width of a tab"):
        parse_yaml("a:\n  b:\n    c: 1\n\td: 2\n", "x")


def test_pyyaml_without_its_c_parser_reads_the_same(monkeypatch):
    wanted = parse_yaml(EXAMPLE, "x")
    monkeypatch.delattr(yaml, "CBaseLoader", raising=False)
    assert parse_yaml(EXAMPLE, "x") == wanted


TOKENS = re.findall(r"\w+|\s+|.", EXAMPLE)
ODDITIES = [
    "[]",
    "{}",
    "~",
    "&a ",
    "*a",
    "<<: ",
    "? ",
    "|",
    "\t",
    '"\\0"',
    '"\\ud800"',
    "1e999",
    "-1",
    "{%",
    "é",
]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.dictionaries(st.integers(0, len(TOKENS) - 1), st.sampled_from(["", *ODDITIES, *TOKENS]), max_size=3)
)
def test_a_mangled_suite_is_read_or_refused_at_a_place(tmp_path_factory, edits):
    text = "".join(edits.get(index, token) for index, token in enumerate(TOKENS))
    try:
        assert plan_of(tmp_path_factory.getbasetemp() / "mangled", text).sizes
    except InputError as error:
        assert error.place
