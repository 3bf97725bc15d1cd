"""Lyapunov's theorem in the paper's terms: the inertia of F from its moment matrix.

Let (A, b) be the controller form of a column reduced F, whose states are the derivatives y_k^(i)
with i < d_k. The eigenvalues of A are the finite eigenvalues of F. If none lies on the imaginary
axis and no two are mirrored in it, A·P + P·A* = −b·b* has one solution.

That solution is the moment matrix. With x = Ψ(s)·y, (s − A)⁻¹·b is Ψ·F⁻¹, and the equation says
(s − A)⁻¹·b·b*·(−s − A*)⁻¹ = (s − A)⁻¹·P + P·(−s − A*)⁻¹. So P is the coefficient of 1/s in the
partial fraction of Ψ·F⁻¹·F~⁻¹·Ψ~ that has the poles of F⁻¹, and the entries of that product are
s^i·(−s)^j times those of F⁻¹·F~⁻¹.

As (A, b) is controllable, P is nonsingular, with as many positive and negative eigenvalues as A has
on the left and on the right (Chen 1973, Wimmer 1974). All arithmetic is exact.
"""

from __future__ import annotations

from polymat import PolyMatrix, hermitian_inertia
from polymat_stability.hankel.moments import assemble_moments, column_reduced, moments_of
from polymat_stability.verdict import Inertia, Verdict, proof_of


def moments(matrix: PolyMatrix) -> Verdict:
    """Prove the inertia from the moment matrix, unless eigenvalues are on the axis or mirrored."""
    origin, form = find_reduced_form(matrix)
    positive, negative, _ = hermitian_inertia(assemble_moments(moments_of(form).terms, form))
    reason = (
        f"the moment matrix of {origin} has {positive} positive and {negative} negative "
        "eigenvalues (Lyapunov's theorem)"
    )
    return proof_of(Inertia(positive, negative, 0), reason)


def find_reduced_form(matrix: PolyMatrix) -> tuple[str, PolyMatrix]:
    """Return the name and the value of an exact column reduced matrix with the same eigenvalues."""
    for origin, side in ("F", matrix), ("F^T", matrix.T):
        if side.hcdc.rank() == matrix.shape[0]:
            return origin, column_reduced(side)
    return "the reduced form of F", column_reduced(matrix)
