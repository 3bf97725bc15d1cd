"""The dense panels of a sparse factor L: how one is guessed, and how they solve equations."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from polymat_stability.guesses import Array


class Panel(NamedTuple):
    """Adjacent columns of L from `start` on: a square `top`, and `below` it the rows `border`.

    D is −1 for the columns that are marked as `negative`, and 1 for the others.
    """

    start: int
    border: Array
    top: Array
    below: Array
    negative: Array


def factor_columns(columns: Array) -> tuple[Array, Array, Array]:
    """Return the top, the rest and the negative pivots of L, from the first columns of L D L*.

    Pivots are taken from the diagonal. One that is zero leaves values that are not finite.
    """
    from scipy.linalg import get_blas_funcs, get_lapack_funcs

    width = columns.shape[1]
    (cholesky,) = get_lapack_funcs(("potrf",), (columns,))
    (substitute,) = get_blas_funcs(("trsm",), (columns,))
    sign = -1 if columns[0, 0].real < 0 else 1
    top, failed_at = cholesky(sign * columns[:width], lower=True, overwrite_a=True)
    if not failed_at or width == 1:
        below = substitute(sign, top, columns[width:], side=1, lower=True, trans_a=2)
        return top, below, np.full(width, sign < 0)
    half = width // 2
    first, left, negative = factor_columns(columns[:, :half])
    weights = left[: width - half].conj() * np.where(negative, -1, 1)
    second, right, more = factor_columns(columns[half:, half:] - left @ weights.T)
    top = np.block([[first, np.zeros((half, width - half))], [left[: width - half], second]])
    return top, np.hstack([left[width - half :], right]), np.r_[negative, more]


class CholeskyFactors:
    """Solves with L L*, whose rows are the unknowns in an `order`. A block goes through BLAS."""

    def __init__(self, order: Array, panels: Iterable[Panel]) -> None:
        self._order, self._panels = order, list(panels)

    def solve(self, right: Array) -> Array:
        """Return the solution for a vector, or for each column of a block."""
        from scipy.linalg import get_blas_funcs

        dtype = self._panels[0].top.dtype
        if np.iscomplexobj(right) and dtype.kind != "c":
            return self.solve(right.real) + 1j * self.solve(right.imag)
        substitute, multiply = get_blas_funcs(("trsm", "gemm"), dtype=dtype)
        # BLAS sees the transposes of these rows, in which it can work without a copy.
        x = np.ascontiguousarray(right.reshape(len(right), -1)[self._order], dtype)
        for start, border, top, below, _ in self._panels:
            own = x[start : start + len(top)].T
            substitute(1, top, own, side=1, lower=True, trans_a=1, overwrite_b=True)
            if border.size:
                x[border] -= multiply(1, own, below, trans_b=1).T
        np.conjugate(x, out=x)
        for start, border, top, below, _ in reversed(self._panels):
            own = x[start : start + len(top)].T
            if border.size:
                multiply(-1, x.take(border, axis=0).T, below, 1, own, overwrite_c=True)
            substitute(1, top, own, side=1, lower=True, overwrite_b=True)
        solution = np.empty_like(x)
        solution[self._order] = x.conj()
        return solution.reshape(right.shape)
