import random
from fractions import Fraction

import numpy as np
import pytest

import polymat
from polymat import GF, QQ, QQ_I, Matrix, hermitian_inertia
from tests.samples import random_matrix


@pytest.mark.parametrize("field", [QQ, QQ_I], ids=str)
@pytest.mark.parametrize("size", [0, 1, 4, 13, 24])
@pytest.mark.parametrize("decades", [0, 40])
def test_congruence_keeps_the_inertia(field, size, decades):
    rng = random.Random(size)
    for choices in [1], [1, -1], [1, -1, 0], [0]:
        signs = [rng.choice(choices) for _ in range(size)]
        values = [sign * Fraction(10) ** rng.randint(-decades, decades) for sign in signs]
        change = random_matrix(rng, field, size, size) + 99 * Matrix.identity(size)
        matrix = change.H @ Matrix(np.diag(np.array(values, object))) @ change
        assert hermitian_inertia(matrix) == tuple(map(signs.count, (1, -1, 0)))


@pytest.mark.parametrize("size", [2, 12, 13])
def test_a_zero_diagonal(size):
    assert hermitian_inertia(np.eye(size)[::-1]) == ((size + 1) // 2, size // 2, 0)


def test_a_positive_diagonal_that_does_not_dominate():
    assert hermitian_inertia(np.kron(np.eye(6, dtype=int), [[100, 101], [101, 100]])) == (6, 6, 0)


def test_the_hilbert_matrix_is_definite():
    hilbert = [[Fraction(1, i + j + 1) for j in range(40)] for i in range(40)]
    assert hermitian_inertia(hilbert) == (40, 0, 0)


def test_bad_input_gets_our_error():
    with pytest.raises(polymat.PreconditionError):
        hermitian_inertia([[1, 2], [3, 1]])
    with pytest.raises(polymat.FieldError):
        hermitian_inertia(Matrix([[1]], GF(7)))


def test_the_rank_need_not_lie_in_the_leading_block():
    assert hermitian_inertia(np.diag([0] * 9 + [1, -1, -1])) == (1, 2, 9)
