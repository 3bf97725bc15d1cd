"""A proof of the inertia of a pencil from approximate eigenvectors.

For any X, Y and Λ, with E = YBX − I and G = Y(AX − BXΛ),

    Y (zB − A) X (z − Λ)⁻¹ = I + E − G (z − Λ)⁻¹.

On the imaginary axis, infinity included, |(z − Λ)⁻¹| ≤ W for a W made of the 1/|Re λ|. If
|E| + |G| W has spectral radius below 1, the right side is nonsingular there, and stays so while E
and G shrink to zero. No eigenvalue then crosses the axis, and the pencil has the inertia of Λ.
This is Gershgorin's theorem under the best diagonal scaling.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from polymat_stability.criteria.enclosure.pencil import BallPencil
from polymat_stability.rounding import TINY, Array, Ball, is_contraction, upward


class Diagonalisation(NamedTuple):
    """Approximate eigenvalues and eigenvectors.

    Real `vectors` hold a conjugate pair as its real and imaginary part, in adjacent columns.
    """

    values: Array
    vectors: Array


def diagonalise(matrix: Array, *, single: bool = False) -> Diagonalisation:
    """Compute eigenvalues and eigenvectors. Should LAPACK fail, they merely fail the check."""
    from scipy.linalg import get_lapack_funcs

    dtype = (
        np.result_type(np.float32, 1j if np.iscomplexobj(matrix) else 0) if single else matrix.dtype
    )
    working = np.nan_to_num(np.array(matrix, dtype, order="F"), copy=False)
    solve, query = get_lapack_funcs(("geev", "geev_lwork"), (working,))
    workspace = int(query(len(working), compute_vl=False)[0].real) + 1
    *parts, _, vectors, _ = solve(working, compute_vl=False, lwork=workspace, overwrite_a=True)
    values = parts[0] + 1j * parts[1] if len(parts) == 2 else parts[0]
    return Diagonalisation(values.astype(np.complex128), vectors.astype(matrix.dtype, copy=False))


def diagonal_signs(pencil: BallPencil, guess: Diagonalisation) -> Array | None:
    """Return the signs of the real parts of the eigenvalues, for every pencil in the ball."""
    from scipy.sparse import csr_array

    values, own = guess.values, np.arange(len(guess.values))
    if np.iscomplexobj(guess.vectors):
        partners, blocks = own, csr_array((values, (own, own)))
    else:
        # Λ has the blocks [a b; −b a], built so that this holds whatever LAPACK has returned.
        first = np.flatnonzero((values.imag[:-1] > 0) & (values.imag[1:] < 0))
        partners, values = own.copy(), values.copy()
        partners[first], partners[first + 1] = first + 1, first
        values[first + 1] = values[first].conj()
        coupling = np.where(partners == own, 0, values.imag)
        blocks = csr_array((values.real, (own, own))) + csr_array((coupling, (own, partners)))
    vectors = Ball.around(guess.vectors)
    images = pencil.B @ vectors
    inverse = approximate_inverse(images.mid)
    residual = inverse @ (pencil.A @ vectors - images @ Ball.around(blocks))
    is_proved = discs_miss_axis(inverse @ images, residual, abs(values.real), partners)
    return np.sign(values.real) if is_proved else None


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
