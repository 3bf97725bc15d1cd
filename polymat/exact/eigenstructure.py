"""Partial multiplicities and minimal indices."""

from math import isinf
from typing import Any

from polymat.errors import InputTypeError, InvalidInputError
from polymat.exact.arguments import Orientation, oriented
from polymat.exact.invariants import invariant_factors
from polymat.exact.kernel import kernel
from polymat.fields.coercion import is_sequence
from polymat.text.extended import beside
from polymat.values import PolyArray, Polynomial


def partial_multiplicities(matrix: PolyArray, point: Any) -> tuple[int, ...]:
    """Return the nonzero orders of the invariant factors at a number, or at a factor."""
    if isinstance(point, float) and isinf(point):
        raise InvalidInputError("the point is infinite: use partial_multiplicities_at_infinity()")
    if is_sequence(point):
        raise InputTypeError("give one number, text or Polynomial as the point, not a list")
    matrix = matrix.to_exact()
    with beside([matrix]):
        given = Polynomial(point, matrix.field if matrix.field.characteristic else None).to_exact()
    if given.degree <= 0:
        given = Polynomial([0, 1], given.field) - given
    if given.gcd(given.derivative()).degree > 0:
        raise InvalidInputError(f"{given} has a repeated root: give an irreducible polynomial")
    orders = []
    for factor in invariant_factors(matrix):
        order = 0
        while not factor % given:
            factor, order = factor // given, order + 1
        if factor.gcd(given).degree > 0:
            raise InvalidInputError(
                f"the roots of {given} differ in their multiplicities: give an irreducible factor"
            )
        orders.append(order)
    return tuple(order for order in orders if order)


def infinite_multiplicities(matrix: PolyArray, grade: int | None) -> tuple[int, ...]:
    """Return the partial multiplicities of the reversal at 0."""
    return partial_multiplicities(matrix.reversal(grade), 0)


def minimal_indices(matrix: PolyArray, by: Orientation) -> tuple[int, ...]:
    """Return the degrees of a minimal basis of the right (by columns) or left kernel, ascending."""
    return tuple(sorted(kernel(oriented(matrix, by), "columns").column_degrees))
