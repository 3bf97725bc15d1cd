"""A proof of the inertia of a pencil from approximate eigenvectors.

For any X, Y and Λ, with E = YBX − I and G = Y(AX − BXΛ),

    Y (zB − A) X (z − Λ)⁻¹ = I + E − G (z − Λ)⁻¹.

On the imaginary axis, infinity included, |(z − Λ)⁻¹| ≤ W for a W made of the 1/|Re λ|. If
|E| + |G| W has spectral radius below 1, the right side is nonsingular there, and stays so while E
and G shrink to zero. No eigenvalue then crosses the axis, and the pencil has the inertia of Λ.
This is Gershgorin's theorem under the best diagonal scaling.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from polymat_stability.guesses.eigenvectors import Diagonalisation, paired_newton_step
from polymat_stability.verified.pencil import BallPencil
from polymat_stability.verified.rounding import TINY, Array, Ball, is_contraction, upward


def diagonal_signs(pencil: BallPencil, guess: Diagonalisation, *, steps: int = 0) -> Array | None:
    """Return the signs of the real parts of the eigenvalues, for every pencil in the ball.

    While the check fails, up to `steps` Newton steps improve the guess.
    """
    values, vectors = guess.values, Ball.around(guess.vectors)
    partners = _partners(guess)
    images = pencil.apply_b(vectors)
    inverse = approximate_inverse(images.mid)
    while True:
        values, blocks = _block_diagonal(values, partners, guess.vectors.dtype)
        residual = inverse @ (pencil.apply_a(vectors) - images @ Ball.around(blocks))
        if discs_miss_axis(inverse @ images, residual, abs(values.real), partners):
            return np.sign(values.real)
        if not steps:
            return None
        shifts, mixing = paired_newton_step(residual.mid, values, partners)
        del residual, images
        values, vectors = values + shifts, Ball.around(vectors.mid + vectors.mid @ mixing)
        images, steps = pencil.apply_b(vectors), steps - 1


def _partners(guess: Diagonalisation) -> Array:
    """Return for each column the other one of its conjugate pair, or itself."""
    partners = np.arange(len(guess.values))
    if not np.iscomplexobj(guess.vectors):
        first = np.flatnonzero((guess.values.imag[:-1] > 0) & (guess.values.imag[1:] < 0))
        partners[first], partners[first + 1] = first + 1, first
    return partners


def _block_diagonal(values: Array, partners: Array, dtype: np.dtype[Any]) -> tuple[Array, Any]:
    """Return the eigenvalues of Λ, and Λ. Real blocks are [a b; −b a], whatever the guess was."""
    from scipy.sparse import csr_array

    own = np.arange(len(values))
    if dtype.kind == "c":
        return values, csr_array((values, (own, own)))
    leaders = values[np.minimum(own, partners)]
    real, imag = leaders.real, leaders.imag * np.sign(partners - own)
    return real + 1j * imag, csr_array((real, (own, own))) + csr_array((imag, (own, partners)))


def approximate_inverse(matrix: Array) -> Ball:
    """Return a guess for Y. For a singular matrix it is zero, which fails the check."""
    try:
        return Ball.around(np.linalg.inv(matrix))
    except np.linalg.LinAlgError:
        return Ball.around(np.zeros_like(matrix))


def discs_miss_axis(near_identity: Ball, residual: Ball, distances: Array, partners: Array) -> bool:
    """Check the condition above for YBX and G, given each |Re λ| to a relative error of 2**-40.

    Each entry of the resolvent of a block [a b; −b a] is half the sum or difference of 1/(z − λ)
    and 1/(z − λ̄), so 1/|a| bounds all four.
    """
    size = len(distances)
    if not (distances > TINY).all():
        return False
    defect = near_identity - Ball.around(np.eye(size))
    is_paired = partners != np.arange(size)

    def bound(weights: Array) -> Array:
        resolved = upward((weights + is_paired * weights[partners]) / distances)
        return upward(defect.magnitude(weights) + residual.magnitude(resolved))

    return is_contraction(bound, size)
