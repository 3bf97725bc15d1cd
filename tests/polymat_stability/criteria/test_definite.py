from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import polymat
from polymat import PolyMatrix
from polymat_stability import CriterionNotApplicable, analyze
from polymat_stability.criteria.definite import (
    conservative,
    damped,
)
from polymat_stability.verified import quadratic
from polymat_stability.verified.damping import damping_prevails, lowest_frequency
from polymat_stability.verified.quadratic import Norms
from polymat_stability.verified.separation import separation


def exact_inertia(matrix):
    return analyze(matrix.to_exact(), "determinant").inertia


def model(rng, size, *, unit, negative, massless):
    """K, D + G and M, with wild units for the unknowns."""
    factors = rng.normal(size=(4, size, size)) + unit * rng.normal(size=(4, size, size))
    factors[2, :massless] = 0
    signs = [np.where(np.arange(size) < negative, -1, 1), 1, 1]
    K, D, M = (x * sign @ x.conj().T for x, sign in zip(factors, signs, strict=False))
    scales = np.outer(*[2.0 ** rng.integers(-20, 20, size)] * 2)
    terms = [(x + x.conj().T) * scales for x in (K, D, M)]
    return terms, (factors[3] - factors[3].conj().T) * scales


@pytest.fixture(params=["dense", "sparse"])
def arithmetic(request, monkeypatch):
    if request.param == "sparse":
        monkeypatch.setattr(quadratic, "_SPARSE_SIZE", 0)
        monkeypatch.setattr(quadratic, "_SPARSE_SHARE", 2)


@pytest.mark.usefixtures("arithmetic")
def test_buckled_and_massless_models_against_the_determinant():
    rng, answered = np.random.default_rng(0), 0
    for _ in range(40):
        size = int(rng.integers(1, 5))
        negative, massless = rng.integers(0, size + 1, 2)
        unit = rng.choice([0, 1]) * 1j or 0
        (K, D, M), G = model(rng, size, unit=unit, negative=negative, massless=massless)
        damping, asymmetry = 10.0 ** rng.choice([0, 0, -6, -14]), 10.0 ** rng.choice([-16, -16, -5])
        K = K * (1 + asymmetry * rng.normal(size=K.shape))
        matrix = PolyMatrix.from_coefficients([K, damping * D + G, M])
        with suppress(CriterionNotApplicable):
            assert damped(matrix).inertia == exact_inertia(matrix)
            answered += 1
    assert 15 < answered < 40


@pytest.mark.usefixtures("arithmetic")
@pytest.mark.parametrize("unit", [0, 1j])
@pytest.mark.parametrize("massless", [0, 2])
def test_conservative_models(unit, massless):
    (K, _, M), G = model(np.random.default_rng(1), 4, unit=unit, negative=0, massless=massless)
    G[:massless] = G[:, :massless] = 0
    matrix = PolyMatrix.from_coefficients([K, G, M])
    verdict = conservative(matrix)
    assert verdict.inertia == exact_inertia(matrix) == (0, 0, 8 - 2 * massless)
    assert not verdict.robust
    tilted = K.copy()
    tilted[0, 1] *= 1 + 2.0**-52
    for terms in [tilted, G, M], [-K, G, M], [K, G, -M], [K, G + 1e-300 * np.eye(4), M]:
        with pytest.raises(CriterionNotApplicable):
            conservative(PolyMatrix.from_coefficients(terms))


def test_a_gyroscopic_term_at_an_unknown_without_mass_is_left_to_others():
    matrix = PolyMatrix("[s^2 + 1, 0, 0; 0, 1, s; 0, -s, 1]")
    with pytest.raises(CriterionNotApplicable):
        conservative(matrix)
    assert analyze(matrix, "dissipation").inertia == (0, 0, 4)


def test_damping_that_is_lost_in_the_last_place_of_a_gyroscopic_term():
    """K and M are diagonal, so only the rounding of D + G stands against this proof."""
    K, M = np.diag([1, 2, 3]), np.eye(3, dtype=int)
    G, hidden = np.triu(np.ones((3, 3), int), 1), Fraction(1, 2**55)
    middle = G - G.T + hidden * (G + G.T) + Fraction(1, 2**62) * M
    meant = PolyMatrix.from_coefficients([K, middle, M])
    rounded = meant.to_float()
    assert exact_inertia(meant).right > 0 == exact_inertia(rounded).right
    for matrix in meant, rounded:
        with pytest.raises(CriterionNotApplicable, match="D is not"):
            damped(matrix)
    assert damped(PolyMatrix.from_coefficients([K, G - G.T + 2.0**-45 * M, M])).robust


def test_asymmetry_that_rounds_away_is_not_overlooked():
    tilt = Fraction(1, 2**56)
    K = np.full((3, 3), Fraction(1)) + np.eye(3, dtype=int) + tilt * np.eye(3, k=1, dtype=int)
    one = np.eye(3, dtype=int)
    K = K - tilt * np.eye(3, k=-1, dtype=int)
    for terms in [K, one * tilt / 64, one], [one, one * tilt / 64, K]:
        meant = PolyMatrix.from_coefficients(terms)
        assert exact_inertia(meant).right > 0
        with pytest.raises(CriterionNotApplicable, match="outweigh"):
            damped(meant)
        verdict = damped(meant.to_float())
        assert (verdict.stable, verdict.robust) == (True, False)


def test_the_margin_holds_at_the_extreme_frequencies():
    """For one unknown the bounds are attained, by imaginary parts of either sign."""
    rng, accepted = np.random.default_rng(0), 0
    for _ in range(1000):
        k, d, m, g = 10 ** rng.uniform(-2, 2, 4)
        n_k, n_m = np.array([k, m]) * 10 ** rng.uniform(-5, 0, 2)
        norms = Norms(k, n_k, 0, 0), Norms(d, g, 0, 0), Norms(m, n_m, 0, 0)
        slowest = lowest_frequency(k, *norms, is_definite=True)
        frequencies = abs(np.roots([m, g, -k]))
        assert frequencies.min() / 2 < slowest < frequencies.min()
        if damping_prevails(d, *norms, slowest=slowest, ratio=n_m / m):
            accepted += 1
            assert (frequencies * d > n_k + frequencies**2 * n_m).all()
    assert 100 < accepted < 900
    for skew in np.inf, np.nan:
        assert not lowest_frequency(1, *[Norms(1, skew, 0, 0)] * 3, is_definite=False)
        assert not damping_prevails(1, *[Norms(1, skew, 0, 0)] * 3, slowest=1, ratio=0)


def test_a_buckled_stiffness_whose_asymmetry_changes_its_signs():
    # The Hermitian part has one negative eigenvalue, and yet the model is stable.
    matrix = PolyMatrix("[s^2 + 9*s + 2, 2; -2, s^2 + 9*s - 1]")
    assert exact_inertia(matrix).stable
    with pytest.raises(CriterionNotApplicable):
        damped(matrix)


@pytest.mark.parametrize("kind", [np.asarray, sparse.csr_array])
def test_the_separation_is_a_bound(kind):
    rng = np.random.default_rng(2)
    for negative in range(7):
        basis = np.linalg.qr(rng.normal(size=(6, 6)) + 1j * rng.normal(size=(6, 6)))[0]
        values = 10 ** rng.uniform(-6, 0, 6) * np.where(np.arange(6) < negative, -1, 1)
        matrix = basis * values @ basis.conj().T
        found = separation(kind((matrix + matrix.conj().T) / 2))
        assert found.negative == negative
        assert abs(values).min() / 100 < found.gap <= abs(values).min()
    assert not separation(kind(np.ones((3, 3)))).gap


@pytest.mark.parametrize("dtype", [float, int])
@pytest.mark.parametrize("load", [0, 7, 1000])
def test_a_long_chain_under_load(dtype, load):
    size, scale = 10_000, 10**7
    K = sparse.diags_array([-1, 2, -1], offsets=[-1, 0, 1], shape=(size, size), dtype=dtype)
    one = sparse.eye_array(size, dtype=dtype)
    matrix = PolyMatrix.second_order(mass=one, damping=one, stiffness=scale * K - load * one)
    angles = np.arange(1, size + 1) * np.pi / (2 * size + 2)
    buckled = int((4 * scale * np.sin(angles) ** 2 < load).sum())
    report = analyze(matrix)
    assert (report.method, report.inertia) == ("dissipation", (2 * size - buckled, buckled, 0))
    assert len(report.explain()) < 1000


@pytest.mark.parametrize("name", ["beam2000_rayleigh", "hex2000_rayleigh", "triplechain"])
def test_damped_finite_element_models(corpus, name):
    report = analyze(polymat.read(corpus / "models" / f"{name}.mat"))
    assert (report.stable, report.method, report.robust) == (True, "dissipation", True)


def test_three_ill_conditioned_coefficients_are_still_robust():
    bases = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 20, 20))).Q
    terms = [x * np.logspace(-9, 0, 20) @ x.T for x in bases]
    verdict = damped(PolyMatrix.from_coefficients([x + x.T for x in terms]))
    assert verdict.stable and verdict.robust
