"""The statements of Section 3 and of the appendix of Ni, Hu and Zhan, in exact arithmetic."""

from itertools import product
from random import Random

import pytest

from polymat import (
    GF,
    QQ,
    QQ_I,
    Matrix,
    PolyMatrix,
    RationalMatrix,
    coefficient_hankel_section,
    columns_above_degree,
    companion_section,
    extended_companion_section,
    finite_bezoutian,
    finite_hankel,
    hankel_section,
    hermitian_inertia,
    is_symmetric_about_real_line,
    rectangular_hankel,
    rows_above_degree,
)
from tests.algebra import random_unimodular
from tests.matrix_fractions import (
    UNEQUAL_DEGREES,
    column_reduced,
    symmetric_fraction,
    with_column_degrees,
)

pytestmark = pytest.mark.parametrize(
    ("field", "degrees"), list(product([QQ, QQ_I, GF(7)], UNEQUAL_DEGREES)), ids=str
)


@pytest.fixture
def rng(field, degrees):
    return Random(f"{field}{degrees}")


@pytest.mark.parametrize("extra_rows", [0, 1, -1])
def test_proposition_3_1(rng, field, degrees, extra_rows):
    D = column_reduced(rng, field, degrees)
    N = with_column_degrees(rng, field, len(degrees) + extra_rows, degrees)
    R = RationalMatrix.from_right_fraction(N, D)
    Dr, U = D.popov_decomposition()
    # A common factor keeps the left fraction from being coprime.
    Dl, Nl = (part * PolyMatrix("s - 2", field)[0, 0] for part in R.left_fraction())
    H = finite_hankel(Dl, Nl, N @ U, Dr)
    assert H.shape == (Dl.det().degree, sum(degrees))
    assert hankel_section(R, 7, 6) == companion_section(Dl.T, 7).T @ H @ companion_section(Dr, 6)


def test_proposition_3_2(rng, field, degrees):
    D, one = column_reduced(rng, field, degrees), PolyMatrix.identity(len(degrees), field)
    P, U = D.popov_decomposition()
    H = finite_hankel(D, one, U, P)
    assert H.rank() == sum(degrees) == H.shape[0] == H.shape[1]
    assert finite_hankel(P.vee, U.vee, one, D.vee).H == H


@pytest.mark.parametrize("common", ["1", "s^2 + 1"])
def test_propositions_3_3_and_3_6(rng, field, degrees, common):
    N, D = symmetric_fraction(rng, field, degrees, common)
    assert D.hcdc.is_upper_triangular() and len(set(D.column_degrees)) > 1
    assert is_symmetric_about_real_line(RationalMatrix.from_right_fraction(N, D))
    P, U = D.popov_decomposition()
    H = rectangular_hankel(D.vee, N.vee, N, D)
    assert finite_hankel(P.vee, U.vee @ N.vee, N @ U, P) == H
    B = finite_bezoutian(D.vee, N, N.vee, D)
    T = finite_hankel(D, PolyMatrix.identity(len(degrees), field), U, P)
    assert T.det() and T.H @ B @ T == H
    if not field.characteristic:
        assert hermitian_inertia(B) == hermitian_inertia(H)
        assert hermitian_inertia(H).zero == (0 if common == "1" else 2)


def test_proposition_3_5(rng, field, degrees):
    Dr = column_reduced(rng, field, degrees)
    Nr = with_column_degrees(rng, field, len(degrees), [degree - 1 for degree in degrees])
    R = RationalMatrix.from_right_fraction(Nr, Dr)
    scale = PolyMatrix.diagonal([f"s^{k} + 2" for k in range(len(degrees))], field)
    Dl, Nl = (scale @ part for part in R.left_fraction())
    s = R.laurent_coefficients(Dl.degree + Dr.degree)
    blocks = [
        [s[i + j][columns_above_degree(Dr, i), rows_above_degree(Dl, j)] for j in range(Dl.degree)]
        for i in range(Dr.degree)
    ]
    assert rectangular_hankel(Dl, Nl, Nr, Dr) == Matrix.block(blocks)


def test_proposition_a_1(rng, field, degrees):
    reduced = column_reduced(rng, field, degrees)
    for D in (reduced, reduced.T, reduced @ random_unimodular(rng, field, len(degrees))):
        delta = coefficient_hankel_section(D, 6, D.degree)
        H = hankel_section(RationalMatrix(D).inverse(), D.degree, 5)
        assert extended_companion_section(D, 6, 5) == delta @ H
