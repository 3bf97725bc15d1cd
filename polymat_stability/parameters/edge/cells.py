"""The verdicts on the cells of the real line, where eigenvalues may lie on the edge or outside."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise

from polymat import track
from polymat_stability.parameters.characteristic import Characteristic, univariate
from polymat_stability.parameters.determinants import Terms
from polymat_stability.parameters.edge.critical import critical_polynomials
from polymat_stability.parameters.edge.members import Member
from polymat_stability.parameters.edge.minors import Minors
from polymat_stability.parameters.family import Family
from polymat_stability.parameters.reals.algebraic import (
    RealAlgebraic,
    as_algebraic,
    real_roots,
    samples_between,
)
from polymat_stability.regions.requirements import Requirement

Cells = tuple[list[RealAlgebraic], list[bool], list[bool]]
"""Ascending points, the verdict in each gap between them and beyond them, and that at each."""


def judged_cells(family: Family, terms: Terms, requirement: Requirement) -> Cells:
    """Judge all values, for a matrix and its determinant, which may have a factor without s."""
    region, is_simple = requirement.region, requirement.edge == "simple"
    polynomial, minors = Characteristic.from_family(family), Minors(terms, region)
    critical = critical_polynomials(polynomial, region, meetings=is_simple)
    if is_simple:
        critical += minors.critical_polynomials(polynomial)
    points = real_roots(*(univariate(x, 0).numer() for x in critical))

    def is_admitted(member: Member) -> bool:
        if member.degree < 0 or member.least_outside > requirement.outside:
            return False
        if requirement.needs_semisimple(member.counts):
            return minors.are_semisimple(member)
        return requirement.allows(member.counts)

    def in_gap(sample: Fraction) -> Member:
        return Member(family, as_algebraic(sample), region)

    gaps = list(map(in_gap, samples_between(points)))
    at_points = [
        is_admitted(Member(family, point, region, is_change=before.counts != after.counts))
        for point, (before, after) in zip(track(points, "ends"), pairwise(gaps), strict=True)
    ]
    return points, list(map(is_admitted, gaps)), at_points
