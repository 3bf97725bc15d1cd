"""The rank over the rational functions.

The rank of one value, modulo a prime, is a lower bound and nearly always the answer. The work lies
in proving that there is no more: by as many kernel vectors, by the pattern of zero entries, by the
minors that border a block, or by more roots than a minor can have.
"""

from __future__ import annotations

from itertools import product

import numpy as np

from polymat._support.progress import track
from polymat.exact.arguments import Orientation
from polymat.exact.determinant import determinant, first_image
from polymat.exact.determinant.direct import eliminate
from polymat.exact.forms.basis import popov_basis
from polymat.exact.kernel import kernel
from polymat.fields import Raw
from polymat.values import Matrix, PolyArray

MAX_DIRECT_POINTS = 64
"""Up to about this degree of a minor, its values or elimination are faster than a kernel."""
MAX_KERNEL_DEGREE = 8
"""A kernel of a higher degree is not looked for."""

_GENERIC_POINT = 0x2545F4914F6CDD1


def generic_value(matrix: PolyArray) -> Matrix:
    """Return a value over a finite field whose minors are nonzero only where the matrix's are."""
    return _image(matrix)(_GENERIC_POINT)


def _image(matrix: PolyArray) -> PolyArray:
    return matrix if matrix.field.characteristic else first_image(matrix)


def rank(matrix: PolyArray) -> int:
    """Return the size of the largest minor that is not the zero polynomial."""
    if matrix.field.is_extension:
        return _over_extension(matrix)
    image = _image(matrix)
    value = image(_GENERIC_POINT)
    found = value.rank()
    if found == min(matrix.shape):
        return found
    full = min(sum(x >= 0 for x in line) for line in (matrix.column_degrees, matrix.row_degrees))
    if found == full:
        return found
    exact = matrix.to_exact()
    if full * min(matrix.degree, 4) > MAX_DIRECT_POINTS:
        if exact.field.characteristic:
            return len(popov_basis(exact).pivots)
        if (by := _side_of_low_degree(image, value)) is not None:
            basis = kernel(exact, by)
            return max(basis.shape) - min(basis.shape)
        if found == _term_rank(exact):
            return found
        if _has_few_borders(exact, found) and _borders_vanish(exact, value):
            return found
    return _by_values(exact, found, full)


def _over_extension(matrix: PolyArray) -> int:
    field, full = matrix.field, min(matrix.shape)
    # With symbols, a value would record an assumption that the rank does not depend on.
    if not field.symbols and matrix.coefficient(0).rank() == full:
        return full
    found, minor = eliminate(matrix.raw_rows(), field)
    field.assume_nonzero(minor.coeffs())
    return found


def _side_of_low_degree(image: PolyArray, first: Matrix) -> Orientation | None:
    """Guess which kernel has a low degree δ: its values span nothing new after δ + 1 points.

    The sum of their Gram matrices has that span, but for chance. A wrong guess costs only time.
    """
    sides: list[Orientation] = ["columns", "rows"]
    spans: dict[Orientation, tuple[int, Raw]] = dict.fromkeys(sides, (0, None))
    for step in range(MAX_KERNEL_DEGREE + 2):
        value = (image(_GENERIC_POINT + step) if step else first).raw
        for by, (before, earlier) in sorted(spans.items(), key=lambda item: item[1][0]):
            padded, nullity = (value if by == "columns" else value.transpose()).nullspace()
            vectors = padded * image.field.from_array(
                np.eye(padded.ncols(), nullity, dtype=np.int8)
            )
            gram = vectors * vectors.transpose()
            gram = gram + earlier if step else gram
            spans[by] = gram.rank(), gram
            if spans[by][0] == before:
                return by
            if spans[by][0] == gram.nrows():
                del spans[by]
        if not spans:
            break
    return None


def _term_rank(matrix: PolyArray) -> int:
    """Return the most nonzero entries in distinct rows and columns, which bounds the rank."""
    from scipy.sparse import csgraph, csr_array

    return int(csgraph.structural_rank(csr_array(matrix.entry_degrees >= 0)))


def _has_few_borders(matrix: PolyArray, rank: int) -> bool:
    """Tell whether the minors that border a block of this size cost less than all the values."""
    (rows, columns), entries = matrix.shape, int((matrix.entry_degrees >= 0).sum())
    is_sparse = 8 * entries < rows * columns
    return (rows - rank) * (columns - rank) <= (rank // 4 if is_sparse else rank // 50)


def _borders_vanish(matrix: PolyArray, value: Matrix) -> bool:
    """Tell whether a largest regular block of the value is one of the matrix (Kronecker)."""
    rows, columns = set(value.T.rref().pivots), set(value.rref().pivots)
    others = product(set(range(matrix.shape[0])) - rows, set(range(matrix.shape[1])) - columns)
    minors = (matrix[sorted({*rows, i}), sorted({*columns, j})] for i, j in others)
    return not any(map(determinant, minors))


def _by_values(exact: PolyArray, found: int, full: int) -> int:
    column_degrees, row_degrees = (
        sorted((degree for degree in degrees if degree >= 0), reverse=True)
        for degrees in (exact.column_degrees, exact.row_degrees)
    )
    # Evaluation costs the square of the degree, and a small field has too few points.
    last = min(sum(column_degrees), sum(row_degrees))
    if exact.degree > 2 * full or 0 < exact.field.characteristic <= last:
        return eliminate(exact.raw_rows(), exact.field)[0]
    for point in track(range(last + 1), "rank"):
        # Every minor of the next size has vanished at all earlier points: more than its degree?
        if found == full or point > min(sum(x[: found + 1]) for x in (column_degrees, row_degrees)):
            break
        found = max(found, exact(point).rank())
    return found
