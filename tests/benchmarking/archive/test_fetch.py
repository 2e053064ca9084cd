"""Fetching from a real web server, well and badly behaved."""

import time
from dataclasses import replace

import pytest

from sparktope.benchmarking.archive import addresses
from sparktope.benchmarking.archive.fetch import fetch
from sparktope.benchmarking.archive.pack import pack
from sparktope.benchmarking.archive.publish import publish
from sparktope.benchmarking.archive.receive import open_staging
from sparktope.benchmarking.archive.web import ATTEMPTS, LONGEST_WAIT
from sparktope.benchmarking.directory.manifest import read_manifest
from sparktope.benchmarking.directory.verify import verify
from sparktope.errors import CheckError, InputError
from tests.benchmarking.archive.samples import MODEL, ONE, flipped, members, packed_suite, tree
from tests.benchmarking.archive.servers import ERROR_PAGE, alter, cut, lose_reply, refuse


@pytest.fixture
def www(site, archive, tmp_path):
    publish(archive, tmp_path / "www")
    return f"{site.url}/www/"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "résultats 1"


def named(directory):
    return [name for name in tree(directory) if not name.startswith(".incoming/")]


@pytest.mark.parametrize(
    "path", ["www", "www/", "www/index.html", "www/manifest.json", "odd.tar", "odd.tar?download=1"]
)
def test_every_way_to_name_the_source_gives_the_archive(site, www, archive, out, path):
    fetch(f"{site.url}/{path}", out)
    assert tree(out) == members(archive)


def test_only_downloads_just_those_instances_and_a_later_fetch_adds_to_them(site, www, archive, built, out):
    assert fetch(www, out, only=ONE).names() == [ONE]
    needed = [
        "archive.json",
        "manifest.json",
        *(file.path for file in read_manifest(built).instance(ONE).all_files()),
    ]
    assert sorted(each.path.removeprefix("/www/") for each in site.requests) == sorted(needed)
    assert len(verify(out)) == 1
    assert fetch(www, out, only="*-in0-stepwise-*").names()[1:] == ["odd-m4-in0-stepwise-planted", ONE]
    assert len(verify(out)) == 3
    fetch(www, out)
    assert tree(out) == members(archive)
    assert len(site.seen(MODEL)) == 1


@pytest.mark.parametrize("honours_range", [True, False])
def test_only_reads_just_parts_of_a_remote_tar(site, archive, out, honours_range):
    site.honours_range = honours_range
    fetch(f"{site.url}/odd.tar", out, only=ONE)
    assert [each.name for each in verify(out)] == [ONE]
    if honours_range:
        assert sum(each.sent for each in site.requests) < archive.stat().st_size / 3


def test_only_works_on_a_gzipped_remote_tar_too(site, built, tmp_path, out):
    pack(built, tmp_path / "odd.tgz")
    assert fetch(f"{site.url}/odd.tgz", out, only=ONE).names() == [ONE]
    assert not (out / ".incoming").exists()


@pytest.mark.parametrize("honours_range", [True, False])
@pytest.mark.parametrize("has_length", [True, False])
def test_a_dropped_connection_is_resumed(site, www, archive, out, honours_range, has_length):
    site.honours_range = honours_range
    site.fail(MODEL, cut(100, has_length=has_length))
    fetch(www, out)
    assert tree(out) == members(archive)
    assert [each.headers["Range"] for each in site.seen(MODEL)] == [None, "bytes=100-"]


@pytest.mark.parametrize(("source", "file"), [("www/", MODEL), ("odd.tar", "odd.tar")])
def test_a_later_command_resumes_where_the_last_gave_up(site, www, archive, out, source, file):
    site.fail(file, cut(100))
    site.fail(file, lose_reply, times=ATTEMPTS)
    with pytest.raises(InputError, match=f"tried {ATTEMPTS} times"):
        fetch(f"{site.url}/{source}", out)
    assert named(out) == []
    site.requests.clear()
    fetch(f"{site.url}/{source}", out)
    assert tree(out) == members(archive)
    assert site.seen(file)[0].headers["Range"] == "bytes=100-"
    assert not site.seen("stepwise")


def test_a_server_that_always_drops_at_the_same_place_is_given_up_on(site, www, out):
    site.honours_range = False
    site.fail(MODEL, cut(100), times=100)
    with pytest.raises(InputError, match="broke off"):
        fetch(www, out)
    assert len(site.seen(MODEL)) == ATTEMPTS


def test_429_and_5xx_are_retried_after_the_wait_that_the_server_asks_for(site, www, archive, out, waits):
    site.fail(MODEL, refuse(502))
    site.fail(MODEL, refuse(429, Retry_After="7"))
    site.fail(MODEL, refuse(429, X_RateLimit_Reset=str(int(time.time()) + 10**6)))
    site.fail(MODEL, refuse(503, Retry_After="soon"))
    fetch(www, out)
    assert tree(out) == members(archive)
    assert waits == [0.5, 7, LONGEST_WAIT, 4]


@pytest.mark.parametrize(("status", "tries"), [(500, ATTEMPTS), (404, 1), (403, 1)])
def test_retries_have_a_bound_and_a_failure_leaves_nothing(site, www, out, status, tries):
    site.fail("GET", refuse(status), times=100)
    with pytest.raises(InputError, match=f"answered {status}") as caught:
        fetch(www.replace("//", "//user:hidden@"), out)
    assert len(site.requests) == tries
    assert "<html" not in str(caught.value) and "hidden" not in str(caught.value)
    assert not out.exists()


def test_a_byte_corrupted_once_is_fetched_again(site, www, archive, out):
    site.fail(MODEL, alter(lambda body: flipped(body, 99)))
    fetch(www, out)
    assert tree(out) == members(archive)


@pytest.mark.parametrize(
    ("file", "change", "reason"),
    [
        (MODEL, lambda body: flipped(body, 99), "SHA-256 differs"),
        (MODEL, lambda body: body[:-1], "bytes, but the manifest says"),
        (MODEL, lambda body: body + bytes(10**6), "larger than"),
        (MODEL, lambda body: ERROR_PAGE, "web page"),
        ("manifest.json", lambda body: body.replace(b"Odd counts", b"Odd mounts"), "SHA-256 differs"),
        ("archive.json", lambda body: ERROR_PAGE, "web page"),
    ],
)
def test_a_bad_file_is_named_and_never_gets_its_name(site, www, archive, out, file, change, reason):
    site.fail(file, alter(change), times=2)
    with pytest.raises((CheckError, InputError), match=f"{www}{file}: .*{reason}"):
        fetch(www, out)
    assert named(out) == []
    site.faults.clear()
    fetch(www, out)
    assert tree(out) == members(archive)


@pytest.mark.parametrize("change", [lambda body: ERROR_PAGE, lambda body: flipped(body, 3000)])
def test_a_bad_copy_of_a_tar_is_not_kept(site, archive, out, change):
    site.fail("odd.tar", alter(change))
    with pytest.raises((CheckError, InputError), match=r"odd\.tar"):
        fetch(f"{site.url}/odd.tar", out)
    assert not out.exists()


def test_gz_files_labelled_as_an_encoding_arrive_as_stored(site, www, archive, out):
    site.fail(MODEL, lambda request, answer: replace(answer(request), headers={"Content-Encoding": "gzip"}))
    fetch(www, out)
    assert tree(out) == members(archive)


def test_a_damaged_file_is_mended_and_results_are_kept(site, www, archive, out):
    fetch(www, out)
    (out / MODEL).write_bytes(b"")
    (out / "results.jsonl").write_bytes(b"mine")
    site.requests.clear()
    fetch(www, out)
    assert tree(out) == members(archive) | {"results.jsonl": b"mine"}
    assert len(site.requests) == 3


def test_an_instance_that_the_user_deleted_leaves_the_manifest(archive, out):
    fetch(archive, out, only="*-circuit-planted")
    for path in (out / "instances").glob("*-in0-*"):
        path.unlink()
    assert fetch(archive, out, only=ONE).names() == [ONE]


def test_a_mistaken_glob_does_not_cost_the_download(site, built, tmp_path, out):
    pack(built, tmp_path / "odd.tgz")
    with pytest.raises(InputError, match="no instance matches"):
        fetch(f"{site.url}/odd.tgz", out, only="even*")
    site.requests.clear()
    fetch(f"{site.url}/odd.tgz", out)
    assert site.requests[0].headers["Range"] == f"bytes={(tmp_path / 'odd.tgz').stat().st_size}-"


def test_a_new_version_replaces_the_old_but_is_never_mixed_with_it(archive, tmp_path, out):
    fetch(archive, out)
    newer = packed_suite(tmp_path / "newer", formats="mps.gz", formulations="circuit", metadata="")
    with pytest.raises(InputError, match="another version"):
        fetch(newer, out, only=ONE)
    assert tree(out) == members(archive)
    fetch(newer, out)
    assert tree(out) == members(newer)


@pytest.mark.parametrize("command", [fetch, publish])
@pytest.mark.parametrize(
    "name", ["index.html", "archive.json", "manifest.json", MODEL, ".incoming/a", ".incoming"]
)
def test_the_users_own_files_are_never_overwritten(archive, out, command, name):
    (out / name).parent.mkdir(parents=True)
    (out / name).write_bytes(b'{"format": 1}')
    with pytest.raises(InputError, match=r"this file would be overwritten|\.incoming: this is in the way"):
        command(archive, out)
    assert tree(out) == {name: b'{"format": 1}'}


@pytest.mark.parametrize("name", ["README.md", "CITATION.cff", MODEL])
def test_a_later_fetch_keeps_what_the_user_has_added_or_rewritten(archive, out, name):
    fetch(archive, out, only="*-in0-*")
    (out / name).write_bytes(b"mine")
    before = tree(out)
    with pytest.raises(InputError, match=f"{name}: this file would be overwritten"):
        fetch(archive, out)
    assert tree(out) == before


def test_a_citation_that_the_user_added_stays(tmp_path, out):
    bare = packed_suite(tmp_path / "bare", inputs=1, formulations="circuit", metadata="")
    fetch(bare, out)
    (out / "CITATION.cff").write_bytes(b"mine")
    fetch(bare, out)
    assert tree(out) == members(bare) | {"CITATION.cff": b"mine"}


def test_a_fetch_that_was_stopped_while_naming_the_files_is_finished(archive, out):
    fetch(archive, out)
    for name in ("manifest.json", "SHA256SUMS"):
        (out / name).unlink()
    fetch(archive, out)
    assert tree(out) == members(archive)


def test_two_commands_do_not_write_one_directory(archive, out):
    with open_staging(out), pytest.raises(InputError, match="another command"):
        fetch(archive, out)


def test_a_published_recipe_stays_a_recipe_until_it_is_fetched(site, built, archive, tmp_path, out):
    pack(built, tmp_path / "recipe.tgz", recipe=True)
    publish(tmp_path / "recipe.tgz", tmp_path / "www")
    assert tree(tmp_path / "www") == members(tmp_path / "recipe.tgz")
    fetch(f"{site.url}/www", out)
    assert tree(out) == members(archive)


@pytest.mark.parametrize(
    ("text", "record"),
    [
        ("10.5281/zenodo.12", (addresses.ZENODO, 12)),
        ("doi:10.5072/ZENODO.12", (addresses.SANDBOX, 12)),
        ("https://doi.org/10.5281/zenodo.12", (addresses.ZENODO, 12)),
        ("https://zenodo.org/records/12?preview=1", (addresses.ZENODO, 12)),
        ("https://sandbox.zenodo.org/record/12/", (addresses.SANDBOX, 12)),
        ("https://zenodo.org/api/records/12", (addresses.ZENODO, 12)),
        ("zenodo:12", (addresses.ZENODO, 12)),
        ("https://zenodo.org/records/12/files/odd.tar", None),
        ("odd.tar", None),
    ],
)
def test_records_are_recognised_from_the_text_alone(text, record):
    assert addresses.zenodo_record(text) == record


def test_other_dois_and_schemes_are_refused_from_the_text_alone():
    with pytest.raises(InputError, match="not a Zenodo DOI"):
        addresses.zenodo_record("10.1000/182")
    with pytest.raises(InputError, match="not supported"):
        addresses.is_url("ftp://127.0.0.1/odd.tar")
    with pytest.raises(InputError, match="no host"):
        addresses.is_url("http://")
