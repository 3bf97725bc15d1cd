"""The diagonal blocks of a matrix that permutations make block triangular.

Its determinant is the product of theirs, up to the sign, so their inertias add up to its own. Only
zero entries decide the blocks, so they are the same for all values within rounding.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from polymat import PolyMatrix
from polymat._support.patterns import block_triangular
from polymat_stability.counting.costs import nonzero_pattern
from polymat_stability.inputs.matrices import singular_error

# A part of a sparse matrix is quicker to cut up dense from this size down.
_DENSE_SIZE = 128


class Blocks(NamedTuple):
    """The `rows` and the `columns` in the order of the blocks, whose `sizes` descend."""

    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    sizes: list[int]

    def of(self, matrix: PolyMatrix) -> Iterator[PolyMatrix]:
        """Yield the blocks themselves."""
        return _cut(matrix[self.rows, self.columns], self.sizes)


def find_blocks(matrix: PolyMatrix) -> Blocks | None:
    """Return the finest blocks, or None if there is only one."""
    size = matrix.shape[0]
    # It takes a zero block of k rows and size − k columns.
    if not matrix.is_sparse and np.count_nonzero(matrix.entry_degrees < 0) < size - 1:
        return None
    if (form := block_triangular(nonzero_pattern(matrix))) is None:
        raise singular_error()
    count, labels, partners = form
    if count <= 1:
        return None
    sizes = np.bincount(labels)
    rows = np.lexsort((labels, -sizes[labels]))
    return Blocks(rows, partners[rows], sorted(sizes.tolist(), reverse=True))


def _cut(matrix: PolyMatrix, sizes: list[int]) -> Iterator[PolyMatrix]:
    """Cut by halves, since each submatrix takes a pass over the whole."""
    if matrix.is_sparse and matrix.shape[0] <= _DENSE_SIZE:
        matrix = PolyMatrix.from_coefficients(matrix.coefficients)
    if len(sizes) == 1:
        yield matrix
        return
    half = len(sizes) // 2
    middle = sum(sizes[:half])
    yield from _cut(matrix[:middle, :middle], sizes[:half])
    yield from _cut(matrix[middle:, middle:], sizes[half:])
