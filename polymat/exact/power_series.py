"""Polynomial matrices as power series at 0: truncation, parts of products, and the inverse."""

from polymat.errors import PreconditionError, SingularMatrixError
from polymat.fields.coercion import require_count
from polymat.limits import check_dimensions
from polymat.values import AnyPolyArray, Matrix
from polymat.values.indexing import require_square

MAX_RECURRENCE_DEGREE = 24
"""Beyond this degree, Newton's iteration is faster than finding one term after another."""


def window(matrix: AnyPolyArray, start: int, stop: int) -> AnyPolyArray:
    """Return the terms from s^start up to but without s^stop, divided by s^start."""
    if start == 0 and matrix.degree < stop:
        return matrix
    if not matrix.has_raw_matrices() and (stack := matrix.raw_int64(convert=False)) is not None:
        return matrix.from_raw_int64(matrix.field, matrix.shape, stack[start:stop])
    return matrix.from_matrices(matrix.field, matrix.shape, matrix.coefficients[start:stop])


def product_window(left: AnyPolyArray, right: AnyPolyArray, start: int, stop: int) -> AnyPolyArray:
    """Return a `window` of a product, without the terms of the left factor that cannot reach it."""
    skipped = max(start - max(right.degree, 0), 0)
    product = window(left, skipped, stop) @ window(right, 0, stop)
    return window(product, start - skipped, stop - skipped)


def truncate(matrix: AnyPolyArray, order: int) -> AnyPolyArray:
    """Return the terms below s^order."""
    return window(matrix, 0, require_count(order, "the order"))


def inverse_series(matrix: AnyPolyArray, order: int) -> AnyPolyArray:
    """Return the terms below s^order of the inverse."""
    size = require_square(matrix.shape, "inverse")
    order = require_count(order, "the order")
    check_dimensions(size, size, max(order - 1, 0))
    try:
        first = matrix.coefficient(0).inverse()
    except SingularMatrixError:
        raise PreconditionError(
            "the inverse has no power series, since the constant term is singular: expand about "
            "another point a, with F.substitute(s + a)"
        ) from None
    return _inverse(window(matrix, 0, order), first, order)


def _inverse(matrix: AnyPolyArray, first: Matrix, order: int) -> AnyPolyArray:
    field, shape = matrix.field, matrix.shape
    if field.is_exact and min(matrix.degree, order) > MAX_RECURRENCE_DEGREE:
        half = (order + 1) // 2
        known = _inverse(window(matrix, 0, half), first, half)
        error = product_window(matrix, known, half, order)
        correction = product_window(known, error, 0, order - half)
        terms = [known.coefficient(k) for k in range(half)]
        return matrix.from_matrices(field, shape, [*terms, *(-correction).coefficients])
    factors = [-(first @ term) for term in matrix.coefficients[1:]]
    terms = [first][:order]
    while factors and len(terms) < order:
        products = [a @ b for a, b in zip(factors, reversed(terms), strict=False)]
        terms.append(sum(products[1:], products[0]))
    return matrix.from_matrices(field, shape, terms)
