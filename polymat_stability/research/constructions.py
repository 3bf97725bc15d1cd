"""Matrices whose properties follow from how they are built. No eigenvalue is ever computed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from polymat import GaussianRational, Matrix, PolyMatrix, Polynomial
from polymat_stability.research.choices import Chooser

LEFT, RIGHT, AXIS = 1, -1, 0
"""The side of an eigenvalue λ: the sign of −Re λ."""

Sides = Sequence[Sequence[int]]
"""For each column, one side for each unit of its degree."""


def column_reduced(choose: Chooser, degrees: Sequence[int]) -> PolyMatrix:
    """Return a matrix with an invertible hcdc and free coefficients below it."""
    size = len(degrees)
    leading = choose.invertible(size) @ Matrix(np.diag([choose.integer(1, 3) for _ in degrees]))
    powers = PolyMatrix.diagonal(_power(degree) for degree in degrees)
    return PolyMatrix(leading) @ powers + choose.polynomials(np.tile(degrees, (size, 1)) - 1, 5)


def unimodular(choose: Chooser, size: int, degree: int) -> PolyMatrix:
    """Return a product of triangular matrices with unit diagonals, of at most that degree."""
    above = ~np.tri(size, dtype=bool)
    first, second = (
        PolyMatrix.identity(size) + choose.polynomials(np.where(above, part, -1), 2)
        for part in (degree // 2, degree - degree // 2)
    )
    return PolyMatrix(choose.invertible(size)) @ first.T @ second


def with_sides(choose: Chooser, sides: Sides) -> PolyMatrix:
    """Return a triangular matrix with chosen roots on its diagonal, mixed from both sides.

    Both factors are unimodular, and keep the column degrees and an invertible hcdc.
    """
    degrees = np.array([len(column) for column in sides])
    size = len(degrees)
    triangle = PolyMatrix.diagonal(_with_roots(choose, column) for column in sides)
    triangle += choose.polynomials(np.where(np.tri(size, dtype=bool), -1, degrees), 3)
    # Column q is added to column k only if it comes first in this order, so the matrix is unit
    # triangular but for a permutation.
    rank = np.argsort(np.lexsort((-np.arange(size), degrees)))
    room = np.where(rank[:, None] < rank, degrees - degrees[:, None], -1)
    mixing = PolyMatrix.identity(size) + choose.polynomials(room, 1)
    return PolyMatrix(choose.invertible(size)) @ triangle @ mixing


def hermitian_markov(choose: Chooser, sides: Sides, *, triangular: bool) -> PolyMatrix:
    """Return F = D + S with Hermitian Markov parameters, from Routh's scheme run backwards.

    Both parts are multiplied by one diagonal G of even and odd polynomials, which leaves S·D⁻¹ as
    it is and adds the eigenvalues on the axis, and some pairs mirrored in it.
    """
    size = len(sides)
    factors, free = zip(*(_mirrored_factor(choose, column) for column in sides), strict=True)
    dominant, subordinated = _ladder(choose, free)
    # The step (D, S) → (T·D, T⁻*·S) is a congruence of S·D⁻¹, and makes T the hcdc.
    leading = choose.unit_triangular(size) if triangular else choose.invertible(size)
    matrix = PolyMatrix(leading) @ dominant + leading.inverse().H @ subordinated
    # Adding s^(d_k − d_q − 2) times column q to column k keeps the parities and the hcdc.
    degrees = np.array([len(column) for column in sides])
    gaps = degrees - degrees[:, None] - 2
    mixing = PolyMatrix.from_coefficients(
        choose.matrix(gaps == power, 1) for power in range(gaps.max(initial=0) + 1)
    )
    mixed = matrix @ PolyMatrix.diagonal(factors) @ (PolyMatrix.identity(size) + mixing)
    return _with_whole_columns(mixed)


def mechanical(choose: Chooser, masses: int, constraints: int, *, damped: bool) -> PolyMatrix:
    """Return [M s² + D s + K, G*; G, 0] with definite M and K, and G of full row rank.

    Its eigenvalues are those of M s² + D s + K on the kernel of G: all on the left for a definite
    D, and all on the axis for D = 0.
    """
    mass, stiffness = choose.hermitian([1] * masses), choose.hermitian([1] * masses)
    damping = choose.hermitian([1] * masses) if damped else None
    free = PolyMatrix.second_order(mass=mass, damping=damping, stiffness=stiffness)
    if not constraints:
        return free
    ties = choose.invertible(masses)[:constraints, :]
    return PolyMatrix.block([[free, ties.H], [ties, Matrix.zeros(constraints, constraints)]])


def _power(exponent: int) -> Polynomial:
    return Polynomial([0] * exponent + [1])


def _with_roots(choose: Chooser, sides: Sequence[int]) -> Polynomial:
    """Return a monic polynomial with one root on each of these sides."""
    product = Polynomial(1, choose.field)
    for side in LEFT, RIGHT, AXIS:
        count = sides.count(side)
        while count:
            distance = side and side * choose.integer(1, 4)
            if choose.field.is_complex:
                factor = Polynomial([GaussianRational(distance, choose.integer(-3, 3)), 1])
            elif count > 1 and not choose.rarely():
                factor = Polynomial([choose.integer(1, 9), distance, 1])
            else:
                factor = Polynomial([distance, 1])
            product, count = product * factor, count - factor.degree
    return product


def _mirrored_factor(choose: Chooser, sides: Sequence[int]) -> tuple[Polynomial, list[int]]:
    """Return an even or odd polynomial with all the roots on the axis, and the other sides."""
    free = [side for side in sides if side != AXIS]
    pairs, odd = divmod(len(sides) - len(free), 2)
    factor = _power(odd)
    for _ in range(pairs):
        factor *= Polynomial([choose.integer(0, 4), 0, 1])
    if LEFT in free and RIGHT in free and choose.rarely():
        free.remove(LEFT)
        free.remove(RIGHT)
        factor *= Polynomial([-choose.integer(1, 4), 0, 1])
    return factor, free


def _ladder(choose: Chooser, sides: Sides) -> tuple[PolyMatrix, PolyMatrix]:
    """Return D and S, where D has the identity as its hcdc and S·D⁻¹ is odd and Hermitian.

    Each step takes (D, S) to (s·D + N⁻¹·S, N·D) in the columns of high enough degree, with a
    Hermitian invertible N. This is the ladder network with the "inductances" N, ended by unit
    resistances: its state equation is E·x' = (J − B·B*)·x with a skew J, is controllable, and has
    E congruent to the block diagonal of the N. By the inertia theorem of Chen and Wimmer, D + S
    has an eigenvalue on the left for each positive one of E, and on the right for each other.
    """
    size, identity = len(sides), Matrix.identity(len(sides))
    dominant = PolyMatrix.identity(size, choose.field)
    subordinated = PolyMatrix.zeros(size, size)
    for level in reversed(range(max(map(len, sides)))):
        active = [k for k in range(size) if len(sides[k]) > level]
        block, embedding = choose.hermitian([sides[k][level] for k in active]), identity[:, active]
        step, inverse = (embedding @ part @ embedding.T for part in (block, block.inverse()))
        shift = PolyMatrix.diagonal(_power(k in active) for k in range(size))
        dominant, subordinated = shift @ dominant + inverse @ subordinated, step @ dominant
    return dominant, subordinated


def _with_whole_columns(matrix: PolyMatrix) -> PolyMatrix:
    """Clear the denominators of each column, which changes no Markov parameter."""
    stacked = Matrix.vstack(matrix.coefficients)
    columns: list[Any] = Matrix.vstack([stacked.real, stacked.imag]).T.tolist()
    scales = [math.lcm(*(entry.denominator for entry in column)) for column in columns]
    return matrix @ PolyMatrix.diagonal(scales)
