"""Polynomials, constant matrices, and the storage and arithmetic of polynomial matrices."""

from polymat.values import field_reader  # noqa: F401  (gives the fields their reader)
from polymat.values.matrix import Echelon, Matrix
from polymat.values.polyarray import AnyPolyArray, PolyArray
from polymat.values.polynomial import ExtendedGcd, Factorization, Polynomial

__all__ = [
    "AnyPolyArray",
    "Echelon",
    "ExtendedGcd",
    "Factorization",
    "Matrix",
    "PolyArray",
    "Polynomial",
]
