"""Gaussian elimination modulo a small prime, on many matrices at once.

The last axis of an array counts the matrices. No entry gains more than n products between two
reductions, so all is exact if the prime has a `capacity` of n, the size of the matrices.
"""

from __future__ import annotations

import numpy as np

from polymat.exact.blas.residues import inverses, reduce
from polymat.fields import Array

# After this many columns the rest is updated by BLAS, if the rest is as large.
_PANEL = 24


def cramer(systems: Array, prime: int) -> Array:
    """Return det A and then adj(A)·B, row after row, for residues [A | B], which are overwritten.

    A may be singular.
    """
    size, _, count = systems.shape
    determinants, reciprocals = _factor(systems, prime)
    # With x = U⁻¹·c on the rows below j, row j gives x_j = (c_j − Σ U_jk·x_k) / U_jj. Wanted is
    # x times all pivots, which is a polynomial in the entries. So a zero pivot cancels its own
    # division, and makes zero of all that is not divided by it: the x_k, and the c above.
    solution = systems[:, size:]
    for j in reversed(range(size if solution.size else 0)):
        row = solution[j]
        row -= np.einsum("kb,kcb->cb", systems[j, j + 1 : size], solution[j + 1 :])
        reduce(row, prime)
        row *= reciprocals[j]
        reduce(row, prime)
        if (singular := np.flatnonzero(systems[j, j] == 0)).size:
            solution[:j, :, singular] = solution[j + 1 :, :, singular] = 0
    products = reduce(solution * determinants, prime).reshape(-1, count)
    return np.vstack([determinants * np.diagonal(systems).all(axis=1), products])


def _factor(systems: Array, prime: int) -> tuple[Array, Array]:
    """Overwrite [A | B] by L and [U | L⁻¹·P·B], where P·A = L·U and L has a unit diagonal.

    Return det P times the nonzero pivots, and the inverse of each pivot, with 1 for a zero one.
    """
    size, _, count = systems.shape
    product, reciprocals, start = np.ones(count), np.empty((size, count)), 0
    for j in range(size):
        if j - start == _PANEL and size - j > _PANEL:
            _update(systems, start, j)
            start = j
        column, row = systems[j:, j], systems[j, j + 1 :]
        if j > start:
            column -= np.einsum("ikb,kb->ib", systems[j:, start:j], systems[start:j, j])
        pivots = reduce(column, prime)[0]
        if not pivots.all():
            product[_exchange_rows(systems, j)] *= -1
            pivots = np.where(pivots == 0, 1, pivots)
        product = reduce(product * pivots, prime)
        reciprocals[j] = inverses(pivots, prime)
        column[1:] = reduce(column[1:] * reciprocals[j], prime)
        if j > start:
            row -= np.einsum("kb,kcb->cb", systems[j, start:j], systems[start:j, j + 1 :])
        reduce(row, prime)
    return product, reciprocals


def _exchange_rows(systems: Array, j: int) -> Array:
    """Bring a nonzero entry to each zero pivot that has one below, and tell for which matrices."""
    chosen = np.flatnonzero(systems[j, j] == 0)
    rows = j + (systems[j:, j, chosen] != 0).argmax(axis=0)
    chosen, rows = chosen[rows > j], rows[rows > j]
    systems[j, :, chosen], systems[rows, :, chosen] = (
        systems[rows, :, chosen],
        systems[j, :, chosen],
    )
    return chosen


def _update(systems: Array, start: int, stop: int) -> None:
    """Subtract from the rest of each matrix what its finished rows and columns contribute."""
    for first in range(0, systems.shape[2], 16):
        some = systems[:, :, first : first + 16].transpose(2, 0, 1)
        lower, upper = some[:, stop:, start:stop], some[:, start:stop, stop:]
        some[:, stop:, stop:] -= np.ascontiguousarray(lower) @ np.ascontiguousarray(upper)
