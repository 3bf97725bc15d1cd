"""A bound on the growth of all modes beyond a band, for a model that cannot gain much energy.

Let F(s) x = 0 with ‖x‖ = 1, |s| ≥ R and Re s = σ > 0. Let m, d and k be the forms of x with the
Hermitian parts of M, D and K. The real part of x* F(s) x / s gives

    σ (m + k/|s|²) ≤ −d + e_M |s| + e_D + e_K/|s|,

where e_M and e_K bound the errors and the skew parts, and e_D the errors alone. If m ≥ m₀ > 2e_M,
the norms of D and K bound |s|. If also k ≥ −m₀R²/4, the left side is at least σ m₀/2. So a lower
bound on d bounds σ, or shows that no such σ exists. A first-order model is multiplied by s.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from polymat._support.powers_of_two import scaled
from polymat_stability.verified.rounding import UNIT, hermitian_part, upward
from polymat_stability.verified.sparse_inertia import (
    sparse_lowest_eigenvalue_bound,
    sparse_norm_bound,
    unit_diagonal_exponents,
)
from polymat_stability.verified.sparse_signs import is_semidefinite

# With more asymmetry than this the model is not passive, and the bound would say nothing.
_ASYMMETRY = 1e-9


def passive_growth_bound(given: Sequence[Any], radii: Sequence[Any], reach: float) -> float:
    """Bound the real parts of the eigenvalues with a modulus of at least `reach`, or return inf."""
    diagonal = given[-1].diagonal().real
    if len(given) not in (2, 3) or not (diagonal > 0).all() or not 1e-100 < reach < 1e100:
        return math.inf
    exponents = unit_diagonal_exponents(diagonal)
    terms = [scaled(term, exponents, exponents) for term in given]
    K, D, M = [0 * terms[0]] * (3 - len(terms)) + terms
    k_norm, d_norm, m_norm = map(sparse_norm_bound, (K, D, M))
    k_skew, m_skew = (sparse_norm_bound(x - x.conj().T) for x in (K, M))
    if not (k_skew <= _ASYMMETRY * k_norm + 1e-100 and m_skew <= _ASYMMETRY * m_norm):
        return math.inf
    # The 4u covers forming the Hermitian parts.
    k_radius, d_radius, m_radius = [0.0] * (3 - len(terms)) + [
        sparse_norm_bound(scaled(radius, exponents, exponents) + 4 * UNIT * abs(term))
        for radius, term in zip(radii, terms, strict=True)
    ]
    k_error, m_error = upward(k_skew + k_radius), upward(m_skew + m_radius)
    mass = sparse_lowest_eigenvalue_bound(hermitian_part(M).tocsr())
    if not (mass > 2 * m_error and _is_above(K, -mass * reach * reach / 4)):
        return math.inf
    # The true m is above mass/2.
    fastest = upward(2 * (d_norm + d_radius) / mass + np.sqrt(2 * (k_norm + k_radius) / mass))
    errors = float(upward(m_error * fastest + d_radius + k_error / reach))
    if _is_above(D, errors):
        return 0.0
    # A smaller slack would be lost in the rounding of the test.
    slack = max(errors, 2.0**-32 * sparse_norm_bound(hermitian_part(D)))
    return float(upward(2 * (errors + slack) / mass)) if _is_above(D, -slack) else math.inf


def _is_above(matrix: Any, level: float) -> bool:
    """Try to prove that no eigenvalue of the computed Hermitian part is below a level."""
    from scipy.sparse import diags_array

    centre = hermitian_part(matrix).tocsr()
    # The margin covers the rounding of the difference.
    margin = upward(4 * UNIT * (abs(centre.diagonal()) + abs(level)))
    return is_semidefinite(centre - diags_array(level + margin))
