"""Files, and conversions to and from other libraries."""

from polymat.io.jsonformat import from_json, to_json
from polymat.io.numeric import from_control, from_numpy_polynomial, to_control, to_numpy_polynomial
from polymat.io.reading import Model, parse_parametric, read, read_model, read_text
from polymat.io.storage import write_atomically
from polymat.io.symbolic import from_sympy, rational_from_sympy, to_sympy
from polymat.io.writing import write

__all__ = [
    "Model",
    "from_control",
    "from_json",
    "from_numpy_polynomial",
    "from_sympy",
    "parse_parametric",
    "rational_from_sympy",
    "read",
    "read_model",
    "read_text",
    "to_control",
    "to_json",
    "to_numpy_polynomial",
    "to_sympy",
    "write",
    "write_atomically",
]
