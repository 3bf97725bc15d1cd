"""Bounds on the kernel of sparse constraints B, with no basis of it and no indefinite factors.

On that kernel, H and H + γ·B*B have the same form, for any γ. So a lower bound on the eigenvalues
of the sum holds for H there. A factor on a row of B changes neither its kernel nor its rank.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from polymat import limits
from polymat._support.powers_of_two import times_powers_of_two
from polymat_stability.verified.rounding import (
    UNIT,
    Array,
    hermitian_part,
    longest_line,
    product_rounding,
    upward,
)
from polymat_stability.verified.separation import definite_gap
from polymat_stability.verified.sparse_inertia import sparse_norm_bound

# The first suffices where H is semidefinite, and the second outweighs a negative part.
_PENALTIES = (1.0, 2.0**12)


def unit_rows(rows: Any, column_exponents: Array | None = None) -> Any:
    """Scale the columns by powers of two, and then each row to a largest entry from 1/2 to 1.

    That is exact but for underflow, which `upward` covers in each bound below.
    """
    from scipy.sparse import csr_array

    entries = csr_array(rows).tocoo()
    shifts = (
        np.zeros(entries.nnz, int) if column_exponents is None else column_exponents[entries.col]
    )
    largest = np.full(rows.shape[0], -(2**20))
    np.maximum.at(largest, entries.row, np.frexp(abs(entries.data))[1] + shifts)
    data = times_powers_of_two(entries.data, shifts - largest[entries.row])
    return csr_array((data, (entries.row, entries.col)), shape=rows.shape)


def gram(columns: Any) -> tuple[Any, float]:
    """Return an exactly Hermitian matrix, and a bound on its distance from X*X in the 2-norm."""
    products = (np.diff(columns.tocsr().indptr).astype(float) ** 2).sum()
    limits.check_memory(48 * min(products, columns.shape[1] ** 2), "the product of the constraints")
    # Two more terms cover taking the Hermitian part.
    rounding = product_rounding(longest_line(columns, axis=0) + 2, columns.data)
    product = hermitian_part(columns.conj().T @ columns).tocsr()
    return product, float(upward(rounding * sparse_norm_bound(columns) ** 2))


def has_full_row_rank(rows: Any) -> bool:
    """Try to prove that the rows are independent: B B* is then positive definite."""
    if not rows.shape[0]:
        return True
    product, error = gram(unit_rows(rows).conj().T)
    return bool(definite_gap(product) > error)


def gap_on_kernel(hermitian: Any, rows: Any) -> float:
    """Bound x* H x / x* x from below where B x = 0, by a positive number, or return 0.

    H is exactly Hermitian, dense or sparse, and B comes from `unit_rows`.
    """
    product, error = gram(rows)
    is_dense = isinstance(hermitian, np.ndarray)
    for penalty in _PENALTIES:
        total = hermitian + penalty * (product.toarray() if is_dense else product)
        # The penalty is a power of two, and each real part of the sum is rounded once.
        lost = upward(penalty * error + 2 * UNIT * sparse_norm_bound(total))
        if (gap := definite_gap(total)) > lost:
            return float(np.nextafter(gap - lost, 0))
    return 0.0


def proved_rank(rows: Any) -> int | None:
    """Return the rank, if the nonzero rows or the nonzero columns are provably independent."""
    used = [np.unique(side) for side in rows.nonzero()]
    block = rows.tocsr()[used[0]][:, used[1]]
    is_full = has_full_row_rank(block if len(used[0]) <= len(used[1]) else block.T)
    return min(block.shape) if is_full else None
