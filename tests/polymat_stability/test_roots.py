import random
from math import prod

import flint
import pytest

from polymat import Polynomial
from polymat_stability.roots.counts import _cauchy_index, _seen_from, root_inertia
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


@pytest.mark.parametrize("poles", [[2], [-2, 2], [-1, 0, 1], [-3, 4, 5], [-7, 1, 5, 9]], ids=str)
@pytest.mark.parametrize("numerator", [[1], [-3], [-1, 2], [17, 0, -2]], ids=str)
def test_the_cauchy_index_counts_the_signs_of_the_residues(poles, numerator):
    top = flint.fmpz_poly(numerator[: len(poles)])
    bottom = prod(flint.fmpz_poly([-pole, 1]) for pole in poles)
    expected = sum(1 if top(pole) * bottom.derivative()(pole) > 0 else -1 for pole in poles)
    for sign in 1, -1:
        assert _cauchy_index(sign * top, sign * bottom) == expected
        moved_bottom, moved_top = _seen_from(1, sign * bottom, sign * top)
        assert moved_top.degree() < moved_bottom.degree() == len(poles)
        assert _cauchy_index(moved_top, moved_bottom) == expected
