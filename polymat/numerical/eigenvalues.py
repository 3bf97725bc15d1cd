"""The finite eigenvalues, with their exact number."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from polymat.errors import FieldError, NonFiniteError, SingularMatrixError
from polymat.exact.determinant import determinant, determinant_degree
from polymat.exact.determinant.pattern import diagonal_blocks
from polymat.exact.rank import rank
from polymat.fields import Array
from polymat.fields.coercion import float_field
from polymat.fields.gaussian.residues import primes
from polymat.numerical.balancing import float_stack, require_normal_range
from polymat.numerical.spectrum import Spectrum, spectrum
from polymat.numerical.staircase import deflate
from polymat.numerical.structure import finite_eigenvalues, scaled_matrix, structure_of
from polymat.numerical.tolerances.decisions import Judge
from polymat.numerical.tolerances.rank import rank_of
from polymat.values import PolyArray
from polymat.values.indexing import require_square

# Up to this order the roots of the exact determinant are quick, and right even where multiple.
_EXACT_ORDER = 40
# Up to this one they are still worth their time where doubles give poor values.
_BEARABLE_EXACT_ORDER = 100
_SPLIT_SIZE = _EXACT_ORDER // 2
# A Newton step of this relative size leaves about half of the digits.
POOR = 1e-4


def count_finite(matrix: PolyArray) -> int:
    """Return the number of finite eigenvalues of a matrix that must be regular."""
    count = determinant_degree(matrix)
    if count < 0:
        raise SingularMatrixError(
            "the matrix is singular: its determinant is identically zero. "
            "For the points where its rank drops, see eigenstructure() or invariant_factors()"
        )
    return count


def eigenvalues(matrix: PolyArray) -> Array:
    """Return the finite eigenvalues of a regular matrix, sorted."""
    require_square(matrix.shape, "eigenvalues")
    float_field(matrix.field)
    values = np.concatenate([_of_block(block) for block in _blocks(matrix)])
    if not np.isfinite(values).all():
        raise NonFiniteError(
            "an eigenvalue is too large for a double: scale s with F.substitute(...), or pass tol"
        )
    return np.sort(values)


def _blocks(matrix: PolyArray) -> list[PolyArray]:
    """Return the diagonal blocks of a large matrix: each has its own scales and symmetry."""
    blocks = diagonal_blocks(matrix.entry_degrees >= 0) if matrix.shape[0] > _SPLIT_SIZE else None
    if blocks is None or len(blocks) == 1:
        return [matrix]
    return [matrix[rows.tolist(), columns.tolist()] for rows, columns in blocks]


def _of_block(matrix: PolyArray) -> Array:
    count, values = count_finite(matrix), None
    if max(count, matrix.shape[0]) > _EXACT_ORDER:
        # Exact entries may lie beyond the range of doubles.
        with suppress(NonFiniteError):
            values = _in_floats(matrix, count)
    return determinant(matrix).roots() if values is None else values


def eigenvalues_within(matrix: PolyArray, judge: Judge) -> Array:
    """Return the finite eigenvalues that a tolerance leaves, for any shape and rank."""
    scaled, (rows, columns) = scaled_matrix(matrix, judge), matrix.shape
    if rows == columns == rank_of(scaled.stack, Judge(judge.tol)):
        count, attempt = count_finite(matrix), Judge(judge.tol)
        with suppress(SingularMatrixError):
            pencil, exponent, *_ = deflate(matrix, attempt)
            # Below the level of rounding, a tolerance leaves some that are exactly infinite.
            if pencil.A.shape[0] <= count:
                judge.adopt(attempt)
            if pencil.A.shape[0] >= count:
                return eigenvalues(matrix)
            values = finite_eigenvalues(np.array([part.raw for part in pencil]), exponent)
            return sharpened(matrix, values)
    elif rows == columns and matrix.field.is_exact:
        count_finite(matrix)
    return structure_of(scaled, max(matrix.degree, 0), judge).eigenvalues


def sharpened(matrix: PolyArray, values: Array) -> Array:
    """Replace what QZ gave for a regular matrix by as many of its smallest eigenvalues.

    One QZ loses the small eigenvalues beside a penalty. Those that rounding has brought in from
    infinity are ill-conditioned, so if all of the smallest are accurate, they are the ones meant.
    """
    if not len(values) or rank(matrix) < matrix.shape[0]:
        return values
    found = spectrum(float_stack(matrix), len(values), min(count_zeros(matrix), len(values)))
    is_accurate = (found.errors < POOR**2).all() and np.isfinite(found.values).all()
    return np.sort(found.values) if is_accurate else values


def _in_floats(matrix: PolyArray, count: int) -> Array | None:
    """Return the eigenvalues, unless doubles miss some that the determinant can supply."""
    require_normal_range(matrix)
    if sum(matrix.row_degrees) < sum(matrix.column_degrees):
        matrix = matrix.T
    found = spectrum(float_stack(matrix), count, count_zeros(matrix))
    return None if needs_determinant(found) else found.values


def needs_determinant(found: Spectrum) -> bool:
    """Tell whether eigenvalues are lost, or so inaccurate that the exact roots are worth a wait."""
    if not np.isfinite(found.values).all():
        return True
    return len(found.values) <= _BEARABLE_EXACT_ORDER and not (found.errors < POOR).all()


def count_zeros(matrix: PolyArray) -> int:
    """Return the multiplicity of the eigenvalue 0 of a regular matrix.

    It is read modulo a prime. For a smaller multiplicity that prime would have to divide a
    coefficient of the determinant, so two primes are asked.
    """
    if matrix.coefficient(0).rank() == matrix.shape[0]:
        return 0
    if matrix.field.is_extension:
        return next(k for k, term in enumerate(determinant(matrix).coefficients) if term)
    orders: list[int] = []
    for prime in primes():
        with suppress(FieldError):
            terms = determinant(matrix.modulo(prime)).coefficients
            orders += [k for k, term in enumerate(terms) if term][:1]
        if len(orders) == 2:
            break
    return min(orders)
