"""Sparse coefficient matrices: SciPy's compressed rows, of doubles or of 64-bit integers.

Stored arrays are canonical (sorted, without duplicates or zeros), finite, and never changed.
Integers stand for a matrix over `QQ`. Where they might wrap around, a function here returns None,
and the caller turns to dense storage.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from polymat.errors import FieldError, NonFiniteError
from polymat.fields.base import Array, Field
from polymat.fields.rationals import QQ
from polymat.limits import check_sparse_dimensions
from polymat.values.indexing import Shape
from polymat.values.matrix import Matrix

Sparse: TypeAlias = Any
"""A ``scipy.sparse.csr_array``."""

_INTEGER_BOUND = 2**63


def is_sparse_array(value: object) -> bool:
    """Tell whether a value is a sparse matrix of SciPy's, without importing SciPy."""
    module = sys.modules.get("scipy.sparse")
    return module is not None and module.issparse(value) and getattr(value, "ndim", 0) == 2


def is_numeric(value: Any) -> bool:
    """Tell whether a value is a sparse or dense array that `compressed` takes."""
    if type(value) is np.ndarray:
        return value.ndim == 2 and value.dtype.char in "?bBhHiIlLqQfdFD"
    return is_sparse_array(value)


def eye(rows: int, columns: int) -> Sparse:
    """Return ones on the diagonal, as integers."""
    from scipy.sparse import eye_array

    return eye_array(rows, columns, dtype=np.int8, format="csr")


def empty(shape: Shape, field: Field) -> Sparse:
    """Return a zero matrix."""
    from scipy.sparse import csr_array

    return csr_array(shape, dtype=np.int64 if field is QQ else field.dtype)


def compressed(value: Any) -> Sparse:
    """Return a canonical copy of a sparse or dense array, in its own type of numbers."""
    from scipy.sparse import csr_array

    if not is_sparse_array(value):
        return tidied(csr_array(value.astype(value.dtype.newbyteorder("="), copy=False)))
    check_sparse_dimensions(value.shape[0], value.shape[1], nonzeros=value.nnz)
    array = csr_array(value, copy=True)
    array.sum_duplicates()
    if array.nnz < value.nnz and array.dtype.kind in "fc" and value.format in ("coo", "csr", "csc"):
        # Duplicates are added in the given order, as ``toarray`` does. SciPy's sort is not stable,
        # and would leave an assembly of symmetric elements unsymmetric in its last digits.
        given, width = value.tocoo(), np.int64(value.shape[1])
        slots = np.searchsorted(_rows(array) * width + array.indices, given.row * width + given.col)
        array.data[:] = 0
        with np.errstate(all="ignore"):
            np.add.at(array.data, slots, given.data)
    return tidied(array)


def tidied(array: Sparse) -> Sparse:
    """Make a new array canonical, in place, and check that it is finite."""
    array.sum_duplicates()
    array.eliminate_zeros()
    for index in np.flatnonzero(~np.isfinite(array.data))[:1]:
        position = int(_rows(array)[index]), int(array.indices[index])
        raise NonFiniteError(
            f"the value at index {position} is {array.data[index]}: "
            "NaN and infinity are not allowed, whether given or reached by overflow"
        )
    return array


def _rows(array: Sparse) -> Array:
    return np.repeat(np.arange(array.shape[0], dtype=np.int64), np.diff(array.indptr))


def over(field: Field, array: Sparse) -> Sparse | None:
    """Return a canonical array as one of the field, if that has a sparse form for its numbers."""
    if field.is_exact:
        fits = field is QQ and array.dtype.kind in "biu" and _largest(array) < _INTEGER_BOUND
        return array.astype(np.int64, copy=False) if fits else None
    if array.dtype == field.dtype:
        return array
    if array.dtype.kind == "c" and not field.is_complex:
        if array.data.imag.any():
            raise FieldError("the entries are not real: use the field COMPLEX")
        array = array.real
    return tidied(array.astype(field.dtype))


def of_matrix(field: Field, matrix: Matrix) -> Sparse | None:
    """Return the sparse form of a dense matrix over the field, if there is one."""
    if not field.is_exact:
        return compressed(np.asarray(matrix.to_field(field)))
    if field is not QQ:
        return None
    entries = list(map(QQ.element, matrix.to_field(QQ).raw_entries().ravel().tolist()))
    if all(x.q == 1 and abs(x.p) < _INTEGER_BOUND for x in entries):
        return compressed(np.array([int(x.p) for x in entries], np.int64).reshape(matrix.shape))
    return None


def _largest(array: Sparse) -> int:
    return max(int(array.data.max(initial=0)), -int(array.data.min(initial=0)))


def combination(
    field: Field, shape: Shape, parts: Iterable[tuple[int | Fraction | complex, Sparse]]
) -> Sparse | None:
    """Return the sum of arrays of the field, each times a number of it."""
    weighted: list[tuple[Any, Sparse]] = [(x, array) for x, array in parts if x and array.nnz]
    if field is QQ:
        if any(x.denominator != 1 for x, _ in weighted):
            return None
        weighted = [(int(x), array) for x, array in weighted]
        if sum(abs(x) * _largest(array) for x, array in weighted) >= _INTEGER_BOUND:
            return None
    else:
        weighted = [(field.element(x), array) for x, array in weighted]
    total = empty(shape, field)
    with np.errstate(all="ignore"):
        for weight, array in weighted:
            total = total + (array if weight == 1 else array * weight)
    return tidied(total)


def product(left: Sparse, right: Sparse) -> Sparse | None:
    """Return the product of two arrays of one field."""
    if (
        left.dtype.kind == "i"
        and _largest(left) * _largest(right) * left.shape[1] >= _INTEGER_BOUND
    ):
        return None
    shape = left.shape[0], right.shape[1]
    # A row of the product has no more entries than the rows of `right` that it draws on.
    drawn = np.bincount(_rows(left), np.diff(right.indptr)[left.indices], shape[0])
    if left.dtype.kind != "i" and drawn.sum() > max(
        10**7, shape[0] * left.shape[1] * shape[1] / 30
    ):
        return None  # so full that BLAS is quicker
    check_sparse_dimensions(*shape, nonzeros=int(np.minimum(drawn, shape[1]).sum()))
    return tidied(left @ right)


def submatrix(array: Sparse, rows: Array, columns: Array) -> Sparse:
    """Return the entries in these rows and columns, which may repeat."""
    row_counts = np.bincount(rows, minlength=array.shape[0])
    column_counts = np.bincount(columns, minlength=array.shape[1])
    count = row_counts[_rows(array)] @ column_counts[array.indices]
    check_sparse_dimensions(rows.size, columns.size, nonzeros=int(count))
    return tidied(array[rows][:, columns])


def entry(array: Sparse, row: int, column: int) -> Any:
    """Return one entry as a number of Python's."""
    start, stop = array.indptr[row : row + 2]
    index = start + np.searchsorted(array.indices[start:stop], column)
    return array.data[index].item() if index < stop and array.indices[index] == column else 0


def are_equal(first: Sparse, second: Sparse) -> bool:
    """Compare arrays of one shape by exact value."""
    if not all(
        np.array_equal(getattr(first, x), getattr(second, x)) for x in ("indptr", "indices")
    ):
        return False
    if (first.dtype.kind == "i") == (second.dtype.kind == "i"):
        return np.array_equal(first.data, second.data)
    # NumPy would round the integers, and Python does not.
    return bool(first.data.tolist() == second.data.tolist())


def line_degrees(terms: Sequence[Sparse], shape: Shape, axis: int) -> tuple[int, ...]:
    """Return the degree of each row (axis 0) or column (axis 1)."""
    degrees = np.full(shape[axis], -1)
    for exponent, term in enumerate(terms):
        degrees[term.indices if axis else np.diff(term.indptr) > 0] = exponent
    return tuple(degrees.tolist())
