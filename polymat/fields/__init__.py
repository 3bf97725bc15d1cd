"""The number systems, with polynomials and matrices over each."""

from polymat.fields.base import Array, Field, Raw
from polymat.fields.coercion import common_field
from polymat.fields.finite import GF
from polymat.fields.floating import COMPLEX, REAL
from polymat.fields.matrix import Echelon, Matrix
from polymat.fields.polyarray import AnyPolyArray, PolyArray
from polymat.fields.polynomial import Polynomial
from polymat.fields.rationals import QQ, QQ_I

__all__ = [
    "COMPLEX",
    "GF",
    "QQ",
    "QQ_I",
    "REAL",
    "AnyPolyArray",
    "Array",
    "Echelon",
    "Field",
    "Matrix",
    "PolyArray",
    "Polynomial",
    "Raw",
    "common_field",
]
