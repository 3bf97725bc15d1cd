"""The bound on the mean of a cluster, against the worst members of small balls."""

import itertools

import numpy as np
import pytest

from polymat_stability.verified.cluster_sums import positive_mean
from polymat_stability.verified.rounding import Ball

PAIR = np.arange(2)


def bound(A, A_radius, B_radius, radius, centre=0j):
    identity = np.eye(len(A))
    balls = Ball.around(A, A_radius), Ball.around(identity, B_radius)
    return positive_mean(*balls, identity, identity, PAIR, centre, radius)


def least_mean(A, A_radius, B_radius, centre=0):
    """The least mean of the two eigenvalues nearest the centre, over the corners of the balls."""
    radii, means = np.array([A_radius, B_radius]), []
    for signs in itertools.product((-1, 1), repeat=np.count_nonzero(radii)):
        moves = radii.copy()
        moves[radii > 0] *= signs
        values = np.linalg.eigvals(np.linalg.solve(np.eye(len(A)) + moves[1], A + moves[0]))
        means.append(values[np.argsort(abs(values - centre))[:2]].real.mean())
    return min(means)


def radii(size, places):
    found = np.zeros((size, size))
    for place, radius in places.items():
        found[place] = radius
    return found


@pytest.mark.parametrize(
    ("of_A", "of_B"),
    [
        ({(1, 0): 1e-2}, {}),
        ({(0, 0): 1e-3, (1, 1): 2e-3}, {}),
        ({}, {(1, 0): 4e-3}),
        ({}, {(1, 1): 0.05}),
        ({(1, 2): 0.1, (2, 1): 0.1}, {}),
        ({(1, 2): 0.03, (2, 0): 0.03}, {}),
        ({(2, 1): 0.1}, {(1, 2): 0.01}),
        ({(1, 2): 0.1, (2, 3): 1, (3, 1): 0.1}, {}),
    ],
)
def test_each_kind_of_error_counts(of_A, of_B):
    A = np.diag([0, 0.04, -10, 12.0])
    A[0, 1] = 1
    errors = radii(4, of_A), radii(4, of_B)
    truth = least_mean(A, *errors)
    assert truth / 2 < bound(A, *errors, 0.3) <= truth


@pytest.mark.parametrize("seed", range(30))
def test_the_bound_holds_for_a_poor_split(seed):
    rng = np.random.default_rng(seed)
    A = np.diag([0.2, 0.1, -5, 4]) + rng.normal(size=(4, 4)) * 10 ** rng.uniform(-3, -0.5)
    A = A + 3j * np.eye(4)
    errors = (rng.random((2, 4, 4)) < 0.15) * 0.02
    values = np.linalg.eigvals(A)
    radius = np.sort(abs(values - 3j))[1] + 0.3
    found = bound(A, *errors, radius, 3j)
    assert found is None or found <= least_mean(A, *errors, 3j)
    assert found or abs(A[0, 1:]).max() > 0.02


def test_no_bound_where_the_sum_may_vanish_or_another_eigenvalue_is_near():
    A, none = np.diag([0, 0.04, -0.35]), np.zeros((3, 3))
    assert bound(A, radii(3, {(0, 0): 0.04}), none, 0.1) is None
    assert bound(A, none, none, 0.3) is None
    assert bound(A, none, none, 0.1) == pytest.approx(0.02)
    assert bound(A, none + np.nan, none, 0.1) is None
