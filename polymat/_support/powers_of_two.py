"""Scaling by powers of two, which is exact but for underflow and overflow."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def times_powers_of_two(values: Array, exponents: Array | int) -> Array:
    """Return ``values * 2**exponents``, without forming the powers.

    A real or imaginary part that overflows becomes infinite, and leaves the other part as it is.
    """
    with np.errstate(under="ignore", over="ignore"):
        if not np.iscomplexobj(values):
            return np.ldexp(values, exponents)
        scaled = np.array(np.ldexp(values.real, exponents), np.complex128)
        scaled.imag = np.ldexp(values.imag, exponents)
        return scaled


def scaled(matrix: Any, rows: Array, columns: Array) -> Any:
    """Multiply the rows and the columns of a sparse matrix by these powers of two."""
    from scipy.sparse import csr_array

    entries = matrix.tocoo()
    data = times_powers_of_two(entries.data, rows[entries.row] + columns[entries.col])
    return csr_array((data, (entries.row, entries.col)), shape=matrix.shape)


def equilibrating_logs(
    logs: Array, rows: Array, columns: Array, size: int, *, sweeps: int
) -> tuple[Array, Array]:
    """Return what to add to the log2 of each row and column, so that its largest entry is near 1.

    The square matrix is given by the `logs` of its nonzero entries and their places. This is Ruiz's
    iteration: after any sweep no entry exceeds 1, and a symmetric matrix is scaled symmetrically.
    """
    added = np.zeros((2, size))
    for _ in range(sweeps):
        current = logs + added[0][rows] + added[1][columns]
        largest = np.full((2, size), -np.inf)
        np.maximum.at(largest[0], rows, current)
        np.maximum.at(largest[1], columns, current)
        largest[np.isneginf(largest)] = 0
        added -= largest / 2
        if abs(largest).max(initial=0) < 1:
            break
    return added[0], added[1]


def balanced_similar(matrix: Array) -> tuple[Array, Array]:
    """Return D⁻¹·A·D with rows and columns of like norms, and the diagonal of D."""
    from scipy.linalg import matrix_balance

    # SciPy casts the factors to integers as well, for a permutation that is not used.
    with np.errstate(invalid="ignore"):
        balanced, (factors, _) = matrix_balance(matrix, permute=False, separate=True)
    return balanced, factors
