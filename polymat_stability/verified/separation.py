"""The signs of the eigenvalues of a dense or sparse Hermitian matrix, with their gap around 0."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from polymat_stability.guesses.estimates import trial_shifts
from polymat_stability.verified.definiteness import lowest_eigenvalue_bound
from polymat_stability.verified.rounding import Array, Ball, upward
from polymat_stability.verified.sparse_factors import factorise
from polymat_stability.verified.sparse_inertia import (
    count_below,
    sparse_lowest_eigenvalue_bound,
)


class Separation(NamedTuple):
    """So many eigenvalues are at most −`gap`, and all others at least `gap`. A gap of 0 failed."""

    negative: int
    gap: float


def definite_gap(hermitian: Any) -> float:
    """Return a positive number below all eigenvalues of an exactly Hermitian matrix, or 0."""
    if isinstance(hermitian, np.ndarray):
        return lowest_eigenvalue_bound(hermitian)
    return sparse_lowest_eigenvalue_bound(hermitian)


def separation(hermitian: Any) -> Separation:
    """Prove the inertia of an exactly Hermitian matrix that is far enough from singular."""
    found = _dense(hermitian) if isinstance(hermitian, np.ndarray) else _sparse(hermitian)
    return found if found is not None and 0 < found.gap < np.inf else Separation(0, 0.0)


def _dense(hermitian: Array) -> Separation | None:
    """Check approximate eigenvectors X.

    The eigenvalues of X* H X are within ‖X* H X − Λ‖ of Λ (Weyl). Those of H have the same signs,
    and are at least 1 / ‖X* X‖ times as large (Ostrowski).
    """
    try:
        values, vectors = np.linalg.eigh(hermitian)
    except np.linalg.LinAlgError:
        return None
    basis, adjoint = Ball.around(vectors), Ball.around(vectors.conj().T)
    ones = np.ones(len(values))
    # Both matrices are Hermitian before rounding, so their largest row sum bounds their norm.
    error = (adjoint @ (Ball.around(hermitian) @ basis) - Ball.around(np.diag(values))).magnitude(
        ones
    )
    stretch = (adjoint @ basis).magnitude(ones)
    gap = (abs(values).min() - error.max()) / upward(stretch.max())
    return Separation(int((values < 0).sum()), float(gap))


def _sparse(hermitian: Any) -> Separation | None:
    """Bound the counts of H and of −H below a positive level. If they add up, both are exact."""
    size, factors = hermitian.shape[0], factorise(hermitian)
    if factors is None:
        return None
    shifts = trial_shifts(hermitian, factors.solve, 8)
    del factors
    for shift in shifts:
        lower = count_below(hermitian, shift)
        upper = lower and count_below(-hermitian, shift, most=size - lower.below)
        if lower and upper:
            return Separation(lower.below, min(lower.level, upper.level))
    return None
