"""The theorem, from outside: a solver pushes each column of an LP as far from the reference as it can."""

import json

import highspy
import numpy as np
import pytest

from sparktope import CheckError, InputError, ModelOptions, build, compile_program, read_manifest, verify
from sparktope.benchmarking.directory.instance_files import read_reference
from sparktope.cli.main import sparktope
from sparktope.staircase.rows import Row
from tests.benchmarking.building.built import build_suite, write_suite
from tests.staircase import twins

GRADED = ("planted]", "planted, graded]\n    grades: [2, 4]")


@pytest.fixture(scope="module")
def directory(tmp_path_factory):
    folder = tmp_path_factory.mktemp("theorem")
    (folder / "parity.spk").write_text(
        "input array p[$m$] output bool w bool a bool b\n"
        "a <- p[0] xor p[1]  b <- a xor p[2]  a <- a xor b xor p[0] and p[2]\n"
        "if p[1] then b <- a and b endif  return w @ a xor b"
    )
    build_suite(folder, GRADED, (", even.in", ""))
    return folder / "out"


def read(directory, instance):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(directory / instance.files["lp"].path))
    return highs, highs.getLp(), read_reference(directory, instance)


def furthest(directory, instance, epsilon):
    """Over points in the box whose rows, both sides of each equation, and cost are right to epsilon."""
    highs, lp, reference = read(directory, instance)
    columns, distances = np.arange(instance.columns), []
    for row, (lower, upper) in enumerate(zip(lp.row_lower_, lp.row_upper_, strict=True)):
        highs.changeRowBounds(row, lower - epsilon, upper + epsilon)
    highs.addRow(-np.inf, instance.optimum + epsilon, len(columns), columns, np.array(lp.col_cost_))
    for column in columns:
        highs.changeColsCost(len(columns), columns, (columns == column) * (2 * reference - 1))
        highs.run()
        assert highs.getModelStatus().name == "kOptimal"
        distances.append(abs(highs.getSolution().col_value[column] - reference[column]))
    return max(distances)


@pytest.mark.parametrize("objective", ["fixed", "free", "planted", "graded2", "graded4"])
@pytest.mark.parametrize("formulation", ["stepwise", "circuit"])
def test_no_column_strays_beyond_the_amplification(directory, formulation, objective):
    instance = read_manifest(directory).instance(f"par-m3-odd-{formulation}-{objective}")
    epsilon = 0.25 / 2**instance.amplification_bits
    assert epsilon > 1e-5  # far above the solver's own tolerance
    assert epsilon / 20 < furthest(directory, instance, epsilon) <= 0.25 + 1e-6


@pytest.mark.parametrize("terms", [slice(1, None), slice(-1)], ids=["first", "last"])
@pytest.mark.parametrize("formulation", ["stepwise", "circuit"])
def test_a_sweep_that_dropped_a_term_would_be_caught(directory, formulation, terms):
    instance = read_manifest(directory).instance(f"par-m3-odd-{formulation}-free")
    _, lp, reference = read(directory, instance)
    rows = [Row([], upper, lower == upper) for lower, upper in zip(lp.row_lower_, lp.row_upper_, strict=True)]
    starts, indices, values = lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_
    for column in range(instance.columns):
        for entry in range(starts[column], starts[column + 1]):
            rows[indices[entry]].terms.append((column, int(values[entry])))
    right, wrong = (max(twins.sweep(rows, reference, 3, terms=each)[0]) for each in (slice(None), terms))
    assert 2**instance.amplification_bits == pytest.approx(right, rel=1e-6)
    assert furthest(directory, instance, 0.25 / wrong) > 0.25 + 1e-6


def test_the_figures_of_the_standard_suite(tmp_path):
    names = {
        "ms-m5-ms5-stepwise-free": 64.1,
        "ms-m10-ms10-circuit-free": 14.0,
        "mm-n6-triangles0_1-circuit-free": 142.7,
    }
    for name, bits in names.items():
        assert round(build("standard", tmp_path, only=name).instance(name).amplification_bits, 1) == bits


def test_grades_share_their_rows_and_are_verified(directory):
    instances = [each for each in verify(directory) if each.formulation == "stepwise"]
    assert len({each.fingerprint for each in instances}) == 1
    assert [(each.grade, each.amplification_bits) for each in instances[3:]] == [(2, 2), (4, 4)]


@pytest.mark.parametrize(
    ("index", "change", "message"),
    [
        (1, {"amplification_bits": 1.5}, "the amplification in bits is"),
        (2, {"amplification_bits": 1.5}, "the amplification in bits is"),
        (4, {"grade": 1}, "not 1 or fewer"),
        (4, {"amplification_bits": None}, "not 4 or fewer"),
    ],
)
def test_verify_refuses_a_false_amplification(tmp_path, index, change, message):
    build_suite(tmp_path, GRADED, only="*-odd-stepwise-*")
    manifest = json.loads((tmp_path / "out/manifest.json").read_text())
    manifest["instances"][index] |= change
    (tmp_path / "out/manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(CheckError, match=message):
        verify(tmp_path / "out")


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ([GRADED, ("[2, 4]", "[0]")], "grades.0.: 0 is not a grade"),
        ([GRADED, ("[2, 4]", "[8, 61]")], "grades.1.: 61 is not a grade"),
        ([GRADED, ("[2, 4]", "[8, 8]")], "8 is given twice"),
        ([GRADED, (", graded", "")], "only the graded objective has grades"),
        ([("{m: 3}", "{m: 3, grades: [4, 8]}")], "only the graded objective has grades"),
        ([("{m: 3}", "{m: 3, grades: 4}")], "only the graded objective has grades"),
        ([("[fixed, free, planted]", "graded\n    weight: 1/4")], "the graded objective takes no weight"),
    ],
)
def test_mistaken_grades(tmp_path, edits, message):
    with pytest.raises(InputError, match=message):
        build_suite(tmp_path, *edits)


def test_a_size_gives_grades_again_or_has_a_parameter_of_that_name(tmp_path):
    sizes = "{m: 3, objectives: graded, grades: [m, 9]}, {grades: 100, m: grades-97, objectives: free}"
    manifest = build_suite(tmp_path, ("{m: 3}", sizes), only="*-odd-circuit-*")
    assert manifest.names() == [
        "par-m3-odd-circuit-graded3",
        "par-m3-odd-circuit-graded9",
        "par-grades100m3-odd-circuit-free",
    ]


def test_compile_takes_a_grade(tmp_path, capsys):
    write_suite(tmp_path)
    files, output = [str(tmp_path / "parity.spk"), str(tmp_path / "odd.in")], str(tmp_path / "a.lp")
    assert sparktope(["compile", *files, "-p", "m=3", "word=2", "-o", output, "--grade", "5", "--json"]) == 0
    assert json.loads(capsys.readouterr().out).items() >= {"grade": 5, "amplification_bits": 5}.items()
    assert compile_program(*files, {"m": 3, "word": 2}, output, ModelOptions(objective="graded")).grade == 16
    for options in (
        {"grade": 8},
        {"objective": "graded", "grade": 61},
        {"objective": "graded", "weight": 0.5},
    ):
        with pytest.raises(InputError):
            ModelOptions(**options)
