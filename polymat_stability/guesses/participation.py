"""Left eigenvectors by inverse iteration, and the participation factors that they give."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from polymat_stability.guesses import Array
from polymat_stability.guesses.estimates import generic_vector
from polymat_stability.guesses.sparse_lu import sparse_lu


def value_at(terms: Sequence[Any], point: complex) -> Any:
    """Evaluate sparse coefficients, lowest power first."""
    return sum(term * point**power for power, term in enumerate(terms))


def slope_at(terms: Sequence[Any], point: complex) -> Any:
    """Evaluate their derivative."""
    return value_at([power * term for power, term in enumerate(terms)][1:], point)


def left_vector(terms: Sequence[Any], value: complex, right: Array) -> Array:
    """Return a y with y* F(value) ≈ 0, and 1 as its largest entry; NaN if there is none.

    At a multiple eigenvalue it is one that pairs with `right`.
    """
    sizes = [float(abs(term.data).max(initial=0)) for term in terms]
    slowest = min((sizes[0] / size) ** (1 / k) for k, size in enumerate(sizes) if k and size)
    # The factors at the eigenvalue itself may not exist.
    for offset in 2.0**-46 * abs(value), 2.0**-36 * (abs(value) + (slowest or 1)):
        point = complex(value + offset)
        with suppress(RuntimeError, OverflowError), np.errstate(all="ignore"):
            factors = sparse_lu(value_at(terms, point))
            vector = right + 2.0**-20 * generic_vector(len(right))
            for _ in range(2):
                vector = factors.solve(vector.astype(complex), "H")
                left = vector / vector[abs(vector).argmax()]
                vector = slope_at(terms, point).conj().T @ left
            if np.isfinite(left).all():
                return np.asarray(left)
    return np.full(len(right), complex(np.nan))


def participation_factors(terms: Sequence[Any], value: complex, left: Array, right: Array) -> Array:
    """Split y* F′(value) x among the unknowns, and divide by it, unless it cancels."""
    with np.errstate(all="ignore"):
        shares = (slope_at(terms, value).T @ left.conj()) * right
        total = shares.sum()
        is_defined = abs(total) > 2.0**-26 * abs(shares).sum()
        return np.asarray(shares / total if is_defined else shares * np.nan)
