"""Discs for the roots of det(μ − Θ − H(μ)), where Θ is small and H is analytic but unknown.

Both sparse methods end here. H is known only by a bound ‖H(μ)c‖ ≤ gain(|μ|)·residual(c), for each
vector c and for |μ| ≥ floor. In the basis X that `clusters` finds for Θ, an entry of X⁻¹HX is then
at most the gain, times the norm of a row of X⁻¹, times the residual of a column of X. That is the
remainder which `discs` takes.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from polymat._support.notes import note
from polymat_stability.guesses.clusters import Clusters, block_diagonalise
from polymat_stability.verified.clusters import Perturbed, as_perturbed_diagonal
from polymat_stability.verified.discs import Group, Remainder, enclose_groups
from polymat_stability.verified.energy import column_norms
from polymat_stability.verified.obstacle import Obstacle
from polymat_stability.verified.rounding import Array, Ball


@note
def large_residuals() -> str:
    """Say why there are no discs."""
    return "the residuals of the computed modes are too large to give discs"


def enclose_small_problem(
    matrix: Array, residuals: Callable[[Array], Array], gain: Callable[[Array], Array], floor: float
) -> tuple[list[Group], Array]:
    """Return the discs, and X. The first disc has the centre 0, and nothing is claimed inside it.

    `residuals` takes vectors as columns, and `gain` falls as |μ| grows.
    """
    if not len(matrix):
        return [Group(np.zeros(0, int), 0j, floor)], matrix

    def sensitivity(found: Clusters) -> Array:
        gains = gain(np.maximum(abs(found.blocks.diagonal()), floor))
        return gains * np.linalg.norm(found.inverse, axis=1) * residuals(found.vectors)

    found = block_diagonalise(matrix, sensitivity)
    X, Y = Ball.around(found.vectors), Ball.around(found.inverse)
    defect = Y @ (Ball.around(matrix) @ X - X @ Ball.around(found.blocks))
    groups = None
    if perturbed := as_perturbed_diagonal(found.blocks, Y @ X, defect):
        rows = perturbed.resolve(column_norms(found.inverse.T)[:, None])[:, 0]
        remainder = Remainder(rows, residuals(found.vectors), gain, floor)
        groups = _with_least_centre(perturbed, found.labels, remainder)
    if groups is None:
        raise Obstacle(large_residuals())
    return groups, found.vectors


def _with_least_centre(
    perturbed: Perturbed, labels: Array, remainder: Remainder
) -> list[Group] | None:
    """Enclose the groups. With large errors a higher floor, where the gain is less, does better."""
    best = None
    for factor in 1, 1.1, 1.3, 1.8, 3:
        floor = factor * remainder.floor
        if best is not None and best[0].radius <= 1.1 * floor:
            break
        groups = enclose_groups(
            perturbed.values, perturbed.bound, labels, remainder._replace(floor=floor)
        )
        if groups is not None and (best is None or groups[0].radius < best[0].radius):
            best = groups
    return best
