from random import Random

import pytest
import sympy
from sympy.matrices.normalforms import invariant_factors

from polymat import GF, QQ, QQ_I, InputTypeError, InvalidInputError, PolyMatrix, Polynomial
from tests.algebra import FIELDS, samples, with_invariant_factors


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_smith_decomposition(field):
    for matrix in samples(field, count=10):
        form, left, right = matrix.smith_decomposition()
        assert left @ matrix @ right == form == matrix.smith_form()
        assert left.is_unimodular()
        assert right.is_unimodular()
        assert form.is_smith()
        assert matrix.is_smith() == (matrix == form)
        assert len(matrix.invariant_factors()) == matrix.rank()


@pytest.mark.parametrize("field", FIELDS, ids=str)
@pytest.mark.parametrize("shape", [(3, 3), (3, 4), (4, 4)])
@pytest.mark.parametrize(
    "factors", [["s + 1", "(s + 1)*s^2", "(s + 1)^2*s^2*(s^2 + s + 1)"], ["1", "s^2", "s^2"]]
)
def test_invariant_factors_known_by_construction(field, shape, factors):
    matrix = with_invariant_factors(Random(3), field, *shape, factors)
    assert matrix.invariant_factors() == tuple(Polynomial(text, field) for text in factors)


def test_against_sympy():
    s = sympy.Symbol("s")

    def converted(polynomial):
        return sympy.Poly(polynomial.coefficients[::-1], s, domain=sympy.QQ)

    for matrix in samples(QQ, count=10, seed=4):
        if all(matrix.shape):
            rows = [[converted(entry).as_expr() for entry in row] for row in matrix.tolist()]
            factors = invariant_factors(sympy.Matrix(rows), domain=sympy.QQ[s])
            expected = [sympy.Poly(x, s, domain=sympy.QQ).monic() for x in factors if x != 0]
            assert list(map(converted, matrix.invariant_factors())) == expected


@pytest.mark.parametrize("field", [QQ, GF(2), GF(3)], ids=str)
@pytest.mark.parametrize(
    "text", ["[s, 0; 0, s + 1]", "[s, 0; 1, s]", "[s^2, 0, 0; s, s^2 + s, 0; s + 1, s, s^3]"]
)
def test_triangles_that_need_gcds(field, text):
    matrix = PolyMatrix(text, field)
    form, left, right = matrix.smith_decomposition()
    assert left @ matrix @ right == form == matrix.smith_form()
    assert form.is_smith()
    assert (left @ right).is_unimodular()


def test_coprime_column():
    assert PolyMatrix("[s^3 + 1; s^2 + 1]").smith_form() == PolyMatrix("[1; 0]")


@pytest.mark.parametrize("text", ["[s, 0; 0, s + 1]", "[2]", "[0, 0; 0, 1]", "[1, 1]", "[0, 1]"])
def test_not_smith(text):
    assert not PolyMatrix(text).is_smith()


def test_partial_multiplicities():
    factors = ["1", "(s - 1/2)*(s^2 + 1)", "(s - 1/2)^3*(s^2 + 1)"]
    matrix = with_invariant_factors(Random(5), QQ, 3, 4, factors)
    assert matrix.partial_multiplicities(0.5) == (1, 3)
    assert matrix.partial_multiplicities("s^2 + 1") == matrix.partial_multiplicities(1j) == (1, 1)
    assert matrix.partial_multiplicities(0) == ()
    assert PolyMatrix("[(s + 1)^2]", GF(3)).partial_multiplicities(2) == (2,)
    with pytest.raises(InvalidInputError, match="at_infinity"):
        matrix.partial_multiplicities(float("inf"))
    with pytest.raises(InputTypeError, match="not a list"):
        matrix.partial_multiplicities([0, 1])
    for reducible in ["(s - 1/2)*s", "s^2"]:
        with pytest.raises(InvalidInputError, match="irreducible"):
            matrix.partial_multiplicities(reducible)


@pytest.mark.parametrize("field", [QQ, QQ_I, GF(2)], ids=str)
def test_index_sum_theorem(field):
    for matrix in samples(field, seed=6):
        grade = max(matrix.degree, 0) + 1
        total = sum(factor.degree for factor in matrix.invariant_factors())
        total += sum(matrix.partial_multiplicities_at_infinity(grade=grade))
        total += sum(matrix.left_minimal_indices() + matrix.right_minimal_indices())
        assert total == grade * matrix.rank()
