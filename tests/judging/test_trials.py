import pytest

from sparktope.judging.trials import failed_assertion

ASSERTION = "lu.c:12: void factor(int): Assertion `rank > 0' failed."


@pytest.mark.parametrize("before", ["mine: ", "solving\nmine: ", "node 17: depth 3, boumine: "])
def test_an_assertion_is_the_same_whatever_was_printed_before_it(before):
    assert failed_assertion(f"{before}{ASSERTION}\n") == ASSERTION
