"""Guesses that steer a proof, and are no part of it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from polymat_stability.guesses import Array


def generic_vector(size: int) -> Array:
    """Return a fixed vector that is unlikely to be normal to an eigenvector."""
    return np.cos(np.arange(1.0, size + 1) ** 2)


def trial_shifts(hermitian: Any, solve: Callable[[Array], Array], steps: int) -> tuple[float, ...]:
    """Return falling guesses for a number below the least modulus of an eigenvalue.

    Inverse iteration estimates that modulus from above.
    """
    probe = generic_vector(hermitian.shape[0]).astype(hermitian.dtype)
    with np.errstate(all="ignore"):
        for _ in range(steps):
            probe = solve(probe / np.linalg.norm(probe))
        estimate = float(1 / np.linalg.norm(probe))
    return (estimate / 2, estimate / 64) if 0 < estimate < np.inf else ()


def perron_root(matrix: Array) -> float:
    """Estimate the spectral radius of a nonnegative matrix."""
    try:
        return float(abs(np.linalg.eigvals(matrix)).max())
    except np.linalg.LinAlgError:
        return np.inf
