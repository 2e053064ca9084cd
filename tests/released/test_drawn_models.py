"""A stored hunt names its waiting models by kind and seed, so a seed must keep giving the same model."""

import hashlib

import pytest

from sparktope.bughunt.generating.draw import draw

SEEDS = (*range(400), 10**18 - 1)

# These were computed by release 0.3.0. Never update them: draw new models under a new kind or `numbers`.
HASHES = {
    "lp": "391d8bc72af96f74d2fcc838ab2a4bc526c56bc71f75084521970ce0f9fa6e70",
    "mip": "334d1f94ce7a8b93af35092b54cb1e5332963621915bfdb6647c383021c3fb01",
}


def hash_of(kind):
    digest = hashlib.sha256()
    for seed in SEEDS:
        drawn = draw(kind, seed)
        model, evidence = drawn.model, drawn.evidence
        arrays = model.cost, model.row_lower, model.row_upper, model.lower, model.upper, model.integer
        arrays += model.matrix.indptr, model.matrix.indices, model.matrix.data
        proof = [list(map(str, each or ())) for each in (evidence.witness, evidence.dual, evidence.ray)]
        facts = drawn.name, model.maximise, model.constant, evidence.status, str(evidence.optimum)
        digest.update(repr((facts, [array.tolist() for array in arrays], proof)).encode())
    return digest.hexdigest()


@pytest.mark.parametrize("kind", HASHES)
def test_a_seed_gives_the_model_that_release_0_3_0_drew(kind):
    assert hash_of(kind) == HASHES[kind]
