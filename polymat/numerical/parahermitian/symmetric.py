"""F·X~ + X·F~ = B in floats, for a square F that is row or column reduced."""

import numpy as np

from polymat.errors import NonFiniteError
from polymat.exact.power_series import window
from polymat.exact.series import left_quotient
from polymat.fields import Array
from polymat.numerical.balancing import float_stack
from polymat.numerical.parahermitian.lyapunov import SymmetricEquation, adjoint
from polymat.values import AnyPolyArray, PolyArray, Polynomial

MAX_RESIDUAL = 1e-12
"""Relative to B. Where the exact solution is costly, 1e-10 of the terms of F·X~ is enough."""
MAX_CANCELLATION = 1e6
"""By at most this factor more: a far larger X may come from mirrored eigenvalues."""
MAX_CHEAP_COEFFICIENTS = 200
"""Up to this many in F, the exact solution takes a fraction of a second."""
MAX_REFINEMENTS = 8
_OFF_CENTRE = 0.8134732861516012
"""Keeps an added eigenvalue from mirroring one with a round value."""


def solve_in_floats(matrix: AnyPolyArray, sides: AnyPolyArray) -> AnyPolyArray | None:
    """Return the X for which the polynomial part of F⁻¹·X is para-Hermitian.

    The result is None if F is not reduced, or if the residual is not small.
    """
    size = matrix.shape[0]
    if not size or matrix.shape[1] != size:
        return None
    try:
        with np.errstate(all="ignore"):
            if matrix.hrdc.rank() == size:
                return _solve(matrix, sides, [0] * size)
            if matrix.hcdc.rank() == size:
                return _solve(matrix, sides, [matrix.degree - d for d in matrix.column_degrees])
    except (np.linalg.LinAlgError, NonFiniteError):
        pass
    return None


def _solve(matrix: AnyPolyArray, sides: AnyPolyArray, lifts: list[int]) -> AnyPolyArray | None:
    """Solve, and again for the residual while that shrinks. F·diag(s^lifts) is row reduced."""
    plain = matrix @ _powers(matrix, 0.0, lifts)
    bounds = _degree_bounds(matrix, plain, sides, lifts)
    reach = sides.entry_degrees
    for own, theirs in zip(matrix.entry_degrees.T, bounds.T, strict=True):
        reach = np.maximum(reach, np.add.outer(own, theirs))
    excess = int((reach - np.add.outer(plain.row_degrees, plain.row_degrees)).max())
    # If Y solves the equation for F·Δ, then Y·Δ~ solves it for F. A diagonal Δ without mirrored
    # roots makes F·Δ row reduced, and of the degrees that the right-hand sides need.
    exponents = [lift + max(excess + 1, 0) // 2 for lift in lifts]
    delta = _powers(matrix, -_OFF_CENTRE * _typical_modulus(matrix), exponents)
    lifted = matrix @ delta
    equation = SymmetricEquation(adjoint(float_stack(lifted)), lifted.row_degrees)
    solution, residual = matrix.zeros(*matrix.shape, matrix.field), sides
    for _ in range(MAX_REFINEMENTS):
        step = matrix.from_coefficients(
            adjoint(equation.solve(float_stack(residual))), matrix.field
        )
        trial = solution + step @ delta.paraconjugate()
        for _ in range(2 * (delta.degree > 0)):
            part = _polynomial_part(trial, plain, lifts)
            trial = trial - matrix @ (part - part.paraconjugate()) / 2
        # What lies beyond the degrees of the exact solution is rounding.
        stack = float_stack(trial)
        stack[np.arange(len(stack))[:, None, None] > bounds] = 0
        trial = matrix.from_coefficients(stack, matrix.field)
        half = matrix @ trial.paraconjugate()
        rest = sides - half - half.paraconjugate()
        if not _largest(rest) < _largest(residual) / 2:
            break
        solution, residual = trial, rest
    scale = _largest(sides)
    if matrix.shape[0] ** 2 * (matrix.degree + 1) > MAX_CHEAP_COEFFICIENTS:
        scale = min(
            100 * max(_largest(matrix) * _largest(solution), scale), MAX_CANCELLATION * scale
        )
    return solution if _largest(residual) <= MAX_RESIDUAL * scale else None


def _degree_bounds(
    matrix: PolyArray, plain: PolyArray, sides: PolyArray, lifts: list[int]
) -> Array:
    """Bound the degree of each entry of X, which is (B·F~⁻¹ + F·R)/2 for a strictly proper R."""
    fraction = (sides.entry_degrees - plain.row_degrees).max(axis=1)[:, None] + lifts
    return np.maximum(np.array(matrix.row_degrees)[:, None] - 1, fraction)


def _polynomial_part(solution: AnyPolyArray, plain: AnyPolyArray, lifts: list[int]) -> AnyPolyArray:
    """Return that of F⁻¹·X, which is diag(s^lifts)·(F·diag(s^lifts))⁻¹·X."""
    top = max(lifts)
    series = _powers(plain, 0.0, lifts) @ left_quotient(solution * Polynomial([0, 1]) ** top, plain)
    return window(series, top, series.degree + 1)


def _powers(like: AnyPolyArray, root: float, exponents: list[int]) -> AnyPolyArray:
    return like.diagonal([Polynomial([-root, 1.0]) ** k for k in exponents], like.field)


def _typical_modulus(matrix: PolyArray) -> float:
    norms = abs(float_stack(matrix)).max(axis=(1, 2))
    low = int(np.flatnonzero(norms)[0])
    return float((norms[low] / norms[-1]) ** (1 / max(matrix.degree - low, 1)))


def _largest(matrix: PolyArray) -> float:
    return float(abs(float_stack(matrix)).max())
