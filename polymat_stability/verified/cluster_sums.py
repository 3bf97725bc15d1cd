"""A lower bound on the mean real part of a cluster of eigenvalues of sB − A.

An error δ moves the members of a defective cluster by a root of δ, but their sum only by about δ.

Put t = s − c for the centre c of the cluster. For any X and Y, Y(sB − A)X = tQ − P. Index 1 stands
for the m members, and 2 for the rest. Choose a diagonal Δ(t), which is t on the members and has no
other zero with |t| ≤ r. Write tQ − P = Δ(t)(I + N(t)), and let W bound |N| on the circle |t| = r,
and in the rows of the rest also inside it. Suppose that a positive u and a ρ < 1 satisfy

    W₂₁u₁ + W₂₂u₂ < u₂,    W₁₁u₁ < u₁,    W₁₂u₂ ≤ ρ (u₁ − W₁₁u₁).

On the circle, det(tQ − P) is then the product of three factors.

1. det(tQ₂₂ − P₂₂) has no zero in the disc, since the spectral radius of W₂₂ is below 1.
2. det(tQ₁₁ − P₁₁) has m zeros in it, as t^m has. These are all, so their sum is tr Q₁₁⁻¹P₁₁.
3. det(I − V), with V = (I + N₁₁)⁻¹N₁₂(I + N₂₂)⁻¹N₂₁. Since |V|u₁ ≤ ρu₁, it has a logarithm L
   with |L| ≤ mρ/(1 − ρ). It adds no zero to the count, and ∮ t dL / 2πi = −∮ L dt / 2πi to the sum.

So the circle holds m eigenvalues, whose mean is within rρ/(1 − ρ) of c + tr(Q₁₁⁻¹P₁₁)/m.
"""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np

from polymat_stability.verified.rounding import UNIT, Array, Ball, norm_bound, upward

# The third factor tends to 1 as the circle widens, until it comes near another eigenvalue.
_WIDENINGS = (1.25, 3, 10, 40)


def positive_mean(
    A: Ball, B: Ball, X: Array, Y: Array, members: Array, centre: complex, radius: float
) -> float | None:
    """Return a positive lower bound on the mean real part in a disc, if one can be proved.

    The closed disc must be known to hold an eigenvalue for each of the `members`. The proof can
    succeed if Y(sB − A)X is nearly block diagonal, and YBX is near I on the members.
    """
    from scipy.sparse import eye_array

    def pencil(right: Array, left: Array) -> tuple[Ball, Ball]:
        basis, rows = Ball.around(right), Ball.around(left)
        times_centre = Ball.around(centre * eye_array(len(right), format="csr"))
        images = B @ basis
        return rows @ images, rows @ (A @ basis - times_centre @ images)

    mean, error = _mean_of_block(*pencil(X[:, members], Y[members]))
    # The last term covers the rounding of this sum, and of the difference below.
    mean, error = mean + centre.real, upward(error + 8 * UNIT * (abs(mean) + abs(centre.real)))
    if not mean > error:
        return None
    coupling = _coupling(*pencil(X, Y), members, radius, enough=(mean - error) / 64)
    least = float(mean - upward(error + coupling))
    return least if least > 0 else None


def _moduli(ball: Ball) -> Array:
    return np.asarray(upward(abs(ball.mid) + ball.radius()))


def _mean_of_block(Q: Ball, P: Ball) -> tuple[float, float]:
    """Enclose Re tr(Q⁻¹P)/m, but for two roundings. With Q = I + E, Q⁻¹ = I − E + Q⁻¹E²."""
    size = len(Q.mid)
    defect, moduli = _moduli(Q - Ball.around(np.eye(size))), _moduli(P)
    norm = norm_bound(defect)
    if not (norm < 1 / 2 and moduli.max() < 2.0**500):
        return 0.0, math.inf
    first_order = (P.radius().trace() + (defect * moduli.T).sum()) / size
    error = upward(first_order + 2 * norm * norm * norm_bound(moduli))
    return math.fsum(P.mid.diagonal().real) / size, float(error)


def _coupling(Q: Ball, P: Ball, members: Array, radius: float, enough: float) -> float:
    """Return the least rρ/(1 − ρ) of a few circles around the disc, or inf."""
    is_member = np.isin(np.arange(len(Q.mid)), members)
    slopes = np.where(is_member, 1, Q.mid.diagonal())
    offsets = np.where(is_member, 0, P.mid.diagonal())
    Q_rest, P_rest = (
        _moduli(ball - Ball.around(np.diag(part))) for ball, part in ((Q, slopes), (P, offsets))
    )
    best = math.inf
    for r in radius * np.array(_WIDENINGS):
        gaps = abs(offsets) * (1 - 8 * UNIT) - upward(r * abs(slopes))
        gaps[is_member] = r
        if best <= enough or not (gaps > 0).all():
            break
        with suppress(np.linalg.LinAlgError):
            rho = _loop_gain(upward(upward(r * Q_rest + P_rest) / gaps[:, None]), is_member)
            if rho < 1:
                best = min(best, float(upward(r * rho / (1 - rho))))
    return best


def _loop_gain(W: Array, is_member: Array) -> float:
    """Guess u, and return the ρ that it proves, or inf."""
    parts = np.flatnonzero(is_member), np.flatnonzero(~is_member)
    (W11, W12), (W21, W22) = ([W[np.ix_(rows, columns)] for columns in parts] for rows in parts)
    # The factors of 1.01 leave room for the rounding of the check.
    outward = np.linalg.solve(np.eye(len(W22)) - 1.01 * W22, 1.01 * W21)
    inward = np.linalg.inv(np.eye(len(W11)) - 1.01 * W11)
    inner = inward.sum(axis=1)
    for _ in range(4):
        returned = W12 @ (outward @ inner) + 2.0**-200
        inner = inward @ (returned / returned.max() + 2.0**-40)
    outer = abs(outward @ inner) + 2.0**-60 * abs(inner).max()
    for _ in range(4):  # a solve is accurate only beside its largest entry
        outer = np.maximum(outer, 1.005 * upward(W21 @ inner + W22 @ outer))
    room = inner - upward(W11 @ inner)
    holds = (inner > 0).all() and (room > 0).all()
    if not (holds and (upward(W21 @ inner + W22 @ outer) < outer).all()):
        return math.inf
    return float(upward(upward(W12 @ outer) / room).max())
