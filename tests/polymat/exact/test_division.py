from random import Random

import pytest

from polymat import PolyMatrix, Polynomial, PreconditionError, ShapeError, SingularMatrixError
from tests.algebra import (
    FIELDS,
    MODULAR_FIELDS,
    from_function,
    random_matrix,
    random_unimodular,
    samples,
)


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_division_leaves_a_strictly_proper_fraction(field):
    random = Random(7)
    for matrix in samples(field):
        size = matrix.shape[1]
        divisor = random_matrix(random, field, size, size, 2)
        if not divisor.is_regular():
            with pytest.raises(SingularMatrixError):
                matrix.right_divmod(divisor)
            continue
        quotient, remainder = matrix.right_divmod(divisor)
        assert quotient @ divisor + remainder == matrix
        assert (remainder @ divisor.adjugate()).degree < divisor.det().degree
        assert (matrix @ divisor + remainder).T.left_divmod(divisor.T) == (matrix.T, remainder.T)


@pytest.mark.parametrize("field", FIELDS, ids=str)
@pytest.mark.parametrize(("size", "rank"), [(0, 0), (1, 0), (1, 1), (3, 1), (3, 2), (3, 3), (5, 5)])
def test_adjugate_holds_the_cofactors(field, size, rank):
    random = Random(8)
    matrix = random_matrix(random, field, size, rank, 1) @ random_matrix(
        random, field, rank, size, 1
    )

    def cofactor(i, j):
        rows, columns = ([k for k in range(size) if k != gone] for gone in (j, i))
        return matrix[rows, columns].det() * (-1) ** (i + j)

    assert matrix.adjugate() == from_function(field, size, size, cofactor)


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_unimodular_inverse_and_completion(field):
    matrix = random_unimodular(Random(9), field, 3)
    assert matrix @ matrix.unimodular_inverse() == PolyMatrix.identity(3, field)
    for count in range(4):
        wide, tall = matrix[:count, :], matrix[:, :count]
        assert wide.unimodular_completion()[:count, :] == wide
        assert tall.unimodular_completion()[:, :count] == tall
        assert wide.unimodular_completion().is_unimodular()


def test_refusals():
    with pytest.raises(PreconditionError, match="degree 1"):
        PolyMatrix("[s]").unimodular_inverse()
    with pytest.raises(SingularMatrixError):
        PolyMatrix("[0]").unimodular_inverse()
    with pytest.raises(PreconditionError, match="every point"):
        PolyMatrix("[s, s^2]").unimodular_completion()
    with pytest.raises(ShapeError, match="must be 2×2"):
        PolyMatrix("[s, 1]").right_divmod("[s]")
    with pytest.raises(ShapeError):
        PolyMatrix("[s, 1]").adjugate()


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_high_degrees_take_products_and_quotients_entry_by_entry(field):
    random = Random(12)
    divisor = random_matrix(random, field, 2, 2, 30) + PolyMatrix("[s^31, 0; 0, s^32]", field)
    quotient, remainder = (random_matrix(random, field, 2, 2, degree) for degree in (40, 30))
    by_terms = PolyMatrix.zeros(2, 2, field)
    for term in reversed(quotient.coefficients):
        by_terms = by_terms * Polynomial("s", field) + term @ divisor
    assert quotient @ divisor == by_terms
    assert (by_terms + remainder).right_divmod(divisor) == (quotient, remainder)
    assert divisor @ divisor.adjugate() == PolyMatrix.identity(2, field) * divisor.det()
    assert divisor * divisor.det() == divisor @ divisor @ divisor.adjugate()


@pytest.mark.parametrize("field", MODULAR_FIELDS, ids=str)
def test_adjugate_of_a_larger_matrix(field):
    matrix = random_matrix(Random(13), field, 9, 9, 1) + PolyMatrix.diagonal(["s^2"] * 9, field)
    matrix = matrix @ random_unimodular(Random(13), field, 9)
    assert matrix @ matrix.adjugate() == PolyMatrix.identity(9, field) * matrix.det()


def test_a_singular_divisor_is_named():
    with pytest.raises(SingularMatrixError, match="the divisor is singular"):
        PolyMatrix("[1, 0]").right_divmod("[s, s; 1, 1]")
