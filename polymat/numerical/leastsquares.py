"""Polynomial solutions of A·X = B by least squares on the coefficients."""

from __future__ import annotations

from bisect import bisect_left
from functools import cache

import numpy as np

from polymat._support.powers_of_two import times_powers_of_two
from polymat.errors import NonFiniteError, NoSolutionError
from polymat.fields import Array
from polymat.numerical.tolerances.decisions import Judge
from polymat.numerical.tolerances.gcd import convolution_matrix
from polymat.numerical.tolerances.rank import Scaled, rank_of
from polymat.numerical.tolerances.scaling import magnitudes


def fit(stack: Array, sides: Array, degree: int, judge: Judge) -> tuple[Array, Array]:
    """Return the best X of that degree and least norm, and each column's relative residual."""
    (length, _, columns), count = stack.shape, sides.shape[2]
    height = max(length + degree, len(sides))
    padded = np.pad(stack, ((0, height - length - degree), (0, 0), (0, 0)))
    system = convolution_matrix(padded, degree + 1)
    target = np.pad(sides, ((0, height - len(sides)), (0, 0), (0, 0))).reshape(len(system), count)
    units = np.frexp(magnitudes(target).max(axis=0, initial=0))[1] - 1
    target = times_powers_of_two(target, -units)
    left, values, adjoint = np.linalg.svd(system, full_matrices=False)
    rank = judge.rank(values / (values.max(initial=0) or 1))
    solution = adjoint[:rank].T.conj() / values[:rank] @ (left[:, :rank].T.conj() @ target)
    residuals = np.linalg.norm(system @ solution - target, axis=0)
    residuals /= np.maximum(np.linalg.norm(target, axis=0), 1)
    return times_powers_of_two(solution, units).reshape(degree + 1, columns, count), residuals


def solve_within(scaled: Scaled, sides: Array, judge: Judge) -> Array:
    """Return the X whose columns have the least degrees at which the residual is negligible."""
    stack, powers = scaled.stack, np.arange(len(sides))[:, None, None]
    sides = times_powers_of_two(sides, powers * scaled.variable + scaled.rows[:, None])
    if not np.isfinite(sides).all():
        raise NonFiniteError("the solution is too large for a double: scale the right-hand side")
    highest = _degree_bound(stack, len(sides) - 1, judge.tol)

    @cache
    def attempt(degree: int) -> tuple[Array, Array, Judge]:
        decisions = Judge(judge.tol)
        return *fit(stack, sides, degree, decisions), decisions

    def least_degree(column: int) -> int:
        def fits(degree: int) -> bool:
            return bool(attempt(degree)[1][column] <= judge.tol)

        # The cost is cubic in the degree, and most solutions are far below the bound.
        lower, upper = 0, 0
        while not fits(upper):
            if upper == highest:
                judge.is_zero(float(attempt(upper)[1][column]))
                raise NoSolutionError(
                    f"there is no polynomial solution to the tolerance {judge.tol:g}: column "
                    f"{column} keeps a relative residual of {attempt(upper)[1][column]:.1e}. "
                    "For the best fit of a given degree, see least_squares()"
                )
            lower, upper = upper + 1, min(2 * upper + 1, highest)
        return bisect_left(range(upper), True, lower, key=fits)

    degrees = [least_degree(column) for column in range(sides.shape[2])]
    shape = max(degrees, default=0) + 1, stack.shape[2], len(degrees)
    solution = np.zeros(shape, np.result_type(stack, sides))
    for column, degree in enumerate(degrees):
        solution[: degree + 1, :, column] = attempt(degree)[0][..., column]
        for tried in range(max(degree - 1, 0), degree + 1):
            judge.is_zero(float(attempt(tried)[1][column]))
    for degree in set(degrees):
        judge.adopt(attempt(degree)[2])
    exponents = scaled.columns[:, None] - np.arange(len(solution))[:, None, None] * scaled.variable
    return times_powers_of_two(solution / scaled.norm, exponents)


def _degree_bound(stack: Array, side_degree: int, tol: float) -> int:
    """Bound the least degree of a solution. Beyond it, a cut power series could pass for one."""
    degree, columns = len(stack) - 1, stack.shape[2]
    if rank_of(stack[-1:], Judge(tol)) == columns:
        return max(side_degree - degree, 0)
    rank = rank_of(stack, Judge(tol))
    # By Cramer's rule; where there is a kernel, its basis reduces a solution below its own degree.
    by_minors = side_degree + max(rank - 1, 0) * degree
    return by_minors if rank == columns else max(by_minors, rank * degree - 1)
