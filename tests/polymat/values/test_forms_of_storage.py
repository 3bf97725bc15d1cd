"""Arithmetic gives one result, in whichever form its operands are held."""

from decimal import Decimal
from itertools import product
from math import prod
from random import Random

import numpy as np
import pytest
from scipy.sparse import eye_array

from polymat import InputWarning, PolyMatrix, Polynomial
from tests.algebra import FIELDS, random_matrix


def forms(F):
    yield PolyMatrix.from_raw_entries(F.field, F.shape, F.raw_entries())
    yield PolyMatrix.from_matrices(F.field, F.shape, F.coefficients)


@pytest.mark.parametrize("field", FIELDS, ids=str)
@pytest.mark.parametrize(("size", "degree"), [(2, 1), (2, 5), (4, 1)])
def test_entries_and_coefficients_agree(field, size, degree):
    F, G = (random_matrix(Random(seed), field, size, size, degree) for seed in (0, 1))
    inner = Polynomial("s^2 + 1", field)
    for a, b in product(forms(F), forms(G)):
        assert (a @ b)(1) == F(1) @ G(1) and (a - b)(1) == F(1) - G(1)
        assert a.kron(b)(1) == F(1).kron(G(1)) and a.kron(b)[0, 1] == F[0, 0] * G[0, 1]
        assert a.substitute(inner)[1, 0] == F[1, 0](inner) and (a * inner)(1) == F(1) * 2
        assert a.T[0, 1] == F[1, 0] and a.hcdc == F.hcdc and a == F and hash(a) == hash(F)


def test_the_kronecker_product_of_floats():
    rng = np.random.default_rng(0)
    F, G = (PolyMatrix.from_coefficients(rng.normal(size=x)) for x in ((3, 2, 3), (4, 1, 2)))
    assert F.kron(G).evaluate(0.7) == pytest.approx(np.kron(F.evaluate(0.7), G.evaluate(0.7)))


def test_a_crowd_of_roots_beside_zero():
    factors = [Polynomial([10, 100 + k]) for k in range(36)] + [Polynomial("s^2 + s/5 + 1/50")]
    wanted = [*(-10 / (100 + k) for k in range(36)), -0.1 + 0.1j, -0.1 - 0.1j]
    assert prod(factors).roots().tolist() == np.sort(wanted).tolist()


def test_a_number_that_a_sparse_double_loses_warns():
    with pytest.warns(InputWarning):
        PolyMatrix.from_coefficients([[[Decimal("1e-400")]], eye_array(1)])
