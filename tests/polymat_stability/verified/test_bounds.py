"""Each bound behind the second-order proofs and the regions, at a point where it is attained."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, ctx
from scipy import sparse

from polymat import PolyMatrix, Polynomial
from polymat_stability import CriterionNotApplicable, HalfPlane, analyze
from polymat_stability.counting import substitution
from polymat_stability.criteria import definite
from polymat_stability.criteria.enclosure import double_enclosure
from polymat_stability.verified import damping, routh, separation
from polymat_stability.verified.quadratic import Coefficient, Norms, coefficients_in_doubles
from polymat_stability.verified.sparse_inertia import Count
from polymat_stability.verified.substitution import substituted

U, LEAST = 2.0**-53, 2.0**-1074
NOTHING = Norms(0, 2.0**-400, 0, 0)


def sizes(hermitian=0, skew=0):
    return Norms(hermitian, skew or NOTHING.skew, 0, 0)


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array])
@pytest.mark.parametrize(
    ("entries", "attained"),
    [
        ([[1.0]], Norms(1, 0, 2 * U, 0)),
        ([[1 + 0j]], Norms(1, 2 * U, 2 * U, 0)),
        ([[0, 1.0], [1, 0]], Norms(1, 1.5 * U, 2 * U, 0)),
        ([[0, 1.0], [-1, 0]], Norms(1.5 * U, 1, 1.5 * U, 1)),
        ([[0, 1], [1 + 2 * U, 0]], Norms(1, 3 * U, 3 * U, U)),  # the sum is rounded too
    ],
)
def test_norms_cover_the_last_place(kind, entries, attained):
    for scale in 1.0, 8.0:
        found = Coefficient(kind(np.array(entries)), 0).norms(np.full(len(entries), scale))
        assert (np.array(found) >= np.array(attained) * scale**2).all()


@pytest.mark.parametrize("others", [0.5, 2.0**-900])
def test_norms_cover_the_last_place_of_a_subnormal(others):
    term, *_ = coefficients_in_doubles(PolyMatrix(np.diag([others, others, LEAST])))
    scaling = term.by_diagonal()
    assert term.norms(scaling).error >= term.scaled(scaling)[2, 2] > 0


def test_underflow_adds_up_along_a_row():
    assert Coefficient(np.zeros((5, 5)), 1.0).norms(np.ones(5)).error >= 5


def test_a_stiffness_that_underflow_makes_definite():
    K = np.array([[8, 7], [7, 3]], object) * Fraction(LEAST) / 5
    matrix = PolyMatrix.from_coefficients([K, np.eye(2, dtype=int), np.eye(2, dtype=int)])
    assert analyze(matrix, "determinant").inertia == (3, 1, 0)
    with pytest.raises(CriterionNotApplicable):
        analyze(matrix, "dissipation")


def test_signs_of_a_stiffness_that_are_lost_in_its_skew_part():
    with pytest.raises(CriterionNotApplicable):
        damping.separated_part(Coefficient(np.array([[U / 64, 1], [-1, -U / 64]]), 0))


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array])
@pytest.mark.parametrize("power", [0, 2])
def test_asymmetry_of_integers_beyond_a_double(kind, power):
    one, tilt = np.eye(2, dtype=int), np.array([[0, 1], [-1, 0]])
    terms = [one * 2**61, one, one * 2**61]
    terms[power] = (one + 1) * 2**60 + 64 * tilt
    terms[2 - power] = (one + 1) * 2**60
    matrix = PolyMatrix.from_coefficients(map(kind, terms))
    assert analyze(matrix, "determinant").inertia.right
    with pytest.raises(CriterionNotApplicable):
        definite.damped(matrix)


def test_a_skew_mass_counts_against_the_least_mass():
    M = np.array([[1, 1 - 1e-6], [1 - 1e-6, 1]]) + 1e-4j * np.eye(2)
    matrix = PolyMatrix.from_coefficients([np.eye(2), np.eye(2) / 100, M])
    assert analyze(matrix, "determinant").inertia.right
    with pytest.raises(CriterionNotApplicable):
        definite.damped(matrix)


def test_a_skew_mass_is_measured_in_the_scaling_of_the_mass():
    matrix = PolyMatrix("(1 - i/2)*s^2 + (1e6 + 1e7*i)*s + 1")
    assert analyze(matrix, "determinant").inertia.right
    with pytest.raises(CriterionNotApplicable):
        definite.damped(matrix)


@pytest.mark.parametrize(
    "text",
    [
        "[s^2 + s + 1, 0; s^2/1e9, s + 1]",  # a row of mass without its column
        "[s^2 + s + 1, s^2/1e9; 0, s + 1]",
        "[s^2 + 999*s + 2, 2; -2, s^2 + 999*s - 1]",  # no damping restores the signs of K
    ],
)
def test_models_outside_the_hypothesis(text):
    with pytest.raises(CriterionNotApplicable):
        definite.damped(PolyMatrix(text))


@pytest.mark.parametrize(("corner", "counts"), [("s^2 + 1", (2, 0, 2)), ("s^2 + s", (3, 0, 1))])
def test_a_zero_row_is_not_definite(corner, counts):
    assert analyze(f"[s^2 + s + 1, 0; 0, {corner}]", "dissipation").inertia == counts


@pytest.mark.parametrize(
    ("K", "D", "M", "singular"),
    [
        (sizes(1, 1), sizes(), sizes(1), 0),  # [1, 1; -1, -1]
        (sizes(1, 1 - 2 * U), sizes(), sizes(1), 0),  # the gap is itself a rounded difference
        (sizes(1, 0.01), sizes(1e4), sizes(1), 0.01),  # [1e4·s, 1; 1, -0.01i]
        (sizes(1), sizes(1e6), sizes(1, 1e-3), 0.1),  # [1e6·s, 1; 1, 0.001i·s²]
        (sizes(1, 0.6), sizes(), sizes(1), 0.8**0.5),  # [s², 1.6; 0.4, s²]
        (sizes(1, 0.6), sizes(0, 1), sizes(), 0.8),  # [i·s, 1.6; 0.4, i·s]
    ],
)
def test_the_lowest_frequency_of_a_buckled_model(K, D, M, singular):
    assert damping.lowest_frequency(1, K, D, M, is_definite=False) <= singular


def test_damping_must_prevail_by_more_than_rounding():
    K = sizes(1, 1 - 2 * U)
    assert not damping.damping_prevails(1, K, NOTHING, NOTHING, slowest=1, ratio=0)


@pytest.mark.parametrize(
    ("values", "stretch"), [([-100, 300], 10), ([1, 3], 1), ([-1.5, 3], 1), ([np.nan, 3], 1)]
)
def test_a_dense_separation_does_not_trust_lapack(monkeypatch, values, stretch):
    monkeypatch.setattr(np.linalg, "eigh", lambda _: (np.array(values, float), stretch * np.eye(2)))
    found = separation.separation(np.diag([-1.0, 3]))
    assert found == (0, 0) or (found.negative == 1 and 0 < found.gap < 1)


def test_a_sparse_separation_does_not_trust_its_estimate(monkeypatch):
    matrix = sparse.csr_array(np.diag([-1.0, 3, 9]))
    monkeypatch.setattr(separation, "factorise", lambda _: SimpleNamespace(solve=lambda x: x / 8))
    negative, gap = separation.separation(matrix)
    assert negative == 1 and 0 < gap < 1
    for levels in (0.5, -0.5), (-0.5, 0.5):
        counts = map(Count, (1, 2), levels)
        monkeypatch.setattr(separation, "count_below", lambda *_, c=counts, **__: next(c))
        assert not separation.separation(matrix).gap


def test_routh_in_balls_covers_a_whole_unit():
    # A higher precision leaves only the radii of the entries.
    with ctx.workprec(200):
        assert routh.routh_inertia(PolyMatrix([[Polynomial([1 - 4 * U, 1, 1, 1])]])) is None
        for number in 1 + 0j, 1j:
            for move in 2 * U, 2j * U:
                assert routh._around(number).contains(acb(number) + acb(move))


def test_the_radii_of_a_substitution_hold_every_moved_entry():
    rng, largest = np.random.default_rng(0), 0
    for _ in range(20):
        terms, change = (
            1 + rng.random(4) / 100,
            Polynomial([Fraction(rng.integers(99, 120), 97), 1]),
        )
        given, moved = (PolyMatrix([[Polynomial(x)]]) for x in (terms, np.nextafter(terms, 9)))
        mid, radii = substituted(given, HalfPlane(offset=change(0)))
        errors = (moved.to_exact().substitute(change) - mid.to_exact())[0, 0].coefficients
        assert all(map(float.__ge__, radii[0, 0].coefficients, map(float, map(abs, errors))))
        largest = max(largest, errors[0] / mid[0, 0].coefficients[0])
    assert largest > 3 * U


def test_a_shift_that_cancels_keeps_its_radius():
    shift = HalfPlane(offset=-1)
    for constant in 1.0, 1 + 4 * U:
        matrix = PolyMatrix([[Polynomial([constant, 1])]])
        assert substitution.robust_counts_in(matrix, shift) is None
    mid, radii = substituted(PolyMatrix("s + 1").to_float(), shift)
    assert radii[0, 0](0) >= mid[0, 0](0) + 4 * U > 4 * U


def test_an_enclosure_scales_the_radii_with_the_matrix():
    for scale in 2.0**-100, 2.0**100:
        matrix = PolyMatrix([[Polynomial([scale, scale])]])
        assert double_enclosure(matrix, matrix / 8).stable
        with pytest.raises(CriterionNotApplicable):
            double_enclosure(matrix, matrix)


def test_a_substitution_declines_numbers_that_underflow():
    tiny = PolyMatrix([[Polynomial([101 * LEAST, 100 * LEAST])]])
    with pytest.raises(CriterionNotApplicable):
        substituted(tiny, HalfPlane(offset=-1))
    # The offset rounds to zero, and the root at 0 would seem to be on the edge.
    offset = HalfPlane(offset=Fraction(1, 2**1100))
    assert substitution.robust_counts_in(PolyMatrix("s").to_float(), offset) is None


def test_norms_cover_the_rounding_of_their_own_sums():
    upper = np.array([[0, 1, U / 64], [0, 0, 0], [0, 0, 0]])
    assert Coefficient(upper - upper.T, 0).norms(np.ones(3)).stored_skew > 1
