"""Rational matrices from the first terms of their series, at 0 or at infinity."""

from typing import Any

from polymat.errors import InvalidInputError, NoSolutionError, ShapeError
from polymat.exact.approximants import popov_approximants
from polymat.exact.arguments import exact_operands
from polymat.exact.leading import shifted_degrees
from polymat.fields.coercion import require_list
from polymat.polymatrix import PolyMatrix
from polymat.rational.fractions import RightFraction
from polymat.values.indexing import describe


def pade_fraction(series: PolyMatrix, top: int, bottom: int) -> RightFraction:
    """Return N and D of degrees up to `top` and `bottom` that match an exact series at 0."""
    rows, count = series.shape
    # Up to this order, at least `count` independent columns [D; N] have these degrees.
    order = top + 1 + count * bottom // max(rows, 1)
    fraction, excesses = _least_fraction(series, order, -bottom, -top)
    if max(excesses, default=0) > 0:
        raise NoSolutionError(
            f"no fraction of the degrees {top} and {bottom} without a pole at 0 matches {order} "
            "terms of the series: choose other degrees"
        )
    return fraction


def markov_fraction(parameters: Any) -> RightFraction:
    """Return a fraction of least McMillan degree with these coefficients of 1/s, 1/s², ….

    In z = 1/s, a column of N·D⁻¹ of degree δ is a column with deg D ≤ δ and deg N < δ that matches
    the series of the parameters. D is column reduced if it is nonsingular at z = 0.
    """
    given = require_list(parameters, "the Markov parameters")
    if not given:
        raise InvalidInputError("give at least one Markov parameter")
    terms = exact_operands(
        PolyMatrix, [[[x]] if isinstance(x, PolyMatrix._scalars) else x for x in given]
    )
    for index, term in enumerate(terms):
        if term.degree > 0:
            raise InvalidInputError(f"Markov parameter {index} is not constant")
        if term.shape != terms[0].shape:
            raise ShapeError(
                f"Markov parameter {index} is {describe(term.shape)}, but the first is "
                f"{describe(terms[0].shape)}: all need one shape"
            )
    series = PolyMatrix.from_coefficients([term.coefficient(0) for term in terms], terms[0].field)
    (numerator, denominator), degrees = _least_fraction(series, len(terms), 0, 1)

    def reversed_columns(matrix: PolyMatrix, drop: int) -> PolyMatrix:
        powers = range(drop, max(degrees, default=0) + 2)
        layers = [matrix.column_coefficients([d - k for d in degrees]) for k in powers]
        return PolyMatrix.from_matrices(matrix.field, matrix.shape, layers)

    return RightFraction(reversed_columns(numerator, 1), reversed_columns(denominator, 0))


def _least_fraction(
    series: PolyMatrix, order: int, denominator_shift: int, numerator_shift: int
) -> tuple[RightFraction, list[int]]:
    """Return N ≡ F·D with a nonsingular D(0) and the least shifted column degrees, and those.

    A multiple of s adds nothing to D(0), so columns of a reduced basis serve, lowest degree first.
    """
    rows, count = series.shape
    system = PolyMatrix.hstack([series, -PolyMatrix.identity(rows, series.field)])
    shifts = [denominator_shift] * count + [numerator_shift] * rows
    basis = popov_approximants(system, [order] * rows, shifts).basis
    degrees = shifted_degrees(basis, "columns", shifts)
    ascending = sorted(range(rows + count), key=degrees.__getitem__)
    chosen = [ascending[k] for k in basis.coefficient(0)[:count, ascending].rref().pivots]
    fraction = RightFraction(basis[count:, chosen], basis[:count, chosen])
    return fraction, [degrees[k] for k in chosen]
