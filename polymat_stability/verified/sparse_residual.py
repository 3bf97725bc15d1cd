"""A bound on the norm of H − L D L*, for a sparse factor L whose columns are short."""

from __future__ import annotations

from typing import Any

import numpy as np

from polymat_stability.verified.rounding import TINY, Array, product_rounding, upward


def residual_norm(hermitian: Any, lower: Any, pivots: Array) -> float:
    """Bound the 2-norm of the Hermitian H − L D L* by its largest row sum. L is held by columns."""
    from scipy.sparse import csc_array, diags_array

    lower, size = csc_array(lower), len(pivots)
    lower.sum_duplicates()
    sums = abs(hermitian - lower @ diags_array(pivots) @ lower.conj().T).sum(axis=1)
    # An entry in row i has at most one term for each entry in row i of L, and one from H. Each
    # term is rounded twice, which counts as one more.
    moduli, ones = abs(lower), np.ones(size)
    terms = abs(hermitian) @ ones + moduli @ upward(upward(abs(pivots)) * upward(moduli.T @ ones))
    rounding = product_rounding(np.bincount(lower.indices, minlength=size) + 2, lower)
    # A product with a pivot may underflow, and is then magnified by an entry of any row of L. The
    # last term covers that in the largest sum, if not in each.
    return float(upward(sums + rounding * terms + TINY * upward(moduli @ ones)).max())
