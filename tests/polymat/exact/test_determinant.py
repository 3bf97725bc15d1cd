import random

import numpy as np
import pytest
import scipy.linalg
import sympy

from polymat import GF, QQ, QQ_I, REAL, Matrix, PolyMatrix, Polynomial
from polymat.exact.determinant.direct import eliminate, expand_by_minors
from polymat.exact.determinant.modular import finite_field_determinant, integer_determinant
from polymat.fields.gaussian.residues import primes
from tests.samples import (
    FIELDS,
    MODULAR_FIELDS,
    random_polymatrix,
    sympy_matrix,
    sympy_polynomial,
)


def by_minors(F):
    rows = [{k: x.raw for k, x in enumerate(row) if x} for row in F.to_exact().tolist()]
    return Polynomial.from_raw(F.to_exact().field, expand_by_minors(rows, F.to_exact().field))


@pytest.mark.parametrize("field", [QQ, QQ_I], ids=str)
@pytest.mark.parametrize("size", [0, 1, 3])
def test_small_determinants_agree_with_sympy(field, size):
    F = random_polymatrix(random.Random(size), field, size, size, 2)
    assert sympy.expand(sympy_polynomial(F.det()) - sympy_matrix(F).det("berkowitz")) == 0


@pytest.mark.parametrize("field", FIELDS, ids=str)
@pytest.mark.parametrize("density", [0, 0.1, 0.2, 0.4, 1])
def test_every_plan_agrees_with_expansion(field, density):
    for seed in range(3):
        F = random_polymatrix(random.Random(seed), field, 7 + seed, 7 + seed, 2, density)
        expected = by_minors(F)
        assert F.det() == expected and F.det_degree() == expected.degree
        assert F.is_regular() == bool(expected)


@pytest.mark.parametrize("field", MODULAR_FIELDS, ids=str)
@pytest.mark.parametrize("inner", [2, 4])
def test_every_method_copes_with_unreduced_and_singular_input(field, inner):
    rng = random.Random(inner)
    F = random_polymatrix(rng, field, 4, inner, 1) @ random_polymatrix(rng, field, inner, 4, 1)
    F = 16 * F if not field.characteristic else F
    F = F @ PolyMatrix("[1, s^2, 0, 0; 0, 1, s, 0; 0, 0, s, 0; 0, 0, 0, s - 1]", field)
    method = finite_field_determinant if field.characteristic else integer_determinant
    rank, pivot = eliminate([[x.raw for x in row] for row in F.tolist()], field)
    assert method(F) == by_minors(F).raw and rank == F.rank() <= inner
    assert pivot == by_minors(F).raw or rank < 4


def test_a_determinant_that_meets_hadamards_bound():
    for shift in range(120, 127):
        scale = 2 ** (shift // 4) + 1
        F = PolyMatrix(scipy.linalg.hadamard(4)) * Polynomial([0, scale])
        assert integer_determinant(F) == Polynomial([0, 0, 0, 0, 16 * scale**4]).raw
    # Between half of the first prime and that prime, one residue would give the wrong sign.
    value = next(primes()) - 5
    assert integer_determinant(PolyMatrix([[value]])) == value


def test_multiples_of_the_first_prime_change_nothing():
    prime = next(primes())
    for entry in f"{prime}*s + 1", f"{prime}*s", f"s/{prime} + 1":
        F = PolyMatrix.diagonal([entry, *["s + 1"] * 7]) @ PolyMatrix(np.tri(8, dtype=int))
        F = F + F[:, ::-1] * Polynomial("s") @ Matrix(np.diag([1] + [0] * 7))
        assert F.det() == by_minors(F) and F.det_degree() == F.det().degree and F.rank() == 8
    assert Matrix([[float(2**40), 87.0], [1.0, float(2**22)]], REAL).rank() == 2


def test_rank_over_a_field_where_every_point_is_a_root():
    F = PolyMatrix.diagonal(["s^2 + s", "s^2 + s", 0], GF(2))
    assert F.rank() == 2


def test_rank_needs_more_points_than_the_degree():
    prime = next(primes())
    assert PolyMatrix([[f"{prime}*s*(s - 1)*(s - 2)"]]).rank() == 1


def test_a_deficient_rank_at_a_high_degree():
    assert PolyMatrix("[s^5000 + 1, s^5000 + 1; s, s]").rank() == 1


def test_companion_pencil_keeps_the_determinant():
    F = random_polymatrix(random.Random(8), QQ, 2, 2, 3) @ PolyMatrix.diagonal(["s", 1])
    for degrees in None, F.column_degrees:
        A, B = F.companion_pencil(degrees)
        assert PolyMatrix.from_coefficients([-A, B]).det().monic() == F.det().monic()
