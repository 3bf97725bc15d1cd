"""Minors, the value at a constant matrix, and rational solutions of A·X = B."""

from itertools import combinations, product
from math import comb
from typing import Any

from polymat._support.progress import track
from polymat.errors import LimitError, NoSolutionError, ShapeError
from polymat.exact.determinant import determinant
from polymat.exact.division import cramer
from polymat.exact.kernel import kernel
from polymat.exact.leading import pivots
from polymat.fields import Raw
from polymat.fields.coercion import require_count
from polymat.values import AnyPolyArray, Matrix, PolyArray, Polynomial
from polymat.values.indexing import describe

MAX_MINORS = 10**6


def minors(matrix: PolyArray, size: int) -> tuple[Polynomial, ...]:
    """Return the minors of a size, by their sets of rows and then of columns, ascending."""
    size, (rows, columns) = require_count(size, "the size of the minors"), matrix.shape
    if (count := comb(rows, size) * comb(columns, size)) > MAX_MINORS:
        raise LimitError(
            f"a {describe(matrix.shape)} matrix has more than {MAX_MINORS:,} minors of size "
            f"{size}. Their gcd is the product of the first {size} invariant_factors()"
        )
    if not count:
        return ()
    exact = matrix.to_exact()
    table = exact.raw_rows()
    places = product(combinations(table, size), combinations(range(columns), size))
    parts = ([row[k] for row in lines for k in chosen] for lines, chosen in track(places, "minors"))
    return tuple(determinant(exact.from_raw_entries(exact.field, (size, size), x)) for x in parts)


def value_at_matrix(matrix: PolyArray, point: Any, *, on_left: bool) -> Matrix:
    """Return the sum of the F_k·X^k, or with X on the left of the X^k·F_k."""
    matrix, given = matrix._over_one_field([matrix, point])
    size = matrix.shape[0 if on_left else 1]
    if given.shape != (size, size) or given.degree > 0:
        found = "has a variable" if given.degree > 0 else f"is {describe(given.shape)}"
        raise ShapeError(
            f"the {'left' if on_left else 'right'} value of a {describe(matrix.shape)} matrix "
            f"needs a constant {size}×{size} X, but X {found}"
        )
    x, value = given.coefficient(0), matrix.coefficient(-1)
    for term in reversed(matrix.coefficients):
        value = (x @ value if on_left else value @ x) + term
    return value


def rational_solution(matrix: AnyPolyArray, sides: AnyPolyArray) -> tuple[AnyPolyArray, Raw]:
    """Return N and d with A·N = d·B, for exact A and B. N is zero in the kernel's pivot rows."""
    rows, columns = matrix.shape
    if rows == columns and (solved := cramer(matrix, sides)) is not None:
        return solved
    left = kernel(matrix, "rows", None)
    if not (left @ sides).is_zero():
        raise NoSolutionError("a column of the right-hand side is no combination of the columns")
    # A basis is nonsingular at its pivots, so the other rows and columns hold a nonzero minor.
    kept_rows = sorted(set(range(rows)) - set(pivots(left, "rows", None)))
    free = set(pivots(kernel(matrix, "columns", None), "columns", None))
    kept = [k for k in range(columns) if k not in free]
    solved = cramer(matrix[kept_rows, kept], sides[kept_rows, :])
    assert solved is not None
    return matrix.identity(columns, matrix.field)[:, kept] @ solved[0], solved[1]
