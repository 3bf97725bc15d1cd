"""Counts in a half-plane or a disc that hold for all values within rounding of a float matrix.

The region is mapped onto the left half-plane, as for the exact count, and the enclosure of the
pencil is checked with the radii of `verified.substitution`.
"""

from __future__ import annotations

from polymat import NonFiniteError, PolyMatrix
from polymat_stability.counting.costs import Costs
from polymat_stability.criteria.enclosure import double_enclosure
from polymat_stability.regions.images import counts_in_disc
from polymat_stability.regions.shapes import HalfPlane, Region
from polymat_stability.verdict import CriterionNotApplicable, Inertia
from polymat_stability.verified.substitution import robust_finite_count, substituted


def robust_counts_in(matrix: PolyMatrix, region: Region) -> Inertia | None:
    """Return the counts inside, outside and on the edge, if they hold within rounding.

    The image of a disc has roots that stand for eigenvalues at infinity, whose number must not
    depend on rounding either.
    """
    counts = _robust_inertia(matrix, region)
    if counts is None or isinstance(region, HalfPlane):
        return counts
    if (finite := robust_finite_count(matrix)) is None:
        return None
    total = sum(matrix.column_degrees)
    return counts_in_disc(counts, total - finite, total - sum(counts), region)


def _robust_inertia(matrix: PolyMatrix, region: Region) -> Inertia | None:
    """Enclose the eigenvalues of the matrix's image."""
    if not matrix.shape[0]:
        return Inertia(0, 0, 0)
    costs = Costs(matrix)
    if min(matrix.column_degrees) < 0 or costs.is_large_and_sparse or not costs.pencil_fits:
        return None
    try:
        return double_enclosure(*substituted(matrix, region)).inertia
    except (CriterionNotApplicable, NonFiniteError):
        return None
