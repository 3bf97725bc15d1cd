"""A proof of the inertia of a pencil from a Lyapunov inequality. It needs no eigenvectors.

Let S be diagonal with entries ±1, and W any matrix. If the Hermitian part of (WA)* S (WB) is
positive definite, then W and B are nonsingular, and by the inertia theorem of Ostrowski and
Schneider the real parts of the eigenvalues have the signs of S.
"""

from __future__ import annotations

import numpy as np

from polymat._support.lyapunov import solve_lyapunov
from polymat._support.powers_of_two import balanced_similar
from polymat_stability.verified.definiteness import lowest_eigenvalue_bound
from polymat_stability.verified.pencil import BallPencil
from polymat_stability.verified.rounding import (
    UNIT,
    Array,
    Ball,
    hermitian_part,
    norm_bound,
    upward,
)


def lyapunov_signs(pencil: BallPencil, explicit: Array) -> Array | None:
    """Return the signs of the real parts of the eigenvalues, for every pencil in the ball."""
    try:
        weight, signs, scales = _guess(pencil, explicit)
    except np.linalg.LinAlgError:
        return None
    return signs if inequality_holds(pencil, Ball.around(weight), signs, scales) else None


def inequality_holds(pencil: BallPencil, weight: Ball, signs: Array, scales: Array) -> bool:
    """Check the condition above, after a diagonal congruence by `scales`."""
    centre, error = _hermitian_form(pencil, weight, signs, Ball.around(np.diag(scales)))
    return bool(lowest_eigenvalue_bound(centre) > error)


def _hermitian_form(
    pencil: BallPencil, weight: Ball, signs: Array, congruence: Ball
) -> tuple[Array, float]:
    """Return the Hermitian part of the form, and a bound on the norm of its error."""
    left = weight @ pencil.apply_a(congruence)
    adjoint = Ball.around(left.mid.conj().T * signs, left.radius().T)
    del left
    form = adjoint @ (weight @ pencil.apply_b(congruence))
    # The Hermitian part of the error has no larger norm than the error.
    error = norm_bound(form.radius())
    centre = hermitian_part(form.mid)
    return centre, upward(error + norm_bound(2 * UNIT * abs(centre)))


def _guess(pencil: BallPencil, explicit: Array) -> tuple[Array, Array, Array]:
    """Return W, the diagonal of S, and the scales of a congruence."""
    # A diagonal similarity, which only steers the guess, keeps the solution well conditioned.
    balanced, scales = balanced_similar(explicit)
    signs, factor = _signed_factor(balanced)
    second = pencil.apply_b(Ball.around(np.diag(scales))).mid
    return np.linalg.solve(second.T, factor.T).T, signs, scales


def _signed_factor(matrix: Array) -> tuple[Array, Array]:
    """Return S and V such that P = V* S V nearly solves C* P + P C = I."""
    from scipy.linalg import schur

    triangle, basis = schur(matrix, check_finite=False)
    solution = solve_lyapunov(triangle, np.eye(len(matrix), dtype=triangle.dtype))
    if not np.isfinite(solution).all():
        raise np.linalg.LinAlgError
    values, vectors = np.linalg.eigh(hermitian_part(solution))
    return np.where(values < 0, -1.0, 1.0), (basis @ vectors * np.sqrt(abs(values))).conj().T
