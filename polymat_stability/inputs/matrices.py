"""The checks that every stability question begins with."""

from __future__ import annotations

from typing import Any

from polymat import (
    FieldError,
    InvalidInputError,
    NumberField,
    PolyMatrix,
    Polynomial,
    ShapeError,
    SingularMatrixError,
    SymbolField,
    limits,
)
from polymat._support.notes import note, warn_of
from polymat._support.written import recording
from polymat_stability.inputs.systems import Subject, is_sampled, subject_of


def as_system(value: Any, *, takes_symbols: bool = False) -> PolyMatrix:
    """Return the square matrix whose eigenvalues belong in the left half-plane."""
    require_continuous(value)
    subject = as_subject(value, takes_symbols=takes_symbols).judged()
    warn_of(subject.guesses)
    return subject.matrix


def require_continuous(value: Any) -> None:
    """Refuse a system with a sampling time."""
    if is_sampled(value):
        raise InvalidInputError(
            "the system has a sampling time, so its poles belong in the unit disc, but this "
            "function works in the half-plane: use analyze(system), count_eigenvalues(system, "
            '"disc"), region="disc" where it is taken, or a model in continuous time'
        )


def as_polynomial_system(value: Any, *, takes_symbols: bool = False) -> PolyMatrix:
    """Return a square polynomial matrix, where the poles of a system could not stand in for it."""
    subject = as_subject(value, takes_symbols=takes_symbols)
    if subject.description is not None:
        raise InvalidInputError(
            "this takes a polynomial matrix, not a transfer matrix or a system: give "
            "PolyMatrix.from_state_matrix(A), or a denominator from RationalMatrix.right_fraction()"
        )
    warn_of(subject.guesses)
    return subject.matrix


def as_subject(value: Any, *, takes_symbols: bool = False) -> Subject:
    """Return what is to be judged, with a square matrix whose field holds its conjugates."""
    subject = subject_of(value)
    matrix = subject.matrix
    rows, columns = matrix.shape
    if rows != columns:
        reason = "stability needs as many equations as unknowns"
        if rows == 1 and matrix.degree == 0:
            reason += ". For a polynomial, write its powers out"
        raise ShapeError(f"the matrix is {rows}×{columns}, not square: {reason}")
    if matrix.field.characteristic:
        raise FieldError(
            f"the finite field {matrix.field} has no half-planes: "
            "stability needs real or complex coefficients"
        )
    if isinstance(matrix.field, SymbolField) and not takes_symbols:
        try:
            matrix = matrix.to_field(matrix.field.base)
        except FieldError:
            raise FieldError(has_symbols(matrix.field.symbols)) from None
    if isinstance(matrix.field, (NumberField, SymbolField)):
        matrix = matrix.to_field(matrix.field.with_conjugates)
    return subject if matrix is subject.matrix else subject._replace(matrix=matrix)


@note
def has_symbols(symbols: tuple[str, ...]) -> str:
    """A question about numbers was given a matrix over a field of symbols."""
    return (
        f"the answer depends on the symbols ({', '.join(symbols)}): put numbers in with "
        "specialize(), or ask stable_intervals or stability_conditions for their stable values"
    )


def in_its_variable(value: Any) -> PolyMatrix:
    """Return a polynomial matrix that keeps the name of its variable, for the notes on that."""
    if isinstance(value, PolyMatrix):
        return value
    with recording() as written:
        matrix = PolyMatrix(value)
    return matrix if written.variable is None else PolyMatrix(matrix, variable=written.variable)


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


def fits_dense(matrix: PolyMatrix) -> bool:
    """Tell whether dense coefficients of a square matrix are within the limits."""
    return matrix.shape[0] ** 2 * (matrix.degree + 1) <= limits.MAX_COEFFICIENTS
