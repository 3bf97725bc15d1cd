"""Guesses for the growing eigenvalues of a large sparse pencil, at any distance from 0.

For τ > 0, θ = (s + τ)/(s − τ) maps the right half-plane to the outside of the unit circle. Growth
is among the largest θ. An eigenvalue stands out by about Re s / |s| if |s| is near τ, and by less
elsewhere, so the caller tries several τ. Growth that is slow beside |s| can be missed.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from polymat_stability.guesses import Array
from polymat_stability.guesses.estimates import generic_vector
from polymat_stability.guesses.sparse_lu import sparse_lu

# Most θ crowd the circle and never converge, so these fix the cost: about 500 solves.
_WANTED, _BASIS, _RESTARTS = 10, 60, 9
# Infinite eigenvalues lie at θ = 1, and rounding scatters them.
_FARTHEST = 64


def growing_near(A: Any, B: Any, shift: float) -> Array:
    """Return eigenvalues of sB − A that seem to grow, from those whose modulus is like `shift`."""
    from scipy.sparse.linalg import ArpackError, ArpackNoConvergence, LinearOperator, eigs

    try:
        factors, total = sparse_lu(A - shift * B), (A + shift * B).tocsr()
        cayley = LinearOperator(A.shape, lambda x: factors.solve(total @ x), dtype=A.dtype)
        # Two solves leave little in the start that belongs to infinite eigenvalues.
        start = factors.solve(B @ factors.solve(B @ generic_vector(A.shape[0])))
        options = {"ncv": _BASIS, "maxiter": _RESTARTS, "tol": 1e-4, "v0": start}
        images = eigs(cayley, _WANTED, return_eigenvectors=False, **options)
    except ArpackNoConvergence as partial:
        images = partial.eigenvalues
    except (ArpackError, RuntimeError):  # the latter if the shift is an eigenvalue
        return np.zeros(0, complex)
    values = shift * (images + 1) / (images - 1)
    return np.asarray(values[(values.real > 0) & (abs(values) < _FARTHEST * shift)])
