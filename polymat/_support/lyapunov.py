"""Lyapunov equations in floats, by the method of Bartels and Stewart. Nothing here is proved."""

from contextlib import suppress

import numpy as np

from polymat._support.powers_of_two import Array

# Up to this order LAPACK's unblocked Sylvester solver is as quick as matrix products.
_BLOCK_ORDER = 64


def solve_lyapunov(triangle: Array, right: Array, *, circle: bool = False) -> Array:
    """Solve T*·X + X·T = right, or for the circle T*·X·T − X = right.

    T is a Schur form, and for the circle a complex one.
    """
    if circle:
        return _by_substitution(triangle, triangle, right, circle=True)
    return _sylvester(triangle, triangle, right)


def _sylvester(first: Array, second: Array, right: Array) -> Array:
    """Solve first* X + X second = right for Schur forms, by halving (Jonsson and Kågström)."""
    from scipy.linalg import get_lapack_funcs

    if not right.size:
        return right
    if max(right.shape) <= _BLOCK_ORDER:
        (solve,) = get_lapack_funcs(("trsyl",), (first, second, right))
        solution, scale, is_perturbed = solve(first, second, right, trana="C")
        # LAPACK raises each sum of eigenvalues to the rounding of the largest, and so loses slow
        # modes beside fast ones. Substitution keeps them.
        if is_perturbed and np.iscomplexobj(first):
            with suppress(np.linalg.LinAlgError):
                return _by_substitution(first, second, right, circle=False)
        return solution / scale
    if len(first) < len(second):
        return _sylvester(second, first, right.conj().T).conj().T
    half = len(first) // 2
    half += bool(first[half, half - 1])  # A real Schur form has blocks of order two.
    top = _sylvester(first[:half, :half], second, right[:half])
    rest = right[half:] - first[:half, half:].conj().T @ top
    return np.vstack([top, _sylvester(first[half:, half:], second, rest)])


def _by_substitution(first: Array, second: Array, right: Array, *, circle: bool) -> Array:
    """Solve either equation column by column, for triangular matrices."""
    from scipy.linalg import solve_triangular

    lower, identity = first.conj().T, np.eye(len(first))
    solution = np.zeros(right.shape, np.result_type(first, right))
    for j, value in enumerate(second.diagonal()):
        earlier = solution[:, :j] @ second[:j, j]
        system = value * lower - identity if circle else lower + value * identity
        side = right[:, j] - (lower @ earlier if circle else earlier)
        solution[:, j] = solve_triangular(system, side, lower=True, check_finite=False)
    return solution
