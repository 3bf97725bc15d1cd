"""Each bound against exact arithmetic, on input where the error that it covers is all there is."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import csr_array

from polymat import Matrix, hermitian_inertia
from polymat_stability.verified.definiteness import lowest_eigenvalue_bound
from polymat_stability.verified.rounding import (
    Ball,
    hermitian_part,
    is_contraction,
    norm_bound,
    product_rounding,
    upward,
)


def exact(array):
    return Matrix(array).to_exact()


def assert_contains(ball, value):
    radius = ball.radius()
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
        ([[0, 0], [0, np.nan]], False),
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


class SummedInOrder(np.ndarray):
    """A matrix whose products add one real term after the other, as the model allows."""

    def __matmul__(self, other):
        if not np.iscomplexobj(self):
            return np.asarray(self) @ other
        (row,), (column,) = np.asarray(self), other.T
        real = np.stack([row.real * column.real, -row.imag * column.imag], axis=1)
        imag = np.stack([row.real * column.imag, row.imag * column.real], axis=1)
        return np.array([[complex(real.cumsum()[-1], imag.cumsum()[-1])]])


def test_a_complex_sum_has_twice_the_terms():
    row = np.array([[1, *[2.0**-53 * (1 + 1j)] * 50]])
    column = np.array([[1, *[1 - 1j] * 50]]).T
    product = Ball.around(row.view(SummedInOrder)) @ Ball.around(column)
    assert product.mid == 1
    assert_contains(product, exact(row) @ exact(column))


def test_a_modulus_that_underflows_is_not_magnified():
    bound = Ball.around(np.array([[5e-324 + 5e-324j]])).magnitude(np.array([2.0**1000]))
    assert bound > 2**0.5 * 2.0**-74


def test_overflow_leaves_no_finite_bound():
    with np.errstate(all="ignore"):
        product = Ball.around(np.array([[1e200, -1e200]])) @ Ball.around(np.full((2, 1), 1e200))
        assert not np.isfinite(product.magnitude(np.ones(1)))
        for value in np.inf, np.nan:
            assert not lowest_eigenvalue_bound(np.array([[1, value], [value, 1]]))


def test_the_hermitian_part_is_exactly_hermitian():
    rng = np.random.default_rng(2)
    assert Matrix(hermitian_part(rng.normal(size=(5, 5)) * (0.3 + 0.7j))).is_hermitian()


@pytest.mark.parametrize(
    ("matrix", "factor", "lowest"),
    [
        (np.diag([1, -1]), np.eye(2) * 0.5**0.5, 0),
        (np.diag([1, 0.1]), np.diag([0.5**0.5, 0]), 0.1),
        (np.diag([1, 0.3]), np.diag([0.5**0.5, 0]), 0.3),
        # The shift is lost in rounding, so the computed residual is zero.
        (np.full((2, 2), 1e20), np.array([[1e10, 0], [1e10, 0]]), 0),
    ],
)
def test_a_misleading_cholesky_factor_proves_nothing(monkeypatch, matrix, factor, lowest):
    # The first factor makes the estimate 1, and the shift 1/2.
    factors = iter([np.eye(2), factor])
    monkeypatch.setattr(np.linalg, "cholesky", lambda _: next(factors))
    assert lowest_eigenvalue_bound(matrix) <= lowest


def test_the_radius_of_a_wide_ball_is_assembled_in_place():
    radius = np.arange(1.0, 301).reshape(2, 150)
    found = Ball.around(np.zeros((2, 150)), radius).radius()
    assert (found >= radius).all() and np.allclose(found, radius)


def test_a_sparse_product_counts_the_terms_that_it_stores():
    row, column = np.r_[1, np.full(100, 2.0**-53)][None], np.ones((101, 1))
    assert_contains(Ball.around(csr_array(row)) @ Ball.around(column), exact(row) @ exact(column))
    assert_contains(Ball.around(row) @ Ball.around(csr_array(column)), exact(row) @ exact(column))


def test_the_bound_on_a_sum_of_products_has_its_second_order():
    error = Fraction(2**26, 2**53)
    assert product_rounding(2**26, np.ones(1)) >= error / (1 - error)
