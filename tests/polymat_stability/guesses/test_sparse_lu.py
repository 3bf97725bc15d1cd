"""A sparse factorisation that cannot fit is refused before it starts."""

import numpy as np
import pytest
import scipy.sparse.linalg
from scipy import sparse

from polymat import LimitError, limits
from polymat_stability.guesses.elimination_tree import factor_entries
from polymat_stability.verified.sparse_factors import factorise


def network(size, links, seed=0):
    half = sparse.random_array((size, size), density=min(links / size, 1), rng=seed)
    return (sparse.eye_array(size) * size - half - half.T).tocsc()


def test_the_count_is_that_of_elimination():
    for seed, (size, links) in enumerate([(1, 0), (5, 0), (9, 9), (40, 0.5), (40, 1), (70, 2)]):
        matrix, order = network(size, links, seed), np.random.default_rng(seed).permutation(size)
        filled = matrix.toarray()[np.ix_(order, order)] != 0
        for k in range(size):
            filled[k:, k:] |= np.outer(filled[k:, k], filled[k, k:])
        assert factor_entries(matrix != 0, np.argsort(order)) == np.tril(filled).sum()


def test_only_what_cannot_fit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "_available", lambda: 2**20)
    assert factorise(network(9000, 0.7)) is not None  # though its band would not fit
    monkeypatch.setattr(scipy.sparse.linalg, "splu", None)
    with pytest.raises(LimitError, match=r"factorisation of 3,500 unknowns needs about \d\d MB"):
        factorise(network(3500, 8))


@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("SUPERLU_MALLOC fails for buf")])
def test_a_shortage_is_not_taken_for_a_singular_matrix(monkeypatch, error):
    def fail(*_, **__):
        raise error

    assert factorise(sparse.csc_array((2, 2))) is None
    monkeypatch.setattr(scipy.sparse.linalg, "splu", fail)
    with pytest.raises(LimitError, match="ran out of memory"):
        factorise(network(3, 1))
