"""A quick look at the lowest eigenvalues of a large sparse matrix. It proves nothing.

An enclosure in doubles takes minutes there, and must fail if rounding can move an eigenvalue onto
the axis, as in a free or an undamped structure. Finding such an eigenvalue saves the attempt.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np

from polymat import NonFiniteError, PolyMatrix
from polymat_stability.guesses.estimates import generic_vector
from polymat_stability.guesses.participation import slope_at, value_at
from polymat_stability.guesses.sparse_lu import sparse_lu
from polymat_stability.modal.model import RoundedModel
from polymat_stability.modal.request import Request
from polymat_stability.modal.unproved import computed_eigenvalues
from polymat_stability.verified.rounding import UNIT

_MODES, _EXAMINED = 11, 3
_FULLEST_SHARE = 0.05


def seems_to_touch_axis(matrix: PolyMatrix) -> bool:
    """Tell whether an eigenvalue near 0 is nearer to the axis than an enclosure could resolve."""
    size = matrix.shape[0]
    # SuperLU reports a singular matrix as RuntimeError.
    with np.errstate(all="ignore"), suppress(NonFiniteError, RuntimeError):
        terms = matrix.sparse_coefficients()
        if len(terms) < 2 or max(term.nnz for term in terms) > _FULLEST_SHARE * size**2:
            return False
        # The enclosure sets aside the eigenvalues at 0 that a zero row or column shows.
        if not all(abs(terms[0]).sum(axis=axis).all() for axis in (0, 1)):
            return False
        enclosures = computed_eigenvalues(RoundedModel(terms, 0.0), Request(count=_MODES)) or ()
        # The enclosure's bound on an inner product alone is size × degree units of rounding.
        resolution = size * (len(terms) - 1) * UNIT / 4
        nearest = sorted((disc.centre for disc in enclosures), key=lambda value: abs(value.real))
        return any(
            not z.real or abs(z.real) < resolution * _sensitivity(terms, z)
            for z in nearest[:_EXAMINED]
        )
    return False


def _sensitivity(terms: Any, value: complex) -> float:
    """Return how far an eigenvalue moves, to first order, for a relative change of the entries."""
    # The factors of the exactly singular matrix would not exist.
    factors = sparse_lu(value_at(terms, value + 1e-9j * abs(value)))
    right = left = generic_vector(terms[0].shape[0]).astype(complex)
    for _ in range(2):
        right = factors.solve(right / np.linalg.norm(right))
        left = factors.solve(left / np.linalg.norm(left), trans="H")
    slope = slope_at(terms, value)
    moved = abs(left) @ (value_at([abs(term) for term in terms], abs(value)) @ abs(right))
    return float(moved / abs(left.conj() @ (slope @ right)))
