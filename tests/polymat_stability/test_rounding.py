"""Each bound against exact arithmetic, on input where the error that it covers is all there is."""

from fractions import Fraction

import numpy as np
import pytest

from polymat import Matrix, hermitian_inertia
from polymat_stability.rounding import (
    Ball,
    is_contraction,
    lowest_eigenvalue_bound,
    norm_bound,
    upward,
)


def exact(array):
    return Matrix(array).to_exact()


def assert_contains(ball, value):
    radius = ball.spread(np.eye(ball.mid.shape[1]))
    for (i, j), bound in np.ndenumerate(radius):
        error = (value - exact(ball.mid))[i, j]
        assert error.real**2 + error.imag**2 <= Fraction(bound) ** 2


@pytest.mark.parametrize("scale", [1, 1e-160, 1e-200, 1e150])
@pytest.mark.parametrize("unit", [0, 1j])
def test_products_and_differences_contain_the_exact_ones(scale, unit):
    rng = np.random.default_rng(0)
    a, b, c = scale * (rng.normal(size=(3, 6, 6)) + unit * rng.normal(size=(3, 6, 6)))
    assert_contains(Ball.around(a) @ Ball.around(b), exact(a) @ exact(b))
    assert_contains(Ball.around(a) - Ball.around(c), exact(a) - exact(c))


def test_the_error_of_a_long_sum_grows_with_its_length():
    # However BLAS groups the terms, each partial sum that starts at 1 swallows the small ones.
    row = np.concatenate([np.ones(64), np.full(4000, 2.0**-53)])[None, :]
    column = np.ones((row.size, 1))
    assert_contains(Ball.around(row) @ Ball.around(column), exact(row) @ exact(column))


def test_radii_pass_through_every_operation():
    mid, radius = np.array([[1.0, 2.0], [3.0, 4.0]]), np.full((2, 2), 0.5)
    ball, corner = Ball.around(mid, radius), exact(mid + radius)
    assert_contains(ball @ ball, corner @ corner)
    assert_contains(ball - ball, corner - exact(mid - radius))
    assert_contains(ball.rows([1]).above(ball), Matrix.vstack([corner[1], corner]))
    assert (ball.magnitude(np.ones(2)) >= [4, 8]).all()


def test_upward_covers_rounding_and_underflow():
    assert Fraction(upward(1 + 2.0**-54)) >= 1 + Fraction(1, 2**54)
    assert upward(1e-200 * 1e-200) > 0


def test_norm_bound_covers_rows_and_columns():
    moduli = np.outer([1, 0, 0, 0], [1, 1, 1, 1.0])
    assert norm_bound(moduli) >= 2 and norm_bound(moduli.T) >= 2


@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        ([[0.5, 100], [1e-4, 0.5]], True),
        ([[0.5, 0.5], [0.5, 0.5]], False),
        ([[0, 0], [0, 1.0]], False),
        ([[0, np.nan], [0, 0]], False),
        ([[0, np.inf], [0, 0]], False),
    ],
)
def test_contraction(matrix, expected):
    assert is_contraction(lambda v: np.array(matrix) @ v, 2) is expected


@pytest.mark.parametrize("unit", [0, 1j])
def test_the_lowest_eigenvalue_is_bounded_from_below(unit):
    rng, proved = np.random.default_rng(1), 0
    for lowest in [1e-3, 1e-12, 1e-15, *[1e-16, 0, -1e-17] * 40]:
        basis = np.linalg.qr(rng.normal(size=(4, 4)) + unit * rng.normal(size=(4, 4)))[0]
        matrix = basis * [lowest, 1, 2, 3] @ basis.conj().T
        matrix = matrix + matrix.conj().T
        if bound := lowest_eigenvalue_bound(matrix):
            proved += 1
            assert hermitian_inertia(exact(matrix) - exact(bound * np.eye(4))).positive == 4
    assert proved >= 2
