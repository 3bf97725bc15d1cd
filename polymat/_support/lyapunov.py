"""Lyapunov equations in floats, by the method of Bartels and Stewart. Nothing here is proved."""

import numpy as np

from polymat._support.powers_of_two import Array

# Up to this order LAPACK's unblocked Sylvester solver is as quick as matrix products.
_BLOCK_ORDER = 64


def solve_lyapunov(triangle: Array, right: Array, *, circle: bool = False) -> Array:
    """Solve T*·X + X·T = right, or for the circle T*·X·T − X = right.

    T is a Schur form, and for the circle a complex one.
    """
    return _stein(triangle, right) if circle else _sylvester(triangle, triangle, right)


def _sylvester(first: Array, second: Array, right: Array) -> Array:
    """Solve first* X + X second = right for Schur forms, by halving (Jonsson and Kågström)."""
    from scipy.linalg import get_lapack_funcs

    if not right.size:
        return right
    if max(right.shape) <= _BLOCK_ORDER:
        (solve,) = get_lapack_funcs(("trsyl",), (first, second, right))
        solution, scale, _ = solve(first, second, right, trana="C")
        return solution / scale
    if len(first) < len(second):
        return _sylvester(second, first, right.conj().T).conj().T
    half = len(first) // 2
    half += bool(first[half, half - 1])  # A real Schur form has blocks of order two.
    top = _sylvester(first[:half, :half], second, right[:half])
    rest = right[half:] - first[:half, half:].conj().T @ top
    return np.vstack([top, _sylvester(first[half:, half:], second, rest)])


def _stein(upper: Array, right: Array) -> Array:
    from scipy.linalg import solve_triangular

    lower, identity, solution = upper.conj().T, np.eye(len(upper)), np.zeros_like(upper)
    for j, value in enumerate(upper.diagonal()):
        side = right[:, j] - lower @ (solution[:, :j] @ upper[:j, j])
        solution[:, j] = solve_triangular(
            value * lower - identity, side, lower=True, check_finite=False
        )
    return solution
