"""The exact solver agrees with the answers of drawn models, which come from elsewhere."""

from collections import Counter

from sparktope.bughunt.generating.draw import draw, kind_of
from sparktope.bughunt.shrinking.simplex import solved_exactly
from sparktope.models.evidence import Evidence
from sparktope.models.exact import require_evidence
from tests.models.test_exact import INF, model


def test_it_finds_the_known_status_and_optimum():
    settled = Counter()
    for seed in range(150):
        if (drawn := draw(kind_of(seed), seed)).model.nonzeros > 50:
            continue
        found = solved_exactly(drawn.model, Evidence(), 5)
        if found.status != "unknown":
            assert (found.status, found.optimum) == (drawn.evidence.status, drawn.evidence.optimum), seed
            settled[found.status, drawn.model.has_integers] += 1
        if found.witness is not None:
            require_evidence(drawn.model, found)
    assert len(settled) >= 4 and settled.total() >= 25


def test_a_search_without_end_leaves_the_evidence_as_it_was():
    odd = model([0, 0], [[1, 2, -2, 1]], [-INF, -INF], [INF, INF])
    odd.integer[:] = True
    assert solved_exactly(odd, unknown := Evidence(), 5) is unknown
