"""The exact solver agrees with the answers of drawn models, which come from elsewhere."""

from collections import Counter

from sparktope.bughunt.generating.draw import draw, kind_of
from sparktope.bughunt.shrinking.simplex import solved_exactly
from sparktope.models.exact import require_evidence
from tests.models.test_exact import INF, model


def test_it_finds_the_known_status_and_optimum():
    settled = Counter()
    for seed in range(150):
        if (drawn := draw(kind_of(seed), seed)).model.nonzeros > 50:
            continue
        if found := solved_exactly(drawn.model, None, 5):
            assert (found.status, found.optimum) == (drawn.evidence.status, drawn.evidence.optimum), seed
            settled[found.status, drawn.model.has_integers] += 1
        if found and (found.witness or found.dual):
            require_evidence(drawn.model, found)
    assert len(settled) >= 4 and settled.total() >= 25


def test_a_search_without_end_is_given_up():
    odd = model([0, 0], [[1, 2, -2, 1]], [-INF, -INF], [INF, INF])
    odd.integer[:] = True
    assert solved_exactly(odd, None, 5) is None
