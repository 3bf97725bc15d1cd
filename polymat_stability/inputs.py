"""The checks that every stability question begins with."""

from __future__ import annotations

from typing import Any

from polymat import FieldError, PolyMatrix, Polynomial, ShapeError, SingularMatrixError


def as_system(value: Any) -> PolyMatrix:
    """Return text, entries, a polynomial or a matrix as a square matrix over a number field."""
    matrix = value if isinstance(value, PolyMatrix) else PolyMatrix(value)
    rows, columns = matrix.shape
    if rows != columns:
        raise ShapeError(
            f"the matrix is {rows}×{columns}, not square: "
            "stability needs as many equations as unknowns"
        )
    if matrix.field.characteristic:
        raise FieldError(
            f"the finite field {matrix.field} has no half-planes: "
            "stability needs real or complex coefficients"
        )
    return matrix


def singular_error() -> SingularMatrixError:
    """Return the error for a matrix whose determinant is zero."""
    return SingularMatrixError(
        "the matrix is singular: its determinant is identically zero, so every number is an "
        "eigenvalue. Look for a redundant equation or an unused unknown"
    )


def regular_determinant(matrix: PolyMatrix) -> Polynomial:
    """Return the exact determinant, which must not be zero."""
    determinant = matrix.det()
    if not determinant:
        raise singular_error()
    return determinant


def least_order(matrix: PolyMatrix) -> int:
    """Return the order of the smaller companion pencil, which measures the size of a problem."""
    sides = matrix.column_degrees, matrix.row_degrees
    return min(sum(max(degree, 1) for degree in degrees) for degrees in sides)
