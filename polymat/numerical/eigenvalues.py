"""The finite eigenvalues, with their exact number."""

from __future__ import annotations

import numpy as np

from polymat.algorithms.companion import Pencil
from polymat.algorithms.determinant import determinant, determinant_degree
from polymat.errors import NonFiniteError, SingularMatrixError
from polymat.fields import Array, PolyArray
from polymat.fields.coercion import float_field
from polymat.fields.indexing import require_square
from polymat.numerical.balancing import scale_by_powers_of_two
from polymat.numerical.staircase import deflate_infinite, scaled_pencil

# Up to this order the roots of the exact determinant are quick, and right even where multiple.
_EXACT_ORDER = 40
_RANK_TOLERANCES = (1e-14, 1e-11, 1e-8)


def count_finite(matrix: PolyArray) -> int:
    """Return the number of finite eigenvalues of a matrix that must be regular."""
    count = determinant_degree(matrix)
    if count < 0:
        raise SingularMatrixError(
            "the matrix is singular: its determinant is identically zero. "
            "For the points where its rank drops, see invariant_factors()"
        )
    return count


def eigenvalues(matrix: PolyArray, tol: float | None = None) -> Array:
    """Return the finite eigenvalues, sorted."""
    require_square(matrix.shape, "eigenvalues")
    float_field(matrix.field)
    if tol is not None:
        deflation = deflate_infinite(matrix, tol)
        return _pencil_eigenvalues(deflation.pencil, deflation.exponent)
    count = count_finite(matrix)
    if max(count, matrix.shape[0]) > _EXACT_ORDER:
        try:
            values = _with_count(matrix, count)
        except (NonFiniteError, SingularMatrixError):
            values = None  # Rounding hides what exact arithmetic still sees.
        if values is not None and np.isfinite(values).all():
            return values
    return determinant(matrix).roots()


def _with_count(matrix: PolyArray, count: int) -> Array | None:
    """Return the eigenvalues in floats, if rank decisions can leave the right number."""
    pencil, exponent = scaled_pencil(matrix)
    tolerances = iter(_RANK_TOLERANCES)
    while pencil.A.shape[0] > count and (tol := next(tolerances, None)):
        pencil = deflate_infinite(matrix, tol).pencil
    return _pencil_eigenvalues(pencil, exponent) if pencil.A.shape[0] == count else None


def _pencil_eigenvalues(pencil: Pencil, exponent: int) -> Array:
    from scipy.linalg import eigvals

    if not pencil.A.shape[0]:
        return np.zeros(0, np.complex128)
    values = eigvals(pencil.A.raw, pencil.B.raw).astype(np.complex128)
    return np.sort(scale_by_powers_of_two(values, exponent))
