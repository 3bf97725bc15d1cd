"""Proved Hurwitz stability of matrix polynomials."""

from polymat import HermitianInertia, hermitian_inertia
from polymat_stability.analysis import CRITERIA, METHODS, analyze, inertia, is_hurwitz
from polymat_stability.hankel import (
    HankelPair,
    assemble_hankel,
    hankel_indices,
    hankel_matrices,
    triangularizer,
)
from polymat_stability.markov import markov_parameters
from polymat_stability.report import Report, RobustnessWarning
from polymat_stability.splitting import Splitting, split_columns
from polymat_stability.verdict import Criterion, CriterionNotApplicable, Inertia, Verdict
from polymat_stability.plots import plot_spectrum
from polymat_stability.research import *
