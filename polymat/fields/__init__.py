"""The number systems, and how values of one enter another."""

from polymat.fields.base import Array, Field, Raw
from polymat.fields.coercion import common_field
from polymat.fields.extension.algebraic import NumberField, SymbolField
from polymat.fields.extension.element import FieldElement
from polymat.fields.finite import GF
from polymat.fields.floating import COMPLEX, REAL
from polymat.fields.rationals import QQ, QQ_I

__all__ = [
    "COMPLEX",
    "GF",
    "QQ",
    "QQ_I",
    "REAL",
    "Array",
    "Field",
    "FieldElement",
    "NumberField",
    "Raw",
    "SymbolField",
    "common_field",
]
