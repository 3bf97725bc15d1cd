"""The proofs that a large matrix has no higher rank than one of its values."""

from random import Random

import pytest

from polymat import QQ, PolyMatrix
from polymat.exact import rank
from polymat.exact.determinant.direct import eliminate
from tests.algebra import FIELDS, FIRST_PRIMES, random_matrix, samples


@pytest.fixture(params=["kernel", "borders"])
def as_if_large(request, monkeypatch):
    monkeypatch.setattr(rank, "MAX_DIRECT_POINTS", -99)
    if request.param == "borders":
        monkeypatch.setattr(rank, "_side_of_low_degree", lambda *_: None)
        monkeypatch.setattr(rank, "_has_few_borders", lambda *_: True)


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_against_elimination(field, as_if_large):
    for matrix in samples(field, count=12):
        assert matrix.rank() == matrix.T.rank() == eliminate(matrix.raw_rows(), field)[0]


def test_a_prime_that_lowers_the_rank(as_if_large):
    prime = FIRST_PRIMES[0]
    assert PolyMatrix(f"[s, 1, 0; s, {prime + 1}, 1; 2*s, {prime + 2}, 1]").rank() == 2
    assert PolyMatrix(f"[s, 1; s, {prime + 1}]").rank() == 2
    assert (PolyMatrix("[s, 1; 1, s]") * prime).rank() == 2


@pytest.mark.parametrize("degree", [0, 2])
def test_the_kernel_of_low_degree_is_taken(degree, monkeypatch):
    random, sides, kernel = Random(0), [], rank.kernel
    monkeypatch.setattr(rank, "kernel", lambda x, by: sides.append(by) or kernel(x, by))
    monkeypatch.setattr(rank, "MAX_DIRECT_POINTS", 0)
    rows = random_matrix(random, QQ, 13, 14, 2)
    matrix = PolyMatrix.vstack([rows, random_matrix(random, QQ, 1, 13, degree) @ rows])
    assert matrix.rank() == matrix.T.rank() == 13
    assert sides == ["rows", "columns"]


def test_the_pattern_alone_can_prove_the_rank(as_if_large, monkeypatch):
    monkeypatch.setattr(rank, "determinant", None)
    assert PolyMatrix("[s, 1, s + 2; 0, 0, s^2; 0, 0, s + 1]").rank() == 2
