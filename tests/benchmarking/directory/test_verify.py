import gzip
import hashlib
import json
import re
import subprocess
import sys

import pytest

from sparktope.benchmarking.directory.verify import verify
from sparktope.cli.main import bench
from sparktope.errors import CheckError, InputError
from tests.benchmarking.building.built import build_suite


@pytest.fixture(params=["stepwise", "circuit"])
def out(tmp_path, request):
    build_suite(tmp_path, ("stepwise, circuit", request.param), (", even.in", ""))
    return tmp_path / "out"


def tamper(out, role, change, objective="free", **claims):
    """Change a file's text, and make the manifest's hashes and other claims agree with it."""
    manifest = json.loads((out / "manifest.json").read_text())
    [instance] = [each for each in manifest["instances"] if each["objective"] == objective]
    path = out / instance["files"][role]["path"]
    old = (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode()
    content = change(old).encode()
    assert content != old.encode() or claims
    path.write_bytes(stored := gzip.compress(content) if path.suffix == ".gz" else content)
    instance["files"][role] |= {"sha256": hashlib.sha256(stored).hexdigest(), "bytes": len(stored)}
    instance["files"][role] |= {
        "content_sha256": hashlib.sha256(content).hexdigest(),
        "content_bytes": len(content),
    }
    instance |= claims
    (out / "manifest.json").write_text(json.dumps(manifest))


def test_a_changed_byte_exits_1_and_names_the_file(out, capsys):
    path = next(out.glob("instances/*free.lp"))
    path.write_bytes(path.read_bytes().replace(b"-x", b"+x", 1))
    assert bench(["verify", str(out)]) == 1
    assert f"{path}: this file's SHA-256 differs" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("role", "pattern", "new"), [("lp", r" -x0\b", " +9 x0"), ("mps", r"( x0 r\d+) -?1", r"\1 9")]
)
def test_a_changed_coefficient_names_its_row(out, role, pattern, new):
    tamper(out, role, lambda text: re.sub(pattern, new, text, count=1))
    with pytest.raises(CheckError, match=r"the reference violates row r\d+"):
        verify(out)


def test_a_changed_coefficient_that_leaves_the_optimum_alone_is_still_caught(out):
    failures = set()
    text = next(out.glob("instances/*free.lp")).read_text()
    for match in list(re.finditer(r" -x", text))[-25:]:
        tamper(out, "lp", lambda _, m=match: text[: m.start()] + " -2 x" + text[m.end() :])
        with pytest.raises(CheckError) as caught:
            verify(out, only="*free")
        failures.add(caught.value.message.split(" is ")[0])
    assert "the rows' fingerprint" in failures


def test_removed_rows_name_the_unpinned_column(out):
    last = json.loads((out / "manifest.json").read_text())["instances"][0]["columns"] - 1
    tamper(out, "lp", lambda text: re.sub(rf".* [-+]x{last} <?= .*\n", "", text))
    with pytest.raises(CheckError, match=f"no row pins column x{last}"):
        verify(out)


def test_a_wrong_reference_names_a_row(out):
    tamper(out, "solution", lambda text: text[: text.rindex("x")])
    with pytest.raises(CheckError, match=r"the reference violates row r\d+"):
        verify(out)


@pytest.mark.parametrize("role", ["lp", "mps"])
@pytest.mark.parametrize("share", [0.5, 0.98])
def test_a_file_cut_between_lines_is_refused(out, role, share):
    tamper(out, role, lambda text: text[: text.rindex("\n", 0, int(share * len(text))) + 1])
    with pytest.raises(CheckError, match="cut off"):
        verify(out)


@pytest.mark.parametrize(
    ("role", "objective", "change", "claims", "message"),
    [
        ("lp", "free", lambda text: text.replace("-1 x1 ", "+0 x1 "), {}, "does not hold column x1"),
        ("lp", "fixed", lambda text: text.replace(" x2 = 1", " x2 = 0"), {}, "x2 is fixed to a value"),
        ("dual", "planted", lambda text: re.sub(r"(x0 -)\d", r"\g<1>9", text), {}, "cost of column x0"),
        ("solution", "free", lambda text: text.replace("-3", "-4", 1), {}, "the objective value is -4"),
        ("lp", "free", str, {"optimum": -4}, "the optimum is -3"),
        ("lp", "free", str, {"outputs": {"count": 2, "w": 1}}, "the output is"),
    ],
)
def test_every_claim_is_checked(out, role, objective, change, claims, message):
    tamper(out, role, change, objective, **claims)
    with pytest.raises(CheckError, match=message):
        verify(out)


def test_a_heading_must_have_a_line_of_its_own(out):
    tamper(out, "lp", lambda text: text.replace("\nSubject To", "Subject To"))
    with pytest.raises(CheckError, match="expected 'Subject To'"):
        verify(out)


def test_an_output_needs_the_shape_of_its_kind(out):
    tamper(out, "lp", str, output_columns=[{"name": "count", "kind": "int", "shape": []}])
    with pytest.raises(InputError, match="not a shape for the kind 'int'"):
        verify(out)


def test_the_list_of_optima_is_checked(out):
    (out / "toy.solu").write_text((out / "toy.solu").read_text().replace("-3", "-2"))
    with pytest.raises(CheckError, match=r"toy\.solu"):
        verify(out)


def test_the_compiler_is_not_used(tmp_path):
    build_suite(tmp_path)
    code = "import sys; from sparktope.cli.main import bench; bench(sys.argv[1:]); print(*sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", code, "verify", tmp_path / "out"], text=True)
    assert "verified 12 LPs" in printed
    assert not re.search(r"sparktope\.(lang|asm|formulations)", printed)
