"""Proved counts of eigenvalues in a region, by mapping it exactly onto the left half-plane."""

from __future__ import annotations

from typing import Any, NamedTuple

from polymat import PolyMatrix
from polymat._support.aliases import SystemLike
from polymat._support.notes import warn, warn_of
from polymat_stability.counting.analysis import analyze, analyze_in
from polymat_stability.counting.report import RobustnessWarning, not_robust_in_region
from polymat_stability.inputs.matrices import as_subject
from polymat_stability.inputs.reading import HasReading, with_guesses
from polymat_stability.regions.shapes import HalfPlane, Region, as_region
from polymat_stability.verdict import Inertia


class _Counts(NamedTuple):
    inside: int
    outside: int
    boundary: int


class RegionCount(_Counts, HasReading):
    """The numbers of finite eigenvalues `inside` a region, `outside` it and on its `boundary`."""

    def __str__(self) -> str:
        return with_guesses(repr(self), self.reading)


def count_eigenvalues(matrix: SystemLike, region: Region | str) -> RegionCount:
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
    subject, region = as_subject(matrix), as_region(region)
    # A count in a disc says as much of its outside, where the roots of a lag belong.
    if isinstance(region, HalfPlane):
        subject = subject.judged(region)
    warn_of(subject.notes)
    counts, robust = count_and_robustness(subject.matrix, region)
    if robust is False or subject.rounded:
        warn(not_robust_in_region(), RobustnessWarning)
    return counts._read_as(subject.reading(region))


def exact_counts(system: PolyMatrix, region: Region) -> RegionCount:
    """Return the counts of the exact values, without a warning about their rounding."""
    return count_and_robustness(system, region)[0]


def is_stable_matrix(system: PolyMatrix, region: Region) -> bool:
    """Tell whether all finite eigenvalues of a regular matrix lie in the region."""
    counts = exact_counts(system, region)
    return not (counts.outside or counts.boundary)


def count_and_robustness(system: PolyMatrix, region: Region) -> tuple[RegionCount, bool | None]:
    """Return the counts for a square matrix, and `Report.robust` for them."""
    report = analyze_in(system, region)
    assert report.inertia is not None, "every built-in route gives the inertia"
    return RegionCount(*report.inertia), report.robust


def proved_inertia(matrix: Any, method: str = "auto") -> Inertia:
    """Return the inertia of the exact values, without a warning about their rounding."""
    counts = analyze(matrix, method).inertia
    assert counts is not None, "every built-in route gives the inertia"
    return counts
