"""Polynomials and matrices as text: the parser and the printer, below all fields."""

from polymat.text.parser import (
    ParsedMatrix,
    parse_matrix,
    parse_polynomials,
    parse_rational_functions,
    parse_rational_matrix,
)
from polymat.text.printer import format_matrix, format_polynomial, latex_matrix, latex_polynomial

__all__ = [
    "ParsedMatrix",
    "format_matrix",
    "format_polynomial",
    "latex_matrix",
    "latex_polynomial",
    "parse_matrix",
    "parse_polynomials",
    "parse_rational_functions",
    "parse_rational_matrix",
]
