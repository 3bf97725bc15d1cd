"""Reduced forms to a tolerance."""

import warnings

import numpy as np
import pytest

import polymat
from polymat import GF, PolyMatrix, Polynomial, ToleranceWarning
from tests.disguises import disguised, random_matrix, structured
from tests.polymat.numerical.test_eigenvalues import assert_same_values
from tests.polymat.numerical.test_tolerance import size

pytestmark = pytest.mark.filterwarnings("error")
TOL = 1e-9


def assert_decomposes(F, form, transform, shifts=None):
    assert not form.field.is_exact and form.is_reduced(shifts=shifts)
    assert size(F @ transform - form) <= 100 * TOL * size(F) * size(transform)
    values = np.linalg.det(transform.evaluate([0, 1, 1j]))
    assert values == pytest.approx([values[0]] * 3, rel=1e-5) and values[0]


@pytest.mark.parametrize(
    "F",
    [PolyMatrix.zeros(*shape) for shape in [(0, 0), (0, 3), (2, 0), (2, 3)]]
    + [
        PolyMatrix(x) for x in ["[2]", "[1, 2; 2, 4]", "[1, s; 0, 1]", "[i*s, s^2]", "[0, s; 0, 1]"]
    ],
)
def test_empty_zero_deficient_and_complex_input(F):
    form, transform = F.to_float().reduced_decomposition(tol=TOL)
    assert_decomposes(F, form, transform)
    assert sorted(form.column_degrees) == sorted(F.reduced_form().column_degrees)
    assert F.T.reduced_form(by="rows", tol=TOL) == form.T


def test_a_reduced_matrix_only_loses_its_noise():
    F = PolyMatrix("[s^2 + 1, 2*s + 1; 3*s, s + 2]").to_float()
    noisy = F + PolyMatrix("[0, 1e-13*s^2; 0, -2e-13*s^2]")
    assert noisy.reduced_decomposition(tol=TOL) == (F, PolyMatrix.identity(2))


@pytest.mark.parametrize("unit", [1e-3, 1, 1e3])
@pytest.mark.parametrize("order", [2, 5])
def test_measured_data_get_their_degrees_and_eigenvalues(order, unit):
    rng = np.random.default_rng(order)
    G = random_matrix(rng, order, order, 2)
    U = PolyMatrix.from_coefficients([np.eye(order), np.eye(order, k=order - 1)])
    F = disguised(rng, G @ U).substitute(Polynomial([0, unit]))
    form, transform = F.reduced_decomposition(tol=TOL)
    assert F.det_degree() == 3 * order and form.column_degrees == (2,) * order
    assert_same_values(form.eigenvalues() * unit, G.eigenvalues(), 1e-7)
    assert_decomposes(*(x.substitute(Polynomial([0, 1 / unit])) for x in (F, form, transform)))


def test_noisy_matrices_of_any_structure_and_with_shifts(count=30):
    clear = 0
    for seed in range(count):
        rng = np.random.default_rng(seed)
        exact = structured(rng, 4)
        shifts = rng.integers(0, 3, exact.shape[0]).tolist() if seed % 2 else None
        F = exact * 0.1 if shifts else disguised(rng, exact, is_complex=seed % 3 == 0)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ToleranceWarning)
            form, transform = F.reduced_decomposition(shifts=shifts, tol=TOL)
        if not caught:
            clear += 1
            assert_decomposes(F, form, transform, shifts)
            wanted = exact.reduced_form(shifts=shifts).shifted_degrees(shifts=shifts)
            assert sorted(form.shifted_degrees(shifts=shifts)) == sorted(wanted), seed
    assert clear >= 0.85 * count


def test_bad_input():
    with pytest.raises(polymat.FieldError, match="tol has no meaning"):
        PolyMatrix("s", GF(7)).reduced_form(tol=TOL)
    with pytest.raises(polymat.InvalidInputError, match="tol must be"):
        PolyMatrix("s").reduced_decomposition(tol=-1)
    with pytest.raises(polymat.LimitError):
        PolyMatrix("[s; 1]").reduced_form(shifts=[0, 10**12], tol=TOL)
