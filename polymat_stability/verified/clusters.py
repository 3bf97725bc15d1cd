"""From a guess for the eigenvectors of a pencil to a diagonal matrix with a bounded perturbation.

For a pencil μB − A and any X, Y and Λ, put E = YBX − I and G = Y(AX − BXΛ). Then

    Y (μB − A) X = (I + E)(μ − Λ − H),    with H = G − E H.

If |E| has a spectral radius below 1, then X, Y and B are nonsingular, and the pencil has the
eigenvalues of Λ + H. `discs` takes it from there.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from polymat_stability.verified.rounding import UNIT, Array, Ball, upward


class Perturbed(NamedTuple):
    """A diagonal, a bound on all the rest of Λ + H, and a function that bounds |(I + E)⁻¹| N."""

    values: Array
    bound: Array
    resolve: Callable[[Array], Array]


def shifted_residuals(
    A: Ball, B: Ball, shift: float, right: Array, left: Array, blocks: Any
) -> tuple[Ball, Ball]:
    """Enclose YBX and G for the pencil μ(A − τB) − B, which is sB − A with μ = 1/(s − τ)."""
    X, Y = Ball.around(right), Ball.around(left)
    images = X @ Ball.around(blocks)
    # BX − (A − τB)XΛ, arranged so that the errors of B enter once.
    residual = Y @ (B @ (X - images.times(-shift)) - A @ images)
    return Y @ (A @ X - (B @ X).times(shift)), residual


def as_perturbed_diagonal(blocks: Any, near_identity: Ball, residual: Ball) -> Perturbed | None:
    """Bound Λ + H from YBX and G, for all their members. None means that |E| may be too large."""
    size = blocks.shape[0]
    defect = near_identity - Ball.around(np.eye(size))
    weights = np.ones(size)
    for _ in range(8):
        image = defect.magnitude(weights)
        factor = float(upward((image / weights).max()))
        if not factor > 2.0**-14:
            break
        weights = image / image.max() + 2.0**-40
    else:
        image = defect.magnitude(weights)
        factor = float(upward((image / weights).max()))
    if not factor < 0.9:
        return None

    def correction(moduli: Array) -> Array:
        # If |H| ≤ N + |E||H| and |E| w ≤ e w, a column of H is at most m w / (1 − e), for the least
        # m with m w above that column of N. The result bounds |E||H|.
        largest = upward((moduli / weights[:, None]).max(axis=0) / (1 - factor))
        crude = upward(np.outer(image, largest))
        return crude if factor < 2.0**-14 else defect.magnitude(upward(moduli + crude))

    radius = residual.spread(np.eye(size))
    radius += correction(upward(abs(residual.mid) + radius))
    # The computed part of G is known with its sign, and moves the centres.
    whole = residual.mid + blocks.toarray()
    values, moduli = whole.diagonal().copy(), abs(whole)
    radius += 2 * UNIT * moduli
    np.fill_diagonal(moduli, 0)
    return Perturbed(values, upward(moduli + radius), lambda x: upward(x + correction(x)))
