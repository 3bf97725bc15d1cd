"""Units for the unknowns and equations of G_0 + zG_1 + …, from a few solutions with G_0."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from polymat_stability.guesses import Array
from polymat_stability.guesses.estimates import generic_vector

_LEAST = 2.0**-60


def nearest_distance(coefficients: Sequence[Any], factors: Any) -> float:
    """Estimate the least |z| of an eigenvalue by the power method, or return inf."""
    history = [factors.solve(generic_vector(factors.shape[0]) + 0j)]
    for _ in range(4):
        pairs = zip(coefficients[1:], reversed(history), strict=False)
        history.append(-factors.solve(sum(term @ vector for term, vector in pairs)))
    distance = math.sqrt(np.linalg.norm(history[-3]) / np.linalg.norm(history[-1]))
    return distance if distance > _LEAST else math.inf


def balancing_exponents(moduli: Any, factors: Any, left_share: float) -> tuple[Array, Array]:
    """Return exponents up to 100, for the rows and the columns, that lower ‖G_0⁻¹‖·‖moduli‖.

    The best ones follow from the Perron vectors of |G_0⁻¹|·moduli, which one step estimates. A
    `left_share` of 1/2 weighs the left and the right one alike. With 0 each unknown is measured by
    its own response, which can leave the eigenvectors further from parallel.
    """
    size, random = factors.shape[0], np.random.default_rng(0)

    def responses(weights: Array, trans: str) -> Array:
        forces = weights[:, None] * random.uniform(-1, 1, (size, 8)).view(complex)
        lengths = np.linalg.norm(factors.solve(forces, trans), axis=1)
        return np.fmax(lengths / lengths.max(), _LEAST)

    ones = np.ones(size)
    right, left = responses(moduli @ ones, "N"), responses(ones, "H")
    columns = right ** (1 - left_share) / (moduli.T @ left) ** left_share
    rows = left**left_share / (moduli @ right) ** (1 - left_share)
    rows /= (rows * (moduli @ columns)).max()
    return np.clip(np.frexp(rows)[1], -100, 100), np.clip(np.frexp(columns)[1], -100, 100)
