"""A workbench: parameters, regions, generators, counterexamples, perturbations and sweeps."""

from polymat_stability.research.algebraic import RealAlgebraic
from polymat_stability.research.counting import RegionCount, count_eigenvalues
from polymat_stability.research.intervals import Interval, StableSet, stable_intervals
from polymat_stability.research.regions import Disc, HalfPlane, parse_region

__all__ = [
    "Disc",
    "HalfPlane",
    "Interval",
    "RealAlgebraic",
    "RegionCount",
    "StableSet",
    "count_eigenvalues",
    "parse_region",
    "stable_intervals",
]
