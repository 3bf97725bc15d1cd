"""The proof of `diagonal` beyond double precision.

Only the residual AX − BXΛ suffers from cancellation, so only it is computed in Arb. X and Λ are
sums of doubles, and each Newton step, taken in doubles, adds a term to both.
"""

from __future__ import annotations

from itertools import cycle

import numpy as np
from flint import acb, acb_mat, ctx, fmpq

from polymat import Matrix, Pencil, track
from polymat_stability.guesses.eigenvectors import newton_step
from polymat_stability.roots.counts import to_fmpq
from polymat_stability.verified.diagonal import approximate_inverse, discs_miss_axis
from polymat_stability.verified.pencil import BallPencil
from polymat_stability.verified.rounding import UNIT, Array, Ball, upward

_PRECISIONS = (128, 192, 256, 320, 384, 448)
_STORED_PRECISION = 512


def refined_signs(exact: Pencil, pencil: BallPencil, explicit: Array) -> Array | None:
    """Return the signs of the real parts of the eigenvalues of `exact`, a member of `pencil`."""
    try:
        values, vectors = (part.astype(np.complex128) for part in np.linalg.eig(explicit))
    except np.linalg.LinAlgError:
        return None
    size, drift = len(values), np.zeros(vectors.shape)
    inverse = approximate_inverse(pencil.apply_b(Ball.around(vectors)).mid)
    with ctx.workprec(_STORED_PRECISION):
        first, second = map(_exact_balls, exact)
        value_sums, vector_sums = list(map(acb, values.tolist())), acb_mat(vectors.tolist())
        for precision in track(_PRECISIONS, "raising the precision"):
            with ctx.workprec(precision):
                residual = inverse @ _residual(first, second, value_sums, vector_sums)
            near_identity = inverse @ pencil.apply_b(Ball.around(vectors, drift))
            distances = np.array([float(value.real.abs_lower()) for value in value_sums])
            if discs_miss_axis(near_identity, residual, distances, np.arange(size)):
                return np.array([1 if value.real > 0 else -1 for value in value_sums])
            # With Y and X this far from inverse to each other, no residual is small enough.
            if not abs(near_identity.mid - np.eye(size)).max() < 1:
                return None
            value_step, mixing = newton_step(residual.mid, values)
            vector_step = vectors @ mixing
            if not (np.isfinite(value_step).all() and np.isfinite(vector_step).all()):
                return None
            value_sums = [a + acb(b) for a, b in zip(value_sums, value_step.tolist(), strict=True)]
            vector_sums += acb_mat(vector_step.tolist())
            values, drift = values + value_step, upward(drift + abs(vector_step))
    return None


def _exact_balls(matrix: Matrix) -> acb_mat:
    def rationals(part: Matrix) -> list[fmpq]:
        return [to_fmpq(x) for row in part.tolist() for x in row]

    return acb_mat(*matrix.shape, list(map(acb, rationals(matrix.real), rationals(matrix.imag))))


def _residual(first: acb_mat, second: acb_mat, values: list[acb], vectors: acb_mat) -> Ball:
    terms = zip((first * vectors).entries(), (second * vectors).entries(), cycle(values))
    entries, shape = [a - b * value for a, b, value in terms], (len(values), len(values))
    mid = np.array([complex(entry) for entry in entries]).reshape(shape)
    radius = np.array([float(entry.rad()) for entry in entries]).reshape(shape)
    # Turning a midpoint into a double moves each part by less than its last place.
    return Ball.around(mid, upward(radius + 2 * UNIT * abs(mid)))
