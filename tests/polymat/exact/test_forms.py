from random import Random

import numpy as np
import pytest

from polymat import GF, QQ, InputTypeError, InvalidInputError, PolyMatrix, ShapeError
from polymat.exact.forms.reshift import SAMPLE_POINT
from tests.algebra import FIELDS, FIRST_PRIMES, random_matrix, random_unimodular, samples


@pytest.mark.parametrize("field", FIELDS, ids=str)
@pytest.mark.parametrize("spread", [0, 2, 9, 10**9])
def test_popov_form_is_canonical_and_comes_with_its_transform(field, spread):
    random = Random(spread)
    for matrix in samples(field, seed=spread):
        rows, columns = matrix.shape
        shifts = [random.randint(-spread, spread) for _ in range(rows)]
        form, transform = matrix.popov_decomposition(shifts=shifts)
        assert matrix @ transform == form
        assert transform.is_unimodular()
        assert form.is_popov(shifts=shifts)
        assert form.is_weak_popov(shifts=shifts)
        assert form.is_reduced(shifts=shifts)
        mixed = matrix @ random_unimodular(random, field, columns)
        assert mixed.popov_form(shifts=shifts) == form
        assert mixed.is_popov(shifts=shifts) == (mixed == form)
        assert matrix.T.popov_form(by="rows", shifts=shifts) == form.T


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_hermite_form_is_canonical_and_in_echelon_form(field):
    random = Random(1)
    for matrix in samples(field, count=8):
        form, transform = matrix.hermite_decomposition(by="rows")
        assert transform @ matrix == form
        assert transform.is_unimodular()
        assert form.is_hermite(by="rows")
        starts = [np.flatnonzero(row >= 0)[0] for row in form.entry_degrees[: matrix.rank()]]
        assert starts == sorted(set(starts))
        mixed = random_unimodular(random, field, matrix.shape[0]) @ matrix
        assert mixed.hermite_form(by="rows") == form
        assert mixed.is_hermite(by="rows") == (mixed == form)


@pytest.mark.parametrize("field", FIELDS, ids=str)
@pytest.mark.parametrize("name", ["reduced", "weak_popov"])
def test_forms_that_are_not_unique(field, name):
    for matrix in samples(field):
        shifts = [row % 3 for row in range(matrix.shape[1])]
        form, transform = getattr(matrix, f"{name}_decomposition")(by="rows", shifts=iter(shifts))
        assert (
            transform @ matrix == form == getattr(matrix, f"{name}_form")(by="rows", shifts=shifts)
        )
        assert transform.is_unimodular()
        assert getattr(form, f"is_{name}")(by="rows", shifts=shifts)


def test_a_reduced_matrix_is_left_alone():
    matrix = PolyMatrix("[2*s^2, s; 3*s^2 + 1, s + 5]")
    assert not matrix.is_weak_popov()
    assert matrix.reduced_decomposition() == (matrix, PolyMatrix.identity(2))
    assert matrix.reduced_form() == matrix


@pytest.mark.parametrize(
    ("text", "reduced", "weak_popov", "popov", "hermite"),
    [
        ("[s, s^2; s, s^2 + 1]", False, False, False, False),
        ("[s, s; 1, s]", True, True, False, False),
        ("[2*s, 0; 0, 1]", True, True, False, False),
        ("[0, 1; 1, 0]", True, True, False, False),
        ("[0, s; 0, 1]", True, True, False, False),
        ("[s, 1; 1, s]", True, True, True, False),
        ("[1, 0; s, s^2]", False, False, False, True),
        ("[s, 0; 1, 0]", True, True, True, True),
    ],
)
def test_predicates(text, reduced, weak_popov, popov, hermite):
    matrix = PolyMatrix(text)
    found = matrix.is_reduced(), matrix.is_weak_popov(), matrix.is_popov(), matrix.is_hermite()
    assert found == (reduced, weak_popov, popov, hermite)


@pytest.mark.parametrize("field", [QQ, GF(2), GF(5)], ids=str)
def test_large_shifts_agree_with_elimination(field):
    random = Random(2)
    for _ in range(15):
        matrix = random_matrix(random, field, 4, random.randint(1, 4), 2)
        shifts = [random.randint(0, 12) for _ in range(4)]
        scaled = PolyMatrix.diagonal([f"s^{shift}" for shift in shifts], field)
        assert (scaled @ matrix).popov_form() == scaled @ matrix.popov_form(shifts=shifts)


def test_rows_that_look_dependent_at_the_sample_point(lifted):
    matrix = PolyMatrix(f"[s - {SAMPLE_POINT}, 0; 1, s^2; s^3, 1]")
    form = matrix.hermite_form()
    assert form.is_hermite()
    assert form.popov_form() == matrix.popov_form()


def test_a_prime_that_hides_an_independent_term(lifted):
    matrix = PolyMatrix(f"[s, {FIRST_PRIMES[0]}, 0; 0, s, 0; 0, 0, s]")
    form = matrix.hermite_form()
    assert form == PolyMatrix(f"[1, 0, 0; s/{FIRST_PRIMES[0]}, s^2, 0; 0, 0, s]")


def test_floats_count_at_their_exact_value():
    form = PolyMatrix.from_coefficients([[[0.1]], [[2.0]]]).popov_form()
    assert form.field is QQ
    assert form == PolyMatrix("[s + 3602879701896397/2^56]")


def test_bad_options():
    matrix = PolyMatrix("[s, 1, 0; 0, 1, s]")
    with pytest.raises(InvalidInputError, match="columns"):
        matrix.popov_form(by="row")
    with pytest.raises(ShapeError, match="each column: 3, not 2"):
        matrix.popov_form(by="rows", shifts=[0, 1])
    with pytest.raises(InputTypeError, match="integers"):
        matrix.is_reduced(shifts=[0.5, 1])
