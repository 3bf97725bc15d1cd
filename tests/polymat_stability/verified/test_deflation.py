"""Each step of the certificate against what it bounds, with poor guesses and poor solutions."""

import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp

from polymat_stability.verified.deflation import Deflation, ShiftedPencil, side_by_side
from polymat_stability.verified.energy import Uncertain
from polymat_stability.verified.obstacle import Obstacle
from polymat_stability.verified.probes import probe_floor, random_probes, unit_probes
from polymat_stability.verified.taylor import linearised, taylor_coefficient
from polymat_stability.verified.window import Window, uncovered

SIZE = 8


def deflated(seed, *, kept=3, noise=0.0, damage=1.0, errors=(0.0, 0.0)):
    rng = np.random.default_rng(seed)
    F, E = rng.normal(size=(2, SIZE, SIZE)) + 1j * rng.normal(size=(2, SIZE, SIZE))
    T = -np.linalg.solve(F, E)
    values, vectors = np.linalg.eig(T)
    V = vectors[:, np.argsort(-abs(values))[:kept]]
    V = np.linalg.qr(V + noise * rng.normal(size=V.shape)).Q * (1 + noise)
    parts = (Uncertain(sp.csr_array(x), error) for x, error in zip((F, E), errors, strict=True))
    pencil = ShiftedPencil(*parts, lambda block: damage * np.linalg.solve(F, block))
    return (
        Deflation(pencil, V, np.linalg.pinv(V) @ T @ V),
        F,
        E,
        np.eye(SIZE) - V @ np.linalg.pinv(V),
    )


def scalar(constant, linear, *, damage=1.0, errors=(0.0, 0.0), kept=0):
    parts = (sp.csr_array([[complex(x)]]) for x in (constant, linear))
    pencil = ShiftedPencil(*map(Uncertain, parts, errors), lambda block: damage * block / constant)
    return Deflation(pencil, np.eye(1, kept, dtype=complex), -linear / constant * np.eye(kept))


def proved_bounds(deflation, radius):
    size = len(deflation.basis)
    return deflation.power_bounds(deflation.run(unit_probes(size, 0, size)), 1.0, radius)


@pytest.mark.parametrize("damage", [1, 0.9])
@pytest.mark.parametrize("noise", [0, 0.02])
def test_the_powers_are_bounded(noise, damage):
    deflation, F, E, P = deflated(0, noise=noise, damage=damage)
    runs = (deflation.run(unit_probes(SIZE, start, 3)) for start in range(0, SIZE, 3))
    probes = random_probes(SIZE, 48, -70, [], 0) if damage == 1 else unit_probes(SIZE, 0, SIZE)
    for steps, floor in (side_by_side(runs, 30), 1.0), (deflation.run(probes), probes.floor):
        bounds, power = deflation.power_bounds(steps, floor, 10.0), np.linalg.inv(F)
        assert len(bounds) >= 30
        for bound in bounds:
            assert np.linalg.norm(power, 2) <= bound
            power = -np.linalg.solve(F, E @ P @ power)


@pytest.mark.parametrize("damage", [1, 0.7])
def test_the_radius_ends_before_an_eigenvalue_that_is_not_deflated(damage):
    deflation = scalar(1, 1, damage=damage)
    bounds = proved_bounds(deflation, 2.0)
    assert (bounds >= 1).all()
    assert 1 < deflation.enclose(bounds, 2.0)[0][0].radius < 1.1


@pytest.mark.parametrize("errors", [(0.2, 0), (0, 0.2)])
def test_the_inverse_is_bounded_for_all_errors(errors):
    deflation, moduli = scalar(1, 1, errors=errors), np.array([0.1, 0.3, 0.5])
    bounds = deflation._inverse_norm(proved_bounds(deflation, 0.5), moduli)
    assert np.isfinite(bounds).all()
    assert (1 / (1 - errors[0] - moduli * (1 + errors[1])) <= bounds).all()


@pytest.mark.parametrize("errors", [(0.01, 0), (0, 0.01)])
def test_a_disc_holds_the_eigenvalue_for_all_errors(errors):
    deflation = scalar(1, 2, errors=errors, kept=1)
    (_, disc), _ = deflation.enclose(proved_bounds(deflation, 2.0), 2.0)
    assert disc.radius / 3 < abs(-(2 + errors[1]) / (1 - errors[0]) - disc.centre) <= disc.radius


@pytest.mark.parametrize("seed", range(4))
def test_a_poor_subspace_gives_wide_discs_and_no_wrong_ones(seed):
    deflation, F, E, _ = deflated(seed, noise=1e-4)
    (central, *discs), _ = deflation.enclose(proved_bounds(deflation, 0.8), 0.8)
    values = scipy.linalg.eigvals(-E, F)
    assert (abs(values) > central.radius).sum() == sum(len(x.members) for x in discs) > 0
    assert all((abs(values - x.centre) <= x.radius).sum() == len(x.members) for x in discs)


def test_a_singular_matrix_and_a_skew_basis_are_declined():
    singular = Uncertain(sp.csr_array(np.ones((2, 2), complex)), 0.0)
    pencil = ShiftedPencil(singular, singular, lambda block: np.ones((2, 2)) @ block / 4)
    deflation = Deflation(pencil, np.zeros((2, 0)), np.zeros((0, 0)))
    with pytest.raises(Obstacle, match="singular"):
        deflation.enclose(proved_bounds(deflation, 0.1), 0.1)
    with pytest.raises(Obstacle, match="orthonormal"):
        Deflation(pencil, np.ones((2, 1)), np.ones((1, 1)))


@pytest.mark.parametrize("vector", [[1, 0, 0], [1, 1, 0], [1, 1j, 1]])
@pytest.mark.parametrize("count", [1, 3])
def test_probes_miss_a_vector_no_more_often_than_is_claimed(vector, count):
    """Two equal entries attain Ball's bound."""
    columns = random_probes(3, 60_000 * count, -1, [], 0).columns
    products = (np.array(vector) / np.linalg.norm(vector) @ columns).reshape(-1, count)
    share = (np.linalg.norm(products, axis=1) < probe_floor(count, math.log(0.02))).mean()
    assert 0.002 < share < 0.02


def test_probes_follow_their_key_and_number():
    first, again, *others = (
        random_probes(2, 2, -1, [np.array([key])], serial).columns
        for key, serial in ((1, 0), (1, 0), (2, 0), (1, 1))
    )
    assert (first == again).all() and not any((first == x).any() for x in others)


def test_the_shifted_coefficients_hold_their_rounding_and_their_radii():
    terms = [sp.csr_array([[x]]) for x in (0.1, 0.7, 0.3)]
    for radius in 0.0, 0.01:
        found = taylor_coefficient(terms, [sp.csr_array([[radius]])] * 3, 1.1j, 0).in_norm()
        exact = (
            Fraction(0.1)
            + Fraction(radius)
            - (Fraction(0.3) - Fraction(radius)) * Fraction(1.1) ** 2
        )
        assert 0 < abs(exact - Fraction(found.mid[0, 0].real)) <= found.error


def test_the_pencil_has_the_roots_of_the_polynomial():
    F, E, _ = linearised([Uncertain(sp.csr_array([[x]]), 0.25) for x in (6.0, 11, 6, 1)])
    assert np.sort(scipy.linalg.eigvals(F.mid.toarray(), -E.mid.toarray())) == pytest.approx(
        [-3, -2, -1]
    )
    assert F.error == 0.25 and E.error >= 0.25 * math.sqrt(3)


@pytest.mark.parametrize("seed", range(3))
def test_no_uncovered_point_of_a_window_is_lost(seed):
    rng, window = np.random.default_rng(seed), Window(0.5, 2.0, 0.3)
    discs = [(complex(*rng.uniform(-2, 2, 2)), rng.uniform(0.3, 1.2)) for _ in range(8)]
    centres, radii = uncovered(window, discs, lambda x: np.full(len(x), 0.3), upper_half=False)
    # Many lie on an edge.
    moduli, angles = rng.uniform(0.2, 2.3, 600).clip(0.5, 2), rng.uniform(-2.2, 2.2, 600)
    points = moduli * np.exp(1j * angles.clip(-math.acos(-0.3), math.acos(-0.3)))
    bare = points[np.all([abs(points - centre) >= radius for centre, radius in discs], axis=0)]
    assert len(bare) and (abs(bare[:, None] - centres) <= radii).any(axis=1).all()
    assert not len(uncovered(window, [(0j, 2.1)], lambda x: 0.1 + 0 * x.real, upper_half=False)[0])
