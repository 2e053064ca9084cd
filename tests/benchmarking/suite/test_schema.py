import json
import re
import subprocess
import sys

import pytest
import yaml
from jsonschema import Draft202012Validator

from sparktope.benchmarking.suite.schema import Family, Inputs, Metadata, SolverEntry, Suite
from sparktope.shipped_files import shipped_root, shipped_suites
from tests.benchmarking.suite.planning import EXAMPLE, edited, plan_of

COMMITTED = shipped_root() / "suites" / "suite.schema.json"
MANUAL = shipped_root() / "docs" / "suites.md"


def faults(text):
    return list(Draft202012Validator(json.loads(COMMITTED.read_text())).iter_errors(yaml.safe_load(text)))


def test_the_committed_schema_is_current():
    printed = subprocess.check_output([sys.executable, "-m", "sparktope.suite.schema"], text=True)
    assert COMMITTED.read_text() == printed, f"run: python -m sparktope.suite.schema > {COMMITTED}"
    Draft202012Validator.check_schema(json.loads(printed))


def test_it_accepts_the_example_and_the_shipped_suites():
    assert not faults(EXAMPLE + "tolerance: 1e-6\n")
    assert {name: faults(path.read_text()) for name, path in shipped_suites().items()} == {
        name: [] for name in ["quickstart", *shipped_suites()]
    }


@pytest.mark.parametrize(
    "edit",
    [
        ("program:", "programme:"),
        ("circuit]", "cirkit]"),
        ("count: 3", "count: 0"),
        ("name: mm", "name: ../m"),
    ],
)
def test_it_rejects_mistakes(edit):
    assert faults(edited(*edit))


def test_the_manual_names_every_key_and_its_example_loads(tmp_path):
    manual = MANUAL.read_text()
    keys = {key for section in (Suite, Family, Inputs, SolverEntry, Metadata) for key in section.model_fields}
    assert {key for key in keys if f"`{key}`" not in manual} == set()
    example = re.search(r"```yaml\n(.*?)```", manual, re.DOTALL)[1]
    assert plan_of(tmp_path, example).sizes and not faults(example)
