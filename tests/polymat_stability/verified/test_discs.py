"""The discs against the hypothesis of their theorem, and the bound on H, in exact arithmetic."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

from polymat import Matrix
from polymat_stability.verified import discs
from polymat_stability.verified.clusters import as_perturbed_diagonal
from polymat_stability.verified.discs import Group, Remainder, enclose_groups
from polymat_stability.verified.rounding import Ball

exact = np.vectorize(Fraction, otypes=[object])


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


def has_dominant_scaling(gaps, bound):
    """Some u > 0 has Ĥu < d∘u exactly if elimination on diag(d) − Ĥ has positive pivots."""
    rest = np.diag(gaps) - bound
    while len(rest) and rest[0, 0] > 0:
        rest = rest[1:, 1:] - np.outer(rest[1:, 0], rest[0, 1:]) / rest[0, 0]
    return not len(rest)


def assert_proved(groups, values, bound, remainder=None):
    assert sorted(np.concatenate([group.members for group in groups])) == list(range(len(values)))
    discs = [(Fraction(group.centre.real), Fraction(group.radius)) for group in groups]
    for k, (centre, radius) in enumerate(discs):
        assert all(abs(centre - other) > radius + width for other, width in discs[:k])
        gaps, total = abs(exact(values) - centre) - radius, exact(bound)
        assert np.flatnonzero(gaps < 0).tolist() == groups[k].members.tolist()
        if remainder is not None:
            least = abs(centre) - radius if k else radius
            assert least >= remainder.floor and (k or not centre)
            total += remainder.gain(least) * np.outer(*map(exact, remainder[:2]))
        assert has_dominant_scaling(abs(gaps), total)


def problem(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 5)
    bound = 10 ** rng.uniform(-3, 0.3, (size, size)) * 10.0 ** rng.choice([0, 0, -1, -15])
    return rng, rng.uniform(-3, 3, size), bound, rng.integers(0, 6, size)


def test_each_circle_has_a_scaling_that_makes_the_diagonal_dominant():
    counts = set()
    for seed in range(60):
        _, values, bound, labels = problem(seed)
        groups = enclose_groups(values + 0j, bound, labels)
        assert_proved(groups, values, bound)
        counts.add(len(groups))
    assert counts == {1, 2, 3, 4}


def test_a_remainder_counts_with_its_gain_at_the_worst_point_of_each_circle():
    outside = 0
    for seed in range(100):
        rng, values, bound, labels = problem(seed)
        rows, columns = 10 ** rng.uniform(-2, -0.3, (2, len(values)))
        remainder = Remainder(rows, columns, lambda x: 1 + 1 / (x - 1) ** 2, 1.25)
        if groups := enclose_groups(values + 0j, bound / 8, labels, remainder):
            assert_proved(groups, values, bound / 8, remainder)
            outside += len(groups) - 1
    assert outside > 30


def test_a_disc_that_others_widen_gets_the_gain_of_its_own_radius():
    for coupling in 0.8, 1.0, 1.2:
        values, bound = np.array([2.0, 9]), np.array([[1e-9, coupling], [coupling, 1e-9]])
        rows = np.array([1, 1e-9])
        remainder = Remainder(rows, rows, lambda x: (x < 1.9) / 8, 0.5)
        groups = enclose_groups(values + 0j, bound, np.arange(2), remainder)
        assert_proved(groups, values, bound, remainder)


def test_discs_that_overlap_are_joined():
    values, labels = np.array([1j, -1j, 1.5 + 1j, 1.5 - 1j]), np.array([0, 0, 1, 1])
    assert len(enclose_groups(values, np.full((4, 4), 1e-9), labels)) == 1


def test_the_guess_for_the_scaling_is_not_trusted(monkeypatch):
    monkeypatch.setattr(np.linalg, "solve", lambda *_: np.array([1, 1e-3]))
    values, bound = np.zeros(2), np.diag([0, 1.0])
    assert_proved(enclose_groups(values + 0j, bound, np.zeros(2, int)), values, bound)


def test_a_jordan_block_gets_the_root_of_its_error():
    bound = np.eye(3, k=1) + 1e-12
    (group,) = enclose_groups(np.zeros(3, complex), bound, np.arange(3))
    assert 1e-4 < group.radius < 2e-4


@pytest.mark.parametrize(
    ("values", "entry"),
    [
        ([0, np.nan], 0),
        ([0, 1], np.nan),
        ([0, 1], np.inf),
        ([0, 1], 1e308),
        ([-1e308, 1e308], 1e308),
    ],
)
def test_overflow_gives_no_discs(values, entry):
    assert enclose_groups(np.array(values, complex), np.full((2, 2), entry), np.arange(2)) is None


@pytest.mark.parametrize("pattern", [[[1, 1], [1, 1]], [[1, 2.0**10], [2.0**-10, 1]]])
@pytest.mark.parametrize("size", [0, 2.0**-27, 2.0**-16, 2.0**-8, 0.125])
@pytest.mark.parametrize(("known", "unknown"), [(1, 0), (0, 1), (2.0**-60, 0)])
def test_the_bound_holds_where_all_errors_add_up(pattern, size, known, unknown):
    blocks, ones, error = np.array([[1.0, 3], [0, 2]]), np.ones((2, 2)), size * np.array(pattern)
    found = as_perturbed_diagonal(
        sp.csr_array(blocks),
        Ball.around(np.eye(2) - error, error),
        Ball.around(known * ones, unknown * ones),
    )
    inverse = np.array(Matrix(np.eye(2) - 2 * error).to_exact().inverse().tolist())
    whole = exact(blocks) + inverse @ exact((known + unknown) * ones)
    assert (abs(whole - np.diag(exact(found.values))) <= exact(found.bound)).all()
    assert (inverse.sum(axis=1) <= exact(found.resolve(ones)[:, 0])).all()


@pytest.mark.parametrize("product", [0.0, -0.5, np.nan, np.inf])
def test_a_wrong_inverse_gives_no_bound(product):
    ball = Ball.around(np.array([[product]]))
    assert as_perturbed_diagonal(sp.csr_array([[1.0]]), ball, Ball.around(np.eye(1))) is None


def test_discs_that_touch_within_rounding_are_not_taken_for_disjoint():
    for ends in np.random.default_rng(0).normal(size=(60, 2, 2)):
        first, second = (complex(*end) for end in ends)
        distance = float(abs(np.array([first - second]))[0])
        radii = np.nextafter(distance, 0), 0.49 * np.spacing(distance)
        if (np.diff(exact(ends), axis=0) ** 2).sum() <= exact(radii).sum() ** 2:
            groups = [Group(np.zeros(1, int), *x) for x in zip((first, second), radii, strict=True)]
            assert discs._links(groups) is not None


def radius_around_the_first(values, bound):
    group = Group(np.zeros(1, int), complex(values[0]), 1.0)
    (proved,) = discs._Problem(np.array(values, complex), bound, None).prove(
        [group], has_central=False
    )
    return proved.radius


def test_a_gap_that_rounding_has_widened_proves_nothing():
    step = 2.0**-52
    bound = np.diag([1, 0.8 * step])
    radius = radius_around_the_first([0.4 * step, 5], bound)
    # The distance is computed as one step more than the radius, and is 0.6 steps more.
    assert radius < 2 and radius_around_the_first([0.4 * step, radius + step], bound) == np.inf


def test_a_foreign_value_inside_the_circle_gets_no_negative_weight():
    assert radius_around_the_first([0, 0.5], np.eye(2)) == np.inf
