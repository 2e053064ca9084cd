"""Names and messages stay text in every format."""

from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt

from sparktope.benchmarking.report.write import write_report
from sparktope.pages.markup import latex_text, markdown_code, spreadsheet_value
from tests.benchmarking.report.records import read_csv, record, store

AWKWARD = r'=1+1 <script>alert("x")</script> a|b _c_ 5% $\frac$ [d](e) `f` &amp; {{ 1 }} \|'


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    directory = tmp_path_factory.mktemp("markup") / "<b>_old_ | 5%"
    texts = {"message": AWKWARD, "solver_version": AWKWARD, "family": AWKWARD, "instance": "_odd_"}
    store(directory, record("a", "_my_solver_", "error", **texts), record("b", options={"log": "a\nb"}))
    return write_report([directory]).parent


def test_html(report):
    page = Page((report / "report.html").read_text(encoding="utf-8"))
    assert page.tags.count("script") == 1
    assert "b" not in page.tags
    assert page.texts.count(AWKWARD) == 2  # the message and the version


def test_markdown(report):
    html = MarkdownIt().enable("table").render((report / "report.md").read_text(encoding="utf-8"))
    page = Page(html)
    assert not {"script", "b", "em", "a", "code"} & set(page.tags)
    assert page.texts.count(AWKWARD) == 2
    assert {"_my_solver_", "log=a b", "LP solvers on <b>_old_ | 5%"} <= set(page.texts)


def test_a_command_stays_whole_in_a_markdown_table():
    html = MarkdownIt().enable("table").render(f"| a |\n|---|\n| {markdown_code(AWKWARD)} |")
    assert AWKWARD in Page(html).texts


def test_csv(report):
    [row] = [row for row in read_csv(report / "results.csv") if row["verdict"] == "error"]
    assert row["message"] == row["solver_version"] == row["family"] == "'" + AWKWARD
    assert float(row["optimum"]) == -2
    assert read_csv(report / "report/tables/no-answers.csv")[0]["Message"] == "'" + AWKWARD


@pytest.mark.parametrize("text", ["=A1", "+1", "-x", "@SUM(A1)", "\t=A1", "\r\n=A1"])
def test_every_way_to_begin_a_formula_is_disarmed(text):
    assert spreadsheet_value(text) == "'" + text.strip()


def test_latex(report):
    table = (report / "report/tables/no-answers.tex").read_text(encoding="utf-8")
    assert r"\_odd\_ & \_my\_solver\_ & error & =1+1 \textless{}script\textgreater{}" in table
    assert r"a\textbar{}b \_c\_ 5\% \$\textbackslash{}frac\$" in table
    assert latex_text("[a] --exact ~^#&{}") == r"{[}a] -{}-exact \textasciitilde{}\textasciicircum{}\#\&\{\}"
