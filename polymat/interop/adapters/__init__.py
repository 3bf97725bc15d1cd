"""One adapter for each library. Nothing else looks inside the objects of these libraries.

The adapters give plain numbers and records, and know none of polymat's values. They import none of
the libraries to recognise an object: whoever holds one has loaded its library.
"""

from typing import Any

from polymat.interop.adapters import for_control, for_scipy
from polymat.interop.adapters.for_sympy import systems as for_sympy_systems
from polymat.interop.adapters.system import LinearSystem


def linear_system(value: Any) -> LinearSystem | None:
    """Take a system of SymPy, SciPy or python-control apart. Anything else gives None."""
    if for_sympy_systems.is_system(value):
        return for_sympy_systems.taken_apart(value)
    if for_scipy.is_system(value):
        return for_scipy.taken_apart(value)
    return for_control.taken_apart(value) if for_control.is_system(value) else None
