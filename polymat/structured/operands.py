"""The operands of the constructors, and the checks of their preconditions."""

import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from polymat.errors import InvalidInputError, PreconditionError, ShapeError
from polymat.exact.arguments import Orientation
from polymat.fields import Array
from polymat.fields.coercion import require_count
from polymat.limits import check_dimensions
from polymat.polymatrix import PolyMatrix
from polymat.values.indexing import Shape, describe

TOLERANCE = 1e-10
"""The default `tol`: the relative error to which an identity between floats must hold."""


def operands(*values: Any) -> list[PolyMatrix]:
    """Return the arguments over one field, which is floating if one of them is."""
    return PolyMatrix._over_one_field(values)


def block_counts(block_rows: Any, block_columns: Any, block: Shape) -> tuple[int, int]:
    """Return the numbers of blocks in a section. Without the second, it equals the first."""
    rows = require_count(block_rows, "block_rows")
    columns = rows if block_columns is None else require_count(block_columns, "block_columns")
    check_dimensions(rows * block[0], columns * block[1])
    check_dimensions(*block, rows + columns)
    return rows, columns


def require_tolerance(tol: Any) -> None:
    """Check a tolerance, also where exact input will not use it."""
    if not (isinstance(tol, numbers.Real) and 0 <= float(tol) < np.inf):
        raise InvalidInputError(f"tol must be a finite number that is not negative, not {tol!r}")


def is_regular_reduced(matrix: PolyMatrix, by: Orientation) -> bool:
    """Tell whether the matrix of the leading coefficients is square and nonsingular."""
    leading = matrix.hcdc if by == "columns" else matrix.hrdc
    return leading.shape[0] == leading.shape[1] == leading.rank()


def require_reduced(matrix: PolyMatrix, name: str, by: Orientation) -> None:
    """Check that a matrix is square, regular and reduced."""
    line, leading = ("column", "hcdc") if by == "columns" else ("row", "hrdc")
    if matrix.shape[0] != matrix.shape[1]:
        raise ShapeError(f"{name} must be square, but is {describe(matrix.shape)}")
    if not is_regular_reduced(matrix, by):
        raise PreconditionError(
            f"{name} must be regular and {line} reduced, but its {leading} is singular. "
            "The Popov form of a regular matrix is reduced by both rows and columns"
        )


def require_equal_products(
    first: tuple[PolyMatrix, PolyMatrix],
    second: tuple[PolyMatrix, PolyMatrix],
    tol: float,
    why: str,
) -> None:
    """Check that the products of two pairs are equal, and raise with `why` if they are not."""
    if not cancels([first, (-second[0], second[1])], tol):
        hint = "" if first[0].field.is_exact else f" to the relative tolerance tol={tol}"
        raise PreconditionError(why + hint)


def cancels(pairs: Sequence[tuple[PolyMatrix, PolyMatrix]], tol: float, lowest: int = 0) -> bool:
    """Tell whether the sum of the products of the pairs has no term of degree `lowest` or more.

    A floating coefficient is a sum of products of a row and a column. It counts as zero if it is at
    most `tol` times the sum of the products of their norms. That test does not change when s, a row
    of the sum or a column of the sum is scaled.
    """
    lefts, rights = zip(*pairs, strict=True)
    left, right = PolyMatrix.hstack(lefts), PolyMatrix.vstack(rights)
    if left.field.is_exact or tol == 0 or left.is_zero() or right.is_zero():
        return (left.to_exact() @ right.to_exact()).degree < lowest
    rows, columns = _normalized(left), _normalized(right.T)
    edges = np.cumsum([part.shape[1] for part in lefts])[:-1]
    row_norms, column_norms = (
        np.stack([abs(x).max(axis=2, initial=0) for x in np.split(terms, edges, axis=2)], axis=2)
        for terms in (rows, columns)
    )
    for power in range(lowest, left.degree + right.degree + 1):
        first = np.arange(max(power - right.degree, 0), min(power, left.degree) + 1)
        total, scale = (
            np.tensordot(x[first], y[power - first], axes=([0, 2], [0, 2]))
            for x, y in ((rows, columns), (row_norms, column_norms))
        )
        if (abs(total) > tol * scale).any():
            return False
    return True


def _normalized(matrix: PolyMatrix) -> Array:
    """Return the coefficients with each row scaled to size 1, so that products stay in range."""
    terms = np.array([np.asarray(term) for term in matrix.coefficients])
    sizes = abs(terms).max(axis=(0, 2), keepdims=True)
    return terms / np.where(sizes, sizes, 1)
