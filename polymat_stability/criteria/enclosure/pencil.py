"""From a matrix polynomial to a pencil that has no infinite eigenvalue.

Every step depends only on which entries are zero, so it serves all values within rounding alike.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import NamedTuple

import numpy as np

from polymat import Balancing, NonFiniteError, Pencil, PolyMatrix, Polynomial, balance
from polymat_stability.criteria.rounded import scale_with_radius, to_doubles
from polymat_stability.rounding import UNIT, Array, Ball, upward
from polymat_stability.verdict import CriterionNotApplicable, Inertia

_NO_TERM = "every term of the determinant has a zero factor"


class BallPencil(NamedTuple):
    """The pencils ``s * B - A`` for all A and B in two balls. B is ``diag(I, leading)``."""

    A: Ball
    B: Ball
    size: int

    def explicit(self) -> Array:
        """Return an approximation of B⁻¹A."""
        result, last = self.A.mid.copy(), slice(-self.size, None)
        try:
            result[last] = np.linalg.solve(self.B.mid[last, last], result[last])
        except np.linalg.LinAlgError:
            result[last] = np.nan
        if not np.isfinite(result).all():
            raise CriterionNotApplicable("the leading coefficients are singular in floating point")
        return result


@dataclass(frozen=True)
class Linearisation:
    """A plan: scale, multiply some rows and columns by stable factors, take the companion pencil.

    Attributes
    ----------
    matrix : PolyMatrix
        F or its transpose, with common powers of s taken out of the columns and rows.
    zeros : int
        The number of eigenvalues at 0 that went with those powers.
    row_shifts : ndarray
        The degree of the factor of each row, which makes the matrix column reduced.
    column_degrees : ndarray
        Those that result. A constant column gets a factor of degree 1.
    """

    matrix: PolyMatrix
    zeros: int
    row_shifts: Array
    column_degrees: Array
    doubles: Array
    balancing: Balancing

    @property
    def added(self) -> int:
        """The number of eigenvalues that the factors add, all on the left."""
        return int(self.row_shifts.sum() + (self.column_degrees == 0).sum())

    def inertia(self, signs: Array) -> Inertia:
        """Return the inertia of F from the signs of the real parts of the pencil's eigenvalues."""
        return Inertia(int((signs < 0).sum()) - self.added, int((signs > 0).sum()), self.zeros)

    def _padded(self, matrix: PolyMatrix) -> PolyMatrix:
        """Multiply by the factors. Their roots are distinct, and unlikely to be eigenvalues."""
        one = Polynomial(1)
        if self.row_shifts.any():
            rows = (
                prod((Polynomial([Fraction(11 * k + 11, 16), 1]) for k in range(shift)), start=one)
                for shift in self.row_shifts
            )
            matrix = PolyMatrix.diagonal(rows) @ matrix
        if not self.column_degrees.all():
            factor = Polynomial([Fraction(13, 16), 1])
            matrix = matrix @ PolyMatrix.diagonal(one if d else factor for d in self.column_degrees)
        return matrix

    def _companion(self, matrix: PolyMatrix) -> Pencil:
        return matrix.companion_pencil(np.maximum(self.column_degrees, 1).tolist())

    def ball_pencil(self) -> BallPencil:
        """Return the pencil in doubles, with a radius for one unit in the last place."""
        mid, radius = scale_with_radius(self.matrix, self.doubles, self.balancing.exponents)
        if self.added:
            # The factors have positive coefficients, so they carry the radius along. An entry of
            # the product is rounded once for each of its terms, and a few times more.
            radius = upward(radius + 2 * (self.row_shifts.max() + 8) * UNIT * abs(mid))
        radius[np.arange(len(mid))[:, None, None] > self.matrix.entry_degrees] = 0
        try:
            centre, spread = (
                self._companion(self._padded(PolyMatrix.from_coefficients(part)))
                for part in (mid, radius)
            )
        except NonFiniteError:
            raise CriterionNotApplicable("the pencil overflows in floating point") from None
        # The rows above the last ones hold only exact zeros and ones.
        size = self.matrix.shape[0]
        first, second = (
            _ball_with_last_rows(np.asarray(a), upward(abs(np.asarray(b)[-size:])))
            for a, b in zip(centre, spread, strict=True)
        )
        return BallPencil(first, second, size)

    def exact_pencil(self) -> Pencil:
        """Return the member of `ball_pencil` that belongs to the exact entries."""
        two, scaling = Fraction(2), self.balancing
        rows, columns = (
            PolyMatrix.diagonal(two**exponent for exponent in side.tolist())
            for side in (scaling.rows, scaling.columns)
        )
        scaled = self.matrix.to_exact().substitute(Polynomial([0, two**scaling.variable]))
        return self._companion(self._padded(rows @ scaled @ columns))


def _ball_with_last_rows(mid: Array, radius: Array) -> Ball:
    last = Ball.around(mid[-len(radius) :], radius).spread
    above = len(mid) - len(radius)
    return Ball(mid, lambda v: np.concatenate([np.zeros((above, *v.shape[1:])), last(v)]))


def linearise(matrix: PolyMatrix) -> Linearisation:
    """Plan the pencil of least order, by columns or by rows."""
    matrix, zeros = _without_column_powers(matrix)
    if not matrix.coefficient(0).nonzero().any(axis=1).all():
        matrix, more = _without_column_powers(matrix.T)
        zeros += more
    shifts, degrees = _structural_shifts(matrix.entry_degrees)
    if shifts.any() or not degrees.all():
        other_shifts, other_degrees = _structural_shifts(matrix.entry_degrees.T)
        if np.maximum(other_degrees, 1).sum() < np.maximum(degrees, 1).sum():
            matrix, shifts, degrees = matrix.T, other_shifts, other_degrees
    doubles = to_doubles(matrix)
    rounded = PolyMatrix.from_coefficients(doubles) if matrix.field.is_exact else matrix
    if rounded.degree < matrix.degree:
        raise CriterionNotApplicable("the leading coefficient is too small for doubles")
    return Linearisation(matrix, zeros, shifts, degrees, doubles, balance(rounded))


def _without_column_powers(matrix: PolyMatrix) -> tuple[PolyMatrix, int]:
    if min(matrix.column_degrees) < 0:
        raise CriterionNotApplicable(_NO_TERM)
    if matrix.coefficient(0).nonzero().any(axis=0).all():
        return matrix, 0
    lowest = np.argmax([term.nonzero().any(axis=0) for term in matrix.coefficients], axis=0)
    terms = (matrix.column_coefficients((lowest + k).tolist()) for k in range(matrix.degree + 1))
    return PolyMatrix.from_coefficients(terms), int(lowest.sum())


def _structural_shifts(entry_degrees: Array) -> tuple[Array, Array]:
    """Return the least row shifts, and column degrees, that a term of highest degree attains.

    This is Pryce's Σ-method (2001): it finds the constraints that the zero entries show.
    """
    shifts, degrees = np.zeros(len(entry_degrees), int), entry_degrees.max(axis=0)
    if (entry_degrees.diagonal() == degrees).all():
        return shifts, degrees
    from scipy.optimize import linear_sum_assignment

    gains = np.where(entry_degrees < 0, -np.inf, entry_degrees)
    try:
        rows, columns = linear_sum_assignment(gains, maximize=True)
    except ValueError:
        raise CriterionNotApplicable(_NO_TERM) from None
    while ((needed := degrees[columns] - entry_degrees[rows, columns]) != shifts).any():
        shifts = needed
        degrees = (gains + shifts[:, None]).max(axis=0).astype(int)
    return shifts, degrees
