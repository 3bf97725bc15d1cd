"""The one way to sparse factors that solve. They are guesses: each proof checks its residuals."""

from __future__ import annotations

from typing import Any, NamedTuple, Protocol

import numpy as np

from polymat_stability.guesses.orderings import ordering_of, room_for
from polymat_stability.guesses.panels import CholeskyFactors
from polymat_stability.guesses.sparse_lu import sparse_lu
from polymat_stability.verified.fronts import eliminate
from polymat_stability.verified.rounding import Array


class Factors(Protocol):
    """Those of a square matrix."""

    def solve(self, right: Array, /) -> Array:
        """Return the solution for a vector, or for each column of a block."""


class _Reordered(NamedTuple):
    factors: Factors
    places: Array

    def solve(self, right: Array) -> Array:
        return self.factors.solve(right[np.argsort(self.places)])[self.places]


def superlu_factors(matrix: Any, order: str = "MMD_AT_PLUS_A") -> Any:
    """Return SuperLU's factors with pivots from the diagonal, or None if they are singular."""
    if not np.isfinite(matrix.data).all():
        return None
    try:
        return sparse_lu(
            matrix, permc_spec=order, diag_pivot_thresh=0, options={"SymmetricMode": True}
        )
    except RuntimeError:
        return None


def factorise(matrix: Any) -> Factors | None:
    """Return the factors of a matrix that needs no exchange of rows, or None if it is singular."""
    if not (ordering := ordering_of(matrix)).is_dissected:
        return superlu_factors(matrix)
    order = np.argsort(ordering.places)
    factors = superlu_factors(matrix.tocsr()[order][:, order], "NATURAL")
    return factors and _Reordered(factors, ordering.places)


def factorise_definite(hermitian: Any) -> Factors | None:
    """Return the factors of a Hermitian matrix, or None unless it seems positive definite."""
    if (ordering := ordering_of(hermitian)).is_thin:
        factors = superlu_factors(hermitian)
        return factors if factors and (factors.U.diagonal().real > 0).all() else None
    (order, edges), panels = ordering.panels, []
    with room_for(ordering, 2 * hermitian.dtype.itemsize), np.errstate(all="ignore"):
        for panel, _ in eliminate(hermitian, order, edges):
            if panel.negative.any() or not (panel.top.diagonal().real > 0).all():
                return None
            panels.append(panel)
    return CholeskyFactors(order, panels)
