"""A workbench: parameters, regions, generators, counterexamples, perturbations and sweeps."""

from polymat_stability.research import strategies
from polymat_stability.research.algebraic import RealAlgebraic
from polymat_stability.research.counting import RegionCount, count_eigenvalues
from polymat_stability.research.figures import (
    plot_hankel_pattern,
    plot_perturbed_eigenvalues,
    plot_stability_map,
    plot_violations,
)
from polymat_stability.research.generators import (
    random_column_reduced,
    random_hermitian_markov,
    random_mechanical,
    random_unimodular,
    random_with_inertia,
)
from polymat_stability.research.intervals import Interval, StableSet, stable_intervals
from polymat_stability.research.maps import StabilityMap, stability_map
from polymat_stability.research.perturbation import (
    PerturbationStudy,
    Violations,
    perturbation_study,
)
from polymat_stability.research.regions import Disc, HalfPlane, parse_region
from polymat_stability.research.search import Counterexample, SearchResult, find_counterexample
from polymat_stability.research.spectra import Spectra
from polymat_stability.research.sweeps import Failure, sweep

__all__ = [
    "Counterexample",
    "Disc",
    "Failure",
    "HalfPlane",
    "Interval",
    "PerturbationStudy",
    "RealAlgebraic",
    "RegionCount",
    "SearchResult",
    "Spectra",
    "StabilityMap",
    "StableSet",
    "Violations",
    "count_eigenvalues",
    "find_counterexample",
    "parse_region",
    "perturbation_study",
    "plot_hankel_pattern",
    "plot_perturbed_eigenvalues",
    "plot_stability_map",
    "plot_violations",
    "random_column_reduced",
    "random_hermitian_markov",
    "random_mechanical",
    "random_unimodular",
    "random_with_inertia",
    "stability_map",
    "stable_intervals",
    "strategies",
    "sweep",
]
