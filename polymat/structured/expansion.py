"""Expansions of fractions at infinity, in floats as well as exactly."""

from polymat.errors import SingularMatrixError
from polymat.exact.series import left_quotient, right_quotient
from polymat.polymatrix import PolyMatrix
from polymat.rational import LeftFraction, RightFraction
from polymat.rational.fractions import require_fitting
from polymat.structured.operands import is_regular_reduced, operands
from polymat.values import Matrix


def read_fraction(given: LeftFraction | RightFraction) -> tuple[PolyMatrix, PolyMatrix]:
    """Return N and D of a right fraction, or of the transpose of a left one."""
    fraction = type(given)(*operands(*given))
    require_fitting(fraction)
    if not fraction.denominator.is_regular():
        raise SingularMatrixError("the denominator is singular: its determinant is zero")
    if isinstance(fraction, LeftFraction):
        return fraction.numerator.T, fraction.denominator.T
    return fraction.numerator, fraction.denominator


def inverse_series(denominator: PolyMatrix, shift: int) -> PolyMatrix:
    """Return the polynomial part of s^shift·D⁻¹ for a regular D."""
    field, size = denominator.field, denominator.shape[0]
    terms = [Matrix.zeros(size, size, field)] * shift + [Matrix.identity(size, field)]
    power = PolyMatrix.from_matrices(field, (size, size), terms)
    if is_regular_reduced(denominator, "columns"):
        return right_quotient(power, denominator)
    if is_regular_reduced(denominator, "rows"):
        return left_quotient(power, denominator)
    # Reduction decides ranks, which floats cannot do: divide exactly, and round once.
    return power.left_divmod(denominator).quotient.to_field(field)


def laurent_coefficients(
    numerator: PolyMatrix, denominator: PolyMatrix, count: int
) -> list[Matrix]:
    """Return the coefficients of 1/s, …, 1/s^count in N·D⁻¹."""
    # What `inverse_series` leaves out, times N/s^shift, has a degree below −count.
    shift = count + max(numerator.degree, 0)
    series = numerator @ inverse_series(denominator, shift)
    return [series.coefficient(shift - 1 - k) for k in range(count)]
