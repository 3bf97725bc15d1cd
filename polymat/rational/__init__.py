"""Rational matrices, their polynomial fractions and their realisations."""

from polymat.rational.fractions import LeftFraction, RightFraction
from polymat.rational.function import RationalFunction
from polymat.rational.matrix import RationalMatrix, SmithMcMillanDecomposition
from polymat.rational.statespace import StateSpace

__all__ = [
    "LeftFraction",
    "RationalFunction",
    "RationalMatrix",
    "RightFraction",
    "SmithMcMillanDecomposition",
    "StateSpace",
]
