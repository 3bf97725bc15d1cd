"""The mapping, joining and splicing of discs, and the bound beyond them."""

import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

from polymat import Matrix, PolyMatrix, hermitian_inertia
from polymat_stability.modal.covering import Covering, Enclosure, inverted, spliced, tidied
from polymat_stability.modal.model import RoundedModel
from polymat_stability.verified import passivity
from polymat_stability.verified.discs import Group


def disc(centre, radius, multiplicity=1):
    return Enclosure(complex(centre), radius, np.ones((1, multiplicity)))


def mapped(centre, radius, shift, variable):
    with np.errstate(all="ignore"):
        group = Group(np.zeros(1, int), complex(centre), radius)
        return inverted([group], np.ones((1, 1)), shift, variable, is_real=False)


@pytest.mark.parametrize("ratio", [1e-30, 1e-3, 0.89, 0.95, 1, 7])
@pytest.mark.parametrize("variable", [0, 40, -1060, 1023])
def test_the_image_of_a_disc_is_listed_or_beyond_the_reach(ratio, variable):
    rng = np.random.default_rng(0)
    for centre in rng.normal(size=12) * np.repeat([1e-6, 1, 1e6], 4):
        radius, shift = ratio * abs(centre), 757 / 1024
        enclosures, reach = mapped(centre, radius, shift, variable)
        for end in (Fraction(centre) + sign * Fraction(radius) for sign in (1, -1)):
            point = (Fraction(shift) + 1 / end) * Fraction(2) ** variable if end else math.inf
            if enclosures:
                assert (
                    abs(point - Fraction(enclosures[0].centre.real))
                    <= enclosures[0].radius
                    < math.inf
                )
            else:
                assert abs(point) >= reach and reach < math.inf


def test_a_radius_that_is_no_number_leaves_no_reach():
    assert mapped(0, math.nan, 0.5, 0) == ((), 0)


def test_the_moduli_in_a_disc_are_bounded_on_both_sides():
    for centre in np.random.default_rng(0).normal(size=(20, 2)):
        square, point = sum(Fraction(x) ** 2 for x in centre), disc(complex(*centre), 1e-30)
        assert Fraction(point.nearest) ** 2 < square < Fraction(point.farthest) ** 2
    assert disc(5j, 2).nearest <= 3 and disc(5j, 2).farthest >= 7


def test_discs_that_meet_are_joined_until_none_do():
    discs = [disc(9, 1), disc(11, 1), disc(10 + 2.2j, 0.3), disc(1, 0.5)]
    alone, joined = tidied(discs, math.inf, is_real=False).enclosures
    assert (alone.multiplicity, joined.multiplicity) == (1, 3)
    assert all(abs(x.centre - joined.centre) + x.radius <= joined.radius for x in discs[:3])


def test_a_joined_disc_is_rounded_outwards():
    (joined,) = tidied([disc(0, 1.0), disc(1e-20, 1.0)], math.inf, is_real=False).enclosures
    assert Fraction(joined.centre.real) + Fraction(joined.radius) >= 1 + Fraction(1e-20)


def test_a_disc_that_meets_the_reach_lowers_it():
    discs = [disc(1, 0.1), disc(8j, 0.7), disc(-9.5, 1)]
    enclosures, reach = tidied(discs, 10, is_real=False)
    assert [x.centre for x in enclosures] == [1] and 7.29 < reach <= 7.3


def test_the_discs_of_a_real_matrix_are_symmetric():
    upper, lower = tidied([disc(1j, 0.1), disc(-1.1j, 0.1)], math.inf, is_real=True).enclosures
    assert upper.centre == lower.centre.conjugate() and upper.radius == lower.radius >= 0.15


@pytest.mark.parametrize(
    ("low", "high", "roots"),
    [
        # The two disagree on which eigenvalue is the smaller.
        ([disc(1, 1e-9), disc(-1.2, 0.3)], [disc(-0.95, 1e-9), disc(1.1, 0.2)], [1, -0.95]),
        ([disc(1, 1e-9), disc(2, 0.1)], [disc(1.5, 0.6, 2), disc(5, 1e-9)], [1, 2, 5]),
        # The first is sharper, and has a circle to itself only in its own list.
        ([disc(1, 1e-9), disc(-1.1, 0.05)], [disc(-0.9, 0.25), disc(1, 1e-3)], [1, -1.1]),
    ],
)
def test_splicing_neither_loses_nor_repeats_an_eigenvalue(low, high, roots):
    low, high = Covering(tuple(low), 3), Covering(tuple(high), 6)
    for found in spliced(low, high), spliced(high, low):
        assert found.reach == 6 and found.total == len(roots)
        assert all(sum(abs(x.centre - z) <= x.radius for x in found.enclosures) == 1 for z in roots)


def passive_growth_bound(model, reach):
    return passivity.passive_growth_bound(model.terms, model.radii, reach)


ONE, TURN, TIE = np.eye(2), np.array([[0.0, 1], [-1, 0]]), np.array([[1.0, -1], [-1, 1]])
LIGHT = TIE + 1e-6 * ONE


@pytest.mark.parametrize(
    ("terms", "accuracy", "moves", "is_bounded"),
    [
        ((ONE + 1e-10 * TURN, 0 * ONE, ONE), 0, (0, 0, 0), True),
        ((ONE + 1e-10 * TURN, 1e-12 * ONE, ONE), 0, (0, 0, 0), True),
        ((1e6 * ONE, 0 * ONE, ONE + 1e-10 * TURN), 0, (0, 0, 0), True),
        ((ONE + 1e8 * TIE, 0 * ONE, ONE), 1e-10, (1j, 0, 0), True),
        ((ONE, 0 * ONE, LIGHT), 1e-10, (0, 0, 1j), True),
        ((1j * ONE, LIGHT), 1e-10, (0, -1j), True),
        ((ONE, np.diag([1, -1e-10]), ONE), 0, (0, 0, 0), True),
        ((ONE, 1e6 * TIE, ONE), 1e-8, (0, -1, 0), True),
        ((ONE, -1e-3 * ONE, ONE), 0, (0, 0, 0), False),
        ((-0.36 * ONE, 0.1 * ONE, ONE), 0, (0, 0, 0), False),
        ((ONE, ONE, LIGHT), 1e-6, (0, 0, -1), False),
        ((ONE, ONE, 2 * ONE - 3 * np.fliplr(ONE)), 0, (0, 0, 0), False),
        ((ONE, 0 * ONE, 0 * ONE, ONE), 0, (0, 0, 0, 0), False),
    ],
)
def test_the_growth_beyond_is_bounded_for_the_worst_neighbour(terms, accuracy, moves, is_bounded):
    bound = passive_growth_bound(RoundedModel(tuple(map(sp.csr_array, terms)), accuracy), 0.5)
    neighbour = [x + move * accuracy * abs(x) for x, move in zip(terms, moves, strict=True)]
    roots = PolyMatrix.from_coefficients(neighbour).det().roots()
    assert 0 < roots[abs(roots) >= 0.5].real.max() <= bound and (bound < math.inf) == is_bounded


@pytest.mark.parametrize(
    ("terms", "accuracy", "reach"),
    [
        ((TIE + 4e-6 * ONE, 0 * ONE, ONE), 1e-10, 1e-3),
        ((-0.06 * ONE, np.diag([2.0**32, -0.99]), ONE), 0, 0.5),
    ],
)
def test_the_stiffness_counts_most_at_the_edge_of_the_band(monkeypatch, terms, accuracy, reach):
    monkeypatch.setattr(passivity, "sparse_lowest_eigenvalue_bound", lambda _: 1.0)
    bound = passive_growth_bound(RoundedModel(tuple(map(sp.csr_array, terms)), accuracy), reach)
    neighbour = PolyMatrix.from_coefficients([terms[0] + 1j * accuracy * abs(terms[0]), *terms[1:]])
    assert 0 < neighbour.det().roots().real.max() <= bound < math.inf


def test_discs_that_touch_within_rounding_are_joined():
    for ends in np.random.default_rng(0).normal(size=(60, 2, 2)):
        first, second = (complex(*end) for end in ends)
        distance = float(abs(np.array([first - second]))[0])
        radii = np.nextafter(distance, 0), 0.49 * np.spacing(distance)
        square = sum((Fraction(a) - Fraction(b)) ** 2 for a, b in ends.T)
        if square <= sum(map(Fraction, radii)) ** 2:
            discs = list(map(disc, (first, second), radii))
            assert len(tidied(discs, math.inf, is_real=False).enclosures) == 1


def test_the_roundings_before_a_test_of_definiteness_count(monkeypatch):
    """With an exact test, whose usual room would hide them."""
    monkeypatch.setattr(
        passivity,
        "is_semidefinite",
        lambda x: not hermitian_inertia(Matrix(x.toarray()).to_exact()).negative,
    )
    assert not passivity._is_above(sp.csr_array(TIE), 2.0**-55)
    # Rounding moves the eigenvalues of this Hermitian part by 2**-53.
    damping, levels = np.array([[1, 1], [1 + 2.0**-52, 1]]), []
    monkeypatch.setattr(passivity, "_is_above", lambda _, level: levels.append(level) or True)
    passive_growth_bound(RoundedModel(tuple(map(sp.csr_array, (ONE, damping, ONE))), 0), 0.5)
    assert levels[-1] >= 2.0**-53
