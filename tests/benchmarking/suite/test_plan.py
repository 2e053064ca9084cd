import pytest

from sparktope.benchmarking.directory.manifest import Creator
from sparktope.benchmarking.directory.settings import Limits, Settings
from sparktope.compiler.lang.inputs import parse_inputs
from sparktope.compiler.lang.load import parse_program
from sparktope.errors import InputError
from sparktope.solvers.config import SolverConfig
from tests.benchmarking.suite.planning import EXAMPLE, check_refusal, edited, plan_of, suite_path

FILE = "../instances/matching/wt{{n}}.in"
GENERATOR = "{generator: random, count: 3, seed: 1}"


def texts(size):
    return {each.name: each.text for each in size.inputs}


def test_the_example(tmp_path):
    plan = plan_of(tmp_path)
    assert plan.name == "matching"
    paths = plan.sizes[0].instances[0].to_write
    assert paths["lp"].endswith(".lp.gz") and paths["mps"].endswith(".mps.gz")
    assert [(each.size, each.formulation, each.steps, each.phases) for each in plan.sizes] == [
        ("n8", "stepwise", 4000, {"init": (None, 393), "main": (307, None)}),
        ("n8", "circuit", 4000, {"init": (None, 393), "main": (307, None)}),
        ("n10", "stepwise", "auto", {}),
        ("n10", "circuit", "auto", {}),
    ]
    size = plan.sizes[1]
    assert size.params == {"n": 8, "word": 4} and size.place.line == 8
    assert "mm-n8-wt8-circuit-free" in [each.name for each in size.instances]
    assert list(texts(size)) == ["wt8", "random1_1", "random1_2", "random1_3"]
    program = parse_program(size.program.text, "program", size.params)
    assert len({str(parse_inputs(text, name, program)) for name, text in texts(size).items()}) == 4
    command = ("./mysolver", "{{model}}", "--write", "{{solution}}")
    assert plan.settings == Settings(
        (
            SolverConfig("highs", "highs"),
            SolverConfig("glpsol", "glpsol"),
            SolverConfig("highs-ipm", "highs", {"solver": "ipm"}),
            SolverConfig("mine", "command", command=command, directory=tmp_path / "suites"),
        ),
        Limits(60, 8 * 10**9),
    )


def test_the_least_that_a_suite_can_say(tmp_path):
    text = """\
families:
  name: ms
  program: ../programs/makespan.spk
  params: {m: 5, n: 3, word: 3}
  instances: ../instances/makespan/ms5.in
"""
    plan = plan_of(tmp_path, text)
    assert (plan.name, plan.settings) == ("example", Settings())
    assert [[each.name for each in size.instances] for size in plan.sizes] == [
        ["ms-m5n3word3-ms5-stepwise-free"]
    ]


def test_the_optional_keys(tmp_path):
    more = """\
format: 1
tolerance: 1e-7
repeats: 3
metadata: {title: 1984, version: 1.10, keywords: LP, creators: [A group, {name: B group, affiliation: C}]}
"""
    size = "{n: 10, word: n-4, formulations: circuit, objectives: [free], instances: {generator: tutte}}"
    family = "weight: 1/4\n    seed: 9\n    max_gates: 1e6\n    steps: $n**3$"
    plan = plan_of(tmp_path, edited("{n: 10}", size, "steps: auto", family) + more)
    last = plan.sizes[-1]
    assert [each.name for each in last.instances] == ["mm-n10word6-tutte9_1-circuit-free"]
    assert (last.instances[0].weight, last.max_gates, last.steps) == (0.25, 10**6, 1000)
    assert plan.sizes[0].instances[-1].seed == 9
    assert (plan.settings.tolerance, plan.settings.repeats) == (1e-7, 3)
    assert (plan.metadata.title, plan.metadata.version, plan.metadata.keywords) == ("1984", "1.10", ("LP",))
    assert plan.metadata.creators == (Creator(name="A group"), Creator(name="B group", affiliation="C"))


def test_options_keep_the_types_that_solvers_want(tmp_path):
    options = "{a: off, b: True, c: 1e4, d: 1e-9, e: '5', f: 2.0, g: 010, h: 1e20}"
    found = plan_of(tmp_path, edited("{solver: ipm}", options)).settings.solvers[2].options
    assert repr(list(found.values())) == repr(["off", True, 10000, 1e-9, "5", 2.0, 10, 1e20])


def test_generated_inputs_do_not_depend_on_the_rest_of_the_suite(tmp_path):
    wanted = texts(plan_of(tmp_path).sizes[-1])
    other = edited(
        *("name: mm", "name: other", "matching.spk", "matching-unrolled.spk", "n: 8,", "n: 6,"),
        *(FILE, "{generator: random, seed: 2}", "count: 3", "count: 5"),
    )
    found = texts(plan_of(tmp_path, other).sizes[-1])
    assert all(found[name] == wanted[name] for name in ("random1_1", "random1_2", "random1_3"))
    assert found["random2_1"] not in wanted.values()


def test_a_generator_gets_its_options(tmp_path):
    entry = "{generator: random, name: empty, options: {density: $n-n$, matched: 0}}"
    text = texts(plan_of(tmp_path, edited(GENERATOR, entry)).sizes[0])["empty0_1"]
    assert "1" not in text.partition("<-")[2]


@pytest.mark.parametrize(
    "template",
    [
        "wt{{ '%d' % n }}",
        "wt{{ '%01d' | format(n) }}",
        "w{{ 't' ~ (2**3 if word == 4 and n < 9 else n*1) }}",
        "wt{% if n == 8 %}8{% else %}10{% endif %}",
    ],
)
def test_templates(tmp_path, template):
    plan = plan_of(tmp_path, edited("wt{{n}}", template))
    assert [size.inputs[0].name for size in plan.sizes[::2]] == ["wt8", "wt10"]


def test_file_names_in_any_language_give_safe_and_distinct_names(tmp_path):
    names = ["Größe 1", "été", "图一", "图二", "-x"]
    for name in names:
        (suite_path(tmp_path).parent / f"{name}.in").write_text("")
    plan = plan_of(tmp_path, edited(FILE, "\n      - ".join(f"{name}.in" for name in names)))
    found = [each.name for each in plan.sizes[0].inputs[:5]]
    assert (found[1], found[4]) == ("ete", "x")
    assert len(set(found)) == 5 and all(name.replace("_", "").isalnum() and name.isascii() for name in found)


def test_a_parameter_that_nothing_uses_is_warned_of(tmp_path, caplog):
    assert plan_of(tmp_path, edited("{n: 10}", "{n: 10, v: 2}")).sizes[-1].size == "n10v2"
    assert "example.yaml:9:20: the program has no parameter 'v'" in caplog.text


TWIN = EXAMPLE[EXAMPLE.index("  - name: mm") : EXAMPLE.index("formats")].replace("name: mm", "name: MM")


@pytest.mark.parametrize(
    ("old", "new", "line", "said"),
    [
        ("{n: 10}", "{n: 10, step: 9}", 9, ["sizes[1].step:", "did you mean 'steps'"]),
        ("{n: 10}", "{n: 10, wrod: 9}", 9, ["sizes[1].wrod:", "did you mean 'word'"]),
        ("{n: 10}", "{N: 10}", 9, ["sizes[1].N:", "did you mean 'n'"]),
        ("{n: 10}", "{n: 10, weight: 1}", 9, ["sizes[1].weight:", "a key of the family"]),
        ("{n: 10}", "{n: 10, ../x: 1}", 9, ["cannot name a parameter"]),
        ("{n: 10}", "{n: 9**9**9}", 9, ["sizes[1].n:", "too large"]),
        ("{n: 10}", "{n: word}", 9, ["sizes[1]:", "circle"]),
        ("{n: 10}", "{n: 8}", 9, ["sizes[1]:", "mm-n8-wt8-stepwise-fixed", "line 8"]),
        ("{n: 10}", "{n: 9}", 12, ["instances[0]:", "no file", "wt9.in", "did you mean 'wt"]),
        ("bits(n)", "bit(n)", 6, ["params.word:", "did you mean 'bits'"]),
        ("{word: bits(n)}", "{}", 3, ["'word' is missing"]),
        ("n**2", "m**2", 8, ["phases.init.last:", "'m'"]),
        ("{first: 307}", "{first: 307, last: 9}", 8, ["phases.main:", "holds no step"]),
        ("steps: auto", "steps: automatic", 10, ["steps:", "auto or observed"]),
        ("steps: 4000", "steps: n-8", 8, ["sizes[0].steps:", "0 is not a step bound"]),
        ("matching.spk", "matchin.spk", 4, ["program:", "did you mean 'matching.spk'"]),
        ("matching.spk", "", 4, ["program:", "no file"]),
        ("problem: matching", "problem: maching", 5, ["problem:", "did you mean 'matching'"]),
        ("problem: matching", "", 13, ["instances[1]:", "needs a problem"]),
        ("generator: random", "generator: randon", 13, ["instances[1]:", "did you mean 'random'"]),
        ("seed: 1", "options: {densty: 1}", 13, ["instances[1]:", "did you mean 'density'"]),
        ("count: 3", "count: 1e9", 11, ["instances:", "12,000,000,012 instances"]),
        (GENERATOR, f"{{name: WT8, file: '{FILE}'}}", 13, ["instances[1]:", "letter case"]),
        ("formats", TWIN + "formats", 21, ["families[1].sizes[0]:", "MM-n8-wt8", "letter case"]),
        ("[fixed, free, planted]", "[free, Free]", 15, ["objectives[1]:", "twice"]),
        ("[fixed, free, planted]", "[planted]\n    weight: 0.5", 16, ["weight:", "takes no weight"]),
        ("steps: auto", "weight: 1/3", 10, ["weight:", "decimal places"]),
        ("[lp.gz, mps.gz]", "[lp.gz, lp]", 16, ["formats[1]:", "twice"]),
        ("- glpsol", "- HiGHS", 19, ["solvers[1]:", "twice"]),
        ("{{n}}", "{{m}}", 12, ["instances[0]:", "no parameter 'm'"]),
        ("{{n}}", "{{n", 12, ["cannot be filled in"]),
        ("{{n}}", "{{n.__class__}}", 12, ["'getattr' is not allowed"]),
        ("{{n}}", "{{range(9)}}", 12, ["'call' is not allowed"]),
        ("{{n}}", "{% for i in 'ab' %}{% endfor %}", 12, ["'for' is not allowed"]),
        ("{{n}}", "{% include 'x' %}", 12, ["'include' is not allowed"]),
        ("{{n}}", "{{9**9**9**9}}", 12, ["too large"]),
        ("{{n}}", "{{'x' * 10**12}}", 12, ["two numbers"]),
        ("{{n}}", "{{'%999999999d' % n}}", 12, ["at most 9 wide"]),
        ("{{n}}", "{{n | center(999999999)}}", 12, ["No filter named 'center'"]),
        ("{{n}}", "{{" + "(" * 400 + "n" + ")" * 400 + "}}", 12, ["nested too deeply"]),
    ],
    ids=lambda value: str(value)[:25],
)
def test_a_refusal_gives_the_file_the_line_the_key_and_the_remedy(tmp_path, old, new, line, said):
    check_refusal(tmp_path, edited(old, new), line, said)


@pytest.mark.parametrize(("size", "count", "said"), [("1e6", 1, "limit"), ("200", 8000, "128 MiB")])
def test_huge_generated_inputs_are_refused_before_they_are_made(tmp_path, size, count, said):
    entry = f"{{n: {size}, objectives: free, instances: {{generator: random, count: {count}}}}}"
    with pytest.raises(InputError, match=said):
        plan_of(tmp_path, edited("{n: 10}", entry))
