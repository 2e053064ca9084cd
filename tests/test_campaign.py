"""`scripts/fuzz` counts what it has checked, and notices a fault in any stage."""

import re

import pytest

from sparktope.compiler.asm import intervals, machine
from sparktope.compiler.formulations import words
from sparktope.compiler.lang import procedures
from tests import campaign


def test_it_says_what_it_has_checked(capsys):
    assert campaign.main(["60", "--seed", "2"]) == 0
    printed = capsys.readouterr().out
    assert "seeds 2 to 61: 60 programs passed and 0 failed" in printed
    additions, aliased = map(int, re.search(r"(\d+) use the .* (\d+) ran a call", printed).groups())
    assert 0 < aliased < additions <= 30


FAULTS = {
    "the evaluator and the interpreter": lambda patch: patch.setitem(machine._OPERATIONS, "addw", max),
    "the interpreter and the Circuit": lambda patch: patch.setattr(words, "multiply", lambda net, a, b: a),
    "the step bound": lambda patch: patch.setattr(intervals.Intervals, "of", lambda *_: (0, 0)),
    "ZeroDivisionError": lambda patch: patch.setattr(procedures, "_cleared", lambda local: 1 / 0),
}


@pytest.mark.parametrize("complaint", FAULTS)
def test_a_fault_is_shown_with_its_seed_and_program(complaint, monkeypatch, capsys):
    FAULTS[complaint](monkeypatch)
    seed = next(seed for seed in range(2, 400) if complaint in "".join(campaign.check_seeds([seed])[1]))
    assert campaign.main(["1", "--seed", str(seed)]) == 1
    printed = capsys.readouterr().out
    assert f"seed {seed} FAILED" in printed and campaign.text_of(seed)[0] in printed
    assert "0 programs passed and 1 failed" in printed
