import random
from math import prod

import flint
import pytest

from polymat import Polynomial
from polymat_stability.roots import root_inertia
from tests.campaign import factor_near_axis, inertia_of


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("count", [0, 1, 3, 12, 25])
def test_roots_known_by_construction(is_complex, count):
    rng = random.Random(count)
    for _ in range(5):
        factors = [factor_near_axis(rng, is_complex) for _ in range(count)]
        factors += factors[:2]
        polynomial = prod((f for f, _ in factors), start=Polynomial("2 - 3i" if is_complex else -3))
        assert root_inertia(polynomial) == inertia_of(x for _, parts in factors for x in parts)


@pytest.mark.parametrize("degree", [5, 21, 41, 61])
@pytest.mark.parametrize(
    "shape", ["s^{n} + 3^200", "(s^{n} + s^2 + 1) * (s^2 + s/3^100 + 1/7) / 3"]
)
def test_zero_pivots_agree_with_isolated_roots(degree, shape):
    polynomial = Polynomial(shape.format(n=degree))
    roots = polynomial.roots()
    assert root_inertia(polynomial) == inertia_of(roots.real.tolist())


def test_the_global_precision_is_neither_changed_nor_relied_on():
    polynomial = Polynomial("(s^2 + 1e-30*s + 2)^9 * (s - 1/3)^7")
    with flint.ctx.workprec(5):
        assert root_inertia(polynomial) == (18, 7, 0) and flint.ctx.prec == 5
