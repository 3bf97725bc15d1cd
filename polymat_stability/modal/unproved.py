"""Eigenvalues without a proof, where none can be found or a quick look is enough."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from polymat._support.powers_of_two import times_powers_of_two
from polymat_stability.guesses.estimates import generic_vector
from polymat_stability.guesses.sparse_lu import sparse_lu
from polymat_stability.modal.covering import Enclosure
from polymat_stability.modal.model import RoundedModel, mode_shapes
from polymat_stability.modal.request import Request
from polymat_stability.verified.rounding import Array

_DENSE_ORDER = 1500
_MOST_EIGENVALUES = 160
# Order × eigenvalues. ARPACK and the shapes take about 50 bytes for each.
_MOST_ENTRIES = 50_000_000


def computed_eigenvalues(model: RoundedModel, request: Request) -> list[Enclosure] | None:
    """Return the eigenvalues by modulus, each with an infinite radius. None means singular."""
    scale = model.scales[0] - (0 if request.is_everything else 8)
    if request.band < math.inf:
        # Seen from far above all eigenvalues, they would be one blur.
        scale = min(math.log2(request.band), model.scales[-1]) - 4
    variable, most = round(scale), min(_MOST_EIGENVALUES, max(_MOST_ENTRIES // model.order, 8))
    pencil = model.companion(variable)
    for shift in 0.7390851, 1.324718:
        try:
            factors = sparse_lu(pencil.A - shift * pencil.B)
            break
        except RuntimeError:
            continue
    else:
        return None
    wanted = min(2 * (request.count or 20) + 2, most)
    while True:
        inverses, vectors = _largest(factors, pencil.B, wanted)
        is_finite = abs(inverses) > 2.0**-48 * abs(inverses).max(initial=0)
        is_finite &= np.isfinite(abs(times_powers_of_two(shift + 1 / inverses, variable)))
        values = times_powers_of_two(shift + 1 / inverses[is_finite], variable)
        is_short = len(values) >= wanted and abs(values).max() < request.band < math.inf
        if not is_short or model.order <= _DENSE_ORDER or wanted == most:
            break
        wanted = min(2 * wanted, most)
    shapes = mode_shapes(vectors[:, is_finite], pencil.columns)
    enclosures = [Enclosure(complex(x), math.inf, shapes[:, [k]]) for k, x in enumerate(values)]
    if model.is_real and pencil.A.dtype.kind != "c":
        enclosures = [disc for disc in enclosures if disc.centre.imag >= 0]
        enclosures += [
            Enclosure(disc.centre.conjugate(), disc.radius, disc.shapes.conj())
            for disc in enclosures
            if disc.centre.imag
        ]
    return sorted(enclosures, key=lambda disc: (abs(disc.centre), -disc.centre.imag))


def _largest(factors: Any, B: Any, count: int) -> tuple[Array, Array]:
    """Return the largest eigenvalues of (A − τB)⁻¹B with their vectors; all for a small order."""
    from scipy.sparse.linalg import ArpackError, ArpackNoConvergence, LinearOperator, eigs

    order = B.shape[0]
    try:
        if order <= _DENSE_ORDER:
            return np.linalg.eig(factors.solve(B.toarray()))
        operator = LinearOperator(B.shape, lambda x: factors.solve(B @ x), dtype=B.dtype)
        return eigs(operator, count, v0=generic_vector(order), tol=1e-12, maxiter=30)
    except ArpackNoConvergence as partial:
        return partial.eigenvalues, partial.eigenvectors
    except (ArpackError, np.linalg.LinAlgError):
        return np.zeros(0), np.zeros((order, 0))
