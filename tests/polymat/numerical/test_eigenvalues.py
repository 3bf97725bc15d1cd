import numpy as np
import pytest
import scipy.linalg
import scipy.optimize

import polymat
from polymat import GF, PolyMatrix, polyeig


def assert_same_values(found, expected, tolerance=1e-8):
    assert len(found) == len(expected)
    distances = abs(np.subtract.outer(found, expected)) / abs(np.asarray(expected))
    assert (distances[scipy.optimize.linear_sum_assignment(distances)] < tolerance).all()


def constrained_chain(size):
    """Unit masses of which the first is held: its two eigenvalues turn infinite."""
    stiffness = np.diag(np.arange(1.0, size + 2))
    stiffness[0, -1], stiffness[-1, 0], stiffness[-1, -1] = 1, 1, 0
    mass = np.diag([1.0] * size + [0.0])
    roots = np.concatenate([np.roots([1, 1, k]) for k in range(2, size + 1)])
    return [stiffness, mass, mass], roots


@pytest.mark.parametrize("size", [3, 45])
def test_constraints_leave_no_spurious_eigenvalue(size):
    terms, roots = constrained_chain(size)
    mix = np.tri(size + 1)
    for F in terms, [mix @ term @ mix.T for term in terms]:
        assert_same_values(PolyMatrix.from_coefficients(F).eigenvalues(), roots)
    pairs = polyeig(*terms)
    assert_same_values(pairs.eigenvalues[:-4], roots)
    assert np.isinf(pairs.eigenvalues[-4:]).all() and pairs.backward_errors.max() < 1e-13


def test_a_tolerance_removes_what_rounding_added():
    terms, roots = constrained_chain(3)
    rotation = np.linalg.qr(np.random.default_rng(0).normal(size=(4, 4)))[0]
    F = PolyMatrix.from_coefficients([rotation.T @ term @ rotation for term in terms])
    assert len(F.eigenvalues()) == F.det().degree > 4
    assert_same_values(F.eigenvalues(tol=1e-10), roots)


def test_large_dense_models_agree_with_qz():
    K, D, M = np.random.default_rng(1).normal(size=(3, 30, 30))
    zero, one = np.zeros((30, 30)), np.eye(30)
    expected = scipy.linalg.eigvals(
        np.block([[zero, one], [-K, -D]]), scipy.linalg.block_diag(one, M)
    )
    F = PolyMatrix.from_coefficients([K * 1e200, D * 1e100, M])
    assert_same_values(F.eigenvalues(), expected * 1e100)


@pytest.mark.parametrize("scales", [(1, 1, 1), (1e12, 1e2, 1e-6), (1, 1j, 1, 1)])
def test_polyeig_reports_true_backward_errors(scales):
    rng = np.random.default_rng(2)
    terms = [scale * rng.normal(size=(5, 5)) for scale in scales]
    values, vectors, errors = polyeig(*terms)
    assert len(values) == 5 * (len(terms) - 1) and errors.max() < 1e-13
    for value, vector, error in zip(values, vectors.T, errors, strict=True):
        residual = np.linalg.norm(sum(value**k * A for k, A in enumerate(terms)) @ vector)
        scale = sum(abs(value) ** k * np.linalg.norm(A, 2) for k, A in enumerate(terms))
        assert residual / scale == pytest.approx(error, abs=5e-16)
        assert np.linalg.norm(vector) == pytest.approx(1)


def test_matrices_without_finite_eigenvalues():
    for F in PolyMatrix.zeros(0, 0), PolyMatrix("[2]"), PolyMatrix("[s^2+1, s; s, 1]"):
        assert F.eigenvalues().size == F.eigenvalues(tol=1e-12).size == 0
    assert np.isinf(polyeig([[1]], [[0]]).eigenvalues).all()


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: PolyMatrix("[s, s; 1, 1]").eigenvalues(), polymat.SingularMatrixError),
        (lambda: PolyMatrix("[s, s; 1, 1]").eigenvalues(tol=1e-9), polymat.SingularMatrixError),
        (lambda: PolyMatrix("[0]").eigenvalues(tol=1e-9), polymat.SingularMatrixError),
        (lambda: PolyMatrix("[s, 1]").eigenvalues(), polymat.ShapeError),
        (lambda: PolyMatrix("[s]", GF(7)).eigenvalues(), polymat.FieldError),
        (lambda: PolyMatrix("[s]").eigenvalues(tol=float("nan")), polymat.InvalidInputError),
        (lambda: polyeig([[1]]), polymat.InvalidInputError),
    ],
)
def test_bad_input_gets_our_error(call, error):
    with pytest.raises(error):
        call()


@pytest.mark.parametrize("time_unit", [1, 1e6, 1e-6])
def test_noise_in_the_mass_matrix_stays_below_the_tolerance(time_unit):
    K, D, M = np.array([[2, -1], [-1, 1]]), np.eye(2), np.array([[1, 3e-17], [3e-17, -1e-17]])
    F = PolyMatrix.from_coefficients([K, D / time_unit, M / time_unit**2])
    assert_same_values(F.eigenvalues(tol=1e-10), np.roots([1, 2, 3, 1]) * time_unit)


def test_only_a_negligible_leading_coefficient_is_dropped():
    assert_same_values(PolyMatrix("1e-17*s^2 + s + 1").eigenvalues(tol=1e-10), [-1])
    assert len(PolyMatrix("s^2 + s + 1e-17").eigenvalues(tol=1e-10)) == 2


def test_a_tolerance_below_rounding_adds_no_eigenvalue():
    assert_same_values(PolyMatrix("[s + 1, 3*s; 7*s, 21*s + 1]").eigenvalues(tol=0), [-1 / 22])
    with pytest.raises(polymat.SingularMatrixError):
        PolyMatrix("[s + 1, 3*s + 3; 7*s + 7, 21*s + 21]").eigenvalues(tol=0)


@pytest.mark.parametrize("size", [2, 21, 51])
def test_a_tiny_mass_keeps_its_finite_eigenvalue(size):
    masses, stiffness = [1e-20] + [1.0] * (size - 1), np.arange(1.0, size + 1)
    terms = np.diag(stiffness), np.eye(size), np.diag(masses)
    expected = np.concatenate([[-1e20, -1], *(np.roots([1, 1, k]) for k in stiffness[1:])])
    assert_same_values(PolyMatrix.from_coefficients(terms).eigenvalues(), expected)
    values, vectors, errors = polyeig(*terms)
    assert_same_values(values, expected)
    assert errors.max() < 1e-13 and abs(vectors[0, 0]) == pytest.approx(1)


def test_exact_entries_below_the_range_of_doubles_keep_their_digits():
    entries = [f"1e-322*(s + {k}/7)" for k in range(1, 43)]
    assert_same_values(PolyMatrix.diagonal(entries).eigenvalues(), -np.arange(1, 43) / 7)


def test_the_ends_of_the_range_of_doubles():
    assert_same_values(polyeig([[1.7e308 + 1.7e308j]], [[1e308]]).eigenvalues, [-1.7 - 1.7j])
    with pytest.raises(polymat.NonFiniteError, match="too small"):
        polyeig([["1e-400"]], [["1e-400"]])
    with pytest.raises(polymat.NonFiniteError, match="eigenvalue is too large"):
        PolyMatrix("s + 1e400").eigenvalues()
