"""The inertia of a second-order system whose damping is definite, from bounds on its forms.

Write F = (M + N_M) s² + (D + G) s + K + N_K, with M, D and K Hermitian and the others skew. Let D
be positive definite, and K nonsingular. Let M be positive definite on the unknowns that have mass,
and the coefficient of s² zero elsewhere.

Without N_M and N_K, no eigenvalue is on the axis, and as many are on the right as K has negative
ones (Kelvin, Tait and Chetaev). An unknown without mass only lacks an eigenvalue that a small mass
would put far left. The hcdc is block triangular, with blocks of definite Hermitian part, so no
eigenvalue passes through infinity while N_M and N_K grow from 0. The inertia therefore holds for F
if none crosses the axis meanwhile.

So suppose F(iω) x = 0, and write m, d, k, g, n_M and n_K for the forms at x. Then

    ω² m ≤ |k| + |ω g|,  so that  |ω| m ≤ √(m |k|) + |g|,    and    |ω| d ≤ |n_K| + ω² |n_M|.

If |n_M| ≤ ε m, and F(iω) is nonsingular for |ω| ≤ w, it follows that

    d ≤ |n_K| / w + √(ε |n_M| |k|) + ε |g|.

The proof finds w and ε, and shows that this is false. Each of the three steps is made in the
scaling that suits its matrix, so that neither penalties nor a fine mesh spoil another.

With constraints B x = 0 all this holds for F on their kernel, since each step uses only forms at x.
D and K need then be definite only there. An indefinite K is declined, as its inertia does not pass
to a subspace.
"""

from __future__ import annotations

from math import sqrt
from typing import Any

import numpy as np

from polymat_stability.verdict import CriterionNotApplicable
from polymat_stability.verified.kernel import gap_on_kernel, unit_rows
from polymat_stability.verified.quadratic import Coefficient, Norms
from polymat_stability.verified.rounding import Array, upward
from polymat_stability.verified.separation import Separation, definite_gap, separation


def definite_part(
    term: Coefficient, name: str, support: Array | None = None, *, rows: Any = None
) -> tuple[Array, float]:
    """Return a scaling, and a positive bound in it below the Hermitian part, however rounded.

    The bound holds on the `support`, or else on the kernel of the sparse `rows`.
    """
    scaling = term.by_diagonal(support)
    if scaling is not None:
        if not scaling.any():
            return scaling, np.inf
        scaled, error = term.scaled(scaling), term.norms(scaling).error
        gap = definite_gap(scaled) - error
        if not gap > 0 and rows is not None:
            gap = gap_on_kernel(scaled, unit_rows(rows, np.frexp(scaling)[1])) - error
        if gap > 0:
            return scaling, gap
    raise CriterionNotApplicable(f"{name} is not provably positive definite")


def separated_part(stiffness: Coefficient, rows: Any = None) -> tuple[Array, Separation]:
    """Return a scaling, and the separation in it of the Hermitian part, however rounded."""
    try:
        scaling, gap = definite_part(stiffness, "K", rows=rows)
        return scaling, Separation(0, gap)
    except CriterionNotApplicable:
        if rows is not None:
            raise
        scaling = stiffness.by_rows()
    negative, gap = separation(stiffness.scaled(scaling))
    gap -= stiffness.norms(scaling).error
    if not gap > 0:
        raise CriterionNotApplicable("K is not provably nonsingular")
    return scaling, Separation(negative, gap)


def lowest_frequency(gap: float, K: Norms, D: Norms, M: Norms, *, is_definite: bool) -> float:
    """Return a w up to which F(iω) is nonsingular, or 0. K has no eigenvalue within `gap` of 0.

    F(iω) = A + iωD + N, where A is Hermitian with eigenvalues at least gap − ω² ‖M‖ − |ω| ‖G‖ from
    0, and N is skew with a norm of at most ν. If A is definite, that suffices. Otherwise a unit
    null vector x has |ω| d ≤ ν, so ‖ωDx‖² ≤ |ω| ‖D‖ ν, and ‖Ax‖ is at most ν more than the root.
    """
    # The gap was a difference in floats, for which `upward` leaves room on the other side.
    frequency = 1.98 * gap / (D.skew + sqrt(D.skew * D.skew + 4 * M.hermitian * gap))
    while 2.0**-200 < frequency < np.inf:
        frequency = min(frequency, 2.0**200)
        lost = frequency * (frequency * M.hermitian + D.skew)
        if not is_definite:
            skew = K.skew + frequency * frequency * M.skew
            lost += skew + sqrt(upward(frequency * D.hermitian * skew))
        if upward(lost) < gap:
            return frequency
        frequency *= 0.75
    return 0.0


def skew_ratio(mass: Norms, gap: float) -> float:
    """Return ε, for a mass that is at least `gap` where it is not zero."""
    return float(upward(mass.skew / gap))


def damping_prevails(
    gap: float, K: Norms, D: Norms, M: Norms, *, slowest: float, ratio: float
) -> bool:
    """Refute the last inequality above, for d ≥ `gap`, w = `slowest` and ε = `ratio`."""
    if not slowest > 0:
        return False
    skew_mass = min(M.skew, ratio * M.hermitian)
    fast = sqrt(ratio) * sqrt(skew_mass) * sqrt(K.hermitian) + ratio * D.skew
    return bool(upward(K.skew / slowest + fast) < gap)
