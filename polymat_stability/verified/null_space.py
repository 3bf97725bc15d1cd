"""A sparse basis of the kernel of constraints, and a model on it, for all entries within radii.

Split the columns of B into a square B_d, of the *dependent* unknowns, and B_f, of the free ones. If
B_d is invertible, Z = [G; I] with G = −B_d⁻¹B_f spans the kernel. For two such matrices B and C,

    det [Q, C*; B, 0] = ± det B_d · det C_d* · det(Z_C* Q Z_B),

by block elimination. So where B and C are within the same radii of one matrix, one enclosure of Z
serves both sides, and the eigenvalues are those of a smaller model without multipliers.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from polymat_stability.verified.rounding import product_rounding, upward
from polymat_stability.verified.taylor import Coefficient


def _on_pattern(matrix: Any, pattern: Any) -> Any:
    """Return the entries at the places of a CSR pattern, zeros included."""
    places = pattern.tocoo()
    return matrix.tocsr()[places.row, places.col] if pattern.nnz else np.zeros(0)


def _with_data(pattern: Any, data: Any) -> Any:
    from scipy.sparse import csr_array

    return csr_array((data, pattern.indices.copy(), pattern.indptr.copy()), pattern.shape)


def dependence(
    dependent: Coefficient, free: Coefficient, inverse: Any, groups: Any
) -> Coefficient | None:
    """Enclose G, given B_d, B_f and a guess Y for B_d⁻¹. None means that B_d may be singular.

    `groups` has a 1 wherever a constraint and a free unknown are linked, however indirectly, by the
    pattern of B. Elsewhere G is 0. With E = I − YB_d and a guess G₀, the error H = G − G₀ satisfies
    H = N + EH, for N = −Y(B_f + B_dG₀). If the row sums e of |E| are below 1/2, no entry in a
    column of H exceeds twice the largest in that column of N, and |H| ≤ |N| + e times that.
    """
    from scipy.sparse import diags_array, eye_array

    size, moduli = inverse.shape[0], abs(inverse)
    first, second = (
        diags_array(product_rounding(np.diff(x.tocsr().indptr) + 1, inverse.data, free.mid.data))
        for x in (inverse, dependent.mid)
    )
    ones = np.ones(size)
    sums = abs(eye_array(size) - inverse @ dependent.mid) @ ones
    sums += first @ (1 + moduli @ upward(abs(dependent.mid) @ ones))
    sums = upward(sums + moduli @ upward(dependent.radius @ ones))
    guess = _with_data(groups, _on_pattern(-inverse @ free.mid, groups))
    residual = abs(free.mid + dependent.mid @ guess) + free.radius + dependent.radius @ abs(guess)
    residual = residual + second @ (abs(free.mid) + abs(dependent.mid) @ abs(guess))
    residual = _with_data(groups, upward(_on_pattern(residual, groups)))
    leading = upward(_on_pattern(moduli @ residual, groups))
    places, largest = groups.tocoo(), np.zeros(groups.shape[1])
    np.maximum.at(largest, places.col, leading)
    radius = upward(leading + 2 * sums[places.row] * largest[places.col])
    # Entries of this size magnify no underflow beyond what `upward` covers, here or below.
    if not ((sums < 0.5).all() and (abs(guess.data) + radius < 2.0**100).all()):
        return None
    return Coefficient(guess, _with_data(groups, radius))


def restricted(term: Coefficient, basis: Coefficient) -> Coefficient:
    """Enclose Z_C* A Z_B, with radii in the pattern of the entries, of which none is 0.

    Each of the two products errs by the rounding of a sum as long as a column of Z.
    """
    from scipy.sparse import diags_array

    Z, A, moduli = basis.mid.tocsr(), term.mid, abs(basis.mid)
    widest = (moduli + basis.radius).tocsr()
    ones = [_with_data(x, np.ones(x.nnz)) for x in (widest, A.tocsr())]
    pattern = (ones[0].T @ ones[1] @ ones[0]).tocsr()
    pattern.sum_duplicates()
    lengths = np.bincount(widest.indices, minlength=Z.shape[1])
    rounding = diags_array(product_rounding(lengths, Z.data, A.data))
    spread = basis.radius + widest @ rounding
    radius = widest.T @ (term.radius @ widest + abs(A) @ spread) + spread.T @ (abs(A) @ widest)
    mid = _on_pattern(Z.conj().T @ (A @ Z), pattern)
    radii = upward(_on_pattern(radius, pattern))
    # A zero would count as exact. `upward` has left room for what stands in for it.
    mid = np.where(mid == 0, 2.0**-50 * radii, mid)
    return Coefficient(_with_data(pattern, mid), _with_data(pattern, radii))
