"""The page in a real browser."""

import shutil

import pytest

from sparktope.benchmarking.report.write import write_report
from tests.benchmarking.report.records import record, store

QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking"
QUIET += " --disable-component-update --disable-sync"
SCRIPT = "<script>console.error('this ran')</script>"


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=QUIET.split())


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """A report of 153 LPs, copied away from the files beside it."""
    records = [
        record("a", seconds=10),
        record("b", seconds=9),
        record("c", verdict="fractional", seconds=200),
    ]
    records += [record(f"r{case}", verdict="error", message=SCRIPT) for case in range(150)]
    report = write_report([store(tmp_path_factory.mktemp("results"), *records)])
    return report.replace(tmp_path_factory.mktemp("alone") / "report.html").as_uri()


@pytest.fixture
def page(browser, address):
    page = browser.new_page(offline=True)
    complaints, requests = [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address)
    yield page
    page.close()
    assert complaints == []
    assert [url for url in requests if not url.startswith("data:")] == [address]


def column(page, table, number):
    return page.locator(f"#{table} tbody tr:visible td:nth-child({number})").all_inner_texts()


def test_the_plots_are_drawn_and_messages_are_text(page):
    assert page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [True]
    assert set(column(page, "no-answers", 4)) == {SCRIPT}


def test_times_sort_as_numbers_with_failures_last(page):
    header = page.locator("#times-free").get_by_role("button", name="highs")
    header.click()
    assert column(page, "times-free", 4)[:4] == ["9.00", "10.0", "(200)", "error"]
    header.click()
    assert column(page, "times-free", 4)[:4] == ["(200)", "10.0", "9.00", "error"]


def test_a_filter_needs_every_word_and_reaches_rows_not_yet_shown(page):
    page.locator("#times-free input").fill("ERROR r149")
    assert column(page, "times-free", 1) == ["ms-m5-r149-circuit-free"]
    assert page.locator("#times-free output").inner_text() == "1 of 153 rows"


def test_a_long_table_shows_its_first_rows_until_asked(page):
    assert len(column(page, "times-free", 1)) == 100
    page.locator("#times-free").get_by_role("button", name="Show all").click()
    assert len(column(page, "times-free", 1)) == 153


def test_a_bad_verdict_leads_to_its_row_even_if_that_is_filtered_out(page):
    page.locator("#no-answers input").fill("nothing like this")
    page.locator("#times-free input").fill("r149")
    page.locator("#times-free").get_by_role("link", name="error").click()
    page.locator("#no-answers td:target").wait_for()
    assert column(page, "no-answers", 1) == ["ms-m5-r149-circuit-free"]
