import gzip
import hashlib
import os
import re
import shutil
import tarfile

import pytest
import yaml

from sparktope.benchmarking.archive.contents import Contents, Index, Location
from sparktope.benchmarking.archive.documents import documents
from sparktope.benchmarking.archive.fetch import fetch
from sparktope.benchmarking.archive.pack import pack
from sparktope.benchmarking.directory.manifest import Bound, File, Instance, Manifest, Output, read_manifest
from sparktope.benchmarking.directory.verify import verify
from sparktope.errors import CheckError, InputError
from sparktope.shipped_files import shipped_root
from tests.benchmarking.archive.samples import (
    MODEL,
    ONE,
    flipped,
    members,
    packed_suite,
    tree,
    with_manifest,
    write_tar,
)


def test_an_archive_has_miplibs_shape_and_nothing_local(built, tmp_path):
    copy = shutil.copytree(built, tmp_path / "copy")
    (copy / "results.jsonl").write_text("{}\n")
    assert (copy / "settings.json").is_file()
    pack(copy, tmp_path / "a.tar")
    files = members(tmp_path / "a.tar")
    assert {name for name in files if "/" not in name} == {
        *("archive.json", "manifest.json", "odd.solu", "odd.test"),
        *("README.md", "index.html", "CITATION.cff", "SHA256SUMS"),
    }
    sums = dict(reversed(line.split("  ")) for line in files.pop("SHA256SUMS").decode().splitlines())
    assert sums == {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    assert MODEL in files["odd.test"].decode().split()
    instance = read_manifest(built).instance(ONE)
    assert f"=opt= {ONE} {instance.optimum}\n" in files["odd.solu"].decode()
    row = files["index.html"].decode().split(f"<td>{ONE}</td>")[1].split("</tr>")[0]
    assert all(text in row for text in (f">{instance.rows:,}<", f">{instance.optimum}<", f'href="{MODEL}"'))
    citation = yaml.safe_load(files["CITATION.cff"])
    assert (citation["title"], citation["license"], citation["version"]) == (
        "Odd counts",
        "CC-BY-4.0",
        "1.10",
    )


@pytest.mark.parametrize("name", ["a.tar", "a.tar.gz"])
@pytest.mark.parametrize("recipe", [False, True])
def test_packing_twice_gives_the_same_bytes(built, tmp_path, name, recipe):
    pack(built, tmp_path / name, recipe=recipe)
    moved = shutil.copytree(built, tmp_path / "élan vital")
    for path in moved.rglob("*"):
        os.utime(path, (1, 1))
    pack(moved, tmp_path / "again" / f"other-{name}", recipe=recipe)
    data = (tmp_path / name).read_bytes()
    assert (tmp_path / "again" / f"other-{name}").read_bytes() == data
    assert name.endswith(".tar") or data[4:8] == bytes(4)  # gzip's time stamp
    with tarfile.open(tmp_path / name) as tar:
        assert {(each.mtime, each.uid, each.uname) for each in tar} == {(0, 0, "")}


def test_a_plain_directory_of_one_format_is_packed_gzipped(tmp_path):
    archive = packed_suite(tmp_path / "plain", formats="lp", formulations="circuit")
    plain = (tmp_path / f"plain/built/instances/{ONE}.lp").read_bytes()
    assert gzip.decompress(members(archive)[f"instances/{ONE}.lp.gz"]) == plain
    fetch(archive, tmp_path / "out")
    assert len(verify(tmp_path / "out")) == 4
    assert not list(archive.parent.glob(".*"))


def test_a_damaged_directory_is_not_packed(built, tmp_path):
    copy = shutil.copytree(built, tmp_path / "copy")
    (copy / MODEL).write_bytes(flipped((copy / MODEL).read_bytes(), 50))
    with pytest.raises(CheckError, match=ONE):
        pack(copy, tmp_path / "out" / "a.tar")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", ["a.zip", ".", "manifest.json", MODEL])
def test_a_misleading_or_destructive_name_is_refused(built, name):
    before = tree(built)
    with pytest.raises(InputError, match=r"call it odd\.tar"):
        pack(built, built / name)
    assert tree(built) == before


def test_the_pages_show_grades_and_amplification(built):
    manifest = read_manifest(built)
    changes = [
        {"objective": "graded", "grade": 12, "amplification_bits": 11.91},
        {"amplification_bits": 3.0},
        {"amplification_bits": None},
    ]
    instances = tuple(
        each.model_copy(update=new) for each, new in zip(manifest.instances, changes, strict=False)
    )
    pages = documents(Contents(manifest.model_copy(update={"instances": instances})))
    assert b"| Amplification | 3.0 to 12.0 bits, and unknown for 1 |\n| Grades | 12 |" in pages["README.md"]
    cells = re.findall(r'>([^<]*)</td>\n<td class="number">([^<]*)</td>\n<td>', pages["index.html"].decode())
    assert cells == [("12", "12.0"), ("", "3.0"), ("", "unknown")]


def test_metadata_stays_text(tmp_path):
    metadata = "metadata: {title: '<script>x</script> | [a](b)', creators: {name: '<b>Group', orcid: '1'}}"
    files = members(packed_suite(tmp_path, inputs=1, formulations="circuit", metadata=metadata))
    for page in ("index.html", "README.md"):
        assert b"<script>" not in files[page] and b"<b>" not in files[page]
        assert b"&lt;script&gt;" in files[page]
    assert rb"\| \[a\](b)" in files["README.md"]


def test_a_recipe_is_small_and_gives_the_same_directory_as_the_full_archive(built, archive, tmp_path):
    pack(built, tmp_path / "recipe.tgz", recipe=True)
    assert (tmp_path / "recipe.tgz").stat().st_size < 8000
    assert not [name for name in members(tmp_path / "recipe.tgz") if name.endswith(".gz")]
    fetch(tmp_path / "recipe.tgz", tmp_path / "made")
    fetch(archive, tmp_path / "copied")
    assert tree(tmp_path / "made") == tree(tmp_path / "copied")
    assert len(verify(tmp_path / "made")) == 8


def test_a_recipe_does_not_depend_on_compression(tmp_path):
    plain, gzipped = (
        packed_suite(tmp_path / each, recipe=True, formats=each, formulations="circuit")
        for each in ("mps", "mps.gz")
    )
    assert plain.read_bytes() == gzipped.read_bytes()
    assert fetch(plain, tmp_path / "out", only=ONE).names() == [ONE]
    before = (tmp_path / "out" / MODEL).stat().st_ino
    fetch(plain, tmp_path / "out")
    assert (tmp_path / "out" / MODEL).stat().st_ino == before
    assert len(verify(tmp_path / "out")) == 4


def test_a_recipe_that_this_version_makes_otherwise_names_its_maker(built, tmp_path):
    def drift(manifest):
        manifest["generator"] = "0.0.7"
        manifest["instances"][-1]["files"]["mps"]["content_sha256"] = "0" * 64

    pack(built, tmp_path / "recipe.tar", recipe=True)
    old = write_tar(tmp_path / "old.tar", with_manifest(members(tmp_path / "recipe.tar"), drift))
    with pytest.raises(CheckError, match=rf"made by Sparktope 0\.0\.7.*does not generate the {ONE}"):
        fetch(old, tmp_path / "out")
    assert [path.name for path in (tmp_path / "out").iterdir()] == [".incoming"]


def test_the_manual_names_every_stored_field():
    manual = (shipped_root() / "docs" / "archives.md").read_text()
    models = (Manifest, Instance, Bound, Output, File, Index, Location)
    assert [key for model in models for key in model.model_fields if f"`{key}`" not in manual] == []
