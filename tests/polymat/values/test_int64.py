"""A matrix that is held in NumPy behaves as the same one held in FLINT."""

import pickle
from fractions import Fraction

import numpy as np
import pytest

from polymat import GF, QQ, QQ_I, REAL, Matrix, PolyMatrix, Polynomial
from polymat.exact.blas.product import MAX_HEIGHT

FIELDS = [QQ, GF(2), GF(65537), GF(2**63 - 25)]
SHAPES = [(1, 0, 0), (2, 0, 3), (2, 3, 0), (1, 1, 1), (4, 3, 2), (20, 5, 5)]

OPERATIONS = [
    lambda f: f,
    lambda f: f.T,
    lambda f: -f,
    lambda f: f + f,
    lambda f: f - f,
    lambda f: f + f.derivative(),
    lambda f: f @ f.T,
    lambda f: f.T @ f @ f.T,
    lambda f: f[::-1, ::2],
    lambda f: PolyMatrix.hstack([f, f.derivative(), f - f]),
    lambda f: PolyMatrix.vstack([f - f, f]),
    lambda f: f.modulo(f.field.characteristic or 7),
    lambda f: PolyMatrix(f.hcdc),
    lambda f: PolyMatrix(f.column_coefficients(range(-1, f.shape[1] - 1))),
    lambda f: pickle.loads(pickle.dumps(f)),
]


def in_flint(field, stack):
    shape = stack.shape[1:]
    terms = [field.matrix(*shape, layer.ravel().tolist()) for layer in stack]
    return PolyMatrix.from_matrices(field, shape, [Matrix.from_raw(field, x) for x in terms])


@pytest.mark.parametrize("field", FIELDS, ids=str)
@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("top", [3, MAX_HEIGHT])
def test_both_forms_give_equal_results(field, shape, top):
    stack = np.random.default_rng(shape).choice([-top, 0, 0, 1, top], shape)
    for operation in OPERATIONS:
        held = PolyMatrix.from_coefficients(stack, field)
        assert held.raw_int64(convert=False) is not None
        ours, theirs = operation(held), operation(in_flint(field, stack))
        assert ours.degree == theirs.degree
        assert np.array_equal(ours.entry_degrees, theirs.entry_degrees)
        assert ours.raw_entries() == theirs.raw_entries()
        assert [x.raw for x in ours.coefficients] == [x.raw for x in theirs.coefficients]
        assert ours == theirs
        assert hash(ours) == hash(theirs)


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_integers_are_read_out_of_flint(field):
    stack = np.array([[[0, -MAX_HEIGHT, 0]], [[0, 1, MAX_HEIGHT]], [[0, 0, 1]]])
    matrix = in_flint(field, stack)
    by_entries = PolyMatrix.from_raw_entries(field, matrix.shape, matrix.raw_entries())
    for each in (matrix, by_entries):
        assert each.raw_int64(convert=False) is None
        assert (each.raw_int64() == (stack % field.characteristic if field != QQ else stack)).all()


@pytest.mark.parametrize("number", [Fraction(1, 2), MAX_HEIGHT + 1, -(2**63), 2**64 - 1, 2**70])
def test_other_numbers_have_no_int64_array(number):
    for matrix in (PolyMatrix([[number]]), PolyMatrix.from_coefficients([np.array([[number]])])):
        assert matrix.raw_int64() is None
        assert (matrix @ matrix)[0, 0] == number**2
        assert matrix.modulo(7)[0, 0] == GF(7).export(GF(7).element(number))


def test_the_array_that_was_given_is_not_shared():
    array = np.array([[1, 2], [3, 4]])
    matrix = Matrix(array)
    array[0, 0] = np.asarray(matrix, np.int64)[0, 1] = 9
    assert matrix.tolist() == [[1, 2], [3, 4]]
    assert type(matrix[0, 0]) is Fraction


def test_zero_has_an_image_however_it_is_held():
    F = PolyMatrix.from_coefficients(np.ones((2, 1, 1), int), GF(3))
    assert (F - F).modulo(5) == (F * 0).modulo(5) == PolyMatrix.zeros(1, 1, GF(5))


def test_int64_arrays_enter_other_fields():
    numbers = [[2**53 + 1, 2**53 + 3, -5]]
    assert Matrix(numbers).to_field(REAL).tolist() == [[float(x) for x in numbers[0]]]
    for field in (QQ_I, GF(2**89 - 1), GF(2**64 - 59)):
        assert PolyMatrix(Matrix(numbers)).to_field(field) == PolyMatrix(numbers, field)


@pytest.mark.parametrize("field", [QQ, GF(7)], ids=str)
@pytest.mark.parametrize("last", [-1, Fraction(1, 2), 2**70])
def test_many_entries_are_read_as_int64_where_they_fit(field, last):
    entries = [[Polynomial("s^99 - 3", field), 0], [Polynomial("s", field), last]]
    matrix = PolyMatrix(entries, field)
    assert (matrix.raw_int64(convert=False) is None) == (field is QQ and last != -1)
    assert matrix.tolist() == [[Polynomial(x, field) for x in row] for row in entries]
