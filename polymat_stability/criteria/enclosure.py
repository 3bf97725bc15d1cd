"""Floating-point speed with a proof: compute approximately, then check with rounding bounds."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from polymat import PolyMatrix
from polymat_stability.guesses.eigenvectors import diagonalise
from polymat_stability.roots.mirror import count_if_unmirrored
from polymat_stability.verdict import CriterionNotApplicable, Inertia, Verdict, proof_of
from polymat_stability.verified.diagonal import diagonal_signs
from polymat_stability.verified.lyapunov import lyapunov_signs
from polymat_stability.verified.pencil import linearise
from polymat_stability.verified.refinement import refined_signs
from polymat_stability.verified.rounding import UNIT
from polymat_stability.verified.routh import routh_inertia

# From this order on, eigenvectors in single precision save more than a failed attempt costs.
_SINGLE_PRECISION_ORDER = 200


def enclosure(matrix: PolyMatrix) -> Verdict:
    """Prove the inertia in double precision, or else in ball arithmetic."""
    try:
        return double_enclosure(matrix)
    except CriterionNotApplicable:
        return precise_enclosure(matrix)


def small_enclosure(matrix: PolyMatrix) -> Verdict:
    """Prove the inertia of a few floats, and of all values within their rounding."""
    counts = routh_inertia(matrix)
    if counts is None:
        raise CriterionNotApplicable("within rounding, a sign in Routh's table is open")
    reason = "Routh's table of the determinant has the same signs for all values within rounding"
    return proof_of(counts, reason, robust=True)


def double_enclosure(matrix: PolyMatrix, radii: PolyMatrix | None = None) -> Verdict:
    """Prove the inertia for all values within one unit in the last place of each nonzero entry.

    `radii` widens that range for each coefficient, and must be zero in just the same places.
    """
    if not matrix.shape[0]:
        return proof_of(Inertia(0, 0, 0), "the matrix is empty", robust=True)
    with np.errstate(all="ignore"):
        plan = linearise(matrix)
        # The same zeros give the same plan, which thus rearranges the radii as it does the matrix.
        pencil = plan.ball_pencil(None if radii is None else linearise(radii).matrix)
        explicit = pencil.explicit()
        where = f"a pencil of order {len(explicit)}"
        reason = f"verified discs around the eigenvalues of {where} miss the axis"
        signs = None
        if len(explicit) >= _SINGLE_PRECISION_ORDER:
            signs = diagonal_signs(pencil, diagonalise(explicit, single=True), steps=1)
        if signs is None:
            guess = diagonalise(explicit)
            signs = diagonal_signs(pencil, guess)
            # The inequality is checked in norm, so it cannot resolve less than this.
            resolution = len(explicit) * UNIT * abs(guess.values).max()
            if signs is None and abs(guess.values.real).min() > resolution:
                del guess
                reason = f"a verified Lyapunov inequality holds for {where}"
                signs = lyapunov_signs(pencil, explicit)
    if signs is None:
        raise CriterionNotApplicable(
            "in double precision an eigenvalue cannot be told from the axis or from infinity"
        )
    return proof_of(plan.inertia(signs), reason, robust=True)


def precise_enclosure(matrix: PolyMatrix, begin: Callable[[], None] = lambda: None) -> Verdict:
    """Prove the inertia of the exact values, with residuals in Arb at rising precision.

    `begin` is called once it is clear that this slow work will be done.
    """
    if matrix.field.is_extension:
        raise CriterionNotApplicable(
            "doubles did not suffice, and the proof in higher precision takes no radicals"
        )
    with np.errstate(all="ignore"):
        plan = linearise(matrix)
        pencil = plan.ball_pencil()
        explicit = pencil.explicit()
        # No precision separates an eigenvalue that is on the axis, and trying is slow.
        if count_if_unmirrored(plan.matrix) is None:
            raise CriterionNotApplicable(
                "eigenvalues seem to lie on the axis or mirrored in it, and rounding hides which"
            )
        begin()
        signs = refined_signs(plan.exact_pencil(), pencil, explicit)
    if signs is None:
        raise CriterionNotApplicable(
            "even in higher precision an eigenvalue cannot be told from the axis or from infinity"
        )
    reason = "discs around the eigenvalues, verified in ball arithmetic, miss the axis"
    return proof_of(plan.inertia(signs), reason)
