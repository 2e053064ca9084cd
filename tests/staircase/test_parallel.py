import threading

import pytest

from sparktope.staircase.parallel import one_ahead


def test_a_failure_comes_after_the_items_before_it():
    def items():
        yield from (0, 1)
        raise ValueError("the third")

    taken = []
    with pytest.raises(ValueError, match="the third"):
        taken.extend(one_ahead(items()))
    assert taken == [0, 1]


def test_a_caller_that_stops_early_leaves_no_thread_and_one_item_unused():
    before, source = set(threading.enumerate()), iter(range(10))
    ahead = one_ahead(source)
    assert next(ahead) == 0
    ahead.close()
    assert set(threading.enumerate()) <= before
    assert next(source) == 2
