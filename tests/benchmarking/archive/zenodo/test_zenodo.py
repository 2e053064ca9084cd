"""Publishing to stand-ins for Zenodo. No test reaches the service itself."""

import json
import logging
from dataclasses import replace

import pytest

from sparktope.benchmarking.archive.fetch import fetch
from sparktope.benchmarking.archive.publish import publish
from sparktope.benchmarking.archive.web import ATTEMPTS
from sparktope.benchmarking.archive.zenodo import deposit
from sparktope.benchmarking.archive.zenodo.api import Zenodo
from sparktope.benchmarking.directory.verify import verify
from sparktope.errors import CheckError, InputError
from tests.benchmarking.archive.samples import MODEL, ONE, flipped, members, packed_suite, tree, write_tar
from tests.benchmarking.archive.servers import alter, cut, lose_reply, refuse
from tests.benchmarking.archive.zenodo.fake_zenodo import TOKEN, Record, error

UPLOAD = f"PUT .*{ONE}.mps.gz"


def test_it_stops_at_a_draft_and_releases_that_draft_when_asked(zenodo, archive, tmp_path, caplog):
    draft = publish(archive, zenodo.url)
    assert (draft.is_draft, draft.doi, zenodo.published()) == (True, None, [])
    assert "Gurobi" in caplog.text
    zenodo.requests.clear()
    record = publish(archive, zenodo.api, release=True)
    assert (record.is_draft, record.record, record.doi) == (
        False,
        draft.record,
        f"10.5072/zenodo.{draft.record}",
    )
    assert not zenodo.seen("bucket")
    [stored] = zenodo.records.values()
    assert (stored.metadata["title"], stored.metadata["license"]) == ("Odd counts", "cc-by-4.0")
    assert stored.files[f"{ONE}.mps.gz"] == members(archive)[MODEL]
    assert f"  {ONE}.mps.gz\n".encode() in stored.files["SHA256SUMS"]
    assert publish(archive, zenodo.api, release=True) == record

    zenodo.requests.clear()
    fetch(record.doi, tmp_path / "out", zenodo=zenodo.api)
    assert tree(tmp_path / "out") == members(archive)
    assert not any(each.headers["Authorization"] for each in zenodo.requests)


def test_only_downloads_just_those_files(zenodo, archive, tmp_path):
    record = publish(archive, zenodo.api, release=True)
    fetch(record.location, tmp_path / "out", only=ONE)
    assert len(verify(tmp_path / "out")) == 1
    assert len(zenodo.seen("GET .*/odd-m4")) == len(zenodo.seen(f"GET .*/{ONE}")) == 4


@pytest.mark.parametrize(("inputs", "bundle"), [(15, f"{ONE}.tar"), (50, "part-91.tar")])
def test_more_than_100_files_are_bundled_and_still_fetched_one_by_one(zenodo, tmp_path, inputs, bundle):
    archive = packed_suite(tmp_path / "many", inputs=inputs, formulations="circuit")
    assert len(members(archive)) > 100
    record = publish(archive, zenodo.api, release=True)
    files = zenodo.records[record.record].files
    assert len(files) <= 100 and bundle in files

    last = f"odd-m4-in{inputs - 1}-circuit-planted"
    fetch(record.location, tmp_path / "out", only=last)
    [instance] = verify(tmp_path / "out")
    sent = sum(each.sent for each in zenodo.seen(r"GET .*\.tar"))
    assert sent < sum(file.bytes + 1024 for file in instance.all_files())

    zenodo.requests.clear()
    zenodo.honours_range = inputs == 15
    zenodo.fail(r"GET .*\.tar", cut(700), times=3)
    fetch(record.location, tmp_path / "out")
    assert tree(tmp_path / "out") == members(archive)
    assert len(zenodo.requests) < len(files) + 5


def test_an_interrupted_upload_resumes_in_the_same_draft(zenodo, archive):
    zenodo.fail(UPLOAD, refuse(502), times=ATTEMPTS)
    with pytest.raises(InputError, match="answered 502"):
        publish(archive, zenodo.api, release=True)
    [draft] = zenodo.records.values()
    arrived = set(draft.files)
    assert arrived and not draft.is_published
    zenodo.requests.clear()
    publish(archive, zenodo.api, release=True)
    assert zenodo.published() == list(zenodo.records.values()) == [draft]
    assert {each.path.rpartition("/")[2] for each in zenodo.seen("bucket")} == draft.files.keys() - arrived


def test_a_draft_can_be_named_and_a_deleted_one_is_replaced(zenodo, archive):
    first = publish(archive, zenodo.api)
    assert publish(archive.rename(archive.with_name("moved.tar")), zenodo.api, draft=first.record) == first
    zenodo.records.clear()
    assert publish(archive.with_name("moved.tar"), zenodo.api).record != first.record


def test_a_new_version_has_only_the_new_files(zenodo, archive, tmp_path):
    first = publish(archive, zenodo.api, release=True)
    packed_suite(tmp_path / "newer", formats="mps.gz", formulations="circuit").replace(archive)
    with pytest.raises(InputError, match=f"--new-version-of {first.record}"):
        publish(archive, zenodo.api, release=True)
    second = publish(archive, zenodo.api, new_version_of=first.record, release=True)
    assert publish(archive, zenodo.api, new_version_of=first.record, release=True) == second
    old, new = zenodo.records.values()
    assert any("stepwise" in name for name in old.files) and not any("stepwise" in name for name in new.files)
    assert len(zenodo.seen(UPLOAD)) == 1
    fetch(f"10.5072/zenodo.{new.concept}", tmp_path / "out", zenodo=zenodo.url)
    assert tree(tmp_path / "out") == members(archive)


@pytest.fixture
def left_open(zenodo, archive):
    """A record, and the draft of its next version after the reply to `newversion` was lost."""
    first = publish(archive, zenodo.api, release=True)
    zenodo.records[first.record].files["old.txt"] = b"only in the first version"
    zenodo.fail("newversion", lose_reply)
    with pytest.raises(InputError, match="run the same command again"):
        publish(archive, zenodo.api, new_version_of=first.record)
    return tuple(zenodo.records.values())


@pytest.mark.parametrize("lacking", ["has_newer_api", "lists_drafts"])
def test_a_rerun_goes_on_with_the_new_version_that_is_open(zenodo, archive, left_open, lacking):
    old, draft = left_open
    setattr(zenodo, lacking, False)
    assert publish(archive, zenodo.api, new_version_of=old.id, release=True).record == draft.id
    assert zenodo.published() == list(zenodo.records.values()) == [old, draft]
    assert old.files.keys() - draft.files.keys() == {"old.txt"}


def test_an_open_version_that_cannot_be_found_is_asked_for(zenodo, archive, left_open):
    zenodo.has_newer_api = zenodo.lists_drafts = False
    with pytest.raises(InputError, match=r"is open already\n.*--draft ID"):
        publish(archive, zenodo.api, new_version_of=left_open[0].id)


def test_files_put_in_an_open_version_by_hand_are_kept_until_the_draft_is_named(zenodo, archive, left_open):
    old, draft = left_open
    draft.files["paper.pdf"] = b"mine"
    with pytest.raises(InputError, match=rf"holds paper\.pdf.*\n.*--draft {draft.id}"):
        publish(archive, zenodo.api, new_version_of=old.id)
    assert draft.files == old.files | {"paper.pdf": b"mine"}
    assert publish(archive, zenodo.api, draft=draft.id).record == draft.id


@pytest.mark.parametrize("text", ['{"title": "Mine"}', "{}", "notes"])
def test_a_file_in_the_receipts_place_is_kept(zenodo, archive, text):
    mine = archive.with_name("odd.tar.zenodo.json")
    mine.write_text(text)
    with pytest.raises(InputError, match="where the receipt goes"):
        publish(archive, zenodo.api)
    assert (mine.read_text(), zenodo.requests) == (text, [])


@pytest.mark.parametrize("host", ["zenodo.invalid", "localhost.invalid", "127.0.0.1.invalid:80"])
def test_the_token_is_not_sent_over_plain_http(archive, monkeypatch, host):
    """Sending is cut out, so that nothing would leave this process even if the guard failed."""
    monkeypatch.setattr(Zenodo, "send", lambda *_, **__: pytest.fail("a request was made"))
    with pytest.raises(InputError, match="the token would travel unencrypted"):
        publish(archive, f"http://{host}/api")


@pytest.mark.parametrize(
    ("fault", "calls"), [(lose_reply, 1), (cut(5), 1), (refuse(504), 2), (refuse(429), 2)]
)
def test_trouble_with_the_publish_call_ends_in_one_record(zenodo, archive, fault, calls):
    zenodo.fail("actions/publish", fault)
    record = publish(archive, zenodo.api, release=True)
    assert record.doi == f"10.5072/zenodo.{record.record}"
    assert len(zenodo.records) == len(zenodo.published()) == 1
    assert len(zenodo.seen("actions/publish")) == calls


def test_a_lost_reply_to_create_is_not_followed_by_a_second_draft(zenodo, archive):
    zenodo.fail("POST", lose_reply)
    with pytest.raises(InputError, match="--draft ID"):
        publish(archive, zenodo.api)
    assert len(zenodo.records) == 1


def corrupt(request, answer):
    return answer(replace(request, body=flipped(request.body, 9)))


@pytest.mark.parametrize("fault", [corrupt, lose_reply, refuse(503)])
def test_a_spoilt_upload_is_sent_again(zenodo, archive, fault):
    zenodo.fail(UPLOAD, fault)
    record = publish(archive, zenodo.api)
    assert zenodo.records[record.record].files[f"{ONE}.mps.gz"] == members(archive)[MODEL]


def test_a_checksum_that_keeps_differing_stops_the_release(zenodo, archive):
    zenodo.fail(UPLOAD, corrupt, times=2)
    with pytest.raises(CheckError, match="another size or checksum"):
        publish(archive, zenodo.api, release=True)
    assert not zenodo.published()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (refuse(403), "answered 403.*\n.*ZENODO_TOKEN"),
        (refuse(200), "web page"),
        (refuse(200, b'{"links": 3}'), "not what Zenodo's API would send"),
        (
            lambda *_: error(400, "Bad.", errors=[{"field": "license", "messages": ["Unknown."]}]),
            "license: Unknown",
        ),
        (
            lambda *_: error(400, "Bad.", errors=[{"field": "license", "message": "Unknown."}]),
            "license: Unknown",
        ),
    ],
)
def test_the_servers_complaint_is_passed_on(zenodo, archive, fault, message):
    zenodo.fail("PUT /api/deposit", fault)
    with pytest.raises(InputError, match=message):
        publish(archive, zenodo.api)


def test_what_cannot_succeed_is_refused_before_anything_is_sent(zenodo, archive, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="creators and a licence"):
        publish(packed_suite(tmp_path / "bare", inputs=1, formulations="circuit", metadata=""), zenodo.api)
    files = members(archive)
    with pytest.raises(CheckError, match="SHA-256"):
        publish(write_tar(tmp_path / "bad.tar", files | {MODEL: flipped(files[MODEL], 9)}), zenodo.api)
    monkeypatch.setattr(deposit, "MAX_BYTES", 10_000)
    with pytest.raises(InputError, match="holds at most"):
        publish(archive, zenodo.api)
    for token in ("", "two\nlines"):
        monkeypatch.setenv("ZENODO_TOKEN", token)
        with pytest.raises(InputError, match="ZENODO_TOKEN does not hold a token"):
            publish(archive, zenodo.api)
    assert not zenodo.requests


def test_the_token_reaches_no_log_or_file_even_if_the_server_repeats_it(zenodo, archive, tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    zenodo.fail(UPLOAD, lambda *_: error(500, f"no good: {TOKEN}"), times=ATTEMPTS)
    with pytest.raises(InputError, match=r"no good: \[token\]"):
        publish(archive, zenodo.api)
    assert "no good" in caplog.text and TOKEN not in caplog.text
    assert "odd.tar.zenodo.json" in tree(tmp_path)
    assert not any(TOKEN.encode() in data for data in tree(tmp_path).values())


def test_the_token_follows_no_link_or_redirect_to_another_server(zenodo, site, archive):
    zenodo.fail("POST", alter(lambda body: body.replace(zenodo.url.encode(), site.url.encode())))
    with pytest.raises(InputError, match="leads elsewhere"):
        publish(archive, zenodo.api)
    zenodo.fail(UPLOAD, refuse(307, Location=f"{site.url}/files"))
    with pytest.raises(InputError, match="follows no redirect"):
        publish(archive, zenodo.api)
    assert not site.requests


def test_a_tar_uploaded_by_hand_is_fetched(zenodo, archive, tmp_path):
    zenodo.records[5] = Record(
        5, 4, {"my suite.tar": archive.read_bytes(), "notes.txt": b"-"}, is_published=True
    )
    fetch(f"{zenodo.url}/records/5", tmp_path / "out")
    assert tree(tmp_path / "out") == members(archive)


def test_a_round_trip_through_an_independent_mock(archive, tmp_path, monkeypatch):
    testing = pytest.importorskip("zenodo_mock.testing")
    (tmp_path / "empty").mkdir()
    monkeypatch.chdir(tmp_path / "empty")  # the mock serves its working directory
    with testing.spawn(tmp_path / "deposits") as url:
        first = publish(archive, url, release=True)
        fetch(first.location, tmp_path / "out")
        assert tree(tmp_path / "out") == members(archive)
        recipe = packed_suite(tmp_path / "newer", recipe=True, formulations="circuit")
        second = publish(recipe, url, new_version_of=first.record, release=True)
        fetch(second.doi, tmp_path / "out", zenodo=url)
    assert len(verify(tmp_path / "out")) == 4
    assert json.loads((tmp_path / "odd.tar.zenodo.json").read_text())["format"] == 1
