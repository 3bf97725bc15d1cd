"""Lemmas 4.5 and 4.6 of Ni, Hu and Zhan, and the way from them to Theorem 4.7."""

from itertools import product
from random import Random

import pytest

from polymat import (
    QQ,
    QQ_I,
    GaussianRational,
    PolyMatrix,
    columns_above_degree,
    finite_bezoutian,
    gcrd,
    hermitian_inertia,
    rectangular_hankel,
)
from polymat_stability import analyze, hankel_indices, hankel_matrices, split_columns
from tests.matrix_fractions import UNEQUAL_DEGREES, chain_fraction, column_reduced, right_factor

UNIT = GaussianRational(0, 1)

pytestmark = pytest.mark.parametrize(
    ("field", "degrees"), list(product([QQ, QQ_I], UNEQUAL_DEGREES)), ids=str
)


def counts(F, method):
    inertia = analyze(F, method=method).inertia
    return inertia.left, inertia.right, inertia.axis


def half_plane_counts(L):
    """The eigenvalues above, below and on the real line, from the roots of the determinant."""
    return counts(L.substitute("-i*s"), "determinant")


def bezoutian_counts(L, L1):
    """The right sides of Lemma 4.5."""
    positive, negative, zero = hermitian_inertia(finite_bezoutian(L1.vee, L1, L.vee, L) * -UNIT)
    above, below, _ = half_plane_counts(gcrd(L, L1))
    return positive + above, negative + below, zero - above - below


def parity(F):
    return PolyMatrix.diagonal([f"s^{degree % 2}" for degree in F.column_degrees])


@pytest.mark.parametrize("common", ["1", "s - 1", "(s - i)^2 * (s + 2*i)"])
def test_lemma_4_5(field, degrees, common):
    rng = Random(f"{field}{degrees}{common}")
    N, D = chain_fraction(rng, field, degrees)
    G = right_factor(rng, QQ_I, D.column_degrees, [common] + ["1"] * (len(degrees) - 1))
    L, L1 = (D - N * UNIT) @ G, (D + N * UNIT) @ G
    assert len(set(D.column_degrees)) > 1
    assert gcrd(L, L1).det() == G.det().monic()
    assert bezoutian_counts(L, L1) == half_plane_counts(L)


def test_lemma_4_6(field, degrees):
    F = column_reduced(Random(0), field, degrees)
    dominant = split_columns(F).dominant
    Dt = dominant.substitute("-s^2") @ parity(F).substitute("i*s")
    for j in range(dominant.degree + 1):
        plain, earlier = (columns_above_degree(dominant, level) for level in (j, j - 1))
        shifted = {k for k in plain if degrees[k] % 2 == 0} | {k for k in earlier if degrees[k] % 2}
        assert columns_above_degree(Dt, 2 * j + 1) == plain
        assert set(columns_above_degree(Dt, 2 * j)) == shifted


@pytest.mark.parametrize(
    ("common", "definite"),
    [
        ("1", True),
        ("1", False),
        ("s", True),
        ("s^2 + 2", False),
        ("s^2 - 3", True),
        ("s^4 + 4", False),
    ],
)
def test_the_bezoutian_route_agrees_with_theorem_4_7(field, degrees, common, definite):
    rng = Random(f"{field}{degrees}{common}")
    S, D = chain_fraction(rng, field, degrees, odd=True, definite=definite)
    assert len(set(D.column_degrees)) > 1
    G = right_factor(rng, field, D.column_degrees, ["1"] * (len(degrees) - 1) + [common], step=2)
    S, D = S @ G, D @ G
    F = D + S
    Dt, St = D.substitute("i*s"), S.substitute("i*s") * UNIT
    L, L1 = Dt - St * UNIT, Dt + St * UNIT
    assert bezoutian_counts(L, L1) == counts(F, "hankel") == counts(F, "determinant")
    if definite and common == "1":
        assert counts(F, "hankel") == (sum(degrees), 0, 0)

    # The steps of the proof: up to a permutation, the Hankel matrix is diag(H0, H1).
    B, H = finite_bezoutian(Dt.vee, St, St.vee, Dt), rectangular_hankel(Dt.vee, St.vee, St, Dt)
    assert finite_bezoutian(L1.vee, L1, L.vee, L) * -UNIT == B * 2
    assert hermitian_inertia(B) == hermitian_inertia(H)
    assert hermitian_inertia(B).zero == G.det().degree
    labels = [(j, k) for j in range(F.degree) for k in columns_above_degree(F, j)]
    even, odd = (
        [labels.index((2 * i + r, k)) for i, k in hankel_indices(F.column_degrees, r)]
        for r in (0, 1)
    )
    assert hankel_matrices(F) == (H[even, even], H[odd, odd])
    assert H[even, odd].is_zero()
