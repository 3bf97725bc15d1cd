"""The definition of each normal form, as a test."""

from itertools import pairwise

import numpy as np

from polymat.exact.arguments import Orientation, Shifts, oriented, read_shifts
from polymat.exact.determinant import determinant
from polymat.values import Matrix, PolyArray


def leading_terms(matrix: PolyArray, shifts: list[int]) -> list[tuple[int, int] | None]:
    """Return the shifted degree and the pivot row of each column, or None for a zero column.

    With symbols, the leading coefficient of each pivot is recorded as an assumption.
    """
    leads = [
        max(
            [(degree + shifts[row], row) for row, degree in enumerate(column) if degree >= 0],
            default=None,
        )
        for column in matrix.entry_degrees.T.tolist()
    ]
    for column, lead in enumerate(leads if matrix.field.symbols else []):
        if lead:
            matrix.field.assume_nonzero([matrix[lead[1], column].raw.leading_coefficient()])
    return leads


def leading_coefficients(matrix: PolyArray, shifts: list[int]) -> Matrix:
    """Return the coefficients of an exact matrix that reach the shifted degree of their column."""
    leads, stack = leading_terms(matrix, shifts), matrix.raw_int64(convert=False)
    entries = np.zeros(matrix.shape, object)
    for (row, column), degree in np.ndenumerate(matrix.entry_degrees):
        lead = leads[column]
        if lead and degree >= 0 and int(degree) + shifts[row] == lead[0]:
            if stack is None:
                entries[row, column] = matrix.coefficients[degree].raw[row, column]
            else:
                entries[row, column] = stack.item(degree, row, column)
    return Matrix.from_raw_entries(matrix.field, entries)


def hermite_shifts(matrix: PolyArray) -> list[int]:
    """Return shifts under which the column Popov form is the column Hermite form.

    With rank r and degree d, no entry of the Hermite form has a degree above 2rd. With wider gaps
    between the shifts, the pivot of a column is therefore its first nonzero entry.
    """
    gap = 2 * min(matrix.shape) * max(matrix.degree, 0) + 1
    return [gap * row for row in reversed(range(matrix.shape[0]))]


def is_reduced(matrix: PolyArray, by: Orientation, shifts: Shifts) -> bool:
    """Tell whether the leading coefficients of the nonzero columns are independent."""
    matrix = oriented(matrix, by)
    offsets = read_shifts(shifts, matrix.shape[0], by)
    if _has_independent_leads(matrix, offsets):
        return True
    if matrix.field.symbols:  # at special values a column may lose its leading term, or vanish
        leading_terms(matrix, offsets)
    return False


def _has_independent_leads(matrix: PolyArray, offsets: list[int]) -> bool:
    if not any(offsets):
        if matrix.coefficient(matrix.degree).rank() == matrix.shape[1]:
            return True
        return matrix.hcdc.rank() == sum(degree >= 0 for degree in matrix.column_degrees)
    nonzero = sum(degree >= 0 for degree in matrix.column_degrees)
    return leading_coefficients(matrix, offsets).rank() == nonzero


def is_weak_popov(matrix: PolyArray, by: Orientation, shifts: Shifts) -> bool:
    """Tell whether the nonzero columns have distinct pivots."""
    matrix = oriented(matrix, by)
    leads = leading_terms(matrix, read_shifts(shifts, matrix.shape[0], by))
    pivots = [lead[1] for lead in leads if lead]
    return len(set(pivots)) == len(pivots)


def is_popov(matrix: PolyArray, by: Orientation, shifts: Shifts) -> bool:
    """Tell whether the pivots rise, are monic and dominate their rows, with zero columns last."""
    matrix = oriented(matrix, by)
    leads = leading_terms(matrix, read_shifts(shifts, matrix.shape[0], by))
    pivots = [lead[1] for lead in leads if lead]
    if None in leads[: len(pivots)] or any(a >= b for a, b in pairwise(pivots)):
        return False
    degrees = matrix.entry_degrees.tolist()
    for column, row in enumerate(pivots):
        degree = degrees[row].pop(column)
        if max(degrees[row], default=-1) >= degree or matrix.coefficients[degree][row, column] != 1:
            return False
    return True


def is_hermite(matrix: PolyArray, by: Orientation) -> bool:
    """Tell whether the matrix is in lower echelon form, with monic and dominant pivots."""
    matrix = oriented(matrix, by)
    return is_popov(matrix, "columns", hermite_shifts(matrix))


def is_smith(matrix: PolyArray) -> bool:
    """Tell whether the matrix is diagonal and monic, with each entry dividing the next."""
    matrix = matrix.to_exact()
    rank = int((matrix.entry_degrees >= 0).sum())
    if rank > min(matrix.shape):
        return False
    diagonal = [matrix[index, index] for index in range(rank)]
    monic = all(entry.leading_coefficient == 1 for entry in diagonal)
    return monic and not any(later % earlier for earlier, later in pairwise(diagonal))


def is_unimodular(matrix: PolyArray) -> bool:
    """Tell whether the matrix is square with a nonzero constant as its determinant."""
    if matrix.shape[0] != matrix.shape[1]:
        return False
    found = determinant(matrix.to_exact())
    if found.field.symbols:
        found.field.assume_nonzero(found.raw.coeffs()[min(found.degree, 1) :])
    return found.degree == 0
