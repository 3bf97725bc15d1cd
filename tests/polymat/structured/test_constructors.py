from random import Random

import numpy as np
import pytest
import sympy

import polymat
from polymat import (
    QQ,
    QQ_I,
    LeftFraction,
    Matrix,
    PolyMatrix,
    RationalMatrix,
    RightFraction,
    bezoutian,
    column_index_set,
    companion_section,
    extended_companion_section,
    finite_bezoutian,
    finite_hankel,
    hankel_section,
    is_symmetric_about_real_line,
    rectangular_hankel,
    remainder_operator,
    row_index_set,
)
from tests.algebra import FIELDS, random_matrix, random_unimodular
from tests.matrix_fractions import column_reduced, symmetric_fraction, with_column_degrees
from tests.samples import S, sympy_matrix

every_field = pytest.mark.parametrize("field", FIELDS, ids=str)


def fractions(rng, field, rows, degrees):
    """Dl, Nl, Nr and Dr of a proper matrix, with both denominators in Popov form."""
    N, D = with_column_degrees(rng, field, rows, degrees), column_reduced(rng, field, degrees)
    R = RationalMatrix.from_right_fraction(N, D)
    return (*R.left_fraction(), *R.right_fraction())


def assert_rounds_to(found, exact):
    assert found.field is exact.to_float().field and found.shape == exact.shape
    assert abs(np.asarray(found) - np.asarray(exact)).max() <= 1e-9 * abs(np.asarray(exact)).max()


def test_index_sets():
    F = PolyMatrix("[s^2, 1, 0; s, 1, 0]")
    assert row_index_set(F) == (0, 1, 2) == column_index_set(F.vee)
    assert column_index_set(F) == (0, 3)
    assert [polymat.columns_above_degree(F, k) for k in (-1, 0, 2)] == [(0, 1), (0,), ()]
    assert polymat.rows_above_degree(F, 1) == (0,)
    assert row_index_set("[]") == () == column_index_set("[0, 0]")


@every_field
@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0), (2, 2), (1, 2)], ids=str)
def test_zero_and_empty_fractions(field, shape):
    N = PolyMatrix.zeros(*shape, field)
    for power in (0, 2):
        Dl, Dr = (PolyMatrix.diagonal([f"s^{power}"] * size, field) for size in shape)
        zero = Matrix.zeros(shape[0] * power, shape[1] * power, field)
        assert finite_hankel(Dl, N, N, Dr) == zero == hankel_section(LeftFraction(Dl, N), power)
        assert finite_bezoutian(Dl, N, N, Dr) == zero == hankel_section(N, power)
        assert companion_section(Dl, power) == Matrix.identity(shape[0] * power, field)
        assert remainder_operator(Dl, N) == N
        assert is_symmetric_about_real_line(RightFraction(N, Dr)) == (shape[0] == shape[1])
    assert bezoutian(N, N.T, N, N.T).shape == (0, 0)


@pytest.mark.parametrize("field", [QQ, QQ_I], ids=str)
def test_the_bezoutian_against_its_definition_in_sympy(field):
    rng, mu = Random(0), sympy.Symbol("mu")
    Mt, G, L = (random_matrix(rng, field, *size) for size in [(2, 1, 2), (1, 3, 1), (3, 2, 2)])
    Lt, M = G @ L, Mt @ G
    left = sympy.Matrix.hstack(*(sympy.eye(2) * S**k for k in range(M.degree)))
    right = sympy.Matrix.vstack(*(sympy.eye(2) * mu**k for k in range(Lt.degree)))
    a, b, c, d = map(sympy_matrix, (Mt, Lt, M, L))
    form = left * sympy_matrix(bezoutian(Mt, Lt, M, L)) * right
    assert form != sympy.zeros(2)
    assert (form * (S - mu) - a * b.subs(S, mu) + c * d.subs(S, mu)).expand().is_zero_matrix


@every_field
@pytest.mark.parametrize("rows", [1, 3, 4])
def test_the_finite_bezoutian_deletes_only_zeros(field, rows):
    Dl, Nl, Nr, Dr = fractions(Random(rows), field, rows, (3, 0, 2))
    full, finite = bezoutian(Dl, Nr, Nl, Dr), finite_bezoutian(Dl, Nr, Nl, Dr)
    assert finite.nonzero().sum() == full.nonzero().sum()
    assert finite.shape == (Dr.det().degree,) * 2 and finite.det()


def test_an_improper_fraction_has_entries_outside_the_index_sets():
    assert bezoutian("1", "s", "s", "1") == Matrix([[-1]])
    with pytest.raises(polymat.PreconditionError, match="must be proper"):
        finite_bezoutian("1", "s", "s", "1")


def test_proposition_3_3_needs_its_triangular_hcdc():
    N, D = PolyMatrix("[0, 0; 1, 0]"), PolyMatrix("[0, 1; s, 0]")
    assert is_symmetric_about_real_line(RightFraction(N, D))
    assert rectangular_hankel(D.vee, N.vee, N, D) == Matrix([[0]])
    assert finite_bezoutian(D.vee, N, N.vee, D) == Matrix([[1]])


@every_field
def test_sections_of_any_fraction(field):
    rng = Random(1)
    N, reduced = random_matrix(rng, field, 3, 2, 4), column_reduced(rng, field, (1, 2))
    for D in (reduced, reduced.T, reduced @ random_unimodular(rng, field, 2)):
        H = hankel_section(RationalMatrix.from_right_fraction(N, D), 3, 4)
        assert hankel_section(RightFraction(N, D), 3, 4) == H
        assert hankel_section(LeftFraction(D.T, N.T), 4, 3) == H.T
        part = RationalMatrix.from_left_fraction(D, N.T).strictly_proper_part()
        assert remainder_operator(D, N.T) == D @ part


@pytest.mark.parametrize("field", [QQ, QQ_I], ids=str)
def test_floats_give_floats(field):
    rng = Random(2)
    Dl, Nl, Nr, Dr = fractions(rng, field, 3, (3, 1, 1))
    N, D = symmetric_fraction(rng, field, (3, 0, 2))
    P, U = D.popov_decomposition()
    unreduced = PolyMatrix("[s^2 + 1, s^3; s, s^2 + 2]", field)
    for constructor, matrices in [
        (finite_hankel, (Dl, Nl, Nr, Dr)),
        (finite_hankel, (P.vee, U.vee @ N.vee, N @ U, P)),
        (finite_hankel, (P.vee, U.vee, PolyMatrix.identity(3), D.vee)),
        (rectangular_hankel, (D.vee, N.vee, N, D)),
        (bezoutian, (Dl, Nr, Nl, Dr)),
        (finite_bezoutian, (D.vee, N, N.vee, D)),
        (lambda *parts: hankel_section(LeftFraction(*parts), 3), (Dl, Nl)),
        (lambda x: companion_section(x, 5), (D.T,)),
        (lambda x: extended_companion_section(x, 4), (unreduced,)),
        (lambda x: polymat.coefficient_hankel_section(x, 3), (D,)),
    ]:
        assert_rounds_to(constructor(*(x.to_float() for x in matrices)), constructor(*matrices))
    assert is_symmetric_about_real_line(RightFraction(N.to_float(), D.to_float()))
    assert not is_symmetric_about_real_line(RightFraction(Nr.to_float(), Dr.to_float()))


def test_floating_remainders_have_exact_zeros_above_the_row_degrees():
    D = PolyMatrix("[0.3*s^2 + 0.7, 0.1*s^2; 0.9*s, 1.1*s + 0.2]").to_float()
    assert remainder_operator(D, "[s^5 + 1; s^4]").row_degrees == (1, 0)
    assert companion_section(D, 4)[:, row_index_set(D)] == Matrix.identity(3)


@pytest.mark.parametrize("scale", [1e-160, 1.0, 1e150])
def test_the_tolerance_is_relative_to_each_power(scale):
    D, N = PolyMatrix("s^2 + 10^6*s + 10^12") * (scale / 1e6), PolyMatrix("s + 0.1") * scale
    nearby = D + PolyMatrix("s^2") * (scale * 1e-14)
    assert finite_hankel(nearby, N, N, D, tol=1e-7).shape == (2, 2)
    with pytest.raises(polymat.PreconditionError, match="tol=1e-10"):
        finite_hankel(nearby, N, N, D)


def test_tolerance_zero_and_exact_input_allow_no_error():
    a, b = PolyMatrix("[1, 0.1*s; 0.1*s, 1]"), PolyMatrix("[0, 10^-15*s; 0, 0]")
    assert is_symmetric_about_real_line((a + b).to_float())
    assert not is_symmetric_about_real_line((a + b).to_float(), tol=0)
    assert not is_symmetric_about_real_line(a + b, tol=1e-3)
    assert is_symmetric_about_real_line(np.array([[1, 0.1 + 0.2], [0.3, 1]]))
    assert not is_symmetric_about_real_line("[i/s]")


ONE, ROWS_ONLY = "[1, 0; 0, 1]", "[s^2, s^2; 0, 1]"
COLUMNS_ONLY = "[s^2, 0; s^2, 1]"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: finite_hankel(ROWS_ONLY, ONE, ONE, ROWS_ONLY), "Dl must be .* column reduced"),
        (lambda: finite_hankel(COLUMNS_ONLY, ONE, ONE, COLUMNS_ONLY), "Dr must be .* row reduced"),
        (lambda: rectangular_hankel(COLUMNS_ONLY, ONE, ONE, ONE), "Dl must be .* row reduced"),
        (lambda: rectangular_hankel(ONE, ONE, ONE, ROWS_ONLY), "Dr must be .* column reduced"),
        (lambda: finite_hankel("0", "1", "1", "0"), "Dl must be regular"),
        (lambda: finite_hankel("s", "1", "2", "s"), "must be equal"),
        (lambda: finite_hankel("s", "s^2", "s^2", "s"), "must be proper"),
        (lambda: finite_hankel(1.0, "s", "s", 1.0), "must be proper"),
        (lambda: rectangular_hankel("s", "s^2", "s^2", "s"), "must be proper"),
        (lambda: rectangular_hankel("1", "[1, 1]", "[1, 1]", ONE), "must be square"),
        (lambda: finite_hankel("1", "1", ONE, ONE), "have one shape"),
        (lambda: finite_hankel("s", "1", "1", "s", tol=-1), "tol must be"),
        (lambda: bezoutian("s", "1", "2", "s"), "common-multiple identity"),
        (lambda: bezoutian("s", ONE, "1", "s"), "must have one shape"),
        (lambda: finite_bezoutian(COLUMNS_ONLY, ONE, COLUMNS_ONLY, ONE), "Mt must be .* row"),
        (lambda: finite_bezoutian(ONE, ROWS_ONLY, ONE, ROWS_ONLY), "L must be .* column"),
        (lambda: finite_bezoutian("[1, 0]", "[1; 0]", "1", "1"), "Mt must be square"),
        (lambda: companion_section(COLUMNS_ONLY, 2), "D must be .* row reduced"),
        (lambda: extended_companion_section("[s, s; 1, 1]", 2), "singular"),
        (lambda: extended_companion_section("[s, 1]", 2), "must be 1×1"),
        (lambda: remainder_operator(ONE, "s"), "must be 1×1"),
        (lambda: hankel_section(RightFraction("1", "0"), 2), "singular"),
        (lambda: hankel_section("1/s", -1), "negative"),
        (lambda: hankel_section("1/s", 10**5), "limit"),
        (lambda: companion_section("s", 10**5), "limit"),
    ],
)
def test_a_failed_precondition_is_named(call, message):
    with pytest.raises(polymat.PolymatError, match=message):
        call()
