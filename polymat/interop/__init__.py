"""Conversions to and from SymPy, python-control and ``numpy.polynomial``, and their adapters."""

import sys
from typing import Any

_CONVERSIONS = (
    "from_control",
    "from_numpy_polynomial",
    "from_sympy",
    "rational_from_sympy",
    "to_control",
    "to_numpy_polynomial",
    "to_sympy",
)
__all__ = list(_CONVERSIONS)


def __getattr__(name: str) -> Any:
    # The conversions need the values, which need the adapters. So they cannot be imported here.
    if name in _CONVERSIONS:
        return getattr(sys.modules["polymat"], name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
