"""Proved counts of eigenvalues in a region, by mapping it exactly onto the left half-plane."""

from __future__ import annotations

from typing import Any, NamedTuple

from polymat import PolyMatrix
from polymat._support.notes import warn, warn_of
from polymat_stability.counting.analysis import analyze
from polymat_stability.counting.modal_summary import WaitWarner
from polymat_stability.counting.report import RobustnessWarning
from polymat_stability.counting.stages import cheapest_proof
from polymat_stability.counting.substitution import robust_disc_counts, robust_half_plane_counts
from polymat_stability.inputs.matrices import as_subject
from polymat_stability.regions.cayley import disc_onto_half_plane
from polymat_stability.regions.images import substitution
from polymat_stability.regions.shapes import Disc, HalfPlane, Region, as_region
from polymat_stability.verdict import Inertia

NOT_ROBUST = (
    "the counts are proved for these doubles exactly, but not for all values within their "
    "rounding, which may have moved an eigenvalue off the boundary. If the entries stand for "
    "decimals, give them as text or use F.to_exact(decimal=True) (--decimal)"
)


class RegionCount(NamedTuple):
    """The numbers of finite eigenvalues `inside` a region, `outside` it and on its `boundary`."""

    inside: int
    outside: int
    boundary: int


def count_eigenvalues(matrix: Any, region: Region | str) -> RegionCount:
    """Count, with proof, the finite eigenvalues inside, outside and on the edge of a region.

    The counts have multiplicity and add up to deg det F. Eigenvalues at infinity are in none of
    them.

    Parameters
    ----------
    matrix : PolyMatrix, Polynomial, text or nested lists of entries
        Square and regular. Floats count at their binary value. Of a transfer matrix or a system,
        the poles are counted, in the given region whatever the sampling time.
    region : HalfPlane, Disc or str
        Text is read by `parse_region`.

    Returns
    -------
    RegionCount

    Warns
    -----
    RobustnessWarning
        If the counts for float input are not proved for all values within rounding.

    Examples
    --------
    >>> F = "[(s + 1)*(2*s + 1), 1; 0, s - 3]"
    >>> count_eigenvalues(F, "disc")
    RegionCount(inside=1, outside=1, boundary=1)
    >>> count_eigenvalues(F, "re < -0.6")
    RegionCount(inside=1, outside=2, boundary=0)
    """
    subject = as_subject(matrix)
    warn_of(subject.notes)
    counts, robust = count_and_robustness(subject.matrix, as_region(region))
    if robust is False or subject.rounded:
        warn(f"not robust: {NOT_ROBUST}", RobustnessWarning)
    return counts


def exact_counts(system: PolyMatrix, region: Region) -> RegionCount:
    """Return the counts of the exact values, without a warning about their rounding."""
    return count_and_robustness(system, region)[0]


def is_stable_matrix(system: PolyMatrix, region: Region) -> bool:
    """Tell whether all finite eigenvalues of a regular matrix lie in the region."""
    counts = exact_counts(system, region)
    return not (counts.outside or counts.boundary)


def count_and_robustness(system: PolyMatrix, region: Region) -> tuple[RegionCount, bool | None]:
    """Return the counts for a square matrix, and `Report.robust` for them."""
    if isinstance(region, HalfPlane):
        counts, robust = _count_in_half_plane(system, region)
    else:
        counts, robust = _count_in_disc(system, region)
        if region.exterior:
            counts = Inertia(counts.right, counts.left, counts.axis)
    return RegionCount(*counts), None if system.field.is_exact else robust


def proved_inertia(matrix: Any, method: str = "auto") -> Inertia:
    """Return the inertia of the exact values, without a warning about their rounding."""
    counts = analyze(matrix, method).inertia
    assert counts is not None, "every built-in route gives the inertia"
    return counts


def _mapped_inertia(mapped: PolyMatrix) -> Inertia:
    """Count for an image of the user's matrix, whose own modes would only mislead."""
    counts = cheapest_proof(mapped, WaitWarner()).verdict.inertia
    assert counts is not None, "every built-in route gives the inertia"
    return counts


def _count_in_half_plane(system: PolyMatrix, region: HalfPlane) -> tuple[Inertia, bool]:
    """Substitute s = (z + offset) / conj(normal), so that Re z < 0 is the region."""
    if not region.offset and not region.normal.imag:
        report = analyze(system)
        assert report.inertia is not None, "every built-in route gives the inertia"
        left, right, axis = report.inertia
        counts = report.inertia if region.normal.real > 0 else Inertia(right, left, axis)
        return counts, bool(report.robust)
    change, _ = substitution(region)
    if not system.field.is_exact and (found := robust_half_plane_counts(system, change)):
        return found, True
    return _mapped_inertia(system.to_exact().substitute(change)), False


def _count_in_disc(system: PolyMatrix, disc: Disc) -> tuple[Inertia, bool]:
    """Count after the map, which adds roots on the right and loses those at one point."""
    if sum(system.row_degrees) < sum(system.column_degrees):
        system = system.T
    if not system.field.is_exact and (
        found := robust_disc_counts(system, disc.center, disc.radius)
    ):
        return found, True
    left, right, _ = _mapped_inertia(disc_onto_half_plane(system, disc.center, disc.radius))
    finite = system.det_degree()
    outside = right - (sum(system.column_degrees) - finite)
    return Inertia(left, outside, finite - left - outside), False
