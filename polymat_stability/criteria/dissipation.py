"""Second-order systems that cannot gain energy.

Let F = M s² + (D + G) s + K be regular, with M, D and K Hermitian semidefinite and G
skew-Hermitian. If F(z) x = 0 with Re z > 0, the real part of x* F(z) x / z is a sum of three terms
that are not negative. So M, D and K, and then G, annihilate x, and F would not be regular. Hence
no eigenvalue lies on the right.

Where the coefficients are definite, the quicker proofs of `definite` come first.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Literal

import numpy as np

from polymat import Matrix, PolyMatrix, hermitian_inertia
from polymat_stability.criteria.definite import conservative, damped
from polymat_stability.inputs.matrices import fits_dense, regular_determinant, singular_error
from polymat_stability.roots.counts import mirrored_degree
from polymat_stability.roots.mirror import count_if_unmirrored
from polymat_stability.verdict import CriterionNotApplicable, Inertia, Verdict, proof_of
from polymat_stability.verified.quadratic import coefficients_in_doubles
from polymat_stability.verified.separation import definite_gap

Step = Literal["modular", "exact"]
Begin = Callable[[Step, int], None]
"""Is called before each step that may be slow, with the size of its matrix. It may decline."""


def dissipation(matrix: PolyMatrix) -> Verdict:
    """Prove the inertia of a second-order system from the signs of its coefficients."""
    with suppress(CriterionNotApplicable):
        return conservative(matrix)
    try:
        return damped(matrix)
    except CriterionNotApplicable:
        if not fits_dense(matrix):
            raise
    return weak_dissipation(matrix)


def weak_dissipation(matrix: PolyMatrix, begin: Begin = lambda step, size: None) -> Verdict:
    """Prove the inertia of the exact values, where M, D and K are semidefinite."""
    if matrix.degree > 2:
        raise CriterionNotApplicable(f"the degree is {matrix.degree}, which is above 2")
    stiffness, middle, mass = (matrix.coefficient(power) for power in range(3))
    for name, term in ("K", stiffness), ("M", mass):
        if not term.is_hermitian():
            raise CriterionNotApplicable(f"{name} is not exactly Hermitian")
    is_stiff = _is_definite(stiffness, "K", begin)
    _is_definite(mass, "M", begin)
    premise = "M, D and K are semidefinite, so no eigenvalue is on the right"
    if middle == -middle.H:
        if (count := matrix.det_degree()) < 0:
            raise singular_error()
        reason = f"{premise}; D is zero, so the spectrum is its own mirror image"
        return proof_of(Inertia(0, 0, count), reason)
    if not middle.is_hermitian():
        middle = middle.to_exact()
        middle = middle + middle.H
    if _is_definite(middle, "D", begin) and is_stiff:
        reason = f"{premise}; D and K are definite, so none is on the axis"
        return proof_of(Inertia(matrix.det_degree(), 0, 0), reason)
    # With nothing on the right there are no mirrored pairs: the gcd holds the axis roots alone.
    begin("modular", matrix.shape[0])
    if (unmirrored := count_if_unmirrored(matrix)) is not None:
        reason = f"{premise}; a gcd modulo a prime shows that none is on the axis"
        return proof_of(Inertia(unmirrored, 0, 0), reason)
    begin("exact", matrix.shape[0])
    polynomial = regular_determinant(matrix)
    axis = mirrored_degree(polynomial)
    reason = f"{premise}; the exact determinant shares {axis} roots with its mirror image"
    return proof_of(Inertia(polynomial.degree - axis, 0, axis), reason)


def _is_definite(hermitian: Matrix, name: str, begin: Begin) -> bool:
    """Tell a definite matrix from a semidefinite one, and decline any other."""
    support = np.flatnonzero(hermitian.nonzero().any(axis=0))
    block = hermitian[support, support]
    if support.size and not _is_definite_in_floats(block, name):
        begin("exact", support.size)
        signs = hermitian_inertia(block)
        if signs.negative:
            raise CriterionNotApplicable(f"{name} is not positive semidefinite")
        return signs.positive == hermitian.shape[0]
    return support.size == hermitian.shape[0]


def _is_definite_in_floats(hermitian: Matrix, name: str) -> bool:
    """Try the quick proof, and decline at once what is plainly indefinite."""
    with np.errstate(all="ignore"):
        try:
            term, *_ = coefficients_in_doubles(PolyMatrix(hermitian))
        except CriterionNotApplicable:
            return False
        if (scaling := term.by_diagonal()) is None:
            return False
        scaled = term.scaled(scaling)
        if definite_gap(scaled) > term.norms(scaling).error:
            return True
        dense = scaled if isinstance(scaled, np.ndarray) else scaled.toarray()
        if not np.isfinite(dense).all() or np.linalg.eigvalsh(dense)[0] < -1e-8:
            raise CriterionNotApplicable(f"{name} is not positive semidefinite")
    return False
