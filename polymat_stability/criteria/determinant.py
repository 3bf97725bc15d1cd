"""The route that always applies: count the roots of the exact determinant."""

from __future__ import annotations

from polymat import PolyMatrix
from polymat_stability.inputs.matrices import regular_determinant
from polymat_stability.roots.counts import root_inertia
from polymat_stability.verdict import Verdict, proof_of


def determinant(matrix: PolyMatrix) -> Verdict:
    """Prove the inertia from the exact determinant."""
    polynomial = regular_determinant(matrix)
    return proof_of(
        root_inertia(polynomial),
        f"the exact determinant has {polynomial.degree} roots, counted by Sturm sequences",
    )
