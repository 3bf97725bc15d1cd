"""Proofs that a Hermitian matrix is positive definite."""

from __future__ import annotations

from functools import partial

import numpy as np

from polymat_stability.guesses.estimates import trial_shifts
from polymat_stability.verified.rounding import Array, Ball


def lowest_eigenvalue_bound(hermitian: Array) -> float:
    """Return a positive number below all eigenvalues of an exactly Hermitian matrix, or 0.

    For any L, H = cI + LL* + E has no eigenvalue below c − ‖E‖, and the Hermitian E has a 2-norm of
    at most its largest row sum. L is the computed Cholesky factor of H − cI.
    """
    from scipy.linalg import cho_solve

    size = len(hermitian)
    factor = _cholesky(hermitian)
    if factor is None:
        return 0.0
    shifts = trial_shifts(hermitian, partial(cho_solve, (factor.T, False), check_finite=False), 4)
    for shift in shifts:
        shifted = Ball.around(hermitian) - Ball.around(np.diag(np.full(size, shift)))
        factor = _cholesky(shifted.mid)
        if factor is not None:
            residual = shifted - Ball.around(factor) @ Ball.around(factor.conj().T)
            return shift / 2 if residual.magnitude(np.ones(size)).max() < shift / 2 else 0.0
    return 0.0


def _cholesky(hermitian: Array) -> Array | None:
    try:
        return np.linalg.cholesky(hermitian)
    except np.linalg.LinAlgError:
        return None
