"""An archive is someone else's data."""

import gzip
import hashlib
import json
import shutil
import tarfile
from random import Random

import pytest

from sparktope.benchmarking.archive.fetch import fetch
from sparktope.benchmarking.archive.publish import publish
from sparktope.benchmarking.directory.settings import Settings, read_settings
from sparktope.errors import CheckError, InputError, SparktopeError
from tests.benchmarking.archive.samples import MODEL, flipped, members, tree, with_manifest, write_tar


def refused(source, tmp_path, match, kind=InputError):
    """Nothing gets a name, in the target or anywhere near it."""
    before = tree(tmp_path)
    with pytest.raises(kind, match=match):
        fetch(source, tmp_path / "deep" / "out")
    assert {name: data for name, data in tree(tmp_path).items() if "/.incoming/" not in name} == before


def member(name, kind=tarfile.REGTYPE, **fields):
    info = tarfile.TarInfo(name)
    info.type = kind
    for key, value in fields.items():
        setattr(info, key, value)
    return info


@pytest.mark.parametrize(
    ("extra", "reason"),
    [
        (member("odd/../../escaped"), "leads outside"),
        (member("odd\\..\\..\\escaped"), "leads outside"),
        (member("odd/link", tarfile.SYMTYPE, linkname="../odd.tar"), "link or a special"),
        (member("odd/link", tarfile.LNKTYPE, linkname="odd/README.md"), "link or a special"),
        (member("odd/pipe", tarfile.FIFOTYPE), "link or a special"),
        (member("odd/settings.json"), "does not list 'settings.json'"),
        (member("odd/manifest.json"), "twice"),
        (member("beside"), "outside the archive's folder"),
        (member("odd/README.txt", pax_headers={"comment": "x" * 10**5}), "header is too long"),
    ],
)
def test_a_strange_member_is_refused(archive, tmp_path, extra, reason):
    refused(write_tar(archive, members(archive), extra), tmp_path, reason)


def test_an_absolute_path_is_refused(archive, tmp_path):
    refused(write_tar(archive, members(archive), member(f"{tmp_path}/escaped")), tmp_path, "leads outside")


@pytest.mark.parametrize("path", ["../escaped.in", "ABSOLUTE", "settings.json", "inputs/a/b.in", MODEL])
@pytest.mark.parametrize("key", ["input", "solution"])
def test_a_manifest_cannot_choose_its_paths(archive, tmp_path, path, key):
    def redirect(manifest):
        first = manifest["instances"][0]
        (first | first["files"])[key]["path"] = path.replace("ABSOLUTE", f"{tmp_path}/escaped.in")

    write_tar(archive, with_manifest(members(archive), redirect))
    refused(archive, tmp_path, "may not have the file|should match pattern")


def test_names_that_differ_only_in_case_are_refused(archive, tmp_path):
    def double(manifest):
        first = json.dumps(manifest["instances"][0])
        manifest["instances"].append(json.loads(first.replace("odd-m4", "ODD-m4")))

    refused(write_tar(archive, with_manifest(members(archive), double)), tmp_path, "one twice")


def test_an_input_name_too_long_for_a_file_is_refused(archive, tmp_path):
    files = with_manifest(members(archive), lambda manifest: manifest["instances"][0].update(case="a" * 200))
    refused(write_tar(archive, files), tmp_path, "too long a name")


def test_a_file_larger_than_declared_is_refused(archive, tmp_path):
    files = members(archive)
    refused(write_tar(archive, files | {MODEL: files[MODEL] + bytes(9)}), tmp_path, "declares", CheckError)


def test_gzip_content_larger_than_declared_is_refused(archive, tmp_path):
    files = members(archive)
    bomb = files[MODEL] + gzip.compress(bytes(2**20)) * 1000

    def vouch(manifest):
        manifest["instances"][-1]["files"]["mps"] |= {
            "bytes": len(bomb),
            "sha256": hashlib.sha256(bomb).hexdigest(),
        }

    write_tar(archive, with_manifest(files | {MODEL: bomb}, vouch))
    refused(archive, tmp_path, "uncompressed content differs", CheckError)


def test_a_declared_size_beyond_the_disk_is_refused_before_any_download(archive, site, tmp_path):
    def inflate(manifest):
        manifest["instances"][0]["files"]["mps"]["bytes"] = 2**60

    publish(archive, tmp_path / "www")
    for name, data in with_manifest(members(archive), inflate).items():
        (tmp_path / "www" / name).write_bytes(data)
    refused(f"{site.url}/www/", tmp_path, "disk space")
    assert [each.path for each in site.requests] == ["/www/archive.json", "/www/manifest.json"]


def test_a_link_in_a_published_directory_is_refused(archive, tmp_path):
    publish(archive, tmp_path / "www")
    (tmp_path / "www" / MODEL).rename(tmp_path / "elsewhere")
    (tmp_path / "www" / MODEL).symlink_to(tmp_path / "elsewhere")
    refused(tmp_path / "www", tmp_path, "a link")


def test_no_command_and_no_page_is_taken_from_the_publisher(built, archive, tmp_path):
    publish(archive, tmp_path / "www")
    shutil.copy(built / "settings.json", tmp_path / "www")
    (tmp_path / "www" / "index.html").write_text("<script></script>")
    assert read_settings(tmp_path / "www").solvers[1].command
    fetch(tmp_path / "www", tmp_path / "out")
    assert read_settings(tmp_path / "out") == Settings()
    assert tree(tmp_path / "out") == members(archive)


def test_a_newer_format_asks_for_an_upgrade(archive, tmp_path):
    write_tar(archive, members(archive) | {"archive.json": b'{"format": 2, "novelty": 1}'})
    refused(archive, tmp_path, "upgrade sparktope")


def test_an_archive_tarred_again_by_hand_is_read(archive, tmp_path):
    publish(archive, tmp_path / "www")
    with tarfile.open(tmp_path / "again.tgz", "w:gz") as tar:
        tar.add(tmp_path / "www", ".")
    fetch(tmp_path / "again.tgz", tmp_path / "out")
    assert tree(tmp_path / "out") == members(archive)


@pytest.mark.parametrize("compress", [bytes, gzip.compress])
def test_damage_anywhere_gives_the_right_files_or_a_clear_error(archive, tmp_path, compress):
    good, data, random = members(archive), compress(archive.read_bytes()), Random(1)
    errors = 0
    for attempt in range(40):
        position = random.randrange(len(data) if attempt % 3 else 3000)
        archive.write_bytes(flipped(data, position) if attempt % 4 else data[:position])
        try:
            fetch(archive, tmp_path / str(attempt))
        except SparktopeError:
            errors += 1
            assert not (tmp_path / str(attempt) / "manifest.json").exists()
        else:
            assert tree(tmp_path / str(attempt)) == good
    assert errors > 20
